"""What savings are measured against: business as usual, or the user's own plan."""

from typing import Any, NamedTuple

import numpy as np

from glpea_core import Plan, Plant
from glpea_core.messages import message
from glpea_core.model.baseline import baseline_plan
from glpea_core.model.checks import Array
from glpea_io.i18n import from_json
from glpea_ui.shared import solver_jobs
from glpea_ui.shared.workspace import Workspace

USUAL, OWN = message("Business as usual"), message("Your own plan")


class Baseline(NamedTuple):
    plan: Plan
    """It stands still while the user steers, so its plant has no locks and no actual output."""
    usual: Plan
    is_own: bool = False

    @property
    def name(self) -> str | None:
        """Within a sentence. None for business as usual."""
        return message("your own plan") if self.is_own else None

    @property
    def label(self) -> str:
        return OWN if self.is_own else USUAL

    def scale(self, plant: Plant) -> float:
        """What brings its CO2 and cost to the tonnes that this plant makes."""
        made = float(self.plan.tonnes.sum())
        return plant.total / made if made else 1.0

    def figures(self, plant: Plant) -> Array:
        """CO2, cost and load spread, as the plant's plans are compared with them."""
        return self.plan.figures * [self.scale(plant), self.scale(plant), 1]


def in_use(work: Workspace, plant: Plant) -> Baseline | None:
    """None if the user has stopped the solve for it."""
    doing = message("Working out business as usual")
    if (usual := solver_jobs.result("usual", doing, baseline_plan, plant)) is None:
        return None
    if is_wanted(work) and (own := own_plan(work, usual.plant)):
        return Baseline(own, usual, is_own=True)
    return Baseline(usual, usual)


def is_wanted(work: Workspace) -> bool:
    """Whether the user has made their own plan the yardstick."""
    return bool(work["baseline"] and work["baseline"].get("in_use", True))


def own_plan(work: Workspace, plant: Plant) -> Plan | None:
    """None if there is none, or if it is for other months or furnaces."""
    if not (saved := work["baseline"]) or saved["start"] != plant.start:
        return None
    names = saved["names"]
    if len(saved["tonnes"]) != len(plant.months) or sorted(names) != sorted(plant.names):
        return None
    return Plan(plant, np.array(saved["tonnes"])[:, [*map(names.index, plant.names)]])


def own_name(work: Workspace) -> str:
    return from_json(work["baseline"]["name"])


def saved(name: str, plan: Plan, in_use: bool) -> dict[str, Any]:
    """For the workspace's part `baseline`."""
    layout = {"start": plan.plant.start, "names": list(plan.plant.names)}
    return {"name": name, **layout, "tonnes": plan.tonnes.tolist(), "in_use": in_use}
