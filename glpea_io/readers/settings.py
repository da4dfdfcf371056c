"""A plant's fields of one value, each right of its name, on any sheet."""

from dataclasses import replace
from typing import Any

from glpea_core.messages import message
from glpea_core.model.fields import FIELDS, Field
from glpea_core.model.formatting import paragraph
from glpea_io.readers.diagnostics import CellAddress, Report
from glpea_io.readers.formats.cells import Sheet, Styled, Unusable, Value, label
from glpea_io.readers.parsers.headers import name_of, parse_header, role_of
from glpea_io.readers.parsers.numbers import Numerals, is_blank, is_number
from glpea_io.readers.parsers.words import parse_word
from glpea_io.readers.records.figures import checked
from glpea_io.readers.records.scales import size_of


def take_settings(sheets: list[Sheet], report: Report) -> tuple[dict[str, Any], list[Sheet]]:
    """The settings, and the sheets without them."""
    found: dict[str, Any] = {}
    rest = []
    for sheet in sheets:
        rows = list(sheet.rows)
        for r, row in enumerate(rows[:200]):
            for c, field in ((c, x) for c in range(min(len(row) - 1, 50)) if (x := _field(row, c))):
                if not is_blank(row[c + 1]):
                    found[field.name] = _value(field, sheet, r, c, report)
                    report.understood.used.append((label(row[c]), name_of(field.name)))
                rows[r] = [None if c <= n < c + 3 else cell for n, cell in enumerate(rows[r])]
        if rows == sheet.rows:
            rest.append(sheet)
        elif any(is_number(cell) for row in rows for cell in row):
            rest.append(replace(sheet, load=rows.copy))
    return found, rest


def _field(row: list[Value], c: int) -> Field | None:
    """That of a cell which is no column's header, furnace's name or label of monthly figures."""
    if not isinstance(cell := row[c], str) or is_number(cell) or parse_header(cell).rest:
        return None
    field = FIELDS.get(parse_header(cell).quantity or "")
    if not field or field.axes or any(map(is_number, row[c + 2 : c + 3])):
        return None
    roles = {role_of(label(x)) for x in (*row[:c], row[c + 1])}
    return None if roles & {"month", "furnace", "due"} else field


def _value(field: Field, sheet: Sheet, r: int, c: int, report: Report) -> Any:
    (name, cell, beside), place = (
        [*sheet.rows[r], None][c : c + 3],
        CellAddress(sheet.name, r, c + 1),
    )
    if field.kind in ("flag", "text"):
        if isinstance(word := parse_word(cell, field), Unusable):
            text = message("{figure} cannot be {what}.", figure=field.label, what=word.what)
            report.problem(paragraph(text, word.remedy), place)
        return word
    (number,) = Numerals([[cell]], sheet.delimiter).read([cell])
    style = number.style if isinstance(number, Styled) else None
    size = size_of(label(name), field.name, label(beside), style, place, report)
    value, fault = checked(cell, number, size, field.name)
    if fault:
        report.problem(fault, place)
    return value
