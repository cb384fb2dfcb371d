"""Walks on their orbits, counts by characters, and unitary designs."""

import json

from benchmarks.harness import Row, exactsym


def _file(folder, name, **table):
    path = folder / f"{name}.json"
    path.write_text(json.dumps(table))
    return path


def _transpositions(folder, cards):
    path = folder / f"transpositions{cards}.toml"
    path.write_text(exactsym("example", "random-transpositions", "--size", cards).output)
    return path


def run(folder):
    for cards, target, repeats in ((30, 30, 3), (52, None, 1)):
        measured = exactsym("mixing", _transpositions(folder, cards), "--steps", 50, repeats=repeats)
        yield Row(f"`mixing`: random transpositions of {cards} cards, 50 steps", measured, target)

    flips = {"uniform": ["e", *(f"({k} {k + 1})" for k in range(1, 200, 2))]}
    cube = _file(folder, "cube", group=" x ".join(["C2"] * 100), step=[flips])
    yield Row("`mixing`: the 100-cube, 120 steps", exactsym("mixing", cube, "--steps", 120), 10)

    necklaces = _file(folder, "necklaces", group="C24", action="distribution")
    measured = exactsym("action", necklaces, "--summary", "--json")
    assert measured.json()["fixed_dimension"] == 699_252
    yield Row("`action --summary`: necklaces of 24 beads", measured)

    layer = {"uniform": ["e", "H0", "H1", "S0", "S1", "CX0,1"]}
    circuit = _file(folder, "circuit", group="Clifford2", step=[layer] * 20)
    yield Row(
        "`certify --design 2`: 20 random gates on 2 qubits",
        exactsym("certify", circuit, "--design", 2, status=1),
    )
