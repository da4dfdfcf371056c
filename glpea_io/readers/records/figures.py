"""The entries of a mapped table."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cache, partial

from glpea_core.messages import message
from glpea_core.model.checks import LARGEST
from glpea_core.model.fields import FIELDS
from glpea_core.model.formatting import paragraph
from glpea_io.readers.diagnostics import CellAddress, Report, quote
from glpea_io.readers.formats.cells import (
    EMPTY,
    ERROR,
    Merged,
    Style,
    Styled,
    Unusable,
    Value,
    label,
)
from glpea_io.readers.mapping.columns import SPLITTING, Column, TableMapping, filled_down
from glpea_io.readers.mapping.meanings import Meaning
from glpea_io.readers.parsers.headers import is_total, units_in
from glpea_io.readers.parsers.numbers import Numerals
from glpea_io.readers.parsers.units import fold
from glpea_io.readers.parsers.words import is_stop, parse_word
from glpea_io.readers.records.entries import FILTER, MARK, SHEET, Detail, Entry, Origin, Split
from glpea_io.readers.records.periods import find_periods
from glpea_io.readers.records.rows import Body, data_rows
from glpea_io.readers.records.scales import Scales, unit_column
from glpea_io.readers.request import PLANT_WIDE, SUMMED, Request

_STOPPED = {"production": 0.0, "co2": 0.0, "locked": 0.0, "factor": math.nan}
_entry = partial(tuple.__new__, Entry)  # Twice as quick as the constructor.


def _no_number(cell: Unusable) -> str:
    return paragraph(
        message("A number is needed, but this is {what}.", what=cell.what), cell.remedy
    )


FORMULA_ERROR = _no_number(ERROR)


def table_entries(
    mapping: TableMapping, remarks: Sequence[str], is_alone: bool, request: Request, report: Report
) -> Iterator[Entry]:
    """`remarks` are the texts of the workbook's sheets of notes."""
    table, sheet = mapping.table, mapping.table.sheet
    body, footnotes = data_rows(mapping, request, report)
    captions = [sheet.name, *table.titles, *footnotes, *_side_notes(mapping, body, report)]
    scales = Scales([captions, table.remarks, remarks], table.headers, report)
    periods = find_periods(mapping, body, request, report)
    names, details = _furnaces(mapping, body, report), _details(mapping, body, is_alone)
    cells = [body.column(column.number) for column in mapping.figures]
    rows, numerals = [row.number for row in body.rows], Numerals(cells, sheet.delimiter)
    dated = {column.number for column in mapping.figures if column.meaning.month}
    layout = frozenset(fold(header) for c, header in enumerate(table.headers) if c not in dated)

    @cache
    def meant(
        column: Column, of_row: Meaning, unit: Value, style: Style | None
    ) -> tuple[Origin, str | None, float]:
        """With the furnace and the size of the unit, which is 0 for a figure that is not wanted."""
        m = column.meaning.over(of_row).over(mapping.whole)
        size, by_day = 0.0, False
        if m.quantity in request.quantities and m.kind != "other":
            size, by_day = scales.measure(
                column, m, label(unit), style, column.place._replace(row=row)
            )
        header = "" if column.meaning.month or column.meaning.year or m.part else column.header
        origin = Origin(
            str(m.quantity), m.kind, m.cumulative, layout, header, m.part, by_day, column.place
        )
        return origin, column.meaning.furnace if m.quantity in PLANT_WIDE else m.furnace, size

    for column, values in zip(mapping.figures, cells, strict=True):
        spans = periods[column.meaning.month, column.meaning.year]
        # A month's tonnes run to thousands. A day's do not, nor do kilotonnes or factors.
        times = {period[:2] for each in {id(x): x for x in spans}.values() for period in each}
        is_large = (column.meaning.quantity or mapping.whole.quantity) in SUMMED[:3]
        is_large &= len(times) == len(dict(times)) and not scales.has_large_unit(column)  # type: ignore[arg-type]
        numbers = numerals.read(
            values, partial(_ask_mark, values, column.place, rows, report), is_large
        )
        _note_lost_thousands(column, values, report)
        units, is_span = (
            body.column(unit_column(mapping, column)),
            column.number in mapping.roles["end"],
        )
        last: object = None
        lines = zip(rows, body.meanings, units, values, numbers, spans, names, details, strict=True)
        for row, of_row, unit, cell, number, span, name, detail in lines:
            style = number.style if type(number) is Styled else None
            if (key := (of_row, unit if number == number else None, style)) != last:
                origin, owner, size = meant(column, *(last := key))
                is_plain = size == 1 and origin.quantity != "can_stop"
            if not size:
                continue
            if is_span:
                value, fault = 1.0, ""
            elif is_plain and type(number) is float and 0 <= number <= LARGEST:
                value, fault = number, ""
            else:
                value, fault = checked(cell, number, size, origin.quantity)
            if name == "" or not span:
                if fault:
                    report.problem(fault, column.place._replace(row=row))
                continue
            if mark := column.meaning.mark:
                detail = detail._replace(cells=detail.cells | {MARK: mark}, version=mark)
            stopped = type(number) is Unusable and not fault and not is_span and is_stop(cell)
            for month, day, share, days in span:
                part = share * days if is_span else value
                if share != 1 and not is_span and origin.quantity in SUMMED:
                    part *= share
                yield _entry((origin, month, day, name or owner, part, row, detail, fault, stopped))
    for text in numerals.assumed[:1]:
        said = {"text": quote(text), "whole": re.sub("[.,]", "", text)}
        as_whole = message("{text} and its like were read as {whole}.", **said)
        decimal = message(
            "{text} was read with decimals. If {whole} is meant, drop the dot.", **said
        )
        report.note(as_whole if "," in text else decimal, sheet.name)


def checked(cell: Value, number: float | Unusable, size: float, quantity: str) -> tuple[float, str]:
    """A figure in the usual unit, and why it cannot be used."""
    if quantity == "can_stop" and cell is not None:
        if isinstance(word := parse_word(cell, FIELDS[quantity]), Unusable):
            return math.inf, paragraph(
                message("This cannot be {what}.", what=word.what), word.remedy
            )
        return float(word), ""
    if isinstance(number, Unusable):
        if quantity in _STOPPED and is_stop(cell):
            return _STOPPED[quantity], ""
        return math.inf, FORMULA_ERROR if number is ERROR else _no_number(number)
    if number * size > LARGEST:
        return math.inf, message(
            "{x:g} is too large. Check the figure and its unit.", x=float(number)
        )
    value = float(number) if size == 1 else float(f"{number * size:.15g}")
    if number < 0:
        return value, message("{x:g} is negative. Enter 0 or more.", x=float(number))
    return Merged(value) if isinstance(number, Merged) else value, ""


def _ask_mark(
    values: list[Value], top: CellAddress, rows: list[int], report: Report, n: int
) -> str:
    """The decimal mark of a column in which nothing shows it."""
    text = label(values[n])
    key, mark, other = ("point", ".", ",") if "." in text else ("comma", ",", ".")
    ways = {
        "thousands": message("Thousands: {number}", number=re.sub("[.,]", "", text)),
        "decimals": message("Decimals: about {number}", number=re.split("[.,]", text)[0]),
    }
    question = message(
        "The mark in {x} may be for decimals or thousands. Which is it?", x=quote(text)
    )
    return (
        mark if report.ask(key, question, ways, top._replace(row=rows[n])) == "decimals" else other
    )


def _furnaces(mapping: TableMapping, body: Body, report: Report) -> list[str | None]:
    """None if no column has them, and "" for one that was reported as unreadable."""
    cells = body.column(c := mapping.key("furnace"))
    known = {x: label(x) for x in set(cells) if x is not None and not isinstance(x, Unusable)}
    names = [*map(known.get, cells)]
    for n in (n for n, name in enumerate(names) if name is None) if c is not None else ():
        cell = cells[n] or body.meanings[n].furnace or EMPTY
        names[n] = "" if isinstance(cell, Unusable) else label(cell)
        if isinstance(cell, Unusable):
            text = message("A furnace is needed, but this is {what}.", what=cell.what)
            report.problem(paragraph(text, cell.remedy), mapping.table.place(body.rows[n], c or 0))
    return names


def _details(mapping: TableMapping, body: Body, is_alone: bool) -> list[Detail]:
    table, sheet = mapping.table, mapping.table.sheet
    columns: dict[Split, list[Value]] = {}
    for role, c in ((x, c) for x in SPLITTING for c in mapping.roles[x]):
        is_own = table.headers[c] and table.headers.count(table.headers[c]) == 1
        header = table.headers[c] if is_own else table.place(table.head[0], c).letters
        cells = body.column(c)
        columns[Split(header, role)] = filled_down(cells) if role == "site" and cells else cells
    if sheet.filtered:
        columns[FILTER] = ["hidden" if x.number in sheet.filtered else "shown" for x in body.rows]
    # Its sheet or its title may be all that tells a row from one of another table.
    named: dict[Split, Value] = (
        {} if is_alone else {SHEET: next(reversed(table.titles), sheet.name)}
    )
    words = (x for s, cells in columns.items() if s.role != "site" for x in set(cells))
    totals = {x for x in words if isinstance(x, str) and not x[-1].isdecimal() and is_total(x)}
    parts = [s for s in columns if s.role in SPLITTING[:4]]
    versions = [s for s in columns if s.role == "version"]

    @cache
    def detail(*values: Value) -> Detail:
        cells = dict(zip(columns, values, strict=True)) | named
        version = " ".join([label(cells[s]) for s in versions]).strip()
        return Detail(cells, tuple(map(cells.get, parts)), version, not totals.isdisjoint(values))

    return [*map(detail, *columns.values())] if columns else [detail()] * len(body.rows)


def _side_notes(mapping: TableMapping, body: Body, report: Report) -> Iterator[str]:
    """Texts beside the table. A unit among the remarks on a row is pointed out."""
    for c in (c for role in ("remark", "word", "part") for c in mapping.roles[role]):
        texts = {x: row for row in body.rows[:5000] if isinstance(x := row.cells[c], str)}
        for text, row in list(texts.items())[:50]:
            if not mapping.table.headers[c]:
                yield text
            elif any(u.size != 1 and u.kind == "mass" and u.text[1:] for _, u in units_in(text)):
                fault = message(
                    "{text} names a unit that was not applied. Check it.", text=quote(text)
                )
                report.warn(fault, mapping.table.place(row, c))


def _note_lost_thousands(column: Column, values: list[Value], report: Report) -> None:
    """Excel in English keeps a German 1.240 as 1.24, which then stands beside a whole 980."""
    numbers = [x for x in dict.fromkeys(values) if isinstance(x, float) and x > 0]
    small = [x for x in numbers if x < 30 and x % 1 and round(x, 3) == x]
    large = [x for x in numbers if x >= 30]
    if small and large and all(300 <= x < 1000 and not x % 1 for x in large):
        a, b = float(small[0]), float(large[0])
        text = message(
            "{a:g} stands beside {b:g}. If its dot is for thousands, type it again.", a=a, b=b
        )
        report.warn(text, column.place)
