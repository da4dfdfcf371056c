"""The chosen plan, and how one that was picked or pinned is saved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from glpea_core import Plan, Plant
from glpea_core.messages import message
from glpea_core.model.results import TradeOff
from glpea_io.i18n import from_json, to_json
from glpea_io.limits import Criteria
from glpea_ui.choose_plan.baseline import Baseline
from glpea_ui.shared.workspace import Workspace

MODE = "choose.mode"
PRESET, LIMITS, PRICE, CHART = "Preset", "Limits", "Price", "Chart"
"""As they are saved. Only earlier releases save `PRICE`: a carbon price, with no limits."""

Pick = dict[str, Any]


@dataclass(frozen=True)
class Chosen:
    work: Workspace
    plan: Plan
    """In whole tonnes. Every figure on the page and in its files is this plan's."""
    against: Baseline
    label: str
    """The subject of a sentence, like "The balanced plan"."""
    exact: bool = True
    """Whether it is the solver's best for this plant, and not a search's or an older plant's."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """What it was found with."""
    question: Criteria | None = None
    preset: str | None = None

    @property
    def baseline(self) -> Plan:
        return self.against.plan

    @property
    def baseline_name(self) -> str | None:
        return self.against.name

    @property
    def name(self) -> str:
        """What tells it from other plans, where the controls are out of sight."""
        if self.question and self.question.limits:
            limits = self.question.told_limits(self.plan.plant)
            return message("{plan} ({limits})", plan=self.label, limits=limits)
        return self.label


def picked(
    plan: Plan,
    label: str,
    exact: bool = True,
    settings: Mapping[str, Any] | None = None,
    whole: bool = False,
) -> Pick:
    """The plan as it is saved. One that is `whole` already comes back just as it is."""
    return {
        "plant": plan.plant.fingerprint,
        "tonnes": plan.tonnes.tolist(),
        "label": to_json(label),
        "optimal": exact,
        "settings": {name: to_json(value) for name, value in (settings or {}).items()} or None,
        "pinned": plan.tonnes.tolist() if whole else None,
        "gap": plan.gap,
        "trade_off": plan.trade_off.to_dict() if plan.trade_off else None,
    }


def plan_of(pick: Pick, plant: Plant) -> Plan:
    """Nothing is proven of it on another plant than the one that it was picked for."""
    # Version 1 saved no gap: every plan of its solver was optimal.
    gap = pick.get("gap", 0.0 if pick["optimal"] else None)
    trade_off = TradeOff(**pick["trade_off"]) if pick.get("trade_off") else None
    tonnes = pick["pinned"] or pick["tonnes"]
    return Plan(plant, tonnes, gap if is_for(pick, plant) else None, trade_off)


def settings_of(pick: Pick) -> dict[str, Any]:
    return {name: from_json(value) for name, value in (pick["settings"] or {}).items()}


def is_for(pick: Pick | None, plant: Plant) -> bool:
    return pick is not None and pick["plant"] == plant.fingerprint


def take(work: Workspace, pick: Pick) -> None:
    """Make this the chosen plan."""
    work.update(pick=pick, settings=work["settings"] | {MODE: CHART})


def carried_over(pick: Pick | None, before: Plant, after: Plant) -> Pick | None:
    """The pick for a plant that was changed on this page.

    It is solved again for its trade-off. Without one, the plan becomes the cleanest that is no
    dearer and no more uneven than its tonnes. Either way, releasing a lock brings it back.
    """
    if pick is None or not is_for(pick, before):
        return pick
    return picked(plan_of(pick, after), message("The plan nearest to your pick"))
