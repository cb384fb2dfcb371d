"""The pytest plugin. Without `--proof-report` it declares the marker, and imports and does nothing more."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pytest


def pytest_addoption(parser: "pytest.Parser") -> None:
    parser.getgroup("exactsym").addoption(
        "--proof-report",
        metavar="FILE",
        help="write every claim, with its outcome and evidence, to a .html, .md or .tex file",
    )
    parser.addini("proof_report_title", "the title of the --proof-report", default="Proof report")


def pytest_configure(config: "pytest.Config") -> None:
    config.addinivalue_line(
        "markers",
        "claim(name, statement=docstring, *, strength='instances', scope='', correction=''): the claim that "
        "this test checks, for --proof-report. strength is all finite groups, symbolic, exhaustive, "
        "instances or false.",
    )
    if config.getoption("proof_report") is not None:
        from exactsym.testing.hooks import register

        register(config)
