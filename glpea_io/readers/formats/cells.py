"""A sheet as plain values, whatever file it came from."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from typing import NamedTuple


@dataclass(frozen=True)
class Unusable:
    """A cell that must not pass for a number or for empty: an error, say, or a percentage."""

    what: str
    remedy: str = "Enter a plain value."

    def __str__(self) -> str:
        return self.what


EMPTY = Unusable("empty", "Fill it in, or delete the row.")
ERROR = Unusable("an error value", "Mend the formula, or type the value.")
UNSAVED = Unusable("a formula without a saved value", "Open the file in Excel and save it again.")
PERCENT = Unusable("a percentage", "Enter the amount itself, and format the cell as a number.")


class Style(NamedTuple):
    """How a number is shown: divided by `scale`, beside the text `unit`."""

    unit: str
    scale: float = 1.0


class Styled(float):
    """A number whose cell says more than its value."""

    __slots__ = ("style",)
    style: Style


Value = str | float | date | Unusable | None
Rows = list[list[Value]]


@dataclass
class Sheet:
    """Loaded on first use, so that a large sheet which no reader wants costs nothing."""

    name: str
    load: Callable[[], Rows]
    hidden: bool = False
    delimiter: str = ""
    """Of a text file: a hint of how it writes decimals."""
    from_1904: bool = False
    """Whether a day's number counts from 1904, as in Excel for the Mac."""

    @cached_property
    def rows(self) -> Rows:
        """From cell A1, all of one length. Text is trimmed, and an empty cell is None."""
        return self.load()


def label(value: Value) -> str:
    """A cell as a name: the number 7 is furnace `7`, not `7.0`."""
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)


def marked(value: Value, mark: Style | Unusable | None) -> Value:
    """A cell's value under what its format or its formula says."""
    if value is None and mark:
        return ERROR if mark is ERROR else UNSAVED  # Only a formula leaves a marked cell empty.
    if not isinstance(value, float) or mark in (None, UNSAVED):
        return ERROR if mark is ERROR else value
    if not isinstance(mark, Style):
        return mark
    number = Styled(value)
    number.style = mark
    return number


@lru_cache(maxsize=256)
def style_of(code: str) -> Style | Unusable | None:
    """What a number format such as `#,##0.0,"kt"` does to the meaning of a cell."""
    code = re.sub(r"\[[^\]]*\]|[_*].|General", "", code[:200].split(";")[0])
    # In `0\.0,` the point is mere text, which shows tens of thousands.
    point = re.search(r'(?<=[0#])(?:[\\!]\.|"\.")([0#]+)', code)
    code = code.replace(point[0], point[1]) if point else code
    literal = r'"([^"]*)"|\\(.)|([^\0-\x7f]+|t\b)'
    unit = "".join(map("".join, re.findall(literal, code))).strip(" ()-+")
    digits = re.sub(literal, "", code)
    if "%" in digits or digits == "Percent":
        return PERCENT
    commas = sum(map(len, re.findall(r"(?<=[0#?.]),+(?![,0#?])", digits)))
    scale = 1e3 ** min(commas, 5) * 10 ** min(len(point[1]) if point else 0, 9)
    return Style(unit, scale) if unit or scale != 1 else None
