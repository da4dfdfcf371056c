"""The months that a table's dates stand for. The whole column decides what one cell means."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from glpea_core.files.formats.cells import Unusable, Value, label
from glpea_core.files.parsers.months import ORDERS, Reading, Start, Year, month_name, readings
from glpea_core.files.report import Place, Report, quote

EMPTY = Unusable("empty", "Fill it in, or delete the row.")
_REMEDY = "Write the month like 2024-03."
_DAY = timedelta(1)
Readings = dict[Value, Reading]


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
        self, whens: dict[When, Place], start: Start, from_1904: bool, report: Report
    ) -> None:
        self.start, self.report = start, report
        self.places: dict[Value, Place] = {
            v: at for when, at in reversed(whens.items()) for v in when[:2] if v is not None
        }
        cells = {value: readings(value) for value in reversed(self.places)}
        forms = {form for cell in cells.values() for form in cell}
        self.counted = "name" not in forms
        self.faults: dict[Value, Unusable] = {None: EMPTY}
        self.read: Readings = {}
        for value, cell in cells.items():
            if not cell or ("count" in cell and forms - {"count", "name"}):
                what = quote(value) + " among calendar months" * bool(cell)
                self.faults[value] = (
                    value if isinstance(value, Unusable) else Unusable(what, _REMEDY)
                )
            elif "ym.10" in cell:
                self._tenth(value, cell, cells)
            elif "serial" in cell and from_1904:
                self.read[value] = Reading.of(cell["serial"].moment + 1462 * _DAY)
            else:
                self.read[value] = next(iter(cell.values()))
        for size in (2, 3):
            self._order(
                {v: c for v, c in cells.items() if any(len(o) == size for o in c.keys() & ORDERS)}
            )
        self._undo_excel()
        self._undo_utc()
        odd = (v for v in self.read if cells[v].keys() & {"short year", "serial", "unix"})
        if example := next(odd, None):
            report.note(f"{quote(example)} was read as {month_name(self.read[example].number)}.")
        yearless = [(w.year, self.read[w.cell]) for w in whens if w.cell in self.read]
        self.fiscal = self._fiscal([(y, r.month) for y, r in yearless if y and not r.year])

    def _tenth(self, value: Value, cell: dict[str, Reading], column: Iterable[Value]) -> None:
        """Excel keeps `2024.10` as 2024.1, which is October only if January is `2024.01`."""
        others = " ".join(map(label, column)) + " "
        if re.search(r"\.0\d ", others) and not re.search(r"\.[2-9] ", others):
            self.report.note(f"{quote(value)} was read as {month_name(cell['ym.10'].number)}.")
            self.read[value] = cell["ym.10"]
        else:
            self.faults[value] = Unusable(
                f"{quote(value)}, which may be January or October", _REMEDY
            )

    def _order(self, cells: dict[Value, dict[str, Reading]]) -> None:
        """Settle whether the day, the month or the year comes first."""
        doubtful = [v for v, cell in cells.items() if len({r.number for r in cell.values()}) > 1]
        # A year of four digits in front is never in doubt, and says nothing of other cells.
        witnesses = [c for v, c in cells.items() if not re.match(r"\d{4}", label(v))]
        if not doubtful or not witnesses:
            return
        orders = _likeliest([o for o in ORDERS if all(o in c for c in witnesses)], witnesses)
        if len({tuple(cell[order].number for cell in witnesses) for order in orders}) > 1:
            value = next(v for v in doubtful if len({cells[v][o].number for o in orders}) > 1)
            ways = {o: f"{month_name(cells[value][o].number)}: {ORDERS[o]}" for o in orders}
            orders = [self._ask("dates", value, "can be read in several ways. Which is it?", ways)]
        for value in doubtful:
            if orders and orders[0] in cells[value]:
                self.read[value] = cells[value][orders[0]]
                self.report.note(f"dates were read in the order {ORDERS[orders[0]]}.")
            else:
                names = " or ".join(
                    dict.fromkeys(month_name(r.number) for r in cells[value].values())
                )
                self.faults[value] = Unusable(f"{quote(value)}, which may be {names}", _REMEDY)

    def _undo_excel(self) -> None:
        """Excel in another language takes 1/2/2024 for 2 January, and Jan-24 for 24 January."""
        dates = {v: r for v, r in self.read.items() if isinstance(v, date)}
        texts = [r for v, r in self.read.items() if v not in dates]
        if len(dates) < 12 or _once_each(dates.values()):
            return
        other: Readings
        if all((r.day or 0) <= 12 for r in dates.values()):
            other = {v: Reading(r.year, r.day or 1, r.month) for v, r in dates.items()}
        else:
            other = {v: Reading(2000 + (r.day or 0), r.month) for v, r in dates.items()}
        is_mixed = (
            texts and all((r.day or 0) > 12 for r in texts) and all(r.day for r in other.values())
        )
        is_series = _once_each(other.values()) and len(set(other.values())) == len(dates)
        if is_mixed or (is_series and _unbroken(other.values())):
            value = next((v for v in dates if dates[v].number != other[v].number), None)
            text = "may be a date that Excel changed when it was typed. Which month is it?"
            ways: dict[str, Readings] = {"kept": dates, "changed": other}
            labels = {key: month_name(way[value].number) for key, way in ways.items() if value}
            self.read |= ways[self._ask("excel", value, text, labels)] if value else {}

    def _undo_utc(self) -> None:
        """East of Greenwich, midnight on the 1st is stamped in UTC on the day before."""
        stamps = {v: r for v, r in self.read.items() if r.day and r.year}
        late = {v: r for v, r in stamps.items() if r.minute >= 600 and r.minute % 15 == 0}
        zones, minutes = (
            {r.zone for r in late.values()},
            [r.minute or 1440 for r in stamps.values()],
        )
        ends = [v for v, r in late.items() if (r.moment + _DAY).day == 1]
        monthly, in_utc = len(ends) == len(late), zones == {"utc"}
        if ends and max(minutes) - min(minutes) <= 60 and (in_utc or (monthly and zones == {""})):
            month = late[ends[0]].number
            ways = {"local": month_name(month), "utc": month_name(month + 1)}
            text = (
                "may be local time, or the next day's midnight stamped in UTC. Which month is it?"
            )
            is_plain = (
                in_utc
                and min(minutes) > 720
                and min(late.values()) == late[min(ends, key=late.__getitem__)]
            )
            if self.report.answers.get("stamps") or not is_plain:
                is_plain = self._ask("stamps", ends[0], text, ways) == "utc"
            if is_plain:
                self.read |= {v: Reading.of(r.moment.date() + _DAY) for v, r in late.items()}
                self.report.note(
                    f"{quote(ends[0])} is midnight stamped in UTC, and was read as {ways['utc']}."
                )
        elif any(r.zone == "utc" and r.minute for r in stamps.values()):
            if all(r.day == 1 and r.minute % 30 == 29 for r in stamps.values()):  # A month's end.
                self.read |= {v: Reading.of(r.moment - _DAY) for v, r in stamps.items()}
                self.report.note("the last minute of each month is stamped in UTC, a day later.")
            else:
                self.report.note("times in UTC were taken to be on the day that they name.")

    def _fiscal(self, months: list[tuple[Year, int]]) -> dict[tuple[Year, int], int]:
        """The calendar month of each month that is named under a year, which may be fiscal."""
        runs: defaultdict[Year, list[int]] = defaultdict(list)
        for year, month in dict.fromkeys(months):
            runs[year] += [month] * (month <= 12)
        steps = [(a, b) for run in runs.values() for a, b in pairwise(run)]
        wraps = (12, 1) in steps and all(b == a % 12 + 1 for a, b in steps)
        if (not steps and not any(runs.values())) or not (wraps or any(y.fiscal for y in runs)):
            return {}

        def placed(first: int) -> dict[tuple[Year, int], int]:
            shift = {
                m: (m - 1 + first - 1) if is_period else (m - 1 + 12 * (m < first))
                for m in range(1, 13)
            }
            return {(y, m): 12 * y.number + shift[m] for y, run in runs.items() for m in run}

        def fits(first: int) -> bool:
            numbers = set(placed(first).values())
            rising = {(a - first) % 12 < (b - first) % 12 for a, b in steps}
            return len(rising) < 2 and max(numbers) - min(numbers) < len(numbers)

        is_period = self.counted and not wraps
        example = next((year, run[0]) for year, run in runs.items() if run)
        firsts = [m for m in range(1 + example[0].split, 13) if is_period or fits(m)]
        if len({tuple(placed(first).values()) for first in firsts}) != 1:
            ways = {str(m): f"{date(2000, m, 1):%B}" for m in firsts or range(1, 13)}
            firsts = [
                int(self.report.ask("fiscal", "In which month does the fiscal year start?", ways))
            ]
        found, back = placed(firsts[0]), 0
        if firsts[0] > 1 and not example[0].split:
            named = example[0].number
            ways = {"ends": f"it ends in {named}", "starts": f"it starts in {named}"}
            text = f"The year {named} runs from {date(2000, firsts[0], 1):%B}. When is it?"
            back = 12 * (self.report.ask("year", text, ways) == "ends")
        first, last = (month_name(each(found.values()) - back) for each in (min, max))
        self.report.note(f"the years are fiscal, and their months were read as {first} to {last}.")
        return {key: month - back for key, month in found.items()}

    def _ask(self, key: str, value: Value, text: str, ways: dict[str, str]) -> str:
        return self.report.ask(key, f"{quote(value)} {text}", ways, self.places[value])

    def periods(self, when: When, to_the_day: bool) -> list[Period] | Unusable:
        """More than one where a stretch of days crosses the end of a month."""
        if fault := self.faults.get(when.cell) or (when.end and self.faults.get(when.end)):
            return fault
        first = self.read[when.cell]
        day = first.day + first.minute / 1440 if first.day else when.day
        if when.end and first.year and self.read[when.end].year:
            return self._stretch(when, first, self.read[when.end], to_the_day)
        if first.year:
            return [Period(first.number, day)]
        if when.year and first.month > 12:
            return Unusable(quote(when.cell), "Beside a year, enter a month from 1 to 12.")
        if when.year:
            month = 12 * when.year.number + first.month - 1
            return [Period(self.fiscal.get((when.year, first.month), month), day)]
        start = self.start.month
        self.report.understood.undated = True
        if self.counted:
            self.report.note(f"month 1 was taken to be {month_name(start)}.")
            return [Period(start + first.month - 1, day)]
        self.report.note(f"months without a year were taken to start from {month_name(start)}.")
        return [Period(start + (first.month - 1 - start) % 12, day)]

    def _stretch(
        self, when: When, first: Reading, last: Reading, to_the_day: bool
    ) -> list[Period] | Unusable:
        day = first.day and first.day + first.minute / 1440
        if first.number == last.number and not to_the_day:
            return [Period(first.number, day)]
        # An end is left out if it has a time, or is the day on which the next stretch would start.
        is_open = last.minute or (not to_the_day and last.day == first.day)
        start, end = first.moment, last.moment + _DAY * (not is_open)
        length = (end - start) / _DAY
        if not 0 < length <= (1000 if to_the_day else 35):
            what = f"{quote(when.cell)} to {quote(when.end)}"
            return Unusable(what, "Give a row for each month, with its start before its end.")
        days: Counter[int] = Counter()
        while start < end:
            turn = min(end, (start.replace(day=1, hour=0, minute=0) + 32 * _DAY).replace(day=1))
            days[Reading.of(start).number] += (turn - start) / _DAY  # type: ignore[assignment]
            start = turn
        if len(days) > 1 and length >= 28 and not to_the_day:
            self.report.note("a period across two months counts for the one that holds most of it.")
            return [Period(days.most_common(1)[0][0])]
        if len(days) > 1:
            self.report.note("a period across the end of a month was shared out by its days.")
        return [Period(month, day, part / length, length) for month, part in days.items()]


def _once_each(series: Collection[Reading]) -> bool:
    return len({reading.number for reading in series}) == len({reading[:3] for reading in series})


def _unbroken(series: Collection[Reading]) -> bool:
    months = {reading.number for reading in series}
    return max(months) - min(months) < len(months)


def _likeliest(orders: list[str], cells: list[dict[str, Reading]]) -> list[str]:
    """Those that make the column a run of months, or of days. Both may: 1/3, 2/3, 3/3."""

    def merit(order: str) -> tuple[bool, bool, bool]:
        series = {cell[order] for cell in cells}
        days = {reading.moment.toordinal() for reading in series}
        is_daily = len(days) > 2 and max(days) - min(days) < 1.5 * len(days)
        is_regular = is_daily or _once_each(series)
        at_the_edge = len(series) > 1 and all(not 1 < (r.day or 1) < 28 for r in series)
        return is_regular, _unbroken(series), _once_each(series) and at_the_edge

    merits = {order: merit(order) for order in orders}
    return [order for order in orders if merits[order] == max(merits.values())]
