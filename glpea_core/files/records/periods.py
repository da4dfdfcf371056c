"""Gather what a row, a header and a title say of each figure's time, for the calendar."""

from glpea_core.files.formats.cells import Unusable, Value, label
from glpea_core.files.mapping.columns import Column, Mapping
from glpea_core.files.parsers.months import Year, readings, split_range, split_year
from glpea_core.files.records.calendar import Calendar, Period, When
from glpea_core.files.records.rows import Row
from glpea_core.files.report import Place, Report, quote
from glpea_core.files.request import Request

Dating = tuple[Value, Year | None]
"""The month and the year that a column's header names."""


def find_periods(
    mapping: Mapping, rows: list[Row], request: Request, report: Report
) -> dict[Dating, list[list[Period]]]:
    """The periods of each row. It has none if its month was reported as unreadable."""
    table, month = mapping.table, mapping.key("month")
    columns = {(c.meaning.month, c.meaning.year): c for c in mapping.figures}
    cells = {own for own, _ in columns} if month is None else {x.line.cells[month] for x in rows}
    counts = [found["count"].month for found in map(readings, cells) if "count" in found]
    # Under a title that names a month, 1 to 31 are its days. Beyond 12, they have no one year.
    are_days = bool(mapping.whole.month) and 28 <= max(counts, default=0) <= 31
    year = mapping.whole.year if max(counts, default=0) <= 12 else None
    whens = {
        key: [_when(row, c, mapping, are_days, year) for row in rows] for key, c in columns.items()
    }

    def place(row: Row, column: Column) -> Place:
        return column.place if month is None else table.place(row.line, month)

    places: dict[When, Place] = {}
    for n, row in enumerate(rows):
        for key, column in columns.items():
            if (when := whens[key][n]) and when not in places:
                places[when] = place(row, column)
    calendar = Calendar(places, request.start, table.sheet.from_1904, report)
    known = {
        when: calendar.periods(when, mapping.whole.quantity == "maintenance") for when in places
    }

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
    row: Row, column: Column, mapping: Mapping, are_days: bool, year: Year | None
) -> When | None:
    """None for a figure that is for no month, such as a capacity."""
    cells, roles = row.line.cells, mapping.roles
    month, end, in_year, day = (
        cells[roles[r][0]] if roles[r] else None for r in ("month", "end", "year", "day")
    )
    month = column.meaning.month or month
    if are_days:
        month, day = mapping.whole.month, month
    elif month is None and not roles["month"] and (month := mapping.whole.month) is None:
        return None
    month, last = split_range(month)
    # A date beside a month's name gives the day, and the year if nothing else does.
    dates = list(readings(day).values()) if day else []
    date = next(
        (r for r in dates for own in readings(month).values() if r.year and r.month == own.month),
        None,
    )
    own = (
        split_year(label(in_year), mapping.table.headers[roles["year"][0]])[0] if in_year else None
    )
    own = (
        column.meaning.year
        or own
        or row.meaning.year
        or (Year(date.year) if date and date.year else None)
    )
    if roles["year"] and not own and month and len(label(month)) < 4:
        month = Unusable(
            f"{quote(month)} of year {quote(label(in_year))}", "Write the year like 2024."
        )
    number = date.day if date else dates[0].month if dates and not dates[0].year else None
    return When(month, last or end, own or year, number)
