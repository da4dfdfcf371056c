"""One figure for a quantity, a month and a furnace."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from glpea_core.messages import message
from glpea_core.model.formatting import furnace_name, paragraph
from glpea_io.readers.diagnostics import CellAddress, Report
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.parsers.months import month_name
from glpea_io.readers.records.entries import Entry
from glpea_io.readers.request import SUMMED


class MonthlyValue(NamedTuple):
    quantity: str
    month: int | None
    furnace: str | None
    value: float
    """NaN if the cell is blank, and infinite if it was reported as unusable."""
    place: CellAddress
    stopped: bool = False
    parts: int = 1
    """How many entries it was made of."""

    @classmethod
    def of(cls, e: Entry) -> "MonthlyValue":
        return cls(e.origin.quantity, e.month, e.furnace, e.value, e.place, e.stopped)

    def __str__(self) -> str:
        name, furnace = name_of(self.quantity), furnace_name(self.furnace or "")
        if furnace:
            name = message("{name} of furnace {furnace}", name=name, furnace=furnace)
        month = self.month and month_name(self.month)
        return message("{name} in {month}", name=name, month=month) if month else name


def where(month: int, furnace: str | None) -> str:
    when, name = month_name(month), furnace_name(furnace or "")
    return message("{furnace} in {month}", furnace=name, month=when) if name else when


Grid = dict[tuple[int | None, str | None], MonthlyValue]
Grids = defaultdict[str, Grid]
_WAYS = {
    "add": message("Add them up"),
    "last": message("Keep the last"),
    "first": message("Keep the first"),
}


def agreed(
    values: Sequence[MonthlyValue], report: Report, differ: str = "", rare: bool = True
) -> MonthlyValue:
    """One of several figures for the same thing. Unless they are equal, the user says which.

    Nor are rows the same that `differ` in some columns. `rare` ones are likely to be corrections.
    """
    first, *others = [each for each in values if not math.isnan(each.value)] or values[:1]
    for other in others:
        if math.inf in (first.value, other.value):
            return first._replace(value=math.inf)
        slack = 2e-3 if first.parts + other.parts > 2 else 1e-9  # A sum beside its rounded total.
        if differ or not math.isclose(first.value, other.value, rel_tol=slack):
            text: str = message(
                "The {name} is {value:,.10g} here, and {first:,.10g} in {cell}. What is to be done "
                "with such duplicates?",
                name=str(other), cell=str(first.place), value=other.value, first=first.value,
            )  # fmt: skip
            if differ:
                text = paragraph(text, message("Their rows differ in {columns}.", columns=differ))
            order = ["last", "first", "add"] if rare else ["add", "last", "first"]
            ways = {x: _WAYS[x] for x in order if x != "add" or first.quantity in SUMMED}
            key = "repeats" if report.answers.get("repeats", "first") in ways else "values"
            if (answer := report.ask(key, text, ways, other.place)) == "add":
                return first._replace(value=first.value + sum(each.value for each in others))
            return first if answer == "first" else others[-1]
    return first
