"""`show`: how an input was read."""

from dataclasses import dataclass
from typing import Unpack

from exactsym.api.options import FilePath, Reading
from exactsym.core.advice import as_written
from exactsym.core.files import require_safe_outputs, write_whole
from exactsym.formats.contents import read_content
from exactsym.formats.options import ReadOptions
from exactsym.formats.restated import restated
from exactsym.formats.sources import content_schedule, folder_of, place_of, read_source, rereadable
from exactsym.results.words import harmless
from exactsym.schedules.schedule import Schedule


@dataclass(frozen=True, repr=False)
class Shown:
    """`text` is a schedule file that certifies as the input does, with the `notes` as its comments."""

    schedule: Schedule
    text: str

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self.schedule.notes)

    def __repr__(self) -> str:
        return self.text.rstrip("\n")


@as_written()
def show(source: object, *, output: FilePath | None = None, **reading: Unpack[Reading]) -> Shown:
    """How anything that `load` takes is read, with `load`'s options, and the result as a schedule file.

    `output` saves that file.

    >>> print(show([("a", "b"), ("b", "c")]))
    # Read as edges in nested lists: 3 nodes and 2 edges.
    # Protocol cyclic: at each step the next edge, in the order listed, exchanges with alpha = 1/2 (0.5).
    claim = "symmetrizes"
    <BLANKLINE>
    [network]
    protocol = "cyclic"
    nodes = ["a", "b", "c"]
    edges = [["a", "b"], ["b", "c"]]
    """
    source, options = rereadable(source), ReadOptions.of(**reading)
    require_safe_outputs([output], [source])
    with place_of(source):
        content = None if isinstance(source, Schedule) else read_content(source, options)
        folder = folder_of(source)
        schedule = (
            read_source(source, options) if content is None else content_schedule(content, options, folder)
        )
        text = restated(content, schedule, options, folder)
    notes = "".join(f"# {harmless(line)}\n" for note in schedule.notes for line in note.splitlines())
    if output is not None:
        write_whole(output, notes + text)
    return Shown(schedule, notes + text)
