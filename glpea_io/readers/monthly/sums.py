"""One figure for each quantity, month and furnace."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import fmean, median
from typing import NamedTuple

from glpea_core.model.months import days_in
from glpea_io.readers.diagnostics import CellAddress, Report, grouped, some
from glpea_io.readers.formats.cells import ERROR
from glpea_io.readers.monthly.kinds import of_one_kind, of_one_version
from glpea_io.readers.monthly.running import from_running_totals
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.parsers.months import month_name, month_text
from glpea_io.readers.records.figures import SUMMED, Entry
from glpea_io.readers.request import Request

_WEIGHTS = {"factor": "production", "penalty": "demand", "power_price": "power_limit"}
"""The quantities of which a month has the mean of its parts, and what weights those."""


class MonthlyValue(NamedTuple):
    quantity: str
    month: int | None
    furnace: str | None
    value: float
    """NaN if the cell is blank, and infinite if it was reported as unusable."""
    place: CellAddress
    stopped: bool = False
    parts: int = 1
    """How many records it was made of."""

    @classmethod
    def of(cls, r: Entry) -> "MonthlyValue":
        return cls(r.origin.quantity, r.month, r.furnace, r.value, r.place, r.stopped)

    def __str__(self) -> str:
        furnace = f" of furnace {self.furnace}" if self.furnace else ""
        month = f" in {month_name(self.month)}" if self.month else ""
        return f"{name_of(self.quantity)}{furnace}{month}"


Grid = dict[tuple[int | None, str | None], MonthlyValue]
Grids = defaultdict[str, Grid]
Weights = dict[Hashable, float]


def by_month(records: Iterable[Entry], request: Request, report: Report) -> Grids:
    chosen = grouped(records, lambda r: r.origin.quantity)
    for quantity, found in chosen.items():
        found = of_one_kind(found, request, report)
        chosen[quantity] = from_running_totals(found, "co2" in request.quantities, report)
    grids: Grids = defaultdict(dict)
    for quantity, found in chosen.items():
        weights = _weights(quantity, chosen)
        found = [_sound(record, weights, report) if record.fault else record for record in found]
        groups = grouped(found, lambda r: (r.month, r.furnace))
        # In a table of one row a month, a second that differs only by a remark may be a correction.
        are_rare = sum(len(group) > 1 for group in groups.values()) < len(groups) / 4
        doubts = are_rare and quantity not in ("demand", "maintenance")
        grids[quantity] = {
            key: _figure(group, weights, doubts, report) for key, group in groups.items()
        }
        _note(found, report)
    _note_blanks(chosen, grids, report)
    return grids


def _rows(r: Entry) -> tuple[Hashable, Hashable]:
    """What ties a factor to its output: the row, or in another table the same labels."""
    return (r.place[:2], r.month, r.day, r.furnace, r.detail.parts), (
        r.month,
        r.day,
        r.furnace,
        r.detail.parts,
    )


def _weights(quantity: str, chosen: dict[str, list[Entry]]) -> Weights:
    if quantity == "factor" and "production" not in chosen:
        factors = {key: r.value for r in chosen[quantity] for key in _rows(r)}
        return {
            k: r.value / factors[k]
            for r in chosen.get("co2", ())
            for k in _rows(r)
            if factors.get(k)
        }
    return {key: r.value for r in chosen.get(_WEIGHTS.get(quantity, ""), ()) for key in _rows(r)}


def _weight(record: Entry, weights: Weights) -> float:
    own, like = _rows(record)
    weight = weights.get(own, weights.get(like, 0.0))
    return weight if 0 < weight < math.inf else 0.0


def _sound(record: Entry, weights: Weights, report: Report) -> Entry:
    is_idle = (
        record.origin.quantity == "factor"
        and _rows(record)[1] in weights
        and not _weight(record, weights)
    )
    if is_idle and ERROR.what in record.fault:  # A formula for CO2 over no output.
        return record._replace(value=math.nan, fault="")
    report.problem(record.fault, record.place)
    return record._replace(value=math.inf)


def _figure(group: list[Entry], weights: Weights, doubts: bool, report: Report) -> MonthlyValue:
    records = [r for r in group if r.is_filled] or group[:1]
    if len(records) == 1 or any(r.fault for r in records):
        return MonthlyValue.of(max(records, key=lambda r: r.value))
    records = _without_totals(of_one_version(records, report), report)
    sources = grouped(records, lambda r: (r.origin.layout, r.origin.header, r.day is None))
    return agreed([_combined(each, weights, doubts, report) for each in sources.values()], report)


def _without_totals(records: list[Entry], report: Report) -> list[Entry]:
    """A row named `Total` among grades is none of them, nor is an unnamed one with their sum."""
    half = sum(r.value for r in records) / 2
    blanks = min(r.detail.parts.count(None) for r in records)
    kept = [
        r
        for r in records
        if not r.detail.is_total
        and not (r.detail.parts.count(None) > blanks and math.isclose(r.value, half, rel_tol=1e-3))
    ]
    if kept and len(kept) < len(records):
        report.note("rows that total others of their month were left out.", kept[0].place.sheet)
    return kept or records


def _combined(records: list[Entry], weights: Weights, doubts: bool, report: Report) -> MonthlyValue:
    """Rows of one table. Those that differ only in their figures may be parts, or repeats."""
    quantity = records[0].origin.quantity
    if quantity not in SUMMED and quantity not in _WEIGHTS:
        return agreed([*map(MonthlyValue.of, records)], report)
    kept: list[Entry] = []
    for rows in grouped(
        records, lambda r: (r.day, r.detail.parts, r.detail.version, doubts or r.detail.remarks)
    ).values():
        if len(rows) > 1 and report.answers.get("repeats") != "add":
            differ = any(r.detail.remarks != rows[0].detail.remarks for r in rows)
            place = agreed([*map(MonthlyValue.of, rows)], report, ask=differ).place
            rows = [next(r for r in rows if r.place == place)]
        kept += rows
    if len(kept) == 1:
        return MonthlyValue.of(kept[0])
    values, name = [r.value for r in kept], name_of(quantity)
    if quantity in SUMMED:
        value = math.fsum(values)
        by = "date" if kept[0].day != kept[-1].day else kept[0].origin.splits or "nothing"
        report.note(f"the {name} of rows that differ in {by} was summed to months.")
    else:
        shares = [_weight(record, weights) for record in kept]
        value = fmean(values, shares if any(shares) else None)
        how = f"weighted by {_WEIGHTS[quantity]}" if any(shares) else "with equal weights"
        report.note(f"the {name} of several rows was averaged to months, {how}.")
    stopped = all(r.stopped for r in kept)
    return MonthlyValue.of(kept[0])._replace(
        value=float(f"{value:.14g}"), stopped=stopped, parts=len(kept)
    )


def agreed(figures: Sequence[MonthlyValue], report: Report, ask: bool = False) -> MonthlyValue:
    """One of several figures for the same thing. If they differ, the user says which."""
    first, *others = [f for f in figures if not math.isnan(f.value)] or figures[:1]
    for other in others:
        if math.inf in (first.value, other.value):
            return first._replace(value=math.inf)
        slack = 2e-3 if first.parts + other.parts > 2 else 1e-9  # A sum beside its rounded total.
        if ask or not math.isclose(first.value, other.value, rel_tol=slack):
            text = (
                f"the {other} is {other.value:,.10g} here, but {first.value:,.10g} in "
                f"{first.place}. What is to be done with such duplicates?"
            )
            ways = {"first": "keep the first", "last": "keep the last"}
            ways = {"add": "add them up", **ways} if first.quantity in SUMMED else ways
            key = "repeats" if report.answers.get("repeats", "first") in ways else "values"
            answer = report.ask(key, text, ways, other.place)
            report.note(f"of duplicates with different figures, the answer was to {ways[answer]}.")
            total = first._replace(value=first.value + sum(f.value for f in others))
            return {"add": total, "first": first, "last": others[-1]}[answer]
    if first.month and first.furnace:
        report.note(
            f"Duplicates were counted once: {some(o.place for o in others)}."
        ) if others else None
    return first


def _note(records: list[Entry], report: Report) -> None:
    if stops := [
        f"{r.furnace or ''} in {month_name(r.month)}" for r in records if r.stopped and r.month
    ]:
        report.note(f"a word for a stop was read as no output: {some(stops, 3).strip()}.")


def _note_blanks(chosen: dict[str, list[Entry]], grids: Grids, report: Report) -> None:
    """A day with output but no CO2 lowers its month's factor. One with neither does not."""
    for quantity, other in (("production", "co2"), ("co2", "production")):
        records, grid = chosen.get(quantity, []), grids[quantity]
        if blank := [r for r in records if not r.is_filled and grid[r.month, r.furnace].parts > 1]:
            made = {_rows(r)[1] for r in chosen.get(other, ()) if r.value > 0}
            if places := [r.place for r in blank if _rows(r)[1] in made or other not in chosen]:
                text = f"the {name_of(quantity)} is empty in {some(places, 3)}"
                report.note(f"warning: {text}, so the sums of those months may be too low.")


def incomplete_months(records: Iterable[Entry]) -> Iterator[tuple[int, str]]:
    """The first and last month of a log by days, if it covers only a part, and which part."""
    dated = sorted({(r.month, int(r.day)) for r in records if r.day and r.month and r.is_filled})
    steps = sorted(b - a for (month, a), (same, b) in pairwise(dated) if month == same)
    if len(steps) > 2 * len(dated) / 3 and median(steps) <= 7:
        usual = steps[int(0.9 * len(steps))]  # A weekend, or a week between rows.
        (first, start), (last, end) = dated[0], dated[-1]
        if start > usual:
            yield first, f"{month_name(first)} is incomplete: its rows begin on day {start}"
        if end + usual <= days_in(month_text(last)):
            yield last, f"{month_name(last)} is incomplete: its rows end on day {end}"


Figure = MonthlyValue
