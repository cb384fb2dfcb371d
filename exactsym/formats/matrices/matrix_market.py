"""Matrix Market files, with each decimal kept as written."""

from collections.abc import Iterator
from fractions import Fraction

from exactsym.core.errors import InputError, located, one_of, quoted
from exactsym.core.limits import MAX_POINTS, within
from exactsym.exact.balancing import Sparse
from exactsym.formats.cells import plain_typography
from exactsym.formats.matrices.common import Matrices
from exactsym.formats.options import ReadOptions
from exactsym.formats.reading import Reading
from exactsym.formats.remarks import Doubt, Said
from exactsym.schedules.written_matrix import MAX_ENTRIES, Entries

_MIRRORS = {"general": 0, "symmetric": 1, "hermitian": 1, "skew-symmetric": -1}
_VALUES = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}


def read_matrix_market(text: str, _options: ReadOptions) -> Reading:
    numbered = ((n, line.split()) for n, line in enumerate(plain_typography(text).split("\n"), 1))
    (first, banner), *lines = [(number, words) for number, words in numbered if words] or [(1, [])]
    lines = [(number, words) for number, words in lines if words[0][0] not in "%#"]
    with located(f"line {first}"):
        if len(banner) != 5 or not lines:
            raise InputError("expected %%MatrixMarket matrix coordinate real general, and then the size")
        layout = one_of(banner[2].lower(), ("coordinate", "array"), "layout")
        field = one_of(banner[3].lower(), _VALUES, "kind of entry")
        mirror = _MIRRORS[one_of(banner[4].lower(), _MIRRORS, "symmetry")]
    (first, sizes), *lines = lines
    with located(f"line {first}"):
        size, count = _size(sizes, layout, mirror)
        if count != len(lines):
            raise InputError(f"it announces {count:,} entries, and {len(lines):,} follow; save it again")

    entries, places, repeats = Entries(), _array_places(size, mirror), 0
    rows: Sparse = [{} for _ in range(size)]
    indices = 2 if layout == "coordinate" else 0
    given: set[tuple[int, int]] = set()
    doubts = []
    for number, words in lines:
        with located(f"line {number}"):
            if len(words) != indices + _VALUES[field]:
                raise InputError(f"expected {indices + _VALUES[field]} numbers, found {len(words)}; mend it")
            i, j = (_index(word, size) for word in words[:2]) if indices else next(places)
            value, *imaginary = [entries.read(word) for word in words[indices:]] or [Fraction(1)]
            if any(imaginary):
                raise InputError("the entry is not real; a mixing matrix has real entries")
            if j in rows[i] and (i, j) not in given:
                if rows[i][j] != value:
                    raise InputError("this entry was given before, with another value; keep one")
                doubts = [] if field == "pattern" else [Doubt.BOTH_HALVES()]
                continue
        given.add((i, j))
        if j in rows[i]:
            repeats += 1
            value += rows[i][j] if field != "pattern" else 0
        rows[i][j] = value
        if mirror and i != j:
            rows[j][i] = mirror * value
    fate = Said.COUNTED_ONCE if field == "pattern" else Said.ADDED_UP
    matrix = entries.matrix([{j: x for j, x in row.items() if x} for row in rows])
    how = f"a Matrix Market file ({field}, {banner[4].lower()})"
    return Reading(Matrices([matrix]), how, [fate(repeats)] if repeats else [], others=doubts)


def _size(words: list[str], layout: str, mirror: int) -> tuple[int, int]:
    if len(words) != 2 + (layout == "coordinate") or not all(map(_is_count, words)):
        raise InputError("expected the numbers of rows and columns, and of entries if they are listed")
    size, columns, *count = map(int, words)
    if size != columns or not size:
        raise InputError(f"the matrix is {size:,} by {columns:,}; a mixing matrix is square")
    within(size, MAX_POINTS, "rows")
    entries = count[0] if count else size * (size + mirror) // 2 if mirror else size * size
    within(entries, MAX_ENTRIES, "listed entries")
    return size, entries


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= 18


def _index(word: str, size: int) -> int:
    if not _is_count(word) or not 1 <= int(word) <= size:
        raise InputError(f"{quoted(word)} is not a row or column; they count from 1 to {size:,}")
    return int(word) - 1


def _array_places(size: int, mirror: int) -> Iterator[tuple[int, int]]:
    """Column by column; of a mirrored matrix, only the lower part."""
    return ((i, j) for j in range(size) for i in range(j + (mirror < 0) if mirror else 0, size))
