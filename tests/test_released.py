"""What release 965e743 promised. The fixtures were written by that release: never rewrite them."""

import argparse
import importlib
import inspect
import json
import re
import shlex
import shutil

import pytest

from glpea_core.search.settings import Settings
from glpea_core.study.runner import Study
from glpea_core.study.summary import read_summary
from glpea_ui.cli import main
from glpea_ui.shared import shell
from glpea_ui.shared.settings import from_url
from tests.helpers import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
PINNED = json.loads((FIXTURES / "interface-v1.json").read_text(encoding="utf-8"))
MANUAL = (FIXTURES / "interface-v1.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(("path", "pinned"), PINNED["names"].items(), ids=list(PINNED["names"]))
def test_a_released_name_takes_what_it_took(path, pinned):
    module, name = path.rsplit(".", 1)
    module = importlib.import_module(module)
    assert name in module.__all__
    thing = getattr(module, name)
    assert set(pinned.get("keys", ())) <= set(thing if "keys" in pinned else ())
    known = {*dir(thing), *getattr(thing, "__annotations__", ())}
    assert set(pinned.get("members", ())) <= known
    if "arguments" in pinned:
        signature = inspect.signature(thing)
        named = [each for each in pinned["arguments"] if not each[1].startswith("VAR")]
        in_order = [each for each, kind, _ in named if kind == "POSITIONAL_OR_KEYWORD"]
        assert list(signature.parameters)[: len(in_order)] == in_order
        signature.bind(*in_order, **{n: None for n, kind, _ in named if kind == "KEYWORD_ONLY"})
        signature.bind(**{each: None for each, _, has_default in named if not has_default})


@pytest.mark.parametrize("command", PINNED["flags"])
def test_a_command_has_its_released_flags(command):
    parser = argparse.ArgumentParser()
    importlib.import_module(f"glpea_ui.cli.{command}").add_arguments(parser)
    actions = {flag: action for action in parser._actions for flag in action.option_strings}
    for flag, choices in PINNED["flags"][command].items():
        assert actions[flag].choices is None or set(choices) <= set(actions[flag].choices)


def test_the_released_manuals_python_runs(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", MANUAL, re.S)), names)
    assert names["plan"].spread == pytest.approx(900, abs=0.01)


@pytest.mark.parametrize("line", re.findall(r"^glpea (.*)", MANUAL, re.M))
def test_the_released_manuals_commands_parse(line, monkeypatch):
    words, ran = shlex.split(line), []
    monkeypatch.setattr(importlib.import_module(f"glpea_ui.cli.{words[0]}"), "run", ran.append)
    assert main(words) == 0
    assert len(ran) == 1


@pytest.mark.parametrize("route", ["data", "forecast", "optimize", "compare", "choose_plan"])
def test_a_released_route_has_its_page(route):
    assert route in shell.PAGES
    assert (ROOT / "pages" / f"{route}.py").is_file()


@pytest.mark.parametrize("size", ["ps", "population"])
def test_a_released_link_gives_its_settings(size):
    shares = {"gsr": 0.5, "beta": 0.4, "dr": 0.6, "pc": 0.7, "pm": 0.1}
    wanted = shares | {"generations": 30, "seed": 9}
    values, notices = from_url({size: "50"} | {key: str(x) for key, x in wanted.items()})
    assert notices == []
    assert values.items() >= (wanted | {"population": 50}).items()


def test_a_released_study_folder_opens(tmp_path):
    folder = shutil.copytree(FIXTURES / "study-v1", tmp_path / "study")
    saved = read_summary((folder / "summary.csv").read_bytes())
    table = Study(folder, Settings(population=10, generations=5)).table()
    assert len(table) == len(saved) == 6
    assert set(table["algorithm"]) == {"glpea", "nsga2"}
