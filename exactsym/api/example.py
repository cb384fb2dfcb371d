"""`example`: the starter files, and those that are built to a size."""

from collections.abc import Callable
from pathlib import Path

from exactsym.core.errors import InputError, located, one_of
from exactsym.formats.toml_writer import schedule_toml
from exactsym.schedules import shuffles, topologies
from exactsym.schedules.schedule import Schedule

_PACKAGE = Path(__file__).resolve().parent.parent
_BUILT: dict[str, tuple[str, Callable[[int], Schedule], int]] = topologies.STARTERS | shuffles.STARTERS


def _files() -> dict[str, Path]:
    # A wheel carries the folder inside the package; a checkout has it alongside.
    folder = next(path for path in (_PACKAGE / "_examples", _PACKAGE.parent / "examples") if path.is_dir())
    return {path.name: path for path in sorted(folder.iterdir()) if path.is_file()}


def examples() -> dict[str, str]:
    """Each starter's name, and what it shows. Files have a suffix; the others are built to a size.

    >>> examples()["abilene.edges"]
    'The Abilene backbone of Internet2: 11 cities and 14 links.'
    >>> examples()["star"]
    'A star, with Metropolis weights.'
    """
    texts = {name: path.read_text(encoding="utf-8") for name, path in _files().items()}
    files = {name: text.partition("\n")[0].lstrip("#/% ") for name, text in texts.items()}
    return files | {name: description for name, (description, _, _) in _BUILT.items()}


def example(name: str, *, size: int | None = None) -> str:
    """The text of a starter. A file's suffix may be left out; `size` is for those that are built.

    >>> example("vehicles").splitlines()[1]
    'title = "Three vehicles"'
    >>> example("path", size=3).splitlines()[-1]
    'edges = [[1, 2], [2, 3]]'
    """
    files = _files()
    files |= {path.stem: path for path in files.values() if path.stem not in _BUILT}
    if not isinstance(name, str) or name not in files:
        known = [*(path.stem for path in files.values()), *_BUILT]
        name = one_of(name.removesuffix(".toml") if isinstance(name, str) else name, known, "example")
    if name in files:
        if size is not None:
            raise InputError(f"{name} has one size; leave out --size, or use one of: {', '.join(_BUILT)}")
        return files[name].read_text(encoding="utf-8")
    description, build, usual = _BUILT[name]
    with located(name):
        return f"# {description}\n{schedule_toml(build(usual if size is None else size))}"
