"""The sheets of a plant workbook, laid out for a person to edit."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np

from glpea_core.model.fields import FIELDS, Field
from glpea_core.model.plant import Plant
from glpea_io.writers.layout import INSTRUCTIONS, VERSION, VERSION_LABEL, sheet_of
from glpea_io.writers.sheets import add_table

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet.worksheet import Worksheet

_MONTH, _TONNES = "mmm yyyy", "#,##0.0"
_FORMATS = {
    **dict.fromkeys(("t", "t/month"), _TONNES),
    **dict.fromkeys(("money/t", "money/MWh", "MWh/t"), "#,##0.00"),
    **dict.fromkeys(("money", "MWh"), "#,##0"),
    "t CO2/t": "0.000",
}
_UNITS = {"money": "", "money/t": "per t per month", "money/MWh": "per MWh"}
"""Headers name no currency, so that they stay true when the user changes it."""

_HOW_TO = {
    "How to use": "Change the figures, save, and upload this file on the Data page. What is "
    "optional may be left empty. To use another unit, such as kg or kWh, write it in the header.",
    "Add a furnace": "Add a row to Furnaces, and a column of that name to Maintenance and "
    "Emission factors.",
    "Rename a furnace": "Change its name on Furnaces and leave the rows in their order. "
    "The other sheets follow.",
    "Remove a furnace": "Delete its row on Furnaces, and its column on the other sheets.",
    "Add a month": "Add a row to Months, Maintenance and Emission factors.",
}


def add_plant_sheets(
    workbook: Workbook, plant: Plant, *, about: Iterable[str] = (), synthetic: bool = False
) -> None:
    """Add the sheets from which `read_plant` gets this plant back."""
    months = [date.fromisoformat(f"{month}-01") for month in plant.months]
    fields = {axes: [f for f in FIELDS.values() if f.axes == axes] for axes in ("j", "i", "ij", "")}
    lines = [*_HOW_TO.items(), *(("About", line) for line in about)]
    lines += [(_topic(field), _help(field)) for group in fields.values() for field in group]
    add_table(
        workbook,
        INSTRUCTIONS,
        ["Topic", "What to know"],
        [(VERSION_LABEL, str(VERSION)), *lines],
        heading="GLPEA Planner: plant workbook" + ", with synthetic figures" * synthetic,
    )
    _add_list(workbook, plant, fields["j"], "Furnace", plant.names, "@")
    _add_list(workbook, plant, fields["i"], "Month", months, _MONTH)
    blank = [None] * len(plant.names)
    for field in fields["ij"]:
        rows = zip_longest(months, _cells(plant, field), fillvalue=blank)
        add_table(
            workbook,
            sheet_of(field),
            ["Month", *plant.names],
            ([month, *row] for month, row in rows),
            heading=f"{sheet_of(field)} ({field.unit})",
            formats=[_MONTH] + [_FORMATS.get(field.unit)] * len(blank),
        )
    _add_settings(workbook, plant, fields[""])


def _add_list(
    workbook: Workbook, plant: Plant, fields: list[Field], key: str, keys: Iterable[Any], style: str
) -> None:
    """A row for each furnace or month, and a column for each field."""
    sheet = add_table(
        workbook,
        sheet_of(fields[0]),
        [key, *map(_header, fields)],
        zip(keys, *(_cells(plant, field) for field in fields), strict=True),
        formats=[style, *(_FORMATS.get(field.unit) for field in fields)],
    )
    for cell, field in zip(sheet[1][1:], fields, strict=True):
        _guide(sheet, f"{cell.column_letter}2:{cell.column_letter}{sheet.max_row + 50}", field)


def _add_settings(workbook: Workbook, plant: Plant, fields: list[Field]) -> None:
    from openpyxl.styles import Alignment

    rows = ([_header(field), _cells(plant, field), _help(field)] for field in fields)
    sheet = add_table(workbook, sheet_of(fields[0]), ["Setting", "Value", "What to know"], rows)
    for cell, field in zip(sheet["B"][1:], fields, strict=True):
        cell.number_format = _FORMATS.get(field.unit, "General")
        cell.alignment = Alignment(horizontal="left")
        _guide(sheet, cell.coordinate, field)


def _guide(sheet: Worksheet, cells: str, field: Field) -> None:
    """Show the field's help when one of its cells is selected, and offer any choices."""
    from openpyxl.worksheet.datavalidation import DataValidation

    rule = DataValidation(sqref=cells, allow_blank=True, showInputMessage=True)
    rule.promptTitle, rule.prompt = field.label, _help(field)
    if choices := ("Yes", "No") if field.kind == "flag" else field.choices:
        rule.type, rule.formula1 = "list", f'"{",".join(choices)}"'
    sheet.add_data_validation(rule)


def _cells(plant: Plant, field: Field) -> Any:
    """A field's values. A rule that the plant does not use is left empty."""
    values = np.asarray(getattr(plant, field.name))
    if field.version > 1 and (values == field.default).all():
        return np.full(values.shape, None).tolist()
    return (np.where(values, "Yes", "No") if field.kind == "flag" else values).tolist()


def _header(field: Field) -> str:
    unit = _UNITS.get(field.unit, field.unit)
    return f"{field.label} ({unit})" if unit else field.label


def _topic(field: Field) -> str:
    return sheet_of(field) if field.axes == "ij" else f"{sheet_of(field)}: {field.label}"


def _help(field: Field) -> str:
    return "Optional. " * (not field.required) + field.help
