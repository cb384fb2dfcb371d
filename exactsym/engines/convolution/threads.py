"""Runs a kernel over a range of items, on as many threads as `--jobs` allows."""

import threading
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from exactsym.jobs import processors

# Less work than this, in operations on a limb, is done before a thread has started.
THREAD_WORK = 1_000_000
# Items differ in cost, and the machine may hold a thread up.
PIECES_PER_THREAD = 16


def in_threads(name: str, items: int, work: int, arguments: Callable[[], Sequence[Any]]) -> list[Any]:
    """Share out the items. Each thread has its own `arguments()`, which are returned."""
    from exactsym.engines.convolution.native import bound

    count = max(1, min(processors(), items, work // THREAD_WORK))
    stop, given = np.zeros(1, dtype=np.int64), [arguments() for _ in range(count)]
    calls = [bound(name, stop, *each) for each in given]
    if work < 20 * THREAD_WORK and count == 1:
        calls[0](0, items)
    else:
        pieces = min(items, count * PIECES_PER_THREAD)
        _run(calls, list(pairwise(items * piece // pieces for piece in range(pieces + 1))), stop)
    return given


def _run(calls: list[Callable[[int, int], None]], spans: list[tuple[int, int]], stop: Any) -> None:
    """This thread only waits, so that it can take Ctrl-C."""
    left: Iterator[tuple[int, int]] = iter(spans)
    done = []

    def serve(call: Callable[[int, int], None]) -> None:
        for span in left:
            if not stop[0]:
                call(*span)
                done.append(span)

    threads = [threading.Thread(target=serve, args=(call,)) for call in calls]
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        stop[0] = 1
    if len(done) != len(spans):
        raise RuntimeError("a thread of the kernel failed")
