"""Questions about figures that were read well but may not be what was meant."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.model.fields import Field
from glpea_core.model.formatting import paragraph
from glpea_core.model.plausibility import amount, findings
from glpea_io.readers.diagnostics import Report, Where
from glpea_io.readers.parsers.headers import name_of


def in_right_unit(
    field: Field, draft: dict[str, Any], report: Report, where: Where = "", *, asks: bool = True
) -> Any:
    """The field of the draft. Where another unit would make it plausible, the user says which."""
    for found in findings(field, draft):
        if not (asks and found.other_units):
            report.warn(found.text, where)
            continue
        values = {unit.key: each for unit, each in found.other_units} | {"same": draft[field.name]}
        labels = {unit.key: unit.label for unit, _ in found.other_units}
        ways = {}
        for key, label in (labels | {"same": message("As it stands")}).items():
            first = np.array(values[key], float)[found.cells][0]
            ways[key] = _way(label, amount(field, first, draft.get("currency") or ""))
        text = paragraph(found.text, message("Which unit is meant?"))
        return values[report.ask(f"{field.name}_unit", text, ways, where)]
    return draft[field.name]


def without_gaps(field: Field, values: Array, places: str, report: Report, where: Where) -> Array:
    """For a field in which an empty cell among filled ones does not mean 0."""
    given = np.flatnonzero(~np.isnan(values))
    before = given[(np.searchsorted(given, range(len(values)), "right") - 1).clip(0)]
    fills: Sequence[tuple[str, str, Any]] = [
        ("previous", message("The same as the month before"), values[before]),
        ("mean", message("The average of the others"), round(np.nanmean(values), 2)),
        ("zero", message("Nothing"), 0.0),
    ][field.axes != "i" :]
    filled = {key: np.where(np.isnan(values), fill, values) for key, _, fill in fills}
    gap = np.isnan(values).argmax()
    ways = {key: _way(label, amount(field, filled[key][gap])) for key, label, _ in fills}
    text = message(
        "The {figure} is empty for {places}. What is it there?",
        figure=name_of(field.name),
        places=places,
    )
    return filled[report.ask(f"{field.name}_gaps", text, ways, where)]


def _way(label: str, result: str) -> str:
    return message("{answer}: {result}", answer=label, result=result)
