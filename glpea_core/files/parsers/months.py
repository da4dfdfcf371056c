"""Months as people write them. A month is a number here: 12 × year + 0 for January."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from glpea_core.errors import InputError
from glpea_core.files import limits
from glpea_core.files.formats.cells import Unusable, Value, label
from glpea_core.files.parsers.units import fold
from glpea_core.files.report import quote
from glpea_core.model.months import is_month, month_label

_CHINESE = ["一", "二", "三", "四", "五", "六", "七", "八", "九", "十", "十一", "十二"]
_TIME = r"[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|[+-]\d\d:?\d\d)?$"
_ORDERS = {
    "dmy": "day, month, year",
    "mdy": "month, day, year",
    "ymd": "year, month, day",
    "ym": "year, month",
    "my": "month, year",
}
_REMEDY = "Write the month like 2024-03."


class Start(NamedTuple):
    """What month number 1 means, and whether the user said so."""

    month: int
    given: bool

    @classmethod
    def of(cls, start: str | None, default: str) -> "Start":
        if start is not None and not is_month(start):
            raise InputError(f"The first month must be written like {default}, not {start!r}.")
        return cls(month_number(start or default), start is not None)


def month_number(month: str) -> int:
    return 12 * int(month[:4]) + int(month[5:]) - 1


def month_text(number: int) -> str:
    return f"{number // 12}-{number % 12 + 1:02}"


def month_name(number: int) -> str:
    return month_label(month_text(number))


class _Reading(NamedTuple):
    """One way to read a cell. Without a year, `month` is a count or a month of any year."""

    year: int | None
    month: int
    day: int = 1

    @property
    def number(self) -> int:
        return 12 * (self.year or 0) + self.month - 1


def looks_like_month(value: Value) -> bool:
    return bool(_readings(value))


@lru_cache(maxsize=4096)
def _readings(value: Value) -> dict[str, _Reading]:
    """Every way to read a cell, by the order of its parts or the name of its form."""
    if isinstance(value, date):
        return {"date": _Reading(value.year, value.month)} if 1900 < value.year < 2200 else {}
    if value is None or isinstance(value, Unusable):
        return {}
    text = re.sub(_TIME, "", fold(label(value)[:60])).strip("' \u200b")
    if found := re.fullmatch(r"(?:m|month |第)?(\d+)(?:[.,]0+)?(?:个?月)?", text):
        if text[0].isdecimal() and text.endswith("月"):
            return {"name": _Reading(None, int(found[1]))} if 1 <= int(found[1]) <= 12 else {}
        return _whole_number(found[1])
    if found := re.fullmatch(r"(\d{5})\.\d+", text):
        return _whole_number(found[1])
    if isinstance(value, float) and re.fullmatch(r"\d{4}\.1", text):
        return {"ym": _Reading(int(value), 1), "ym.10": _Reading(int(value), 10)}
    return _named(text) if re.search(r"[a-z]{3}|[一-十]+月|[年月]", text) else _parted(text)


def _whole_number(digits: str) -> dict[str, _Reading]:
    number = int(digits)
    if 1 <= number <= limits.MONTHS:
        return {"count": _Reading(None, number)}
    if len(digits) == 5 and 20_000 < number < 80_000:
        day = date(1899, 12, 30) + timedelta(number)
        return {"serial": _Reading(day.year, day.month)}
    parts = [digits[:4], digits[4:6], digits[6:]]
    return _parted(" ".join(parts).strip()) if len(digits) in (6, 8) else {}


def _parted(text: str) -> dict[str, _Reading]:
    """`2024-03`, `31.03.2024`, `3/24`."""
    parts = re.split(r" ?[-–/._m] ?| ", text.rstrip("."))
    readings = {
        order: _valid(**dict(zip(order, parts, strict=True)))
        for order in _ORDERS
        if len(order) == len(parts) and all(part.isdecimal() for part in parts)
    }
    return {order: reading for order, reading in readings.items() if reading}


def _named(text: str) -> dict[str, _Reading]:
    """`Mar-24`, `31 March 2024`, `2024年3月`, `三月`."""
    from dateutil.parser import parserinfo

    if found := re.fullmatch(
        r"(?:(\d+) ?年)? ?(\d+|[一二三四五六七八九十]+) ?(?:月份?(?: ?\d+ ?日)?)?", text
    ):
        month = _CHINESE.index(found[2]) + 1 if found[2] in _CHINESE else found[2]
        numbers = [found[1]] if found[1] else []
    else:
        text = re.sub(
            r"(?<=\d)(st|nd|rd|th)\b|\b(mon|tues|wednes|thurs|fri|satur|sun)day\b", "", text
        )
        words, numbers = re.findall(r"[^\W\d_]+", text), re.findall(r"\d+", text)
        month = parserinfo().month(words[0]) if len(words) == 1 else None
    if not str(month).isdecimal() or not 1 <= int(month) <= 12 or len(numbers) > 2:
        return {}
    if not numbers:
        return {"name": _Reading(None, int(month))}
    year = max(reversed(numbers), key=len)
    reading = _valid(year, str(month))
    return {"date" if len(year) == 4 else "short year": reading} if reading else {}


def _valid(y: str, m: str, d: str = "1") -> _Reading | None:
    year = int(y) + (0 if len(y) == 4 else 1900 if int(y) >= 70 else 2000)
    if len(y) not in (2, 4) or not 1900 <= year < 2200 or len(m) > 2 or len(d) > 2:
        return None
    return _Reading(year, int(m), int(d)) if 1 <= int(m) <= 12 and 1 <= int(d) <= 31 else None


def _likeliest_order(cells: list[dict[str, _Reading]]) -> str | None:
    """The order of day, month and year that makes the column a monthly series, if one does."""
    orders = [order for order in _ORDERS if all(order in cell for cell in cells)]
    series = {order: {cell[order] for cell in cells} for order in orders}

    def merit(order: str) -> tuple[bool, bool, bool]:
        months = {reading.number for reading in series[order]}
        once_each = len(months) == len(series[order])
        unbroken = max(months) - min(months) + 1 == len(months)
        at_the_edge = all(not 1 < reading.day < 28 for reading in series[order])
        return once_each, once_each and unbroken, len(months) > 1 and at_the_edge

    best = [order for order in orders if merit(order) == max(map(merit, orders))]
    outcomes = {tuple(cell[order].number for cell in cells) for order in best}
    return best[0] if len(outcomes) == 1 else None


class Months:
    """Reads one column of months. `notes` says what had to be assumed."""

    def __init__(self, values: Iterable[Value], start: Start, year: int | None) -> None:
        self.start, self.year = start, year
        self.notes: list[str] = []
        cells = {value: _readings(value) for value in dict.fromkeys(values)}
        self.chosen: dict[Value, _Reading | Unusable] = {}
        for size in (2, 3):
            self._choose_order(
                {v: c for v, c in cells.items() if any(o in c for o in _ORDERS if len(o) == size)}
            )
        forms = {form for cell in cells.values() for form in cell}
        for value, cell in cells.items():
            if "ym.10" in cell:
                self.chosen[value] = self._tenth(value, cell, list(cells))
            elif "count" in cell and forms - {"count", "name"}:
                self.chosen[value] = Unusable(f"{quote(value)} among calendar months", _REMEDY)
            elif value not in self.chosen:
                unread = value if isinstance(value, Unusable) else Unusable(quote(value), _REMEDY)
                self.chosen[value] = next(iter(cell.values()), unread)
        self.counted = "name" not in forms
        if any(c.month > 12 for c in self.chosen.values() if isinstance(c, _Reading)):
            self.year = None
        if short := next((v for v, cell in cells.items() if "short year" in cell), None):
            self._note_example(short)

    def _choose_order(self, cells: dict[Value, dict[str, _Reading]]) -> None:
        doubtful = [v for v, cell in cells.items() if len({r.number for r in cell.values()}) > 1]
        # A year of four digits in front is never in doubt, and says nothing of other cells.
        witnesses = [c for v, c in cells.items() if not re.match(r"\d{4}", label(v))]
        order = _likeliest_order(witnesses) if doubtful and witnesses else None
        for value in doubtful:
            if order in cells[value]:
                self.chosen[value] = cells[value][order]
            else:
                names = dict.fromkeys(month_name(r.number) for r in cells[value].values())
                what = f"{quote(value)}, which may be {' or '.join(names)}"
                self.chosen[value] = Unusable(what, _REMEDY)
        if order:
            self.notes.append(f"dates were read in the order {_ORDERS[order]}.")

    def _tenth(
        self, value: Value, cell: dict[str, _Reading], column: Sequence[Value]
    ) -> _Reading | Unusable:
        """Excel keeps `2024.10` as 2024.1, which is October only if January is `2024.01`."""
        others = " ".join(label(each) for each in column) + " "
        if re.search(r"\.0\d ", others) and not re.search(r"\.[2-9] ", others):
            self.notes.append(f"{quote(value)} was read as {month_name(cell['ym.10'].number)}.")
            return cell["ym.10"]
        return Unusable(f"{quote(value)}, which may be January or October", _REMEDY)

    def _note_example(self, value: Value) -> None:
        if isinstance(reading := self.chosen[value], _Reading):
            self.notes.append(f"{quote(value)} was read as {month_name(reading.number)}.")

    def read(self, value: Value, year: int | None = None) -> int | Unusable:
        """The month of a cell. `year` is that of its row, if the table has a column of years."""
        reading = self.chosen[value]
        if isinstance(reading, Unusable):
            return reading
        if reading.year:
            return reading.number
        if year:
            too_high = Unusable(quote(value), "Beside a year, enter a month from 1 to 12.")
            return 12 * year + reading.month - 1 if reading.month <= 12 else too_high
        first = 12 * self.year if self.year else self.start.month
        if not self.notes:
            self.notes.append(
                f"month 1 was taken to be {month_name(first)}."
                if self.counted
                else f"months without a year were taken to start from {month_name(first)}."
            )
        return first + (reading.month - 1 if self.counted else (reading.month - 1 - first) % 12)
