"""Numbers, also those stored as text. The whole column decides what `1,234` means."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from glpea_core.files.formats.cells import Unusable, Value
from glpea_core.files.parsers.units import fits, fold, parse_unit
from glpea_core.files.report import quote

_BLANK = re.compile(r"[-–—/]+|n/?a|nan|null|none|无")
_NUMERAL = re.compile(r"([$€£¥]?) ?([-+]?[.,]?\d(?:[\d.,' ]*\d)?\.?(?:e[-+]?\d+)?) ?(.*)")
_STYLES = {
    mark: re.compile(
        rf"[-+]?(\d*|[1-9]\d{{0,2}}([{group}' ]\d{{2,3}})*[{group}' ]\d{{3}})"
        rf"([{mark}]\d*)?(e[-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
_PLAIN = re.compile(r"[0-9]+(\.[0-9]+)?")


def is_blank(value: Value) -> bool:
    """Empty, or a word for it such as `-` or `n/a`."""
    return value is None or (isinstance(value, str) and bool(_BLANK.fullmatch(fold(value))))


def _split(text: str) -> tuple[str, str] | None:
    """The numeral in a cell, and the unit beside it."""
    if _PLAIN.fullmatch(text):
        return text, ""
    plain = fold(text[:100]).lstrip("'").replace("−", "-").replace("’", "'").replace("\u200b", "")
    found = _NUMERAL.fullmatch(re.sub(r"^\((.*)\)$", r"-\1", plain))
    return (found[2], found[3] or found[1]) if found else None


def is_number(value: Value) -> bool:
    if not isinstance(value, str):
        return isinstance(value, float)
    parts = _split(value)
    return parts is not None and (not parts[1] or parse_unit(parts[1]) is not None)


def _marks(numeral: str) -> str:
    """The decimal marks with which a numeral can be read."""
    return "".join(mark for mark, style in _STYLES.items() if style.fullmatch(numeral))


def _proven(values: Iterable[Value]) -> set[str]:
    """The decimal marks that some of the values leave no doubt about."""
    numerals = (_split(value) for value in values if isinstance(value, str))
    return {_marks(parts[0]) for parts in numerals if parts} & {".", ","}


class Numerals:
    """Reads the columns of one table, which are witnesses for each other."""

    def __init__(self, columns: Sequence[Sequence[Value]], delimiter: str) -> None:
        self.columns, self.delimiter = columns, delimiter
        self.assumed: list[str] = []

    @cached_property
    def _table_marks(self) -> set[str]:
        return _proven(value for column in self.columns for value in column)

    def read(self, column: Sequence[Value], quantity: str, size: float) -> list[float | Unusable]:
        """NaN for a blank. A cell may name its unit, if that is of the column's `size`."""
        marks = _proven(column)
        numbers: list[float | Unusable] = []
        whole = any(isinstance(v, str) and len(v) == 3 and v.isdecimal() for v in column)
        for value in column:
            if isinstance(value, str) and (parts := _split(value)):
                unit = parts[1] and parse_unit(parts[1])
                if not parts[1] or (unit and unit.size == size and fits(unit, quantity)):
                    numbers.append(self._number(parts[0], marks, whole))
                    continue
            if isinstance(value, float | Unusable):
                numbers.append(value)
            elif is_blank(value):
                numbers.append(math.nan)
            else:
                remedy = "Enter a plain number, with any unit in the header."
                numbers.append(Unusable(quote(value), remedy))
        return numbers

    def _number(self, numeral: str, proven: set[str], whole: bool) -> float | Unusable:
        if numeral.isdecimal():
            return float(numeral)
        marks = _marks(numeral)
        if len(marks) == 2 and re.search("[.,]", numeral):
            marks = self._settle(numeral, proven or self._table_marks, whole)
            if not marks:
                small, large = numeral.replace(",", "."), re.sub("[.,]", "", numeral)
                remedy = f"Write {small}0 or {large}, whichever is meant."
                return Unusable(
                    f"{quote(numeral)}, whose mark may be for decimals or thousands", remedy
                )
        if not marks:
            return Unusable(quote(numeral), "Enter a plain number.")
        return float(re.sub(rf"[^\de+\-{marks[0]}]", "", numeral).replace(",", "."))

    def _settle(self, numeral: str, proven: set[str], whole: bool) -> str:
        """The decimal mark of `1.234` or `1,234`. Beside a `whole` 987, either may be 1234."""
        if proven:
            return next(iter(proven)) if len(proven) == 1 else ""
        if self.delimiter == "," and "." in numeral:
            return "."
        if self.delimiter == "," or ("." in numeral and self.delimiter != ";" and not whole):
            self.assumed.append(numeral)
            return "."
        return ""


def parse_number(text: str) -> float | None:
    """One typed or pasted number, with either decimal mark. None if it is none, or in doubt."""
    (number,) = Numerals([[text.strip()]], "").read([text.strip()], "", 1)
    return number if isinstance(number, float) and math.isfinite(number) else None
