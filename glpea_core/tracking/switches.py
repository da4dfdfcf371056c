"""The stops and restarts in which a new plan differs from the approved one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from glpea_core.model.results import Plan


class Switch(NamedTuple):
    """A stop or a restart that is added, moved or called off."""

    furnace: str
    is_restart: bool
    month: str | None
    """When it now comes. None if it is called off."""
    approved: str | None
    """When the approved plan had it. None if it is added."""


def changed_switches(approved: Plan, plan: Plan) -> list[Switch]:
    """What must be done otherwise in the months that are not over, in order of time."""
    future = plan.plant.months[len(plan.plant.actual) :]
    names = plan.plant.names if future else ()
    found = [switch for name in names for switch in _switches(approved, plan, name, future)]
    return sorted(found, key=lambda switch: min(month for month in switch[2:] if month in future))


def _switches(approved: Plan, plan: Plan, name: str, future: Sequence[str]) -> Iterator[Switch]:
    (was, old), (now, new) = _calendar(approved, name), _calendar(plan, name)
    dropped, first = {month: up for month, up in old.items() if new.get(month) != up}, future[0]
    # The furnace is not as approved, and stays so, though its switch lies in the past.
    is_overdue = first in was and first not in old and was[first] != now[first]
    for month, up in new.items():
        if month < first or old.get(month) == up:
            continue
        moved = (m for m in dropped if dropped[m] == up and _differ(was, now, month, m))
        if instead := next(moved, None):
            del dropped[instead]
            is_overdue &= instead >= first
        yield Switch(name, up, month, instead)
    if is_overdue:
        dropped[first] = was[first]
    # A restart need not be called off where the furnace is running anyway, nor the reverse.
    for month, up in dropped.items():
        if month in future and now[month] != up and month not in new:
            yield Switch(name, up, None, month)


def _calendar(plan: Plan, name: str) -> tuple[dict[str, bool], dict[str, bool]]:
    """By month: whether the furnace runs, and that again for the months in which it switches."""
    plant = plan.plant
    if name not in plant.names:
        return {}, {}
    running = plan.running[:, j := plant.names.index(name)]
    switches = np.flatnonzero(np.diff(running, prepend=plant.stopped_for[j] == 0))
    states = dict(zip(plant.months, running.tolist(), strict=True))
    return states, {plant.months[i]: bool(running[i]) for i in switches}


def _differ(was: dict[str, bool], now: dict[str, bool], *ends: str) -> bool:
    """Whether the plans differ in every month from the earlier end until the later one."""
    between = [month for month in now if min(ends) <= month < max(ends)]
    return all(month in was and was[month] != now[month] for month in between)
