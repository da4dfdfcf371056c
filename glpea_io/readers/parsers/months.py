"""Months as people write them. A month is a number here: 12 × year + 0 for January."""

import re
import unicodedata
from collections.abc import Collection
from datetime import date, datetime, timedelta
from functools import cache, lru_cache
from typing import NamedTuple

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.months import is_month, month_label
from glpea_io.readers import limits
from glpea_io.readers.formats.cells import Unusable, Value, label
from glpea_io.readers.parsers.names import in_digits
from glpea_io.readers.parsers.units import fold

ORDERS = {
    "dmy": message("day, month, year"),
    "mdy": message("month, day, year"),
    "ymd": message("year, month, day"),
    "ym": message("year, month"),
    "my": message("month, year"),
}
_NAMES = "january february march april may june july august september october november december"
_ENGLISH = {name[:size]: n for n, name in enumerate(_NAMES.split(), 1) for size in (3, 9)}
_LANGUAGES = "de de_AT fr es pt it nl nb sv da is fi pl cs sk hu ro tr ru uk kk el id ms"
_TIME = r"[t ](\d\d?):(\d\d)(?::\d\d(?:\.\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$"
_YEAR = (
    r"(?<![\d.:/-])(fy ?|(?=19|20|21))(\d{4}|(?<=[y ])\d\d)(?:[/–-](\d{4}|\d\d))?(?![\d:/-]|\.\d)"
)
_FISCAL = r"\bfy|fiscal|financial|geschäftsjahr|财"
_LONGER = (
    r"(fy ?)?(\d{2,4}(/\d\d)?年?[ /-]?)?([qht][1-4]|[1-4][qh]|(quarter|qtr|quartal) ?[1-4]"
    r"|[1-4](st|nd|rd|th|\.) (quarter|qtr|quartal|half)|第?[一二三四1-4]季度?|[上下]半年|1-\d+月)"
    r"([ /'-]*(fy ?)?\d{2,4})?|(fy ?|year )?(19|20)\d\d(年度?|/\d\d)?|fy ?\d\d|(full )?year"
    r"|(week|wk|kw|w) ?\d+|第.周|jan\w* ?[-–] ?[a-z]{3,9}( \d{2,4})?"
)


class Start(NamedTuple):
    """What month number 1 means, and whether the user said so."""

    month: int
    given: bool

    @classmethod
    def of(cls, start: str | None, default: str) -> "Start":
        if start is not None and not is_month(start):
            text = message(
                "The first month must be written like 2024-03, not '{text}'.", text=start
            )
            raise InputError(text)
        return cls(month_number(start or default), start is not None)


def month_number(month: str) -> int:
    return 12 * int(month[:4]) + int(month[5:]) - 1


def month_text(number: int) -> str:
    return f"{number // 12}-{number % 12 + 1:02}"


def month_name(number: int) -> str:
    return month_label(month_text(number))


def month_span(numbers: Collection[int]) -> str:
    first, last = month_name(min(numbers)), month_name(max(numbers))
    return first if first == last else message("{first} to {last}", first=first, last=last)


class Year(NamedTuple):
    number: int
    fiscal: bool = False
    split: bool = False
    """Written with both its calendar years, as 2023/24. `number` is the first."""


@lru_cache(maxsize=4096)
def split_year(text: str, header: str = "") -> tuple[Year | None, str]:
    """The one year in a text, and the rest of it. The `header` above it may call it fiscal."""
    found = list(re.finditer(f"(?:{_YEAR})(?:年度?|财年)?", text[:300], re.I))
    if len({each[2] for each in found}) != 1:
        return None, text
    number, second = int(found[0][2]) + (2000 if len(found[0][2]) == 2 else 0), found[0][3]
    if not 1900 <= number < 2200 or (second and int(second) % 100 != (number + 1) % 100):
        return None, text
    fiscal = bool(second or re.search(_FISCAL, fold(f"{text} {header}")))
    return Year(number, fiscal, bool(second)), text.replace(found[0][0], "").strip()


class DateParts(NamedTuple):
    """One way to read a cell. Without a year, `month` is a count or a month of any year."""

    year: int | None
    month: int
    day: int | None = None
    minute: int = 0
    zone: str = ""

    @classmethod
    def of(cls, day: date, zone: str = "") -> "DateParts":
        minute = 60 * day.hour + day.minute if isinstance(day, datetime) else 0
        return cls(day.year, day.month, day.day, minute, zone)

    @property
    def number(self) -> int:
        return 12 * (self.year or 0) + self.month - 1

    @property
    def moment(self) -> datetime:
        first = datetime(self.year or 2000, self.month, 1)
        return first + timedelta((self.day or 1) - 1, minutes=self.minute)


def looks_like_month(value: Value) -> bool:
    return bool(readings(split_range(value)[0]))


def is_calendar_month(value: Value) -> bool:
    """A month that could not as well be a figure."""
    is_figure = re.fullmatch(r"(?!0\d\d?\.\d{4}$)[mp]?\d+([.,]\d+)?", label(value), re.I)
    return not is_figure and looks_like_month(value)


def is_plain_month(value: Value) -> bool:
    """One that could not be a name either, as `Mars` could."""
    text = fold(label(value)[:60])
    return (text in _ENGLISH or bool(re.search(r"\d|月", text))) and is_calendar_month(value)


def is_other_period(value: Value) -> bool:
    """A week, a quarter, a half or a whole year: what a subtotal is for."""
    return not looks_like_month(value) and bool(re.fullmatch(_LONGER, fold(label(value)[:40])))


@lru_cache(maxsize=4096)
def split_range(value: Value) -> tuple[Value, Value]:
    """`1.3.2024 - 31.3.2024` as its two ends. Any other cell has no second."""
    ends = re.split(r" (?:[-–]|to|bis) | ?[~～至] ?", value[:80]) if isinstance(value, str) else []
    is_range = len(ends) == 2 and all(r.day for end in ends for r in readings(end).values())
    return (ends[0], ends[1]) if is_range and all(map(readings, ends)) else (value, None)


@lru_cache(maxsize=4096)
def readings(value: Value) -> dict[str, DateParts]:
    """Every way to read a cell, by the order of its parts or the name of its form."""
    if isinstance(value, date):
        return {"date": DateParts.of(value)} if 1900 < value.year < 2200 else {}
    if value is None or isinstance(value, Unusable):
        return {}
    text = fold(label(value)[:60]).strip("' \u200b")
    # A ledger writes its periods `003.2024`, `2024/003`, `2024003` or `P03 2024`.
    text = re.sub(r"^(?:0(?=\d\d\D)|p(?=\d))(\d\d?)[ ./-](\d{4})$", r"\2-\1", text)
    text = re.sub(
        r"^((?:19|20)\d\d)(?:[ ./-]?p|[ /-]?0(?=\d\d)|\.0(?=\d\d))(\d\d?)$", r"\1-\2", text
    )
    if time := re.search(_TIME, text):
        hour = int(time[1]) % 12 + (12 if time[3] == "pm" else 0) if time[3] else int(time[1])
        zone = "utc" if re.fullmatch(r"z|utc|gmt|.[0:]+", time[4] or "") else time[4] or ""
        day = readings(text[: time.start()])
        return {k: r._replace(minute=60 * hour + int(time[2]), zone=zone) for k, r in day.items()}
    if found := re.fullmatch(r"(?:[mp]|month |period |第)?(\d+)(?:[.,]0+)?(?:个?月)?", text):
        if text[0].isdecimal() and text.endswith("月"):
            return {"name": DateParts(None, int(found[1]))} if 1 <= int(found[1]) <= 12 else {}
        return _number(found[1])
    if re.fullmatch(r"\d{5}\.\d+", text):
        return _number(text)
    if isinstance(value, float) and re.fullmatch(r"\d{4}\.1", text):
        return {"ym": DateParts(int(value), 1), "ym.10": DateParts(int(value), 10)}
    return _named(text) if re.search(r"[^\W\d_]{3}|[年月년월]", text) else _parted(text)


def _number(digits: str) -> dict[str, DateParts]:
    number = float(digits)
    if 1 <= number <= limits.MONTHS:
        return {"count": DateParts(None, int(number))}
    if 20_000 < number < 80_000:
        return {"serial": DateParts.of(datetime(1899, 12, 30) + timedelta(number, 0.5))}
    if len(digits) in (10, 13) and digits[0] == "1":
        return {"unix": DateParts.of(datetime(1970, 1, 1) + timedelta(0, int(digits[:10])), "utc")}
    parts = [digits[:4], digits[4:6], digits[6:]]
    return _parted(" ".join(parts).strip()) if len(digits) in (6, 8) else {}


def _parted(text: str) -> dict[str, DateParts]:
    """`2024-03`, `31.03.2024`, `3/24`."""
    parts = re.split(r" ?[-–/._m] ?| ", text.rstrip("."))
    found = {
        order: _valid(**dict(zip(order, parts, strict=True)))
        for order in ORDERS
        if len(order) == len(parts) and all(part.isdecimal() for part in parts)
    }
    return {order: reading for order, reading in found.items() if reading}


def _named(text: str) -> dict[str, DateParts]:
    """`Mar-24`, `31 March 2024`, `fev/24`, `2024年3月`, `三月`."""
    eastern = r"(?:(\d+) ?[年년])? ?(\d+) ?(?:[月월期]份?(?: ?(\d+) ?[日일])?)?"
    if found := re.fullmatch(eastern, in_digits(text)):
        year, month, day = found.groups()
    else:
        weekday = r"\b(mon|tue|wed|thu|fri|sat|sun)(\w*day)?\b"
        text = re.sub(rf"(?<=\d)(st|nd|rd|th|er)\b|{weekday}|\b(del?|of|г)\b", "", text)
        words, numbers = re.findall(r"[^\W\d_]+", text), re.findall(r"\d+", text)
        if len(words) != 1 or len(numbers) > 2 or len(words[0]) > 12:
            return {}
        month = _ENGLISH.get(words[0]) or _month_names().get(_plain(words[0]), 0)
        year = max(reversed(numbers), key=len, default=None)
        day = numbers[numbers.index(year) - 1] if year and len(numbers) == 2 else None
    if not str(month).isdecimal() or not 1 <= int(month) <= 12:
        return {}
    if not year:
        return {"name": DateParts(None, int(month), int(day) if day else None)}
    reading = _valid(year, str(month), day)
    return {"date" if len(year) == 4 else "short year": reading} if reading else {}


def _plain(word: str) -> str:
    return re.sub(r"[\u0300-\u036f.]", "", unicodedata.normalize("NFD", fold(word)))


@cache
def _month_names() -> dict[str, int]:
    """Full and short names, but none that means different months in two languages."""
    from babel.dates import get_month_names

    found: dict[str, set[int]] = {"sept": {9}, "mrz": {3}}
    for language in _LANGUAGES.split():
        for width in ("wide", "abbreviated"):
            for context in ("format", "stand-alone"):
                for month, name in get_month_names(width, context, language).items():
                    found.setdefault(_plain(name), set()).add(month)
    return {name: min(months) for name, months in found.items() if len(months) == 1}


def _valid(y: str, m: str, d: str | None = None) -> DateParts | None:
    year = int(y) + (0 if len(y) == 4 else 1900 if int(y) >= 70 else 2000)
    if len(y) not in (2, 4) or not 1900 <= year < 2200 or len(m) > 2 or len(d or "") > 2:
        return None
    is_valid = 1 <= int(m) <= 12 and 1 <= int(d or 1) <= 31
    return DateParts(year, int(m), int(d) if d else None) if is_valid else None
