"""Imports run one way, and released ones are forwarded."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

from tests.helpers import ROOT

FORBIDDEN = {
    "glpea_core": {"glpea_io", "glpea_ui", "streamlit", "plotly", "babel", "jinja2", "sqlite3"}
    | {"openpyxl", "python_calamine", "xlrd", "lxml", "csv"},
    "glpea_io": {"glpea_ui", "streamlit", "plotly"},
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def graph(package):
    paths = (ROOT / package).rglob("*.py")
    return {".".join(p.relative_to(ROOT).with_suffix("").parts): set(imports(p)) for p in paths}


@pytest.mark.parametrize("package", FORBIDDEN)
def test_a_layer_imports_nothing_above_it(package):
    tops = {module: {n.split(".")[0] for n in names} for module, names in graph(package).items()}
    assert {module for module in tops if tops[module] & FORBIDDEN[package]} == set()


def test_the_core_has_no_circle_of_imports():
    modules = graph("glpea_core")
    order = TopologicalSorter(
        {name: imported & modules.keys() for name, imported in modules.items()}
    )
    assert len(list(order.static_order())) == len(modules)


def test_importing_the_core_loads_no_file_format():
    code = "import sys, glpea_core, glpea_core.forecasting; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert set(loaded) & (FORBIDDEN["glpea_core"] - {"csv"}) == set()


def test_an_old_path_gives_the_module_itself():
    import glpea_core.files.writers.plans

    import glpea_io.sentences
    import glpea_io.writers.plans
    from glpea_core import sentences

    assert glpea_core.files.writers.plans is glpea_io.writers.plans
    assert sentences is glpea_io.sentences
    with pytest.raises(ModuleNotFoundError):
        import glpea_core.files.nothing
