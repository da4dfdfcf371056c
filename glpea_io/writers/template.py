"""The sheets of a plant workbook, laid out for a person to edit."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np

from glpea_core.messages import message
from glpea_core.model.fields import CHOICES, FIELDS, Field, with_defaults
from glpea_core.model.formatting import furnace_name, paragraph
from glpea_core.model.months import month_range
from glpea_core.model.plant import Plant
from glpea_io import template_marks
from glpea_io.i18n import translate
from glpea_io.template_marks import Marks
from glpea_io.writers import layout
from glpea_io.writers.layout import header_of, sheet_of
from glpea_io.writers.sheets import FONT, add_table, new_workbook, save_atomically, workbook_bytes

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.cell import Cell
    from openpyxl.worksheet.worksheet import Worksheet

Draft = Mapping[str, Any]

_FORMATS = {
    **dict.fromkeys(("t", "t/month"), "#,##0.0"),
    **dict.fromkeys(("money/t", "money/MWh", "MWh/t"), "#,##0.00"),
    **dict.fromkeys(("money", "MWh"), "#,##0"),
    "t CO2/t": "0.000",
}
_AMBER, _HEADING_HEIGHT = "FFF2CC", 24

_HOW_TO = {
    message("How to use"): message(
        "Change the figures, save, and upload this file on the Data page. What is optional may be "
        "left empty. To use another unit, such as kg or kWh, write it in the header."
    ),
    message("Add a furnace"): message(
        "Add a row to Furnaces, and a column of that name to Maintenance and Emission factors."
    ),
    message("Rename a furnace"): message(
        "Change its name on Furnaces and leave the rows in their order. The other sheets follow."
    ),
    message("Remove a furnace"): message(
        "Delete its row on Furnaces, and its column on the other sheets."
    ),
    message("Add a month"): message("Add a row to Months, Maintenance and Emission factors."),
}
_LEGEND = (
    message("Assumed figures"),
    message(
        "Shaded figures in italics are assumed. Type your own over them: a figure that you "
        "change counts as yours, though its cell stays shaded."
    ),
)


def write_plant(
    plant: Plant | Draft,
    target: str | os.PathLike[str] | None = None,
    *,
    about: Iterable[str] = (),
    synthetic: bool = False,
) -> bytes:
    """The plant as an .xlsx file in the current language, saved to `target` if given.

    In place of a plant it takes its arguments, which need not be feasible or have factors.
    `about` adds lines to the instructions, and `synthetic` says in their heading that the figures
    are made up.
    """
    workbook = new_workbook()
    add_plant_sheets(workbook, plant, about=about, synthetic=synthetic)
    data = workbook_bytes(workbook)
    if target is not None:
        save_atomically(target, data)
    return data


def add_plant_sheets(
    workbook: Workbook, plant: Plant | Draft, *, about: Iterable[str] = (), synthetic: bool = False
) -> None:
    """Add the sheets from which `read_plant` gets this plant back."""
    draft = with_defaults(plant.to_dict() if isinstance(plant, Plant) else plant)
    marks = Marks.of(draft)
    names = draft["names"] if marks.names_as_typed else [*map(furnace_name, draft["names"])]
    months = [date.fromisoformat(f"{month}-01") for month in _places(draft, "i")]
    fields = {axes: [f for f in FIELDS.values() if f.axes == axes] for axes in ("j", "i", "ij", "")}
    lines: list[tuple[str, str]] = [*_HOW_TO.items(), *((message("About"), x) for x in about)]
    lines += [(_topic(field), _help(field)) for group in fields.values() for field in group]
    _add_instructions(workbook, lines, bool(draft.get("assumed")), synthetic)
    _add_list(workbook, draft, fields["j"], layout.FURNACE, names, "@")
    _add_list(workbook, draft, fields["i"], layout.MONTH, months, layout.MONTH_FORMAT)
    for field in fields["ij"]:
        _add_grid(workbook, draft, field, months, names)
    _add_settings(workbook, draft, fields[""])
    if marks != Marks():
        template_marks.SHEET.add(workbook, marks)


def _add_instructions(
    workbook: Workbook, lines: list[tuple[str, str]], has_assumed: bool, synthetic: bool
) -> None:
    heading = message("GLPEA Planner: plant workbook")
    if synthetic:
        heading = message("GLPEA Planner: plant workbook, with synthetic figures")
    rows = [(layout.VERSION_LABEL, str(layout.VERSION)), *([_LEGEND] if has_assumed else [])]
    header = [message("Topic"), layout.HELP]
    sheet = add_table(workbook, layout.INSTRUCTIONS, header, rows + lines, heading=heading)
    sheet.row_dimensions[1].height, sheet.page_setup.fitToHeight = _HEADING_HEIGHT, 1
    if has_assumed:
        _shade([sheet["A5"]])


def _add_list(
    workbook: Workbook, draft: Draft, fields: list[Field], key: str, keys: Iterable[Any], style: str
) -> None:
    """A row for each furnace or month, and a column for each field."""
    sheet = add_table(
        workbook,
        sheet_of(fields[0]),
        [key, *map(header_of, fields)],
        zip(keys, *(_cells(draft, field) for field in fields), strict=True),
        formats=[style, *(_FORMATS.get(field.unit) for field in fields)],
    )
    sheet.column_dimensions["A"].width = max(sheet.column_dimensions["A"].width, 14)
    for cell, field in zip(sheet[1][1:], fields, strict=True):
        _guide(sheet, f"{cell.column_letter}2:{cell.column_letter}{sheet.max_row + 50}", field)
        _shade(sheet.cell(2 + row, cell.column) for row in _assumed_rows(draft, field))


def _add_grid(
    workbook: Workbook, draft: Draft, field: Field, months: list[date], names: Sequence[str]
) -> None:
    rows = zip_longest(months, _cells(draft, field), fillvalue=[None] * len(names))
    sheet = add_table(
        workbook,
        sheet_of(field),
        [layout.MONTH, *names],
        ([month, *row] for month, row in rows),
        heading=header_of(field),
        formats=[layout.MONTH_FORMAT] + [_FORMATS.get(field.unit)] * len(names),
    )
    sheet.row_dimensions[1].height, sheet.column_dimensions["A"].width = _HEADING_HEIGHT, 14
    _shade(cell for row in _assumed_rows(draft, field) for cell in sheet[4 + row][1:])


def _add_settings(workbook: Workbook, draft: Draft, fields: list[Field]) -> None:
    from openpyxl.styles import Alignment

    rows = ([header_of(field), _cells(draft, field), _help(field)] for field in fields)
    header = [layout.SETTING, layout.VALUE, layout.HELP]
    sheet = add_table(workbook, sheet_of(fields[0]), header, rows)
    for cell, field in zip(sheet["B"][1:], fields, strict=True):
        cell.number_format = _FORMATS.get(field.unit, "General")
        cell.alignment = Alignment(horizontal="left")
        _guide(sheet, cell.coordinate, field)
        _shade(cell for _ in _assumed_rows(draft, field))


def _guide(sheet: Worksheet, cells: str, field: Field) -> None:
    """Show the field's help when one of its cells is selected, and offer any choices."""
    from openpyxl.worksheet.datavalidation import DataValidation

    rule = DataValidation(sqref=cells, allow_blank=True, showInputMessage=True)
    rule.promptTitle, rule.prompt = translate(field.label), translate(_help(field))
    choices = [layout.YES, layout.NO] if field.kind == "flag" else map(CHOICES.get, field.choices)
    if words := ",".join(map(translate, choices)):
        rule.type, rule.formula1 = "list", f'"{words}"'
    sheet.add_data_validation(rule)


def _shade(cells: Iterable[Cell]) -> None:
    """The italics survive a print in black and white."""
    from openpyxl.styles import Font, PatternFill

    fill, font = PatternFill("solid", fgColor=_AMBER), Font(FONT, 10, italic=True)
    for cell in cells:
        cell.fill, cell.font = fill, font


def _places(draft: Draft, axis: str) -> Sequence[str]:
    return month_range(draft["start"], len(draft["demand"])) if axis == "i" else draft["names"]


def _assumed_rows(draft: Draft, field: Field) -> list[int]:
    if (places := (draft.get("assumed") or {}).get(field.name)) is None:
        return []
    if not field.axes:
        return [0]
    return [row for row, place in enumerate(_places(draft, field.axes[0])) if place in places]


def _cells(draft: Draft, field: Field) -> Any:
    """A field's values. A rule that the plant does not use is left empty."""
    values = np.asarray(draft[field.name])
    if field.version > 1 and (values == field.default).all() and not _assumed_rows(draft, field):
        return np.full(values.shape, None).tolist()
    if field.kind == "flag":
        words = layout.NO, layout.YES
        return [words[bool(x)] for x in values] if field.axes else words[bool(values)]
    return CHOICES[draft[field.name]] if field.choices else values.tolist()


def _topic(field: Field) -> str:
    if field.axes == "ij":
        return sheet_of(field)
    return message("{sheet}: {label}", sheet=sheet_of(field), label=field.label)


def _help(field: Field) -> str:
    return field.help if field.required else paragraph(message("Optional."), field.help)
