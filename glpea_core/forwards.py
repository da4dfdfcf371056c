"""Released imports that have moved. This is the core's only mention of `glpea_io`.

Nothing here is imported until it is asked for.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# From the old path, below `glpea_core`, to the new one. A package takes its modules along, and a
# colon marks a name within a module.
MOVED = {
    "Forecast": "glpea_core.forecasting:Forecast",
    "forecast": "glpea_io.forecast:forecast",
    "forecasting.forecast": "glpea_io.forecast:forecast",
    "read_actual": "glpea_io.readers.plans:read_actual",
    "read_history": "glpea_io.readers.history:read_history",
    "read_plan": "glpea_io.readers.plans:read_plan",
    "read_plant": "glpea_io.readers.workbook:read_plant",
    "write_plant": "glpea_io.writers.template:write_plant",
    "exact.goals": "glpea_core.exact.objectives",
    "exact.mixed": "glpea_core.exact.milp",
    "exact.patchwork": "glpea_core.exact.front_with_stops",
    "exact.program": "glpea_core.exact.qp",
    "exact.surface": "glpea_core.exact.convex_front",
    "exact.whole": "glpea_core.exact.integer_plan",
    "files": "glpea_io.readers",
    "files.dialogue": "glpea_io.readers.questions",
    "files.formats.own": "glpea_io.readers.formats.template_detection",
    "files.formats.survey": "glpea_io.readers.formats.cell_metadata",
    "files.report": "glpea_io.readers.diagnostics",
    "files.writers": "glpea_io.writers",
    "forecast_sentences": "glpea_io.forecast_sentences",
    "forecasting.request": "glpea_io.forecast",
    "forecasting.apply_forecast": "glpea_io.forecast:apply_forecast",
    "forecasting.marks": "glpea_core.forecasting.change_points.annotations",
    "forecasting.record": "glpea_core.forecasting.panel",
    "forecasting.shifts": "glpea_core.forecasting.change_points.statistics",
    "forecasting.steps": "glpea_core.forecasting.change_points.detection",
    "model.conflicts": "glpea_core.model.infeasibility",
    "model.constraints": "glpea_core.model.formulation",
    "model.linear": "glpea_core.model.lp",
    "model.rules": "glpea_core.model.violations",
    "model.words": "glpea_core.model.formatting",
    "pulse": "glpea_core.progress",
    "search.cloud": "glpea_core.search.covariance",
    "search.downhill": "glpea_core.search.gradient",
    "sentences": "glpea_io.sentences",
    "store": "glpea_io.store",
    "study.folder": "glpea_io.study.folder",
    "study.runner": "glpea_io.study.runner",
    "study.summary": "glpea_io.study.summary",
}


def _target(path: str) -> str | None:
    package, _, old = path.partition(".")
    rest = ""
    while package == "glpea_core" and old:
        if old in MOVED:
            return MOVED[old] + rest
        old, _, last = old.rpartition(".")
        rest = f".{last}{rest}"
    return None


def attribute(module: str, name: str) -> Any:
    """For the `__getattr__` of a package."""
    if (target := _target(f"{module}.{name}")) is None:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    home, _, inner = target.partition(":")
    return getattr(import_module(home), inner) if inner else import_module(home)


class _OldPaths(MetaPathFinder, Loader):
    """Importing an old path gives the very module that is at the new one."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        target = _target(name)
        if target is None or ":" in target or find_spec(target) is None:
            return None
        return ModuleSpec(name, self, loader_state=target)

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


sys.meta_path.insert(0, _OldPaths())
