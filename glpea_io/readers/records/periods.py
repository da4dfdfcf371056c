"""Gather what a row, a header and a title say of each figure's time, for the calendar."""

import re
from collections.abc import Hashable
from itertools import count, product
from operator import attrgetter
from typing import Any

from glpea_core.messages import message
from glpea_core.model.formatting import paragraph
from glpea_io.readers.diagnostics import CellAddress, Report, quote
from glpea_io.readers.formats.cells import Unusable, Value, label
from glpea_io.readers.mapping.columns import TableMapping
from glpea_io.readers.parsers.headers import role_of
from glpea_io.readers.parsers.months import Year, month_name, readings, split_range, split_year
from glpea_io.readers.records.calendar import Calendar, Period, When
from glpea_io.readers.records.rows import Body
from glpea_io.readers.request import Request

_ROLES = ("month", "end", "year", "day")
Dating = tuple[Value, Year | None]
"""The month and the year that a column's header names."""
Periods = dict[Dating, dict[int, list[Period]]]


def find_periods(
    mapping: TableMapping, body: Body, request: Request, report: Report
) -> tuple[list[int], Periods]:
    """For each row the first that has its time, and the periods of those.

    A row has none if its month was reported as unreadable.
    """
    table, month = mapping.table, mapping.key("month")
    columns = {(c.meaning.month, c.meaning.year): c for c in mapping.figures}
    cells = {own for own, _ in columns} if month is None else set(body.column(month))
    counts = [found["count"].month for found in map(readings, cells) if "count" in found]
    # Under a title that names a month, 1 to 31 are its days. Beyond 12, they have no one year.
    are_days = bool(mapping.whole.month) and 28 <= max(counts, default=0) <= 31
    year = mapping.whole.year if max(counts, default=0) <= 12 else None
    sources: list[list[Any]] = [body.column(mapping.key(role)) for role in _ROLES]
    sources.append([*map(attrgetter("year"), body.meanings)])
    varying = [cells for cells in sources if any(cells)] or sources[:1]
    first: dict[Hashable, int] = {}
    said = zip(*varying, strict=True) if len(varying) > 1 else varying[0]
    firsts = [*map(first.setdefault, said, count())]
    whens: dict[Dating, dict[int, When | None]] = {key: {} for key in columns}
    places: dict[When, CellAddress] = {}
    for n, (key, column) in product(first.values(), columns.items()):
        when = whens[key][n] = _when(mapping, are_days, year, key, *[x[n] for x in sources])
        if when and when not in places:
            places[when] = column.place if month is None else table.place(body.rows[n], month)
    calendar = Calendar(places, request.start, table.sheet.from_1904, report)
    known: dict[When | None, list[Period]] = {None: [Period(None)]}
    for when, place in places.items():
        found = calendar.periods(when, mapping.whole.quantity == "maintenance")
        known[when] = [] if isinstance(found, Unusable) else found
        if isinstance(found, Unusable):
            text = message("A month is needed, but this is {what}.", what=found.what)
            report.problem(paragraph(text, found.remedy), place)
    if month is not None and role_of(table.headers[month]) == "end":
        _settle_ends(known, places, report)
    return firsts, {key: {n: known[x] for n, x in own.items()} for key, own in whens.items()}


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
    if not date and (named := next(iter(own.values()), None)):  # It was posted in another month.
        years = ((r.number - named.month + 7) // 12 for r in days if r.year)
        heading = heading or next(map(Year, years), None)
    number = date.day if date else next((r.month for r in days if not r.year), None)
    in_row = split_year(label(in_year), headers[roles["year"][0]])[0] if in_year else None
    year = header[1] or in_row or heading or (Year(date.year) if date and date.year else None)
    if roles["year"] and not year and month and len(label(month)) < 4:
        what = message("{month} of year {year}", month=quote(month), year=quote(label(in_year)))
        month = Unusable(what, message("Write the year like 2024."))
    return When(month, last or end, year or titled, number)


def _settle_ends(
    known: dict[When | None, list[Period]], places: dict[When, CellAddress], report: Report
) -> None:
    """A period that ends on 1 February is January, unless the date merely stands for its month."""
    months = {w: p[0].month for w, p in known.items() if w and p and p[0].day == 1 and p[0].month}
    if months and len(months) == len(places):
        when, month = next(iter(months.items()))
        ways = {"before": month_name(month - 1), "same": month_name(month)}
        text = message("A period ends on {date}. Which month is it?", date=quote(when.cell))
        if report.ask("ends", text, ways, places[when]) == "before":
            known |= {when: [Period(month - 1)] for when, month in months.items()}
