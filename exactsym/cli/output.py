"""JSON lines, error messages and exit statuses."""

import json
import sys
from collections.abc import Iterable
from typing import Any

from exactsym.core.errors import ExactsymError

STATUS = {"certified": 0, "refuted": 1, "unknown": 3}


def print_json(data: Any) -> None:
    print(json.dumps(data, separators=(",", ":")), flush=True)


def print_message(text: str) -> None:
    from exactsym.results.words import harmless

    print(f"exactsym: {harmless(text)}", file=sys.stderr)


def report_error(error: ExactsymError, as_json: bool) -> int:
    print_message(str(error))
    if as_json:
        print_json({"error": str(error)})
    return error.exit_status


def overall_status(statuses: Iterable[int]) -> int:
    """Over several inputs: 2, else 1, else 3, else 0."""
    return min(statuses, key=(2, 1, 3, 0).index, default=0)
