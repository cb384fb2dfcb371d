"""Helpers that put certificates through the checker, whole and falsified."""

import copy
import re
from fractions import Fraction
from pathlib import Path

import exactsym
from exactsym.core import budgets
from exactsym.core.files import content_digest

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
# Prose, inputs and hints: a change there need not make the certificate false.
NOT_CLAIMS = ("rounding", "notes", "witness.text", "request", "schedule", "proof")


def checked(source, **options):
    """The certificate, after the checker has confirmed all of it."""
    certificate = exactsym.certify(source, **options)
    result = exactsym.verify(certificate)
    assert (result.valid, result.verdict, result.unchecked) == (True, certificate.verdict, []), result.reason
    return certificate


def resealed(data):
    """The data with a fresh digest, so that only the mathematics can reject it."""
    proof = {key: value for key, value in data["proof"].items() if key != "digest"}
    return {**data, "proof": {**proof, "digest": content_digest({**data, "proof": proof})}}


def changed(data, path, value):
    """A copy with one field replaced. The path is `a.b`, or a tuple of keys and indices."""
    *parents, last = path.split(".") if isinstance(path, str) else path
    data = inner = copy.deepcopy(data)
    for key in parents:
        inner = inner[key]
    inner[last] = value
    return data


def verify_forged(data, **changes):
    """The checker's result on a resealed copy with these fields replaced. `a__b` is the path `a.b`."""
    for path, value in changes.items():
        data = changed(data, path.replace("__", "."), value)
    return exactsym.verify(resealed(data))


def fields(data, path=(), into_lists=False):
    """Each path, with its value."""
    if isinstance(data, dict) or (into_lists and isinstance(data, list) and data):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from fields(value, (*path, key), into_lists)
    else:
        yield path, data


def false_values(value):
    """Values that claim something other, or something stronger, than this one."""
    if value is None:
        return [True, 1, "1/2", ["0", "0.001"]]
    if isinstance(value, bool):
        return [not value, int(value)]
    if isinstance(value, int):
        return [value // 2 if value else 1, str(value)]
    if isinstance(value, list):
        if len(value) == 2 and all(isinstance(end, str) and re.fullmatch(r"[0-9.]+", end) for end in value):
            above = f"{float(value[1]) + 0.001:.6f}"
            below = f"{float(value[0]) - 0.001:.6f}"
            return [[above, above], [below, below]]
        return [value[:-1] if value else [0], ["0"] * len(value) or "0"]
    if re.fullmatch(r"[0-9]{1,4000}", value):
        return [str(int(value) - 1), int(value)]
    if re.fullmatch(r"-?[0-9]{1,2000}/[0-9]{1,2000}", value):
        return [str(Fraction(value) * Fraction(1001, 1000))]
    if "^" in value:
        return ["(1)^1"] if not value.startswith("(1)") else ["(2)^1"]
    return [value + "x", *({"certified", "refuted", "unknown"} - {value})]


def assert_every_claim_is_checked(certificate, ignore=()):
    """Falsify each stated field in turn, and fill in each null: the checker must confirm none."""
    data = certificate.to_dict()
    assert exactsym.verify(resealed(data))
    for path, value in fields(data):
        name = ".".join(path)
        if not any(f"{name}.".startswith(f"{skipped}.") for skipped in (*NOT_CLAIMS, *ignore)):
            for false in false_values(value):
                result = exactsym.verify(resealed(changed(data, path, false)))
                assert not result, f"{name} = {false!r} passed, in place of {value!r}"


def allow(monkeypatch, budget, operations):
    """Give a budget so many operations, at an effort of 1."""
    monkeypatch.setattr(budgets, budget, budgets.Allowance(operations / 10**9))
