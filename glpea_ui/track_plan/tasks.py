"""What the workers solve for this page. Every plan that they give is in whole tonnes.

An `InputError` is a result here, so that it is cached and the other answers still show.
"""

import json
from collections.abc import Callable
from typing import Any

from glpea_core import InputError, Plan, Plant
from glpea_core.exact.replan import replan
from glpea_core.tracking import what_if
from glpea_core.tracking.what_if import Outcome, Outlook, Quote
from glpea_io.approval import Approval
from glpea_ui.background import solves
from glpea_ui.background.pool import Call


def call(function: Callable[..., Any], approved: Plan, *arguments: Any) -> Call:
    """Two approvals may have the same tonnes and be re-planned by other trade-offs."""
    plain = solves.call(function, approved, *arguments)
    trade_off = json.dumps(approved.trade_off and approved.trade_off.to_dict())
    return plain._replace(key=(plain.key, trade_off))


def opened(saved: str) -> Approval:
    return Approval.from_json(json.loads(saved))


def outlook(approved: Plan, plant: Plant, frozen: int) -> Outlook | InputError:
    try:
        return what_if.outlook(approved, plant, frozen=frozen, whole=True)
    except InputError as error:
        return error


def replanned(approved: Plan, plant: Plant, frozen: int, most: int | None) -> Plan | InputError:
    try:
        return replan(approved, plant, max_changes=most, frozen=frozen, whole=True)
    except InputError as error:
        return error


def outcome(
    approved: Plan, plant: Plant, shock: Callable[..., Plant] | None, *arguments: Any
) -> Outcome | InputError:
    try:
        return what_if.what_if(approved, shock(plant, *arguments) if shock else plant, whole=True)
    except InputError as error:
        return error


def quote(approved: Plan, tonnes: float, month: str, *before: Any) -> Quote | InputError:
    """`before` is an `Outcome`, spread out so that its plans key the call."""
    try:
        return what_if.quote(approved, Outcome(*before), tonnes, month, whole=True)
    except InputError as error:
        return error
