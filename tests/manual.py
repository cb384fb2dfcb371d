"""Reads and runs the manual's pages.

`python -m tests.manual [PAGE...]` rewrites the output that `console` blocks show, from a real run,
and the signatures in the Python reference.
"""

import inspect
import os
import re
import shutil
import subprocess
import sys
import tempfile
import textwrap
from functools import reduce
from importlib import import_module
from pathlib import Path

from tests.support import EXAMPLES, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", re.M)
SIGNATURES = re.compile(r"^```python\n# (exactsym[\w.]*)\n(.*?)^```", re.M | re.S)


def fenced(language):
    return re.compile(rf"^```{language}\n(.*?)^```", re.M | re.S)


def prepare(folder, text):
    """Give a page the examples, and the files that it lists under a first line such as `# ring.toml`."""
    shutil.copytree(EXAMPLES, folder / "examples")
    for block in fenced("(?:toml|python)").findall(text):
        if name := re.match(r"# ([\w-]+\.(?:toml|py))\n", block):
            (folder / name[1]).write_text(block, encoding="utf-8")


def run(command, folder):
    """What a terminal would show. A comment such as `# exits 1` gives the status to expect."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-c", command],
        cwd=folder,
        env={**os.environ, "PATH": path, "COLUMNS": "110"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        check=False,
    )
    status = re.search(r"# exits (\d+)", command)
    assert done.returncode == (int(status[1]) if status else 0), f"{command}\n{done.stdout}"
    return done.stdout


def shows(shown, output):
    """Whether this is all the output, but for spacing. `...` stands for what varies from run to run."""
    pattern = ".*".join(map(re.escape, "".join(shown.split()).split("...")))
    return re.fullmatch(pattern, "".join(output.split())) is not None


def signature(name, call):
    full = inspect.signature(call)
    bare = [each.replace(annotation=each.empty) for each in full.parameters.values()]
    line = re.sub(r"Fraction\((\d+), (\d+)\)", r"'\1/\2'", f"{name}{inspect.Signature(bare)}")
    return textwrap.fill(line, 110, subsequent_indent="    ", break_on_hyphens=False) + "\n"


def signatures(module_name):
    """A line for each public function of a module, and for `Schedule`, the one class that users build."""
    try:
        module = import_module(module_name)
    except ModuleNotFoundError:  # the builders are attributes of the package
        module = reduce(getattr, module_name.split(".")[1:], import_module("exactsym"))
    public = {name: getattr(module, name) for name in module.__all__}
    return "".join(
        signature(name, call)
        for name, call in public.items()
        if inspect.isfunction(call) or name == "Schedule"
    )


def refresh(page):
    text = page.read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        prepare(Path(folder), text)

        def rerun(found):
            output = run(found[1], folder)
            return found[0] if shows(found[2], output) else f"$ {found[1]}\n{output}"

        text = fenced("console").sub(lambda block: COMMAND.sub(rerun, block[0]), text)
    text = SIGNATURES.sub(lambda block: f"```python\n# {block[1]}\n{signatures(block[1])}```", text)
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    for page in map(Path, sys.argv[1:] or PAGES):
        refresh(page)
