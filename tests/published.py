"""What the manual publishes from the tables of figures. `python -m tests.published` writes it."""

import json
import re

from exactsym.analyses.decoupling.certificate import Decoupling
from exactsym.analyses.decoupling.schema import decoupling_schema
from exactsym.api.action_certificate import action_schema
from exactsym.results.certificate import Certificate
from exactsym.results.schema import certificate_schema
from tests.support import ROOT

REFERENCE = ROOT / "docs" / "reference"
SCHEMAS = {
    "action.schema.json": action_schema,
    "decoupling.schema.json": decoupling_schema,
    "certificate.schema.json": certificate_schema,
}
TABLES = {"decoupling figures": Decoupling, "figures": Certificate}


def table(figures):
    rows = []
    for name, figure in figures.figures().items():
        meaning = figure.meaning.replace("$", "`").replace("|", r"\|")
        rows.append(f"| `{figure.path}` | `{name}` | {figure.label} | {meaning} |\n")
    return "| JSON | Python | Shown as | Meaning |\n|---|---|---|---|\n" + "".join(rows)


def published():
    """Each file, with the text that it should have."""
    files = {REFERENCE / name: json.dumps(make(), indent=1) + "\n" for name, make in SCHEMAS.items()}
    page = REFERENCE / "certificate.md"
    files[page] = re.sub(
        r"<!-- ([\w ]+) -->\n.*?<!-- end -->",
        lambda found: f"<!-- {found[1]} -->\n{table(TABLES[found[1]])}<!-- end -->",
        page.read_text(encoding="utf-8"),
        flags=re.S,
    )
    return files


if __name__ == "__main__":
    for path, text in published().items():
        path.write_text(text, encoding="utf-8")
