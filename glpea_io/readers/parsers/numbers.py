"""Numbers, also those stored as text. The whole column decides what `1,234` means."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache

from glpea_core.messages import message
from glpea_io.readers.diagnostics import quote
from glpea_io.readers.formats.cells import Style, Styled, Unusable, Value
from glpea_io.readers.parsers.units import fold, parse_unit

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
_SURE = re.compile(r"[0-9]+(\.([0-9]{1,2}|[0-9]{4,}))?")
_REMEDY = message("Enter a plain number, with any unit in the header.")
_SHAPE = str.maketrans("23456789", "11111111")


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


@lru_cache(maxsize=4096)
def _marks(numeral: str) -> str:
    """The decimal marks with which a numeral can be read."""
    return "".join(mark for mark, style in _STYLES.items() if style.fullmatch(numeral))


def _proven(values: Iterable[Value]) -> set[str]:
    """The decimal marks that some of the values leave no doubt about."""
    numerals = (_split(value) for value in set(values) if isinstance(value, str))
    shapes = {parts[0].translate(_SHAPE) for parts in numerals if parts}
    return set(map(_marks, shapes)) & {".", ","}


class Numerals:
    """Reads the columns of one table, each of which is evidence for the others."""

    def __init__(self, columns: Sequence[Sequence[Value]], delimiter: str = "") -> None:
        self.columns, self.delimiter = columns, delimiter
        self.assumed: list[str] = []

    @cached_property
    def _table_marks(self) -> set[str]:
        return _proven(value for column in self.columns for value in column)

    def read(
        self,
        column: Sequence[Value],
        ask: Callable[[int], str] = lambda row: "",
        large: bool = False,
    ) -> list[float | Unusable]:
        """NaN for a blank. A number keeps any unit that is written beside it as its style.

        `ask` gives the decimal mark of the numeral in a row, if nothing else settles it. It is
        asked sooner about figures that are likely to be `large`.
        """
        settled: dict[bool, str] = {}

        def number(value: Value) -> float | Unusable:
            if isinstance(value, str) and _SURE.fullmatch(value):
                return float(value)
            numeral, unit = (isinstance(value, str) and _split(value)) or ("", "")
            marks = numeral and (not unit or parse_unit(unit)) and _marks(numeral.translate(_SHAPE))
            if marks == ".," and ("." in numeral or "," in numeral):
                if (sign := "." in numeral) not in settled:
                    settled[sign] = self._settle(numeral, column, large) or ask(column.index(value))
                marks = settled[sign]
            if not marks:
                return math.nan if is_blank(value) else Unusable(quote(value), _REMEDY)
            found = float(re.sub(rf"[^\de+\-{marks[0]}]", "", numeral).replace(",", "."))
            return Styled.of(found, Style(unit)) if unit else found

        known = {x: number(x) for x in dict.fromkeys(column) if not isinstance(x, float | Unusable)}
        return [*map(known.get, column, column)]  # type: ignore[arg-type, list-item]

    def _settle(self, numeral: str, column: Sequence[Value], large: bool) -> str:
        """The decimal mark of `1.234` or `1,234`. Beside a whole 987, either may be 1234."""
        own = _proven(column)
        proven, has_point = own or self._table_marks, "." in numeral
        whole = (v for v in column if isinstance(v, str) and len(v) == 3 and v.isdecimal())
        if len(proven) > 1 or (has_point and not own and proven != {","} and any(whole)):
            return ""
        if not proven and (large or self.delimiter == ";" if has_point else self.delimiter != ","):
            return ""
        if not proven or (large and has_point and not own and proven == {"."}):
            self.assumed.append(numeral)
        return min(proven, default=".")


def parse_number(text: str) -> float | None:
    """One typed or pasted number, with either decimal mark. None if it is none, or in doubt."""
    (number,) = Numerals([[text.strip()]]).read([text.strip()])
    unit = parse_unit(number.style.unit) if isinstance(number, Styled) else None
    if unit and (unit.size != 1 or unit.kind not in ("mass", "mass/month")):
        return None
    return float(number) if isinstance(number, float) and math.isfinite(number) else None
