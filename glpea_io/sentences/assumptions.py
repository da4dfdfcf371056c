"""The figures that a plan rests on, and that nobody has confirmed."""

import numpy as np

from glpea_core.messages import in_context, message, plural
from glpea_core.model.fields import FIELDS, unit_name
from glpea_core.model.formatting import exactly, listed
from glpea_core.model.plant import Plant
from glpea_io.sentences.phrases import Sentence, furnaces, months

_MOST_NAMED = 4
_ONE = {"days": message("1 day"), "months": message("1 month")}


def assumed(plant: Plant, *, values: bool = False) -> Sentence | None:
    """With `values`, for a reader who does not have the plant at hand."""
    if not plant.assumed:
        return None
    labels = {name: _label(plant, name, places) for name, places in plant.assumed.items()}
    named = list(labels.values())
    if values:  # Those without a value go last, or the next one's would seem to be theirs.
        named = [_with_values(plant, name, label) for name, label in labels.items()]
        named.sort(key=lambda text: text in labels.values())
    text = message(
        "These figures are **assumed**, and not yet confirmed: {figures}.", figures=listed(named)
    )
    return Sentence(text)


def _with_values(plant: Plant, name: str, label: str) -> str:
    """Like "Minimum load 45 to 80 t/month". A switch, or a limit that is not set, has none."""
    field, value = FIELDS[name], getattr(plant, name)
    if field.kind in ("flag", "text") or value is None:
        return label
    values = np.asarray(value, float)
    if field.axes:
        known = plant.months if field.axes.startswith("i") else plant.names
        values = values[np.isin(known[: len(values)], plant.assumed[name])]
    if not len(values := values[~np.isnan(values)]):
        return label
    low, high = (exactly(float(f"{x:.4g}") if x % 1 else x) for x in (values.min(), values.max()))
    amount = low if low == high else message("{first} to {last}", first=low, last=high)
    if field.unit in _ONE and (values == 1).all():
        amount = _ONE[field.unit]
    elif unit := unit_name(field.unit, plant.currency):
        amount = message("{amount} {unit}", amount=amount, unit=unit)
    return in_context("assumed", "{figure} {value}", figure=label, value=amount)


def _label(plant: Plant, name: str, places: list[str]) -> str:
    """With the months or furnaces, if only some of them are assumed."""
    field = FIELDS[name]
    known = plant.months if field.axes.startswith("i") else plant.names
    if not field.axes or len(places) == len(known):
        return field.label
    if field.axes.startswith("i"):
        some = months(plant, map(known.index, places))
    elif len(places) <= _MOST_NAMED:
        some = furnaces(plant, map(known.index, places))
    else:
        some = plural("{count} furnace", "{count} furnaces", len(places))
    return message("{figure} ({places})", figure=field.label, places=some)
