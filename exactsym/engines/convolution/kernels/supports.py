"""One step on the supports alone. Each element has a byte: the set of start times that reach it."""

from exactsym.engines.convolution.kernels.words import Pointer


# fmt: off
def spread(
    first: int, last: int, stop: Pointer, blocks: int, size: int, terms: int, sources: Pointer,
    rows: Pointer, shuffles: Pointer, marks: Pointer, some: Pointer, every: Pointer, out: Pointer,
    out_some: Pointer, out_every: Pointer,
) -> None:
    # fmt: on
    """`some` and `every` are the union and the intersection over each block.

    A block in which they are equal is constant, so its bytes are neither stored nor read.
    """
    for block in range(first, last):
        if stop[0]:
            return
        union, common = 0, 0
        for term in range(terms):
            union |= some[sources[term * blocks + block]]
            common |= every[sources[term * blocks + block]]
        if union != common:
            to = block * size
            for k in range(size):
                out[to + k] = common
            for term in range(terms):
                source, row = sources[term * blocks + block], rows[term * blocks + block] * size
                if some[source] & ~common == 0:
                    continue
                if row == 0:
                    for k in range(size):
                        out[to + k] |= marks[source * size + k]
                else:
                    for k in range(size):
                        out[to + k] |= marks[source * size + shuffles[row + k]]
            common = union
            for k in range(size):
                common &= out[to + k]
        out_some[block], out_every[block] = union, common
