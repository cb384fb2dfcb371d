"""Convolution: schoolbook multiplication of a whole block at once, two terms at a time."""

from exactsym.engines.convolution.kernels.words import HALF, Pointer, inlined, offset, wide
from exactsym.engines.convolution.radix import BITS, MASK

ALL = -1
# `(a, x, b, y)`: a limb of each of two weights, and a limb of the two blocks that they multiply.
Pair = tuple[int, Pointer, int, Pointer]


@inlined
def next_live(term: int, end: int, live: Pointer, sources: Pointer, blocks: int) -> int:
    while term < end and not live[sources[term * blocks]]:
        term += 1
    return term


@inlined
def in_order(size: int, values: Pointer, shuffles: Pointer, row: int, scratch: Pointer) -> Pointer:
    """A block as this row of `shuffles` orders it. Row 0 needs no copy."""
    if row == 0:
        return values
    for k in range(size):
        scratch[k] = values[shuffles[row * size + k]]
    return scratch


# Each of these sets one limb of a block to `a*x + b*y`, plus what it held if `kept`, plus the carry if
# `carried`, and leaves the next carry. Those two are masks, since a branch would stop the loop from
# being vectorised.


@inlined
def add_wide(size: int, pair: Pair, out: Pointer, carry: Pointer, kept: int, carried: int) -> None:
    a, x, b, y = pair
    for k in range(size):
        out[k], carry[k] = wide(a, x[k], b, y[k], out[k] & kept, carry[k] & carried)


@inlined
def add_narrow(size: int, pair: Pair, out: Pointer, carry: Pointer, kept: int, carried: int) -> None:
    """For weights below 2^30, in half limbs, which vector instructions can multiply."""
    a, x, b, y = pair[0] & HALF, pair[1], pair[2] & HALF, pair[3]
    for k in range(size):
        held = (out[k] & kept) + (carry[k] & carried)
        low = a * (x[k] & HALF) + b * (y[k] & HALF) + held
        upper = a * (x[k] >> 31 & HALF) + b * (y[k] >> 31 & HALF) + (low >> 31)
        out[k], carry[k] = (low & HALF) | (upper & HALF) << 31, upper >> 31


@inlined
def add_top(size: int, pair: Pair, out: Pointer, carry: Pointer, kept: int, carried: int) -> None:
    """The top limb has no carry to leave, so single words are enough."""
    a, x, b, y = pair
    for k in range(size):
        out[k] = a * x[k] + b * y[k] + (out[k] & kept) + (carry[k] & carried)


@inlined
def add_carry(size: int, out: Pointer, carry: Pointer, kept: int) -> None:
    for k in range(size):
        total = carry[k] + (out[k] & kept)
        out[k], carry[k] = total & MASK, total >> BITS


# fmt: off
def convolve(
    first: int, last: int, stop: Pointer, blocks: int, size: int, shuffles: Pointer,
    orbit_starts: Pointer, members: Pointer, slots: Pointer,
    factors: int, term_starts: Pointer, sources: Pointer, rows: Pointer, weights: Pointer, digits: int,
    limbs: Pointer, live: Pointer, values: Pointer, spare: Pointer, spare_blocks: int, scratch: Pointer,
) -> None:
    # fmt: on
    """Takes each orbit of blocks through all the factors, from `values` to `spare` and back by turns.

    `slots` gives a block's place in `spare`. Before factor `f` the numbers have `limbs[f]` limbs, and
    blocks that are not `live` hold zeros. The caller makes sure that each result fits its limbs; so
    does every partial sum, and what is cut off is zero. `scratch` holds three blocks.
    """
    for orbit in range(first, last):
        for factor in range(factors):
            back, end, alive = factor % 2 == 1, term_starts[factor + 1], offset(live, factor * blocks)
            source, source_step = (spare, spare_blocks * size) if back else (values, blocks * size)
            out, out_step = (values, blocks * size) if back else (spare, spare_blocks * size)
            known, wanted = limbs[factor], limbs[factor + 1]
            for member in range(orbit_starts[orbit], orbit_starts[orbit + 1]):
                block, kept = members[member], 0
                target = offset(out, (block if back else slots[block]) * size)
                origins = offset(sources, block)
                one = next_live(term_starts[factor], end, alive, origins, blocks)
                while one < end:
                    two = next_live(one + 1, end, alive, origins, blocks)
                    other = two if two < end else one
                    here, there = origins[one * blocks], origins[other * blocks]
                    xs = offset(source, (slots[here] if back else here) * size)
                    ys = offset(source, (slots[there] if back else there) * size)
                    x_row, y_row = rows[one * blocks + block], rows[other * blocks + block]
                    for digit in range(min(digits, wanted)):
                        if stop[0]:
                            return
                        a = weights[one * digits + digit]
                        b = weights[two * digits + digit] if two < end else 0
                        for limb in range(wanted - digit):
                            to = offset(target, (digit + limb) * out_step)
                            if limb >= known:
                                add_carry(size, to, scratch, kept)
                                continue
                            x, y = offset(xs, limb * source_step), offset(ys, limb * source_step)
                            x = in_order(size, x, shuffles, x_row, offset(scratch, size))
                            y = in_order(size, y, shuffles, y_row, offset(scratch, 2 * size))
                            carried = ALL if limb else 0
                            if digit + limb == wanted - 1:
                                add_top(size, (a, x, b, y), to, scratch, kept, carried)
                            elif a | b < 2**30:
                                add_narrow(size, (a, x, b, y), to, scratch, kept, carried)
                            else:
                                add_wide(size, (a, x, b, y), to, scratch, kept, carried)
                        kept = ALL
                    one = next_live(two + 1, end, alive, origins, blocks)
                if not kept:
                    for limb in range(wanted):
                        for k in range(size):
                            target[limb * out_step + k] = 0
