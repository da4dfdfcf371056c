"""The entries of a mapped table."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from glpea_core.messages import message
from glpea_core.model.checks import LARGEST
from glpea_core.model.fields import FIELDS
from glpea_core.model.formatting import paragraph
from glpea_io.readers.diagnostics import Report, T, quote
from glpea_io.readers.formats.cells import EMPTY, ERROR, Merged, Style, Unusable, Value, label
from glpea_io.readers.mapping.columns import SPLITTING, Column, TableMapping, filled_down
from glpea_io.readers.mapping.meanings import Meaning
from glpea_io.readers.parsers.headers import is_total, units_in
from glpea_io.readers.parsers.numbers import Numerals
from glpea_io.readers.parsers.units import fold
from glpea_io.readers.parsers.words import is_stop, is_void, parse_word
from glpea_io.readers.records.calendar import Period
from glpea_io.readers.records.entries import FILTER, MARK, SHEET, Detail, Entry, Origin, Split
from glpea_io.readers.records.logs import Months, summed
from glpea_io.readers.records.periods import Periods, find_periods
from glpea_io.readers.records.rows import Body, data_rows
from glpea_io.readers.records.scales import Scales, unit_column
from glpea_io.readers.request import PLANT_WIDE, SUMMED, Request

_STOPPED = {"production": 0.0, "co2": 0.0, "locked": 0.0, "factor": math.nan}
_Meant = tuple[Origin, str | None, str, float]
"""With the furnace, a mark, and the unit's size, which is 0 for a figure that is not wanted."""
Numbers = list[float | Unusable]


class _Rows(NamedTuple):
    """What is known of each row of a table, column by column."""

    body: Body
    times: list[int]
    furnaces: list[str | None]
    splits: dict[Split, list[Value]]
    numbers: list[Numbers]


def table_entries(
    mapping: TableMapping, remarks: Sequence[str], is_alone: bool, request: Request, report: Report
) -> Iterator[Entry]:
    """`remarks` are the texts of the workbook's sheets of notes."""
    table, sheet = mapping.table, mapping.table.sheet
    body, footnotes = data_rows(mapping, request, report)
    captions = [sheet.name, *table.titles, *footnotes, *_side_notes(mapping, body, report)]
    scales = Scales([captions, table.remarks, remarks], table.headers, report)
    times, periods = find_periods(mapping, body, request, report)
    numbers = _numbers(mapping, body, periods, scales, report)
    rows = _Rows(body, times, _furnaces(mapping, body, report), _splits(mapping, body), numbers)
    days: frozenset[tuple[int | None, float | None]] = frozenset()
    if is_alone and len(periods) == 1 and (months := _summed(mapping, rows, *periods.values())):
        rows, days = _taken(rows, months), months.days
        periods = {k: {n: [Period(x[0].month)] for n, x in v.items()} for k, v in periods.items()}
        report.note(message("The rows of days were summed to months."))
    # Its sheet or its title may be all that tells a row from one of another table.
    details = _details(rows, None if is_alone else next(reversed(table.titles), sheet.name))
    dated = {column.number for column in mapping.figures if column.meaning.month}
    layout = frozenset(fold(header) for c, header in enumerate(table.headers) if c not in dated)

    @cache
    def meant(column: Column, of_row: Meaning, unit: str, style: Style | None) -> _Meant:
        m, size, by_day = column.meaning.over(of_row).over(mapping.whole), 0.0, False
        if m.quantity in request.quantities and m.kind != "other":
            at = table.place(row, column.number)
            size, by_day = scales.size(column, m, unit, style, at)
        header = "" if column.meaning.month or column.meaning.year or m.part else column.header
        said = (str(m.quantity), m.kind, m.cumulative, layout, header, m.part, by_day and not days)
        owner = column.meaning.furnace if m.quantity in PLANT_WIDE else m.furnace
        return Origin(*said, column.place, days), owner, m.mark, size

    for column, own in zip(mapping.figures, rows.numbers, strict=True):
        spans = map(periods[column.meaning.month, column.meaning.year].__getitem__, rows.times)
        units = rows.body.column(unit_column(mapping, column))
        is_span, last = column.number in mapping.roles["end"], None
        lines = rows.body.rows, rows.body.meanings, units, own, spans, rows.furnaces, details
        for row, of_row, unit, number, span, name, detail in zip(*lines, strict=True):
            key = of_row, unit if number == number else None, getattr(number, "style", None)
            if key != last:
                origin, owner, mark, size = meant(column, of_row, label(key[1]), (last := key)[2])
            if not size:
                continue
            cell, quantity = row.cells[column.number], origin.quantity
            value, fault = (1.0, "") if is_span else checked(cell, number, size, quantity)
            if fault and (name == "" or not span):
                report.problem(fault, table.place(row, column.number))
            if mark:
                detail = detail._replace(cells=detail.cells | {MARK: mark}, version=mark)
            stopped = type(number) is Unusable and not (fault or is_span) and is_stop(cell)
            for month, day, share, length in span if name != "" else ():
                is_shared = share != 1 and quantity in SUMMED
                x = share * length if is_span else value * share if is_shared else value
                yield Entry(
                    origin, month, day, name or owner, x, row.number, detail, fault, stopped
                )


def _summed(mapping: TableMapping, rows: _Rows, periods: dict[int, list[Period]]) -> Months | None:
    """The months of a log in which only days, furnaces and known parts tell the rows apart."""
    meanings, splits = rows.body.meanings, rows.splits
    if not meanings or meanings.count(meanings[0]) < len(meanings) or not periods:
        return None
    said = [c.meaning.over(meanings[0]).over(mapping.whole) for c in mapping.figures]
    if mapping.roles["unit"] or any(m.quantity not in SUMMED[:2] or m.cumulative for m in said):
        return None
    for split, cells in ((split, set(cells)) for split, cells in splits.items()):
        is_known = split.role in ("part", "site", "remark") or len(cells) == 1
        if not is_known or any(_is_total(x) or is_void(x) for x in cells):
            return None
    parts = [cells for split, cells in splits.items() if split.role in ("part", "site")]
    keys = zip(rows.furnaces, *parts, strict=True) if parts else rows.furnaces
    return summed(rows.times, periods, keys, rows.numbers)


def _taken(rows: _Rows, months: Months) -> _Rows:
    def pick(values: list[T]) -> list[T]:
        return [values[n] for n in months.rows]

    body = Body(pick(rows.body.rows), pick(rows.body.meanings))
    splits = {split: pick(cells) for split, cells in rows.splits.items()}
    return _Rows(body, pick(rows.times), pick(rows.furnaces), splits, months.sums)


def _numbers(
    mapping: TableMapping, body: Body, periods: Periods, scales: Scales, report: Report
) -> list[Numbers]:
    cells = [body.column(column.number) for column in mapping.figures]
    numerals, found = Numerals(cells, mapping.table.sheet.delimiter), []
    for column, values in zip(mapping.figures, cells, strict=True):
        spans = periods[column.meaning.month, column.meaning.year].values()
        times = {period[:2] for each in spans for period in each}
        # A month's tonnes run to thousands. A day's do not, nor do kilotonnes or factors.
        is_large = (column.meaning.quantity or mapping.whole.quantity) in SUMMED[:3]
        is_large &= len(times) == len({m for m, _ in times}) and not scales.has_large_unit(column)
        found.append(numerals.read(values, partial(_ask_mark, column, body, report), is_large))
        _note_lost_thousands(column, values, report)
    for text in numerals.assumed[:1]:
        said = {"text": quote(text), "whole": re.sub("[.,]", "", text)}
        note = message("{text} was read with decimals. If {whole} is meant, drop the dot.", **said)
        note = message("{text} and its like were read as {whole}.", **said) if "," in text else note
        report.note(note, mapping.table.sheet.name)
    return found


def checked(cell: Value, number: float | Unusable, size: float, quantity: str) -> tuple[float, str]:
    """A figure in the usual unit, and why it cannot be used."""
    if quantity == "can_stop" and cell is not None:
        if not isinstance(word := parse_word(cell, FIELDS[quantity]), Unusable):
            return float(word), ""
        return math.inf, paragraph(message("This cannot be {what}.", what=word.what), word.remedy)
    if isinstance(number, Unusable):
        if quantity in _STOPPED and is_stop(cell):
            return _STOPPED[quantity], ""
        return math.inf, FORMULA_ERROR if number is ERROR else _no_number(number)
    value = float(number) if size == 1 else float(f"{number * size:.15g}")
    if value > LARGEST:
        return math.inf, message("{x:g} is too large. Check the figure and its unit.", x=+number)
    if value < 0:
        return value, message("{x:g} is negative. Enter 0 or more.", x=+number)
    return Merged(value) if type(number) is Merged else value, ""


def _no_number(cell: Unusable) -> str:
    text = message("A number is needed, but this is {what}.", what=cell.what)
    return paragraph(text, cell.remedy)


FORMULA_ERROR = _no_number(ERROR)


def _ask_mark(column: Column, body: Body, report: Report, n: int) -> str:
    """The decimal mark of a column in which nothing shows it."""
    cell, at = label(body.rows[n].cells[column.number]), column.place._replace(row=body.rows[n][0])
    key, mark, other = ("point", ".", ",") if "." in cell else ("comma", ",", ".")
    ways = {
        "thousands": message("Thousands: {number}", number=re.sub("[.,]", "", cell)),
        "decimals": message("Decimals: about {number}", number=re.split("[.,]", cell)[0]),
    }
    text = message("The mark in {x} may be for decimals or thousands. Which is it?", x=quote(cell))
    return mark if report.ask(key, text, ways, at) == "decimals" else other


def _furnaces(mapping: TableMapping, body: Body, report: Report) -> list[str | None]:
    """None if no column has them, and "" for one that was reported as unreadable."""
    cells = body.column(c := mapping.key("furnace"))
    known = {x: None if isinstance(x, Unusable) else label(x) or None for x in set(cells)}
    names = [*map(known.get, cells)]
    for n in (n for n, name in enumerate(names) if not name) if c is not None else ():
        cell = cells[n] or body.meanings[n].furnace or EMPTY
        names[n] = "" if isinstance(cell, Unusable) else label(cell)
        if isinstance(cell, Unusable):
            text = message("A furnace is needed, but this is {what}.", what=cell.what)
            report.problem(paragraph(text, cell.remedy), mapping.table.place(body.rows[n], c or 0))
    return names


def _splits(mapping: TableMapping, body: Body) -> dict[Split, list[Value]]:
    table, hidden, found = mapping.table, mapping.table.sheet.filtered, {}
    for role, c in ((x, c) for x in SPLITTING for c in mapping.roles[x]):
        is_own = table.headers[c] and table.headers.count(table.headers[c]) == 1
        split = Split(table.headers[c] if is_own else table.letters(c), role)
        found[split] = filled_down(body.column(c)) if role == "site" else body.column(c)
    if hidden:
        found[FILTER] = ["hidden" if row.number in hidden else "shown" for row in body.rows]
    return found


def _is_total(cell: Value) -> bool:
    return isinstance(cell, str) and not cell[-1].isdecimal() and is_total(cell)


def _details(rows: _Rows, table: str | None) -> list[Detail]:
    splits = rows.splits
    totals = {x for s in splits if s.role != "site" for x in set(splits[s]) if _is_total(x)}
    parts = [split for split in splits if split.role in SPLITTING[:4]]
    versions = [split for split in splits if split.role == "version"]

    @cache
    def detail(*values: Value) -> Detail:
        cells = dict(zip(splits, values, strict=True)) | ({SHEET: table} if table else {})
        version = " ".join([label(cells[split]) for split in versions]).strip()
        return Detail(cells, tuple(map(cells.get, parts)), version, not totals.isdisjoint(values))

    return [*map(detail, *splits.values())] if splits else [detail()] * len(rows.times)


def _side_notes(mapping: TableMapping, body: Body, report: Report) -> Iterator[str]:
    """Texts beside the table. A unit among the remarks on a row is pointed out."""
    for c in (c for role in ("remark", "word", "part") for c in mapping.roles[role]):
        texts = {x: row for row in body.rows[:5000] if isinstance(x := row.cells[c], str)}
        for x, row in list(texts.items())[:50]:
            if not mapping.table.headers[c]:
                yield x
            elif any(u.size != 1 and u.kind == "mass" and u.text[1:] for _, u in units_in(x)):
                said = message("{text} names a unit that was not applied. Check it.", text=quote(x))
                report.warn(said, mapping.table.place(row, c))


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
