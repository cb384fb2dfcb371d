"""`mixing`: exact distances from uniform at each step, and the mixing time."""

import os
from typing import TYPE_CHECKING, Any, Unpack

from exactsym.analyses.mixing import mixing_table
from exactsym.api.load import load
from exactsym.api.options import FilePath, Numeric, Reading
from exactsym.core.advice import Notes, as_written
from exactsym.core.display import Displayed
from exactsym.core.errors import InputError, located, whole_number
from exactsym.core.files import require_safe_outputs, write_whole
from exactsym.engines.convolution.table import MixingTable
from exactsym.exact.formulas import read_rational
from exactsym.exact.rationals import readable
from exactsym.formats.sources import place_of
from exactsym.jobs import using
from exactsym.results.request import Request
from exactsym.views.figures import figure_format, save_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Mixing(MixingTable, Displayed):
    """The result of `mixing`: `rows`, `mixing_time`, `epsilon`, `T`, `delta` and `notes`.

    >>> pair = mixing({"group": "S2", "step": [{"gossip": [[1, 2]], "alpha": "1/4"}]}, 2)
    >>> pair.rows[2].separation, pair.to_dict()["rows"][2]["bound"]
    (Fraction(1, 4), '1/4')
    """

    notes = Notes[tuple[str, ...]]()

    @as_written()
    def to_dict(self) -> dict[str, Any]:
        """What `exactsym mixing --json` prints."""
        return super().to_dict()

    def figure(self) -> "Figure":
        """The distances against time, as a matplotlib figure.

        >>> len(mixing({"group": "S2", "step": [{"gossip": [[1, 2]]}]}).figure().axes)
        2
        """
        from exactsym.views.mixing_plot import mixing_figure

        return mixing_figure(self)

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Save `figure()` as PNG or SVG, by the file's name.

        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     mixing({"group": "S2", "step": [{"gossip": [[1, 2]]}]}).plot(f"{folder}/pair.svg")
        """
        figure_format(path)
        save_figure(self.figure(), path)


@as_written()
def mixing(
    schedule: object,
    steps: int | None = None,
    *,
    epsilon: Numeric = "1/4",
    csv: FilePath | None = None,
    plot: FilePath | None = None,
    exhaustive: bool = False,
    effort: int = 1,
    max_memory: int | str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    **reading: Unpack[Reading],
) -> Mixing:
    """How far p(t) is from uniform, for `t` from 0 to `steps`; by default, to the mixing time.

    `schedule` is anything that `load` takes, with its options. The others are the flags of `exactsym mixing`.

    >>> path = {"group": "S3", "step": [{"gossip": [[1, 2]]}, {"gossip": [[2, 3]]}]}
    >>> table = mixing(path, 4, epsilon="1/10")
    >>> table.rows[3].total_variation, table.mixing_time
    (Fraction(1, 6), 4)
    """
    with located("epsilon"):
        distance = read_rational(epsilon)
        if not 0 <= distance < 1:
            raise InputError(f"{readable(distance)} is out of range; give a number from 0 to below 1")
        if not distance and steps is None:
            raise InputError("a distance of 0 may never be reached; say how far to look, with --steps")
    count = None if steps is None else whole_number(steps, "steps")
    if plot is not None:
        figure_format(plot)
    require_safe_outputs([csv, plot], [schedule])
    loaded = load(schedule, **reading)
    request = Request(reading.get("window"), exhaustive, effort=effort, max_memory=max_memory, jobs=jobs)
    with place_of(schedule), using(request.jobs, scheduler), request.resources.applied():
        table = Mixing(**vars(mixing_table(loaded, count, distance, request)))
    if plot is not None:
        table.plot(plot)
    if csv is not None:
        write_whole(csv, table.to_csv())
    return table
