"""The README and the manual are run: `console` blocks as commands, `pycon` blocks as doctests."""

import doctest
import inspect
import re

import pytest

import exactsym
from exactsym.cli.main import COMMANDS, parser_of
from tests.manual import COMMAND, PAGES, SIGNATURES, fenced, prepare, run, shows, signatures
from tests.support import EXAMPLES, ROOT

REFERENCE = ROOT / "docs" / "reference"
REFRESH = "`python -m tests.manual PAGE` brings a page up to date"
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def read(path):
    return path.read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", fenced(r"\w*").sub("", read(page)), re.M)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", read(page), flags=re.S)
    found = re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"]*)(?:#([^)]*))?[)"]', prose)
    return [((page.parent / target).resolve() if target else page, anchor) for target, anchor in found]


def dead(targets):
    return [
        (path, anchor)
        for path, anchor in targets
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]


@every_page
def test_commands_and_examples_do_what_the_page_says(page, tmp_path, monkeypatch):
    text = read(page)
    prepare(tmp_path, text)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)  # As at the Python prompt.
    for command, shown in COMMAND.findall("".join(fenced("console").findall(text))):
        output = run(command, tmp_path)
        assert shows(shown, output), f"$ {command}\n{output}{REFRESH}"
    examples = "\n".join(fenced("pycon").findall(text))
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert not runner.run(doctest.DocTestParser().get_doctest(examples, {}, page.name, None, 0)).failed


def test_a_fragment_does_not_pass_for_the_output():
    assert shows("took ...s\n  done", "took 3s\ndone\n")
    assert not shows("done", "took 3s\ndone\n")
    assert not shows("", "done\n")


@every_page
def test_links_lead_somewhere(page):
    assert not dead(links(page))


def test_every_page_is_linked_from_another():
    linked = {path for page in PAGES for path, _ in links(page) if path != page}
    assert set(PAGES[1:]) <= linked


def test_pages_that_the_code_names_exist():
    """Reports cite pages too, and each such path is written out whole in the source."""
    folders = ("exactsym", "examples", "benchmarks", "proofs", "tests")
    files = [path for name in folders for path in (ROOT / name).rglob("*") if path.is_file()]
    sources = [path for path in files if path.suffix in (".py", ".pyi", ".toml", ".html", ".tex", ".v")]
    cited = [
        (ROOT / page, anchor)
        for source in sources
        if "samples" not in source.relative_to(ROOT).parts
        for page, anchor in re.findall(r"\b(docs/[\w/.-]+\.(?:md|json))(?:#([\w-]+))?", read(source))
    ]
    assert cited
    assert not dead(cited)


def test_the_python_reference_has_the_real_names_and_signatures():
    text = read(REFERENCE / "python.md")
    shown = dict(SIGNATURES.findall(text))
    modules = [f"exactsym.{name}" for name in exactsym.__all__ if inspect.ismodule(getattr(exactsym, name))]
    assert {"exactsym", "exactsym.testing", *modules} <= set(shown)
    assert shown == {module: signatures(module) for module in shown}, REFRESH
    assert not [name for name in exactsym.__all__ if not re.search(rf"`{name}`|^{name}\(", text, re.M)]


def test_results_have_the_attributes_in_the_python_reference():
    vehicles = EXAMPLES / "vehicles.toml"
    certificate, table = exactsym.certify(vehicles), exactsym.mixing(vehicles)
    calls = (exactsym.weights, exactsym.action, exactsym.sweep, exactsym.show)
    results = [certificate, certificate.rate, table, table.rows[0]]
    results += [exactsym.verify(certificate, schedule=vehicles)]
    results += [exactsym.design([("a", "b"), ("b", "c")])]
    results += [exactsym.decouple("XY4"), *(call(vehicles) for call in calls)]
    rows = re.findall(r"^\| `(\w+)` \| ([^|]*) \|", read(REFERENCE / "python.md"), re.M)
    assert rows
    for name, attributes in rows:
        kind = getattr(exactsym, name)
        result = next((result for result in results if isinstance(result, kind)), kind)
        assert set(re.findall(r"`(\w+)", attributes)) <= set(dir(result)), name


@pytest.mark.parametrize("command", COMMANDS)
def test_the_reference_names_the_command_and_its_flags(command):
    text = read(REFERENCE / "commands.md")
    assert f"| `{command} " in text
    flags = re.findall(r"--[\w-]+", parser_of(command).format_usage())
    assert set(flags) <= set(re.findall(r"--[\w-]+", text))
