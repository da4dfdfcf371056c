"""What releases 1.0 and 1.1 promised. They wrote the fixtures: never rewrite those."""

import argparse
import importlib.util
import inspect
import json
import re
import shlex
import shutil

import pytest

from glpea_core import business_as_usual, generate_plant, preset, read_plant
from glpea_core.search.settings import Settings
from glpea_io.study.runner import Study
from glpea_io.study.summary import read_summary
from glpea_ui.cli import main
from glpea_ui.shared import shell
from glpea_ui.shared.settings import from_url
from tests.helpers import ROOT

FIXTURES = ROOT / "tests" / "fixtures"
OLD, NEW = (json.loads((FIXTURES / f"interface-v{n}.json").read_bytes()) for n in (1, 2))
MANUALS = [(FIXTURES / f"interface-v{n}.md").read_text(encoding="utf-8") for n in (1, 2)]
NAMES = [*OLD["names"].items(), *NEW["names"].items(), *NEW["shown"].items()]


@pytest.mark.parametrize(("path", "pinned"), NAMES, ids=[path for path, _ in NAMES])
def test_a_released_name_takes_what_it_took(path, pinned):
    module, name = path.rsplit(".", 1)
    module = importlib.import_module(module)
    assert path in NEW["shown"] or name in module.__all__
    thing = getattr(module, name)
    assert set(pinned.get("keys", ())) <= set(thing if "keys" in pinned else ())
    classes = getattr(thing, "__mro__", ())
    known = {*dir(thing), *(name for each in classes for name in inspect.get_annotations(each))}
    assert set(pinned.get("members", ())) <= known
    if "arguments" in pinned:
        signature = inspect.signature(thing)
        named = [each for each in pinned["arguments"] if not each[1].startswith("VAR")]
        in_order = [each for each, kind, _ in named if kind == "POSITIONAL_OR_KEYWORD"]
        assert list(signature.parameters)[: len(in_order)] == in_order
        signature.bind(*in_order, **{n: None for n, kind, _ in named if kind == "KEYWORD_ONLY"})
        signature.bind(**{each: None for each, _, has_default in named if not has_default})


@pytest.mark.parametrize("module", NEW["modules"])
def test_a_module_is_found_by_its_released_path(module):
    if module.endswith((".lstm", ".network")):  # They need PyTorch, and it is slow to load.
        assert importlib.util.find_spec(module)
    else:
        assert inspect.ismodule(importlib.import_module(module))


@pytest.mark.parametrize(("command", "flags"), [*OLD["flags"].items(), *NEW["flags"].items()])
def test_a_command_has_its_released_flags(command, flags):
    parser = argparse.ArgumentParser()
    importlib.import_module(f"glpea_ui.cli.{command}").add_arguments(parser)
    actions = {flag: action for action in parser._actions for flag in action.option_strings}
    for flag, choices in flags.items():
        assert actions[flag].choices is None or set(choices) <= set(actions[flag].choices)


@pytest.mark.parametrize("manual", MANUALS, ids=["1.0", "1.1"])
def test_the_released_manuals_python_runs(manual, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", manual, re.S)), names)
    assert names["rounded"].penalty == 0
    assert names["better"].co2 < names["usual"].co2


@pytest.mark.parametrize("name", NEW["results"])
def test_a_released_example_keeps_its_fingerprint_and_its_figures(name):
    plant, pinned = read_plant(FIXTURES / f"{name}-v2.xlsx"), NEW["results"][name]
    assert plant.fingerprint == pinned["fingerprint"]
    plans = {"usual": business_as_usual(plant)} | {n: preset(plant, n) for n in pinned["presets"]}
    for each, (co2, cost, spread) in ({"usual": pinned["usual"]} | pinned["presets"]).items():
        assert plans[each].co2 == pytest.approx(co2, abs=2), each
        assert plans[each].cost == pytest.approx(cost, rel=1e-5, abs=100), each
        assert plans[each].spread == pytest.approx(spread, rel=0.01, abs=1), each


@pytest.mark.parametrize(("size", "fingerprint"), NEW["generated"].items())
def test_a_generated_plant_keeps_its_fingerprint(size, fingerprint):
    assert generate_plant(size).fingerprint == fingerprint


@pytest.mark.parametrize("line", sorted({*re.findall(r"^glpea (.*)", "".join(MANUALS), re.M)}))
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


def test_a_released_link_names_its_search():
    for name, word in (("algorithm", "glpea-plus"), ("mixture", "scikit-learn")):
        values, notices = from_url({name: word})
        assert (values[name], notices) == (word, [])


def test_a_released_study_folder_opens(tmp_path):
    folder = shutil.copytree(FIXTURES / "study-v1", tmp_path / "study")
    saved = read_summary((folder / "summary.csv").read_bytes())
    table = Study(folder, Settings(population=10, generations=5)).table()
    assert len(table) == len(saved) == 6
    assert set(table["algorithm"]) == {"glpea", "nsga2"}
