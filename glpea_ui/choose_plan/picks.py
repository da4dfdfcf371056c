"""The chosen plan, and how one that was picked or pinned is saved."""

from dataclasses import dataclass
from typing import Any

from glpea_core import Plan, Plant
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.workspace import Workspace, planned

MODE = "choose.mode"
PRESET, LIMITS, PRICE, CHART = MODES = ("Preset", "Limits", "Price", "Chart")

Pick = dict[str, Any]


@dataclass(frozen=True)
class Chosen:
    work: Workspace
    plan: Plan
    """In whole tonnes. Every figure on the page and in its files is this plan's."""
    usual: Plan
    label: str
    exact: bool = True
    """Whether it is the solver's, and not a search's."""
    settings: dict[str, Any] | None = None
    """What it was found with."""


def picked(
    plan: Plan,
    label: str,
    exact: bool = True,
    settings: dict[str, Any] | None = None,
    whole: bool = False,
) -> Pick:
    """The plan as it is saved. One that is `whole` already comes back just as it is."""
    return {
        "plant": plan.plant.fingerprint,
        "tonnes": plan.tonnes.tolist(),
        "label": label,
        "optimal": exact,
        "settings": settings,
        "pinned": plan.tonnes.tolist() if whole else None,
        "gap": plan.gap,
    }


def pinned_plan(plant: Plant, pick: Pick) -> Plan:
    # Version 1 saved no gap: every plan of its solver was optimal.
    return Plan(plant, pick["pinned"], pick.get("gap", 0.0 if pick["optimal"] else None))


def take(work: Workspace, pick: Pick) -> None:
    """Make this the chosen plan."""
    work.update(pick=pick, settings=work["settings"] | {MODE: CHART})


def steer(work: Workspace, what: str, draft: Draft) -> Plant:
    """Change the plant to `draft` if that can be planned, and carry a picked trade-off over.

    The pick keeps its tonnes, so the plan becomes the cleanest that is no dearer and no more
    uneven than they are, or the nearest to that. Releasing a lock brings that trade-off back.
    """
    plant, pick = planned(draft), work["pick"]
    if pick and work.plant and pick["plant"] == work.plant.fingerprint:
        pick = picked(Plan(plant, pick["tonnes"]), "The plan nearest to your pick")
    work.replace(what, plant=draft, pick=pick)
    return plant
