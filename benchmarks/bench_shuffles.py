"""Shuffles of whole decks, and many files as jobs."""

import json
import sys

from benchmarks.harness import Row, exactsym, measure, ring_file


def shuffle_file(folder, name, cards, partners):
    steps = [
        {"uniform": ["e" if j == k else f"({k} {j})" for j in partners(k, cards)]} for k in range(1, cards)
    ]
    path = folder / f"{name}{cards}.json"
    path.write_text(json.dumps({"group": f"S{cards}", "claim": "uniform", "step": steps}))
    return path


SHUFFLES = (
    ("Fisher-Yates", 52, lambda k, cards: range(k, cards + 1), 0),
    ("Fisher-Yates", 312, lambda k, cards: range(k, cards + 1), 0),
    ("Sattolo", 52, lambda k, cards: range(k + 1, cards + 1), 1),
    ("swap with any", 52, lambda k, cards: range(1, cards + 1), 1),
)
AS_WRITTEN = (
    ("swap_with_any", 8),
    ("swap_with_any", 52),
    ("counting_down", 8),
    ("by_random_keys", 8),
    ("by_random_comparator", 8),
)


def run(folder):
    for name, cards in AS_WRITTEN:
        command = [sys.executable, "-m", "benchmarks.shuffle_code", name, cards]
        yield Row(
            f"`from_function`: {name.replace('_', ' ')}, {cards} cards", measure(command, repeats=1), 10
        )
    for name, cards, partners, status in SHUFFLES:
        path, saved = shuffle_file(folder, name, cards, partners), folder / "certificate.json"
        yield Row(f"`certify`: {name}, {cards} cards", exactsym("certify", path, "-o", saved, status=status))
        checked = exactsym("verify", saved, "--verdict-only", status=status)
        yield Row(f"`verify --verdict-only`: {name}, {cards} cards", checked)
    files = [ring_file(folder, 8)] * 16
    alone, together = (exactsym("certify", *files, "--json", "--jobs", jobs) for jobs in (1, 2))
    if alone.output != together.output:
        raise RuntimeError("--jobs changed a certificate")
    yield Row("`certify --jobs 2`: 16 rings of 8", together, beside=f"`--jobs 1`: {alone.seconds:.2f} s")
