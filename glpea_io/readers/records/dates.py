"""What the cells of a column of dates say. The whole column decides what one cell means."""

import re
from collections.abc import Collection, Iterable
from datetime import date, timedelta

from glpea_core.messages import message
from glpea_core.model.formatting import either
from glpea_io.readers.diagnostics import CellAddress, Report, labelled, quote
from glpea_io.readers.formats.cells import Unusable, Value, label
from glpea_io.readers.parsers.months import ORDERS, DateParts, month_name, readings

DAY = timedelta(1)
_REMEDY = message("Write the month like 2024-03.")
ParsedDates = dict[Value, DateParts]


class Dates:
    """Each value of `places` ends up in `read` or in `faults`."""

    def __init__(self, places: dict[Value, CellAddress], from_1904: bool, report: Report) -> None:
        self.places, self.report = places, report
        self.read: ParsedDates = {}
        self.faults: dict[Value, Unusable] = {}
        cells = {value: readings(value) for value in places}
        self.forms = {form for cell in cells.values() for form in cell}
        for value, cell in cells.items():
            if isinstance(value, Unusable):
                self.faults[value] = value
            elif not cell or ("count" in cell and self.forms - {"count", "name"}):
                what = message("{text} among calendar months", text=quote(value))
                self.faults[value] = Unusable(what if cell else quote(value), _REMEDY)
            elif "serial" in cell and from_1904:
                self.read[value] = DateParts.of(cell["serial"].moment + 1462 * DAY)
            else:
                self.read[value] = next(iter(cell.values()))
        if "ym.10" in self.forms:
            self._tenths(cells)
        for orders in ({"ym", "my"}, {"dmy", "mdy", "ymd"}):
            self._order({value: cell for value, cell in cells.items() if cell.keys() & orders})
        self._undo_excel()
        self._undo_utc()
        odd = (v for v in self.read if cells[v].keys() & {"short year", "serial", "unix", "ym.10"})
        if (example := next(odd, None)) and example not in self.faults:
            month = month_name(self.read[example].number)
            report.note(message("{text} was read as {month}.", text=quote(example), month=month))

    def _unclear(self, value: Value, ways: Iterable[DateParts]) -> None:
        months = either([*dict.fromkeys(month_name(way.number) for way in ways)])
        what = message("{text}, which may be {months}", text=quote(value), months=months)
        self.faults[value] = Unusable(what, _REMEDY)

    def _tenths(self, cells: dict[Value, dict[str, DateParts]]) -> None:
        """Excel keeps `2024.10` as 2024.1, which is October only if January is `2024.01`."""
        others = " ".join(map(label, cells)) + " "
        is_october = re.search(r"\.0\d ", others) and not re.search(r"\.[2-9] ", others)
        for value in [value for value, cell in cells.items() if "ym.10" in cell]:
            self.read[value] = cells[value]["ym.10"]
            if not is_october:
                self._unclear(value, cells[value].values())
            cells[value] = {"ym.10": self.read[value]}

    def _order(self, cells: dict[Value, dict[str, DateParts]]) -> None:
        """Settle whether the day, the month or the year comes first."""
        ambiguous = [v for v, cell in cells.items() if len({r.number for r in cell.values()}) > 1]
        # A year of four digits in front is never ambiguous, and says nothing of other cells.
        evidence = [c for v, c in cells.items() if not re.match(r"\d{4}", label(v))]
        if not ambiguous or not evidence:
            return
        orders = _likeliest([o for o in ORDERS if all(o in c for c in evidence)], evidence)
        if len({tuple(cell[order].number for cell in evidence) for order in orders}) > 1:
            value = next(v for v in ambiguous if len({cells[v][o].number for o in orders}) > 1)
            ways = {o: labelled(month_name(cells[value][o].number), ORDERS[o]) for o in orders}
            text = message("{x} can be read in several ways. Which is it?", x=quote(value))
            orders = [self.report.ask("dates", text, ways, self.places[value])]
        for value in ambiguous:
            if orders and orders[0] in cells[value]:
                self.read[value] = cells[value][orders[0]]
                self.report.note(message("Dates were read in the order {x}.", x=ORDERS[orders[0]]))
            else:
                self._unclear(value, cells[value].values())

    def _undo_excel(self) -> None:
        """Excel in another language takes 1/2/2024 for 2 January, and Jan-24 for 24 January."""
        dates: ParsedDates = {v: r for v, r in self.read.items() if isinstance(v, date)}
        if len(dates) < 12 or _once_each(dates.values()):
            return
        may_swap = all((r.day or 1) <= 12 for r in dates.values())
        other = {
            v: DateParts(year, day or 1, month) if may_swap else DateParts(2000 + (day or 1), month)
            for v, (year, month, day, *_) in dates.items()
        }
        # The dates that it could not swap stayed text.
        texts = {(r.day or 1) > 12 for v, r in self.read.items() if v not in dates}
        is_series = len({r.number for r in other.values()}) == len(dates)
        is_series &= _unbroken(other.values())
        value = next((v for v in dates if dates[v].number != other[v].number), None)
        if value and (is_series or (may_swap and texts == {True})):
            text = message(
                "Excel may have changed {x} as it was typed. Which month is it?", x=quote(value)
            )
            ways = {"changed": month_name(other[value].number)}
            ways["kept"] = month_name(dates[value].number)
            if self.report.ask("excel", text, ways, self.places[value]) == "changed":
                self.read |= other

    def _undo_utc(self) -> None:
        """East of Greenwich, midnight on the 1st is stamped in UTC on the day before."""
        stamps = {v: r for v, r in self.read.items() if r.day and r.year}
        late = {v: r for v, r in stamps.items() if r.minute >= 600 and r.minute % 15 == 0}
        ends = [
            v for v in sorted(late, key=lambda v: late[v][:3]) if (late[v].moment + DAY).day == 1
        ]
        minutes = [r.minute or 1440 for r in stamps.values()]
        zones = {r.zone for r in late.values()}
        may_be_utc = zones == {"utc"} or (zones == {""} and len(ends) == len(late))
        if ends and may_be_utc and max(minutes) - min(minutes) <= 60:  # Summer time moves them.
            first = late[ends[0]]
            ways = {"local": month_name(first.number), "utc": month_name(first.number + 1)}
            x, place = quote(ends[0]), self.places[ends[0]]
            text = message("{x} may be local time, or midnight in UTC. Which month is it?", x=x)
            is_plain = first.zone and first.minute > 720 and "stamps" not in self.report.answers
            is_plain = is_plain and first[:3] == min(r[:3] for r in late.values())
            if is_plain or self.report.ask("stamps", text, ways, place) == "utc":
                self.read |= {v: DateParts.of(r.moment.date() + DAY) for v, r in late.items()}
                self.report.note(
                    message("{x} is midnight stamped in UTC: {y}.", x=x, y=ways["utc"])
                )
        elif any(r.zone == "utc" and r.minute for r in stamps.values()):
            if all(r.day == 1 and r.minute % 30 == 29 for r in stamps.values()):
                self.read |= {v: DateParts.of(r.moment - DAY) for v, r in stamps.items()}
                self.report.note(message("The last minute of each month is stamped in UTC."))
            else:
                self.report.note(
                    message("Times in UTC were taken to be on the day that they name.")
                )


def _once_each(series: Collection[DateParts]) -> bool:
    return len({reading.number for reading in series}) == len({reading[:3] for reading in series})


def _unbroken(series: Collection[DateParts]) -> bool:
    months = {reading.number for reading in series}
    return max(months) - min(months) < len(months)


def _likeliest(orders: list[str], cells: list[dict[str, DateParts]]) -> list[str]:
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
