"""Prints, as a requirements file, the lowest version that pyproject.toml allows of each library users get."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]


def pins(requirements: list[str]) -> Iterator[str]:
    for requirement in requirements:
        if extras := re.fullmatch(rf"{PROJECT['name']}\[(.*)\]", requirement):
            for extra in extras[1].split(","):
                yield from pins(PROJECT["optional-dependencies"][extra.strip()])
        elif ">=" in requirement.partition(";")[0]:
            yield requirement.replace(">=", "==", 1)
        else:
            raise SystemExit(f"pyproject.toml: {requirement} has no lowest version; add one with >=")


if __name__ == "__main__":
    print(*dict.fromkeys(pins([*PROJECT["dependencies"], f"{PROJECT['name']}[all]"])), sep="\n")
