"""What the workers solve for this page. Every plan that they give is in whole tonnes."""

import json
from dataclasses import dataclass
from typing import Any

from glpea_core import Front, Plan, Plant, choose, improve, preset
from glpea_core.errors import LimitError
from glpea_core.exact import explain
from glpea_core.exact.choose import presets
from glpea_core.exact.curves import curves
from glpea_core.exact.optimum import Problem
from glpea_core.model.results import TradeOff
from glpea_core.progress import on_progress
from glpea_io import sentences
from glpea_io.limits import Criteria, LimitCost, limit_costs
from glpea_ui.background import solves
from glpea_ui.background.pool import Call
from glpea_ui.background.worker import Channel


@dataclass(frozen=True)
class Reasons:
    why: explain.Why
    late: list[sentences.Late]


def by_preset(plant: Plant, name: str) -> Plan:
    return preset(plant, name, whole=True)


def by_options(plant: Plant, *options: tuple[str, Any]) -> Plan | LimitError:
    """The error is a result, so that it is cached and keeps its nearest limits."""
    try:
        return choose(plant, whole=True, **dict(options))
    except LimitError as error:
        return error


def improved(plan: Plan) -> Plan:
    return improve(plan.plant, plan, whole=True)


def by_trade_off(plant: Plant, saved: str) -> Plan:
    """`saved` is a trade-off as JSON. Its limits give way where they must."""
    return Problem(plant, whole=True).nearest(TradeOff(**json.loads(saved)))


def as_punctual(plan: Plan) -> Plan | None:
    """The cleanest plan with no more cost, load spread or lateness. None if none was found."""
    limits = ("max_cost", plan.cost), ("max_spread", plan.spread), ("max_late", plan.late)
    found = by_options(plan.plant, *limits)
    return found if isinstance(found, Plan) else None


def costs_of_limits(question: Criteria, plan: Plan, baseline: Plan) -> list[LimitCost]:
    return list(limit_costs(question, plan, baseline))


def trade(plan: Plan) -> str:
    return sentences.trade(plan, explain.next_saving(plan))


def reasons(plan: Plan) -> Reasons:
    return Reasons(explain.explain(plan), sentences.lateness(plan))


def presets_call(plant: Plant) -> Call:
    """Gives the plans by name. Its updates are those found so far."""
    return Call(("presets", plant.fingerprint), _presets, (plant,), shared=True)


def _presets(channel: Channel, plant: Plant) -> dict[str, Plan]:
    plans: dict[str, Plan] = {}
    with on_progress(lambda: channel.send(plans)):
        for name in presets(plant):
            plans[name] = by_preset(plant, name)
    return plans


def curves_call(front: Front) -> Call:
    """For the exact front."""
    return solves.call(curves, front)._replace(batch=True)
