"""Puts every example through every command, with whichever libraries are installed. Fails on a crash."""

import contextlib
import io
import tempfile
from collections.abc import Iterator
from pathlib import Path

import exactsym
from exactsym.cli.main import BUG, main

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
DECIDED = (0, 1)


def run(*arguments: object) -> tuple[int, str]:
    words, output = list(map(str, arguments)), io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
        status = main(words)
    return status, f"exactsym {' '.join(words)}: exit status {status}\n{output.getvalue()}"


def failures(example: Path) -> Iterator[str]:
    status, said = run("certify", example, "-o", "cert.json")
    if status == 2:  # It may be a pulse sequence.
        status, said = run("decouple", example, "-o", "cert.json")
    if status not in DECIDED:
        yield said
        return
    confirmed, said = run("verify", "cert.json", "--schedule", example)
    if confirmed != status:
        yield said
    # These do not apply to every example, so they may refuse.
    for command in (["weights"], ["mixing", "--steps", 4], ["action"], ["sweep"]):
        status, said = run(*command, example)
        if status == BUG:
            yield said


def all_failures() -> Iterator[str]:
    built = [Path(f"{name}.toml") for name in exactsym.examples() if not Path(name).suffix]
    for path in built:
        path.write_text(exactsym.example(path.stem, size=4), encoding="utf-8")
    examples = [*sorted(path for path in EXAMPLES.iterdir() if path.is_file()), *built]
    for example in examples:
        yield from failures(example)
    # These draw pictures, and use the compiled kernels.
    Path("deck.toml").write_text(exactsym.example("path", size=10), encoding="utf-8")
    for arguments in (
        ("report", *(EXAMPLES / name for name in ("vehicles.toml", "abilene.edges")), "-o", "report.html"),
        ("decouple", "XY4", "--plot", "pulses.svg"),
        ("weights", "deck.toml", "--steps", 40, "--summary"),
    ):
        status, said = run(*arguments)
        if status:
            yield said
    print(f"Ran {len(examples)} examples.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        raise SystemExit("\n".join(all_failures()) or 0)
