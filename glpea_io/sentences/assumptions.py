"""The figures that a plan rests on, and that nobody has confirmed."""

from glpea_core.messages import message, plural
from glpea_core.model.fields import FIELDS
from glpea_core.model.formatting import listed
from glpea_core.model.plant import Plant
from glpea_io.sentences.phrases import Sentence, furnaces, months

_MOST_NAMED = 4


def assumed(plant: Plant) -> Sentence | None:
    if not plant.assumed:
        return None
    text = message(
        "These figures are **assumed**, and not yet confirmed: {figures}.",
        figures=listed(list(assumed_figures(plant).values())),
    )
    return Sentence(text)


def assumed_figures(plant: Plant) -> dict[str, str]:
    """By field: its label, with the months or furnaces if only some of them are assumed."""
    return {name: _label(plant, name, places) for name, places in plant.assumed.items()}


def _label(plant: Plant, name: str, places: list[str]) -> str:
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
