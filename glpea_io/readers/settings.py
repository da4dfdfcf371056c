"""A plant's fields of one value, each right of its name, on any sheet."""

from dataclasses import replace
from typing import Any

from glpea_core.messages import message
from glpea_core.model.fields import FIELDS, Field
from glpea_core.model.formatting import paragraph
from glpea_io.readers.diagnostics import CellAddress, Report
from glpea_io.readers.formats.cells import Sheet, Styled, Unusable, Value, label
from glpea_io.readers.mapping.columns import Column
from glpea_io.readers.mapping.meanings import Meaning
from glpea_io.readers.parsers.headers import name_of, parse_header, role_of
from glpea_io.readers.parsers.numbers import Numerals, is_blank, is_number
from glpea_io.readers.parsers.units import lone_unit
from glpea_io.readers.parsers.words import parse_word
from glpea_io.readers.records.figures import checked
from glpea_io.readers.records.scales import Scales


def take_settings(sheets: list[Sheet], report: Report) -> tuple[dict[str, Any], list[Sheet]]:
    """The settings, and the sheets without them."""
    found: dict[str, Any] = {}
    rest = []
    for sheet in sheets:
        rows, has_settings = list(sheet.rows), False
        for r, row in enumerate(rows[:200]):
            for c, cell in enumerate(row[:-1][:50]):
                header = (
                    parse_header(cell) if isinstance(cell, str) and not is_number(cell) else None
                )
                field = FIELDS.get(header.quantity or "") if header and not header.rest else None
                if not header or not field or field.axes or not _stands_alone(row, c):
                    continue
                unit = header.unit or lone_unit(label(row[c + 2]) if c + 2 < len(row) else "")
                meaning = Meaning(field.name, unit=unit, doubt=header.doubt)
                if not is_blank(row[c + 1]):
                    column = Column(c, CellAddress(sheet.name, r, c + 1), label(cell), meaning)
                    found[field.name] = _value(row[c + 1], field, column, sheet, report)
                    report.understood.used.append((label(cell), name_of(field.name)))
                rows[r], has_settings = (
                    [*row[:c], *[None] * len(row[c : c + 3]), *row[c + 3 :]],
                    True,
                )
        if not has_settings:
            rest.append(sheet)
        elif any(is_number(cell) for row in rows for cell in row):
            rest.append(replace(sheet, load=rows.copy))
    return found, rest


def _stands_alone(row: list[Value], c: int) -> bool:
    """It is neither a column's header, nor a furnace's name, nor a row of monthly figures."""
    is_header = any(
        role_of(label(x)) in ("month", "furnace", "due") for x in row[:c] + row[c + 1 : c + 2]
    )
    return not is_header and not any(map(is_number, row[c + 2 : c + 3]))


def _value(cell: Value, field: Field, column: Column, sheet: Sheet, report: Report) -> Any:
    if field.kind in ("flag", "text"):
        if isinstance(word := parse_word(cell, field), Unusable):
            text = message("{figure} cannot be {what}.", figure=field.label, what=word.what)
            report.problem(paragraph(text, word.remedy), column.place)
        return word
    (number,) = Numerals([[cell]], sheet.delimiter).read([cell])
    style = number.style if isinstance(number, Styled) else None
    size = Scales([], [], report).size(column, column.meaning, "", style, column.place)
    value, fault = checked(cell, number, size, field.name)
    if fault:
        report.problem(fault, column.place)
    return value
