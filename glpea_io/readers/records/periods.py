"""Gather what a row, a header and a title say of each figure's time, for the calendar."""

import re
from functools import cache, partial

from glpea_io.readers.diagnostics import CellAddress, Report, quote
from glpea_io.readers.formats.cells import Unusable, Value, label
from glpea_io.readers.mapping.columns import Column, TableMapping
from glpea_io.readers.parsers.headers import role_of
from glpea_io.readers.parsers.months import Year, month_name, readings, split_range, split_year
from glpea_io.readers.records.calendar import Calendar, Period, When
from glpea_io.readers.records.rows import Row
from glpea_io.readers.request import Request

Dating = tuple[Value, Year | None]
"""The month and the year that a column's header names."""


def find_periods(
    mapping: TableMapping, rows: list[Row], request: Request, report: Report
) -> dict[Dating, list[list[Period]]]:
    """The periods of each row. It has none if its month was reported as unreadable."""
    table, month = mapping.table, mapping.key("month")
    columns = {(c.meaning.month, c.meaning.year): c for c in mapping.figures}
    cells = {own for own, _ in columns} if month is None else {x.line.cells[month] for x in rows}
    counts = [found["count"].month for found in map(readings, cells) if "count" in found]
    # Under a title that names a month, 1 to 31 are its days. Beyond 12, they have no one year.
    are_days = bool(mapping.whole.month) and 28 <= max(counts, default=0) <= 31
    year = mapping.whole.year if max(counts, default=0) <= 12 else None
    sources = [mapping.key(role) for role in ("month", "end", "year", "day")]
    said = [
        (*[None if c is None else row.line.cells[c] for c in sources], row.meaning.year)
        for row in rows
    ]
    when_of = cache(partial(_when, mapping, are_days, year))
    whens = {key: [when_of(key, *each) for each in said] for key in columns}

    def place(row: Row, column: Column) -> CellAddress:
        return column.place if month is None else table.place(row.line, month)

    places: dict[When, CellAddress] = {}
    for n, row in enumerate(rows):
        for key, column in columns.items():
            if (when := whens[key][n]) and when not in places:
                places[when] = place(row, column)
    calendar = Calendar(places, request.start, table.sheet.from_1904, report)
    known = {
        when: calendar.periods(when, mapping.whole.quantity == "maintenance") for when in places
    }

    if month is not None and role_of(table.headers[month]) == "end":
        _settle_ends(known, places, report)

    def resolved(when: When | None, row: Row, column: Column) -> list[Period]:
        if isinstance(found := known[when] if when else [Period(None)], Unusable):
            report.problem(
                f"a month is needed, but this is {found}. {found.remedy}", place(row, column)
            )
            return []
        return found

    return {
        key: [resolved(when, row, column) for when, row in zip(whens[key], rows, strict=True)]
        for key, column in columns.items()
    }


def _when(
    mapping: TableMapping,
    are_days: bool,
    titled: Year | None,
    header: Dating,
    month: Value,
    end: Value,
    in_year: Value,
    day: Value,
    heading: Year | None,
) -> When | None:
    """None for a figure that is for no month, such as a capacity."""
    headers, roles = mapping.table.headers, mapping.roles
    month = header[0] or month
    if are_days:
        month, day = mapping.whole.month, month
    elif month is None and not roles["month"] and (month := mapping.whole.month) is None:
        return None
    month, last = split_range(month)
    own = readings(month)
    if "ym" in own and any(re.search(r"(?i)fiscal|\bfy", headers[c]) for c in roles["month"]):
        return When(float(own["ym"].month), year=Year(own["ym"].year or 0, fiscal=True))
    # A date beside a month's name gives the day, and the year if nothing else does.
    days = readings(day).values()
    date = next((r for r in days if r.year and r.month in {x.month for x in own.values()}), None)
    number = date.day if date else next((r.month for r in days if not r.year), None)
    in_row = split_year(label(in_year), headers[roles["year"][0]])[0] if in_year else None
    year = header[1] or in_row or heading or (Year(date.year) if date and date.year else None)
    if roles["year"] and not year and month and len(label(month)) < 4:
        what = f"{quote(month)} of year {quote(label(in_year))}"
        month = Unusable(what, "Write the year like 2024.")
    return When(month, last or end, year or titled, number)


def _settle_ends(
    known: dict[When, list[Period] | Unusable], places: dict[When, CellAddress], report: Report
) -> None:
    """A period that ends on 1 February is January, unless the date merely stands for its month."""
    months = {
        w: p[0].month
        for w, p in known.items()
        if isinstance(p, list) and p[0].day == 1 and p[0].month
    }
    if months and len(months) == len(known):
        when, month = next(iter(months.items()))
        ways = {"before": month_name(month - 1), "same": month_name(month)}
        text = f"a period ends on {quote(when.cell)}. Which month is it?"
        if report.ask("ends", text, ways, places[when]) == "before":
            known |= {when: [Period(month - 1)] for when, month in months.items()}
