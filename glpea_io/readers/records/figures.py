"""The records of a mapped table."""

import math
import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from glpea_core.model.checks import LARGEST
from glpea_core.model.fields import FIELDS
from glpea_io.readers.diagnostics import CellAddress, Report, quote, some
from glpea_io.readers.formats.cells import EMPTY, Style, Styled, Unusable, Value, label
from glpea_io.readers.mapping.columns import Column, TableMapping
from glpea_io.readers.mapping.meanings import Meaning
from glpea_io.readers.parsers.headers import is_total, units_in
from glpea_io.readers.parsers.numbers import Numerals
from glpea_io.readers.parsers.units import fold
from glpea_io.readers.parsers.words import is_stop, parse_word
from glpea_io.readers.records.periods import find_periods
from glpea_io.readers.records.rows import Row, data_rows
from glpea_io.readers.records.scales import Scales, unit_column
from glpea_io.readers.request import PLANT_WIDE, Request

SUMMED = ("production", "co2", "demand", "maintenance", "locked", "power_limit")
"""The quantities of which a month has the sum of its parts."""
_STOPPED = {"production": 0.0, "co2": 0.0, "locked": 0.0, "factor": math.nan}


class Origin(NamedTuple):
    """What a run of records has in common."""

    quantity: str
    kind: str
    cumulative: str
    layout: Hashable
    """Equal for tables with the same headers, whose rows are then pooled."""
    header: str
    """Of the column, where that holds the whole of a month's figure."""
    splits: str
    """The headers of the columns that tell its rows apart."""


class Detail(NamedTuple):
    """What tells a row from others of its month and furnace, by the roles of its columns."""

    parts: tuple[Value, ...] = ()
    remarks: tuple[Value, ...] = ()
    version: str = ""
    site: str = ""
    is_total: bool = False


class Entry(NamedTuple):
    origin: Origin
    month: int | None
    day: float | None
    furnace: str | None
    value: float
    """In tonnes and days. NaN if the cell is blank, and infinite if it has a `fault`."""
    place: CellAddress
    detail: Detail
    fault: str = ""
    """Reported only if the record is used."""
    stopped: bool = False
    """Whether a word stood for the figure."""

    @property
    def is_filled(self) -> bool:
        return self.value == self.value


_Meant = tuple[Origin, Meaning, float]
"""With the size of the unit, or 0 for a figure that is not wanted."""


def table_records(
    mapping: TableMapping, remarks: Sequence[str], request: Request, report: Report
) -> Iterator[Entry]:
    """`remarks` are the texts of the workbook's sheets of notes."""
    table, sheet = mapping.table, mapping.table.sheet
    rows, footnotes = data_rows(mapping, request, report)
    captions = [sheet.name, *table.titles, *footnotes, *_side_notes(mapping, rows, report)]
    scales = Scales([captions, table.remarks, remarks], table.headers, report)
    periods = find_periods(mapping, rows, request, report)
    names = [_furnace(row, mapping, report) for row in rows]
    details = _details(rows, mapping)
    cells = [[row.line.cells[column.number] for row in rows] for column in mapping.figures]
    numerals = Numerals(cells, sheet.delimiter)
    dated = {column.number for column in mapping.figures if column.meaning.month}
    layout = frozenset(fold(header) for c, header in enumerate(table.headers) if c not in dated)

    splits = [quote(table.headers[c]) for c in mapping.roles["part"] or mapping.roles["remark"]]

    def meant(
        column: Column, of_row: Meaning, unit: Value, style: Style | None, place: CellAddress
    ) -> _Meant:
        meaning = column.meaning.over(of_row).over(mapping.whole)
        is_whole = not (column.meaning.month or column.meaning.year or meaning.part)
        header, by = column.header * is_whole, quote(meaning.part) if meaning.part else some(splits)
        origin = Origin(str(meaning.quantity), meaning.kind, meaning.cumulative, layout, header, by)
        if meaning.quantity not in request.quantities or meaning.kind == "other":
            return origin, meaning, 0.0
        return origin, meaning, scales.size(column, meaning, label(unit), style, place)

    for column, values in zip(mapping.figures, cells, strict=True):
        places = [
            CellAddress(sheet.name, row.line.number, table.left + column.number) for row in rows
        ]
        spans = periods[column.meaning.month, column.meaning.year]
        # A month's tonnes run to thousands. A day's do not, nor do kilotonnes or factors.
        is_large = (column.meaning.quantity or mapping.whole.quantity) in (
            "production",
            "co2",
            "demand",
        )
        times = {period[:2] for each in spans for period in each}
        is_large &= len(times) == len({month for month, _ in times}) and not scales.has_large_unit(
            column
        )
        numbers = numerals.read(values, partial(_ask_mark, values, places, report), is_large)
        _note_lost_thousands(column, values, report)
        units, is_span = unit_column(mapping, column), column.number in mapping.roles["end"]
        known: dict[tuple[Meaning, Value, Style | None], _Meant] = {}
        for n, (row, number, place) in enumerate(zip(rows, numbers, places, strict=True)):
            unit = row.line.cells[units] if units is not None and number == number else None
            key = row.meaning, unit, number.style if isinstance(number, Styled) else None
            origin, meaning, size = known.get(key) or known.setdefault(
                key, meant(column, *key, place)
            )
            if not size:
                continue
            value, fault = (
                (1.0, "") if is_span else checked(values[n], number, size, origin.quantity)
            )
            name, detail = names[n], details[n]
            if name == "" or not spans[n]:
                if fault:
                    report.problem(fault, place)
                continue
            name = name or (
                column.meaning.furnace if origin.quantity in PLANT_WIDE else meaning.furnace
            )
            if meaning.part:
                detail = detail._replace(parts=(*detail.parts, meaning.part))
            stopped = (
                isinstance(number, Unusable) and not fault and not is_span and is_stop(values[n])
            )
            for month, day, share, days in spans[n]:
                part = value * (
                    share * days if is_span else share if origin.quantity in SUMMED else 1
                )
                yield Entry(origin, month, day, name, part, place, detail, fault, stopped)
    for text in numerals.assumed[:1]:
        whole = re.sub("[.,]", "", text)
        read = whole if "," in text else f"numbers with decimals. If {whole} is meant, drop the dot"
        report.note(f"{quote(text)} and its like were read as {read}.", sheet.name)


def checked(cell: Value, number: float | Unusable, size: float, quantity: str) -> tuple[float, str]:
    """A figure in the usual unit, or why it cannot be used."""
    if quantity == "can_stop" and cell is not None:
        word = parse_word(cell, FIELDS[quantity])
        if isinstance(word, Unusable):
            return math.inf, f"this cannot be {word}. {word.remedy}"
        return float(word), ""
    if isinstance(number, Unusable):
        if quantity in _STOPPED and is_stop(cell):
            return _STOPPED[quantity], ""
        return math.inf, f"a number is needed, but this is {number}. {number.remedy}"
    if number < 0:
        return math.inf, f"{number:g} is negative. Enter 0 or more."
    if number * size > LARGEST:
        return math.inf, f"{number:g} is too large. Check the figure and its unit."
    return float(number) if size == 1 else float(f"{number * size:.15g}"), ""


def _ask_mark(values: list[Value], places: list[CellAddress], report: Report, row: int) -> str:
    """The decimal mark of a column in which nothing shows it."""
    text = label(values[row])
    key, mark, other = ("point", ".", ",") if "." in text else ("comma", ",", ".")
    ways = {
        "thousands": f"thousands: {re.sub('[.,]', '', text)}",
        "decimals": f"decimals: about {re.split('[.,]', text)[0]}",
    }
    question = f"the {key} in {quote(text)} may be for decimals or thousands. Which is it?"
    return mark if report.ask(key, question, ways, places[row]) == "decimals" else other


def _furnace(row: Row, mapping: TableMapping, report: Report) -> str | None:
    """None if no column has it, and "" if it was reported as unreadable."""
    if (c := mapping.key("furnace")) is None:
        return None
    cell = row.line.cells[c] if row.line.cells[c] is not None else row.meaning.furnace or EMPTY
    if isinstance(cell, Unusable):
        report.problem(
            f"a furnace is needed, but this is {cell}. {cell.remedy}",
            mapping.table.place(row.line, c),
        )
        return ""
    return label(cell)


def _details(rows: list[Row], mapping: TableMapping) -> list[Detail]:
    def cells(*roles: str) -> Iterable[tuple[Value, ...]]:
        columns = [
            [row.line.cells[c] for row in rows] for role in roles for c in mapping.roles[role]
        ]
        return zip(*columns, strict=True) if columns else [()] * len(rows)

    @lru_cache(maxsize=4096)
    def detail(*groups: tuple[Value, ...]) -> Detail:
        parts, remarks, version, site, labels = groups
        version_text, site_text = (" ".join(map(label, x)).strip() for x in (version, site))
        is_sum = any(isinstance(x, str) and not x[-1].isdecimal() and is_total(x) for x in labels)
        return Detail(parts, remarks, version_text, site_text, is_sum)

    columns = cells("part", "site"), cells("remark", "day"), cells("version"), cells("site")
    return [*map(detail, *columns, cells("part", "day", "remark"))]


def _side_notes(mapping: TableMapping, rows: list[Row], report: Report) -> Iterator[str]:
    """Texts beside the table. A unit among the remarks on a row is pointed out."""
    table = mapping.table
    for c in mapping.roles["remark"] + mapping.roles["part"]:
        texts = {x: row.line for row in rows[:5000] if isinstance(x := row.line.cells[c], str)}
        for text, line in list(texts.items())[:50]:
            if not table.headers[c]:
                yield text
            elif any(
                u.size != 1 and u.kind == "mass" and len(u.text) > 1 for _, u in units_in(text)
            ):
                report.note(
                    f"{quote(text)} names a unit that was not applied. Check it.",
                    table.place(line, c),
                )


def _note_lost_thousands(column: Column, values: list[Value], report: Report) -> None:
    """Excel in English keeps a German 1.240 as 1.24, which then stands beside a whole 980."""
    numbers = [x for x in values if isinstance(x, float) and x > 0]
    small = [x for x in numbers if x < 30 and x % 1 and round(x, 3) == x]
    large = [x for x in numbers if x >= 30]
    if small and large and all(300 <= x < 1000 and not x % 1 for x in large):
        text = (
            f"{small[0]:g} stands beside {large[0]:g}. If its dot is for thousands, type it again."
        )
        report.note(text, column.place)


Record = Entry
