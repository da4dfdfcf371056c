"""What might happen to a plant. Each function gives the plant after it, with a shortfall allowed.

`months` are written like `"2027-06"`, and are all that are not over if left out. A `change` or a
`cut` is a share: 0.2 for 20%.
"""

from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.checks import LARGEST, Array, Mask
from glpea_core.model.formatting import exactly, listed
from glpea_core.model.months import month_label
from glpea_core.model.plant import Plant
from glpea_core.tracking.maintenance import overhauls, routine_maintenance

MonthNames = str | Iterable[str] | None


def power_price(plant: Plant, change: float, months: MonthNames = None) -> Plant:
    _check("change", change, -1)
    return _with(plant, power_price=plant.power_price * (1 + change * _mask(plant, months)))


def late_wet_season(plant: Plant, delay: int) -> Plant:
    """The first `delay` months of the next wet season cost what the last dry ones did."""
    if not isinstance(delay, Integral):
        raise InputError(message("delay must be a whole number of months."))
    _check("delay", delay, 0)
    if not (season := wet_season(plant)):
        raise InputError(message("No season of cheap power begins in the months that are left."))
    dry_from = max(np.flatnonzero(_is_wet(plant)[: season.start]) + 1, default=0)
    prices = plant.power_price.copy()
    for i in season[:delay]:
        prices[i] = plant.power_price[np.clip(i - delay, dry_from, season.start - 1)]
    return _with(plant, power_price=prices)


def wet_season(plant: Plant) -> range:
    """The next run of months with cheap power that follows a dear month. Empty if none does."""
    edges = np.flatnonzero(np.diff(_is_wet(plant), prepend=False, append=False)).reshape(-1, 2)
    first = max(len(plant.actual), 1)
    return next((range(start, end) for start, end in edges if start >= first), range(0))


def power_cut(plant: Plant, cut: float, months: MonthNames = None) -> Plant:
    """Less power than the month's limit allows, or than full load takes where that is less."""
    _check("cut", cut, 0, 1)
    if not plant.power_use.any():
        raise InputError(message("A power cut needs the power use of the furnaces."))
    hit = _mask(plant, months)
    most = np.floor((1 - cut) * np.fmin(plant.power_limit, plant.available @ plant.power_use))
    needs = np.sort(np.where(plant.upper > 0, plant.floor * plant.power_use, np.inf), axis=1)
    can_run = (needs.cumsum(axis=1) <= most[:, None]).sum(axis=1)
    return _with(
        plant,
        power_limit=np.where(hit, most, plant.power_limit),
        min_running=np.where(hit, np.minimum(plant.min_running, can_run), plant.min_running),
    )


def orders(plant: Plant, change: float, months: MonthNames = None) -> Plant:
    """Tonnes that were carried over are owed already, and stay. New orders are whole tonnes."""
    _check("change", change, -1)
    new = plant.demand.copy()
    new[0] = max(new[0] - plant.carried_over, 0)
    more = np.maximum((new * change * _mask(plant, months)).round(), -new)
    return _with(plant, demand=plant.demand + more)


def extra_order(plant: Plant, tonnes: float, month: str) -> Plant:
    _check("tonnes", tonnes, 0)
    return _with(plant, demand=plant.demand + tonnes * _mask(plant, [month]))


def furnace_lost(plant: Plant, furnace: str, months: MonthNames = None) -> Plant:
    """It is out of service for those months, as in maintenance."""
    j, maintenance = _column(plant, furnace), plant.maintenance.copy()
    maintenance[:, j] = np.where(_mask(plant, months), plant.days, maintenance[:, j])
    return _with_maintenance(plant, maintenance)


def overhaul(plant: Plant, furnace: str, days: float, month: str) -> Plant:
    """The furnace's next overhaul, if it has one, gives way to one that begins in `month`."""
    _check("days", days, 0)
    j, maintenance = _column(plant, furnace), plant.maintenance.copy()
    old = next_overhaul(plant, furnace)
    maintenance[old, j] = routine_maintenance(plant)[old, j]
    left = days
    for i in range(int(_mask(plant, [month]).argmax()), len(plant.months)):
        maintenance[i, j] = max(maintenance[i, j], min(left, plant.days[i]))
        left -= plant.days[i]
    if left > 0:
        raise InputError(
            message(
                "An overhaul of {days} days from {month} would end after the plan's last month.",
                days=exactly(days),
                month=month_label(month),
            )
        )
    return _with_maintenance(plant, maintenance)


def next_overhaul(plant: Plant, furnace: str) -> range:
    """The months of the furnace's first overhaul that is not over. Empty if it has none."""
    ahead = overhauls(plant)[:, _column(plant, furnace)] & plant.is_future
    edges = np.flatnonzero(np.diff(ahead, prepend=False, append=False))
    return range(*edges[:2]) if len(edges) else range(0)


def _is_wet(plant: Plant) -> Mask:
    """(I,) where power costs less than halfway between its lowest and its highest price."""
    return plant.power_price < (plant.power_price.min() + plant.power_price.max()) / 2


def _with_maintenance(plant: Plant, maintenance: Array) -> Plant:
    """Locks and the fewest furnaces running give way as far as the maintenance makes them."""
    available = plant.capacity * (1 - maintenance / plant.days[:, None])
    hit = maintenance > plant.maintenance
    can_run = np.where(hit.any(axis=1), (available > 0).sum(axis=1), plant.min_running)
    return _with(
        plant,
        maintenance=maintenance,
        locked=np.where(hit & (plant.locked > available), np.floor(available), plant.locked),
        min_running=np.minimum(plant.min_running, can_run),
    )


def _with(plant: Plant, **changes: Any) -> Plant:
    return plant.replace(**changes, allow_shortfall=True)


def _mask(plant: Plant, months: MonthNames) -> Mask:
    """(I,) the months named."""
    future = plant.months[len(plant.actual) :]
    if not future:
        raise InputError(message("Every month is over, so nothing is left to change."))
    if months is None:
        return plant.is_future
    named = (
        list(months) if isinstance(months, Iterable) and not isinstance(months, str) else [months]
    )
    if wrong := [repr(month) for month in named if month not in future]:
        raise InputError(
            message(
                "The months that are not over are {first} to {last}, and so not {wrong}.",
                first=future[0],
                last=future[-1],
                wrong=listed(wrong),
            )
        )
    return np.array([month in named for month in plant.months])


def _column(plant: Plant, furnace: str) -> int:
    if furnace not in plant.names:
        raise InputError(
            message(
                "There is no furnace {furnace}. The plant has {names}.",
                furnace=repr(furnace),
                names=listed(plant.names),
            )
        )
    return plant.names.index(furnace)


def _check(name: str, value: Any, least: float, most: float = LARGEST) -> None:
    if not isinstance(value, Real) or not least <= float(value) <= most:
        problem = message(
            "{name} must be a number from {least} to {most}, not {value}.",
            name=name,
            least=f"{least:g}",
            most=f"{most:g}",
            value=repr(value),
        )
        raise InputError(problem)
