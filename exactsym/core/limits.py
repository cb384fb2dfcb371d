"""The stated limits on size. docs/reference/limits.md lists them."""

from exactsym.core.errors import LimitError

MAX_POINTS = 1_000_000
MAX_EDGES = 5_000_000
# Some lists name each edge twice, once from each end.
MAX_LISTED_EDGES = 2 * MAX_EDGES
MAX_STEPS = 1_000_000
MAX_DIGITS = 10_000
MAX_RESULT_DIGITS = 1_000_000
MAX_NESTING = 50
MAX_FORMULA_TOKENS = 400
MAX_FILE_BYTES = 256 * 2**20


def within(count: int, limit: int, what: str) -> None:
    """Refuse `count` of `what` if that is more than `limit`."""
    if count > limit:
        shown = f"{count:,}" if count < 10**18 else "more than 10^18"
        raise LimitError(f"{shown} {what} is past the limit of {limit:,}")
