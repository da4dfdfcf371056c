"""A sheet as plain values, whatever file it came from."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property


@dataclass(frozen=True)
class Unusable:
    """A cell that must not pass for a number or for empty: an error, say, or a percentage."""

    what: str
    remedy: str = "Enter a plain value."

    def __str__(self) -> str:
        return self.what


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

    @cached_property
    def rows(self) -> Rows:
        """From cell A1, all of one length. Text is trimmed, and an empty cell is None."""
        return self.load()


def label(value: Value) -> str:
    """A cell as a name: the number 7 is furnace `7`, not `7.0`."""
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)
