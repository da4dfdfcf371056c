"""Questions about figures that were read well but may not be what was meant."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.model.fields import FIELDS, Field
from glpea_core.model.formatting import paragraph
from glpea_core.model.plausibility import amount, findings, out_of_range
from glpea_io.readers.diagnostics import Report, Where, labelled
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
            ways[key] = labelled(label, amount(field, first, draft.get("currency") or ""))
        text = paragraph(found.text, message("Which unit is meant?"))
        return values[report.ask(f"{field.name}_unit", text, ways, where)]
    return draft[field.name]


def without_gaps(
    field: Field, draft: dict[str, Any], places: str, report: Report, where: Where
) -> Any:
    """For a field in which an empty cell among filled ones does not mean 0."""
    values, currency = np.array(draft[field.name], float), draft.get("currency") or ""
    given = np.flatnonzero(~np.isnan(values))
    before = given[(np.searchsorted(given, range(len(values)), "right") - 1).clip(0)]
    fills: Sequence[tuple[str, str, Any]] = [
        ("previous", message("The same as the month before"), values[before]),
        ("mean", message("The average of the others"), round(np.nanmean(values), 2)),
        ("zero", message("Nothing"), 0.0),
    ][field.axes != "i" :]
    filled = {key: np.where(np.isnan(values), fill, values) for key, _, fill in fills}
    gap = np.isnan(values).argmax()
    ways = {
        key: labelled(label, amount(field, filled[key][gap], currency)) for key, label, _ in fills
    }
    text = message(
        "The {figure} is empty for {places}. What is it there?",
        figure=name_of(field.name),
        places=places,
    )
    return filled[report.ask(f"{field.name}_gaps", text, ways, where)].tolist()


def warn_of_factors(factors: Array, report: Report) -> None:
    """A history may be of another product, so only what is far out of range is pointed out."""
    low, high, _ = FIELDS["factors"].plausible or (0, np.inf, "")
    if (odd := factors[out_of_range(factors, low, 4 * high)]).size:
        said = {"count": odd.size, "factor": float(odd[0])}
        large = message(
            "Emission factors like {factor:,.5g} look a thousand times too large.", **said
        )
        small = message(
            "Emission factors like {factor:,.5g} look a thousand times too small.", **said
        )
        advice = message(
            "A silicon furnace has about 12 t CO2 per t. Such factors ({count:,} in all) were read "
            "as they stand: check the units, and any dots for thousands.",
            **said,
        )
        report.warn(paragraph(large if odd[0] > high else small, advice))
