"""Assumed figures that were worked out from others follow when those are edited."""

from contextlib import suppress

import numpy as np

from glpea_core import InputError
from glpea_core.model.fields import FIELDS
from glpea_ui.data import estimate
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.widgets import cells
from glpea_ui.shared.workspace import Workspace

_BY_CAPACITY = ("min_load", "restart_cost")


def following(work: Workspace, new: Draft) -> Draft:
    """`new` is the workspace's draft after an edit."""
    old, changes = work["plant"], {}
    same_places = old["names"] == new["names"] and drafts.months(old) == drafts.months(new)
    if not (same_places and drafts.marks(new)):
        return new
    with np.errstate(all="ignore"):
        growth = drafts.array(new, "capacity") / drafts.array(old, "capacity")
    for name in _BY_CAPACITY:
        figures = drafts.array(new, name)
        follows = drafts.assumed_places(new, FIELDS[name]) & (growth > 0) & np.isfinite(growth)
        scaled = np.where(follows & (growth != 1), (figures * growth).round(3), figures)
        changes[name] = cells(scaled)
    if old["power_use"] != new["power_use"]:
        with suppress(InputError):
            was, now = (estimate.repeated(work, draft) for draft in (old, new))
            factors = drafts.array(new, "factors")
            stale = drafts.assumed_places(new, FIELDS["factors"])[:, None] & (factors == was)
            changes["factors"] = cells(np.where(stale, now, factors))
    return drafts.with_marks(new | changes, drafts.marks(new))
