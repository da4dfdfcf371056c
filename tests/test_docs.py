import importlib
import re
import shlex
import shutil

import pytest

from glpea_ui.cli import main
from tests.helpers import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language):
    texts = (page.read_text(encoding="utf-8") for page in PAGES)
    return [b for text in texts for b in re.findall(rf"```{language}\n(.*?)```", text, re.S)]


def test_the_python_examples_run(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks("python"):
        exec(block, names)
    assert names["low"] < names["high"]


@pytest.mark.parametrize("line", re.findall(r"^glpea (.*)", "".join(blocks("sh")), re.M))
def test_the_commands_have_these_flags(line, monkeypatch):
    words, ran = shlex.split(line), []
    monkeypatch.setattr(importlib.import_module(f"glpea_ui.cli.{words[0]}"), "run", ran.append)
    assert main(words) == 0
    assert len(ran) == 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_ci_runs_the_readmes_test_command():
    lines = (ROOT / "README.md").read_text(encoding="utf-8").splitlines()
    (command,) = {line for line in lines if ".venv/bin/pytest" in line}
    script = (ROOT / ".ci" / "run").read_text().splitlines()
    steps = command.split(" && ")
    assert [line for line in script if line in steps] == steps
