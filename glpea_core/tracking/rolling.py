"""A rolling horizon."""

from typing import Any

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.fields import FIELDS
from glpea_core.model.months import days_in, month_range
from glpea_core.model.plant import Plant
from glpea_core.tracking.maintenance import routine_maintenance

_COPIED = [
    name for name, field in FIELDS.items() if field.axes.startswith("i") and field.group != "steer"
]


def roll(plant: Plant) -> Plant:
    """The plant without the months that are over, and with as many new ones at the end.

    Stock and each furnace's months of standing still carry over. Tonnes owed are added to the first
    month's demand. A new month copies the one a year before it, or else the last, without locks and
    overhauls, and its figures are marked as assumed. If the orders can then not be met, the new
    plant allows a shortfall.
    """
    if not isinstance(plant, Plant):
        raise InputError(message("plant must be a Plant, not {kind}.", kind=type(plant).__name__))
    return lenient_plant(rolled_arguments(plant)) if len(plant.actual) else plant


def lenient_plant(arguments: dict[str, Any]) -> Plant:
    """It allows a shortfall if it must: a year that is running needs a plan whatever happens."""
    try:
        return Plant(**arguments)
    except InputError:
        arguments = arguments | {"allow_shortfall": True}
    return Plant(**arguments)


def rolled_arguments(plant: Plant) -> dict[str, Any]:
    """What `roll` makes its plant from, as JSON values. They take no solve."""
    over, (length, furnaces) = len(plant.actual), plant.shape
    months, sources = month_range(plant.start, length + over), list(range(length))
    for i in range(length, length + over):
        sources.append(sources[i - 12] if i >= 12 else length - 1)
    copies = sources[length:]

    arguments = plant.to_dict()
    copied = [name for name in _COPIED if name in arguments]
    new = {name: [arguments[name][i] for i in copies] for name in copied}
    new["demand"] = [max(plant.demand[i] - (0 if i else plant.carried_over), 0) for i in copies]
    new["days"] = [  # Days that were set by hand are copied, and the others follow the calendar.
        days_in(month) if plant.days[i] == days_in(months[i]) else plant.days[i]
        for month, i in zip(months[length:], copies, strict=True)
    ]
    new["maintenance"] = routine_maintenance(plant)[copies].tolist()
    new["locked"] = [[None] * furnaces for _ in copies]
    for name, rows in new.items():
        arguments[name] = arguments[name][over:] + rows

    backlog = round(float(plant.backlog(plant.feasible_plan)[over - 1]), 9)
    owed = max(0.0, backlog)
    arguments["demand"][0] += owed

    assumed = {
        name: [place for place in places if name not in _COPIED or place in months[over:]]
        for name, places in plant.assumed.items()
    }
    for name in copied:
        if name != "days":
            assumed[name] = [*assumed.get(name, []), *months[length:]]
    return arguments | {
        **{name: [float(x) for x in arguments[name]] for name in ("days", "demand")},
        "start": months[over],
        "actual": [],
        "opening_stock": max(0.0, -backlog),
        "carried_over": owed,
        "stopped_for": plant.stood_still(plant.feasible_plan).tolist(),
        "assumed": assumed,
    }
