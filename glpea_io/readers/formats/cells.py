"""A sheet as plain values, whatever file it came from."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property, lru_cache
from typing import NamedTuple

from glpea_core.messages import in_context, message


@dataclass(frozen=True)
class Unusable:
    """A cell that must not pass for a number or for empty: an error, say, or a percentage."""

    what: str
    remedy: str = message("Enter a plain value.")
    share: float | None = None
    """Of a percentage: 0.8 for 80%."""

    def __str__(self) -> str:
        return self.what


EMPTY = Unusable(in_context("cell", "empty"), message("Fill it in, or delete the row."))
ERROR = Unusable(message("an error value"), message("Mend the formula, or type the value."))
UNSAVED = Unusable(
    message("a formula without a saved value"), message("Open the file in Excel and save it again.")
)
PERCENT = Unusable(
    message("a percentage"), message("Enter the amount itself, and format the cell as a number.")
)


class Style(NamedTuple):
    """How a number is shown: divided by `scale`, beside the text `unit`."""

    unit: str
    scale: float = 1.0


class Styled(float):
    """A number whose cell says more than its value."""

    __slots__ = ("style",)
    style: Style

    @classmethod
    def of(cls, value: float, style: Style) -> "Styled":
        number = cls(value)
        number.style = style
        return number


class Merged(float):
    """A number in a merged range, outside its first cell."""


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
    struck: set[int] = field(default_factory=set)
    filtered: set[int] = field(default_factory=set)
    """The rows that are struck through, and that a filter hides. Known once `rows` is."""

    @cached_property
    def rows(self) -> Rows:
        """From cell A1, all of one length. Text is trimmed, and an empty cell is None."""
        return self.load()


def label(value: Value) -> str:
    """A cell as a name: the number 7 is furnace `7`, not `7.0`."""
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)


def padded(rows: Rows) -> Rows:
    width = max(map(len, rows), default=0)
    return [row if len(row) == width else row + [None] * (width - len(row)) for row in rows]


def marked(value: Value, mark: Style | Unusable | None) -> Value:
    """A cell's value under what its format or its formula says."""
    if value is None and mark:
        return ERROR if mark is ERROR else UNSAVED  # Only a formula leaves a marked cell empty.
    if not isinstance(value, float) or mark in (None, UNSAVED):
        return ERROR if mark is ERROR else value
    if isinstance(mark, Style):
        return Styled.of(value, mark)
    return replace(PERCENT, share=value) if mark is PERCENT else mark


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
