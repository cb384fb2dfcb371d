"""The Python interface against the command line, and as a user's type checker sees it."""

import ast
import inspect
import json
import subprocess
import sys
import typing
from pathlib import Path

import pytest

import exactsym
import exactsym.testing
from exactsym.api.options import Reading
from exactsym.cli.main import COMMANDS, parser_of
from exactsym.core.advice import FLAGS
from tests.support import EXAMPLES

VEHICLES = EXAMPLES / "vehicles.toml"
# `--json` is a result's `to_dict()`.
NO_KEYWORD = ("--help", "--json")


def flags_of(command):
    """Each long flag, and whether it is a switch."""
    actions = parser_of(command)._actions
    spellings = ((flag, action.nargs == 0) for action in actions for flag in action.option_strings)
    return {flag[2:]: switch for flag, switch in spellings if flag[:2] == "--" and flag not in NO_KEYWORD}


def keywords_of(function):
    names = set()
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            assert typing.get_origin(parameter.annotation) is typing.Unpack, f"**{name} hides its types"
            names |= typing.get_args(parameter.annotation)[0].__annotations__.keys()
        elif parameter.kind is not parameter.VAR_POSITIONAL:
            names.add(name)
    return names


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_a_keyword(command):
    wanted = {"parameters" if flag == "set" else flag.replace("-", "_") for flag in flags_of(command)}
    assert not wanted - keywords_of(getattr(exactsym, command))


@pytest.mark.parametrize("command", COMMANDS)
def test_advice_knows_every_flag(command):
    flags = flags_of(command)
    assert {flag: FLAGS[flag] is None for flag in flags} == flags


def test_the_reading_keywords_are_those_of_load():
    assert Reading.__annotations__.keys() == keywords_of(exactsym.load) - {"source"}


@pytest.mark.parametrize(
    ("command", "asked"),
    [
        ("weights", {"summary": True, "jobs": 1, "symbolic": "alpha"}),
        ("action", {"summary": True, "jobs": 1}),
        ("action", {"steps": 2}),
        ("sweep", {"summary": True, "jobs": 1}),
        ("mixing", {"steps": 2, "window": 4}),
    ],
)
def test_a_keyword_does_what_its_flag_does(cli, command, asked):
    source = EXAMPLES / "lift.toml" if "steps" in asked else VEHICLES
    flags = [f"--{name}" if value is True else f"--{name}={value}" for name, value in asked.items()]
    printed = json.loads(cli(command, source, "--json", *flags).out)
    function = getattr(exactsym, command)
    assert function(source, **asked).to_dict() == printed != function(source).to_dict()


@pytest.mark.parametrize(
    ("command", "keyword", "name"),
    [
        ("certify", "output", "out.json"),
        ("action", "save", "out.json"),
        ("action", "output", "out.json"),
        ("mixing", "csv", "out.csv"),
        ("mixing", "plot", "out.svg"),
        ("sweep", "plot", "out.svg"),
        ("sweep", "certificates", "cells"),
    ],
)
def test_a_keyword_saves_a_file_and_never_over_the_input(tmp_path, command, keyword, name):
    function, source, output = getattr(exactsym, command), tmp_path / "in.toml", tmp_path / name
    source.write_text(VEHICLES.read_text())
    function(source, **{keyword: output})
    assert (output / "cell-1.json" if output.is_dir() else output).read_text()
    with pytest.raises(exactsym.InputError):
        function(source, **{keyword: source})
    assert source.read_text() == VEHICLES.read_text()


@pytest.mark.parametrize("package", [exactsym, exactsym.testing])
def test_the_stub_has_the_public_names(package):
    stub = ast.parse(Path(package.__file__).with_suffix(".pyi").read_text())
    names = [name.asname for node in stub.body if isinstance(node, ast.ImportFrom) for name in node.names]
    assert sorted(names) == package.__all__


def test_importing_the_package_loads_nothing_else():
    code = "import sys, exactsym; print(*(name for name in sys.modules if name.startswith('exactsym')))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["exactsym"]
