"""The baseline of a plan's next version."""

import numpy as np

from glpea_core.errors import InputError
from glpea_core.model.baseline import baseline_plan
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan

_STEERING = "locked", "actual", "allow_shortfall", "assumed"


def next_baseline(baseline: Plan, plant: Plant) -> tuple[Plan, bool]:
    """An approval's baseline for the plant as it is now, and whether it has the same tonnes.

    Locks and actual output leave it as it is. New prices or factors leave its tonnes, and count
    them anew, so that dearer power is not taken for a loss against it. Where those tonnes no longer
    fit the orders, the months or the rules, business as usual takes its place.
    """
    carried = _carried(baseline, plant)
    return carried or baseline_plan(plant), carried is not None


def _carried(baseline: Plan, plant: Plant) -> Plan | None:
    before, now = baseline.plant.to_dict(), plant.to_dict()
    changed = {name for name in before | now if before.get(name) != now.get(name)}
    if not changed.difference(_STEERING):
        return baseline
    if changed & {"start", "names", "demand"}:
        return None
    try:
        unsteered = plant.replace(locked=None, actual=None, allow_shortfall=True)
    except InputError:
        return None
    was_feasible = baseline.plant.is_feasible(baseline.tonnes)
    same_total = np.isclose(unsteered.total, baseline.plant.total)
    if same_total and (unsteered.is_feasible(baseline.tonnes) or not was_feasible):
        return Plan(unsteered, baseline.tonnes)
    return None
