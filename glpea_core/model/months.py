"""Calendar months, written `2027-03`."""

import calendar
import re

from glpea_core.messages import Formatted

_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def is_month(text: object) -> bool:
    """Whether `text` is a month of the years 1900 to 2199, written `2027-03`."""
    pattern = r"(19|20|21)[0-9]{2}-(0[1-9]|1[0-2])"
    return isinstance(text, str) and re.fullmatch(pattern, text) is not None


def month_range(start: str, count: int) -> tuple[str, ...]:
    """`count` months in a row, from `start`."""
    first = int(start[:4]) * 12 + int(start[5:]) - 1
    return tuple(f"{n // 12}-{n % 12 + 1:02}" for n in range(first, first + count))


def month_label(month: str) -> str:
    """`2027-03` as people read it: `Mar 2027`."""
    return Formatted(f"{_NAMES[int(month[5:]) - 1]} {month[:4]}", "month", month, "yMMM")


def month_name(month: str) -> str:
    """Without its year: `Mar`."""
    return Formatted(_NAMES[int(month[5:]) - 1], "month", month, "MMM")


def days_in(month: str) -> int:
    return calendar.monthrange(int(month[:4]), int(month[5:]))[1]
