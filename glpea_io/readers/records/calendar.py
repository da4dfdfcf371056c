"""The months that a table's dates, years and stretches of days stand for."""

from collections import defaultdict
from typing import NamedTuple

from glpea_core.messages import message
from glpea_io.readers.diagnostics import CellAddress, Report, quote
from glpea_io.readers.formats.cells import EMPTY, Unusable, Value
from glpea_io.readers.parsers.months import DateParts, Start, Year, month_name
from glpea_io.readers.records.dates import DAY, Dates
from glpea_io.readers.records.fiscal import fiscal_months


class When(NamedTuple):
    """What a table says of a figure's time."""

    cell: Value
    end: Value = None
    year: Year | None = None
    day: int | None = None


class Period(NamedTuple):
    month: int | None
    day: float | None = None
    """With the time as its fraction. None for a whole month."""
    share: float = 1.0
    """Of a stretch of `days` that lies in several months."""
    days: float = 0.0


class Calendar:
    """`whens` are in the table's order, each with a cell that holds it."""

    def __init__(
        self, whens: dict[When, CellAddress], start: Start, from_1904: bool, report: Report
    ) -> None:
        self.start, self.report = start, report
        places: dict[Value, CellAddress] = {}
        for when, place in whens.items():
            places |= {cell: place for cell in when[:2] if cell is not None and cell not in places}
        dates = Dates(places, from_1904, report)
        self.read, self.faults = dates.read, dates.faults | {None: EMPTY}
        self.counted = "name" not in dates.forms
        found = [(when.year, self.read[when.cell]) for when in whens if when.cell in self.read]
        named = [(year, reading.month) for year, reading in found if year and not reading.year]
        self.fiscal = fiscal_months(named, self.counted, report)

    def periods(self, when: When, to_the_day: bool) -> list[Period] | Unusable:
        """More than one where a stretch of days crosses the end of a month."""
        if fault := self.faults.get(when.cell) or (when.end and self.faults.get(when.end)):
            return fault
        first = self.read[when.cell]
        day = when.day or (first.day and first.day + first.minute / 1440)
        if when.end and first.year and self.read[when.end].year:
            return self._stretch(when, first, self.read[when.end], to_the_day)
        if first.year:
            return [Period(first.number, day)]
        if when.year and first.month > 12:
            return Unusable(quote(when.cell), message("Beside a year, enter a month from 1 to 12."))
        if when.year:
            month = 12 * when.year.number + first.month - 1
            return [Period(self.fiscal.get((when.year, first.month), month), day)]
        start, name = self.start.month, month_name(self.start.month)
        self.report.understood.undated = True
        if self.counted:
            self.report.note(message("Month 1 was taken to be {month}.", month=name))
            return [Period(start + first.month - 1, day)]
        self.report.note(message("Months without a year were taken to start from {x}.", x=name))
        return [Period(start + (first.month - 1 - start) % 12, day)]

    def _stretch(
        self, when: When, first: DateParts, last: DateParts, to_the_day: bool
    ) -> list[Period] | Unusable:
        day = first.day and first.day + first.minute / 1440
        if first.number == last.number and not to_the_day:
            return [Period(first.number, day)]
        # An end is left out if it has a time, or is the day on which the next stretch would start.
        is_open = last.minute or (not to_the_day and last.day == first.day)
        start, end = first.moment, last.moment + DAY * (not is_open)
        length = (end - start) / DAY
        if not 0 < length <= (1000 if to_the_day else 35):
            what = message("{first} to {last}", first=quote(when.cell), last=quote(when.end))
            return Unusable(
                what, message("Give a row for each month, with its start before its end.")
            )
        days: defaultdict[int, float] = defaultdict(float)
        while start < end:
            turn = min(end, (start.replace(day=1, hour=0, minute=0) + 32 * DAY).replace(day=1))
            days[DateParts.of(start).number] += (turn - start) / DAY
            start = turn
        if len(days) > 1 and length >= 28 and not to_the_day:
            self.report.note(
                message("A period across two months counts for the one with most of it.")
            )
            return [Period(max(days, key=days.__getitem__))]
        if len(days) > 1:
            self.report.note(
                message("A period across the end of a month was shared out by its days.")
            )
        return [Period(month, day, part / length, length) for month, part in days.items()]
