"""Lay figures out on a plant's months and furnaces."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from glpea_core.model.checks import Array
from glpea_io.readers.diagnostics import Report, quote, some
from glpea_io.readers.monthly.sums import Grid
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.parsers.months import month_name
from glpea_io.readers.parsers.names import Names, in_order
from glpea_io.readers.records.figures import Record

_USUAL = {"factor": (0.05, 200, "t CO2 per t"), "power_use": (0.05, 200, "MWh per t")}


def matched(records: Sequence[Record], furnaces: Names, report: Report) -> list[Record]:
    """The records, each under the plant's own name for its furnace."""
    found = {name: name and furnaces.find(name) for name in {r.furnace: None for r in records}}
    for name, own in found.items():
        if own and own != name:
            report.note(f"{quote(name)} was taken to be furnace {own}.")
    strangers = {
        r.furnace: r
        for r in reversed(records)
        if r.furnace and not found[r.furnace] and r.is_filled
    }
    if strangers:
        report.problem(
            f"there are figures for {some(map(quote, in_order(map(str, strangers))), 10)}, but the "
            f"plant's furnaces are {some(furnaces.exact, 10)}. Use the same names throughout, or "
            "delete those figures.",
            next(r.place for r in records if r.furnace in strangers and r.is_filled),
        )
        report.check()
    return renamed((r for r in records if not r.furnace or found[r.furnace]), found)


def renamed(records: Iterable[Record], names: Mapping[str | None, str | None]) -> list[Record]:
    return [
        r if names.get(r.furnace, r.furnace) == r.furnace else r._replace(furnace=names[r.furnace])
        for r in records
    ]


def idle_end(grids: Sequence[Grid], months: Sequence[int]) -> Sequence[int]:
    """The last of the months, as far as they hold zeros and nothing else: often those to come."""
    figures = [figure for grid in grids for figure in grid.values()]
    busy = {figure.month for figure in figures if figure.value > 0 or figure.stopped}
    return months[max((n for n, month in enumerate(months, 1) if month in busy), default=0) :]


def note_implausible(quantity: str, values: Array, report: Report) -> None:
    """Warn of figures that are a thousand times off what furnaces have."""
    least, most, unit = _USUAL[quantity]
    values = values[np.isfinite(values) & (values > 0)]
    middle = np.median(values) if values.size else 1
    small = values[values < least] if middle < least or middle > 2 else values[:0]
    for odd, way in ((values[values > most], "large"), (small, "small")):
        if odd.size:
            report.note(
                f"warning: {odd.size:,} of {values.size:,} figures for {name_of(quantity)} look a "
                f"thousand times too {way}, such as {np.median(odd):,.5g} {unit}, where a silicon "
                "furnace has about 12. They were read as they stand. Check the units, and any "
                "dots for thousands."
            )


def tell_totals(
    title: str, months: Iterable[int], amounts: Iterable[float], report: Report
) -> None:
    for month, amount in zip(months, amounts, strict=True):
        totals = report.understood.totals.setdefault(month // 12, {})
        totals[title] = totals.get(title, 0.0) + (0.0 if math.isnan(amount) else float(amount))


def to_array(grid: Grid, months: Sequence[int | None], names: Sequence[str | None]) -> Array:
    """Months by furnaces, with NaN where there is no figure."""
    values = [[grid[m, n].value if (m, n) in grid else np.nan for n in names] for m in months]
    return np.array(values, dtype=float).reshape(len(months), len(names))


def require(
    grid: Grid, months: Sequence[int | None], names: Sequence[str | None], report: Report
) -> None:
    """Report each empty cell, and each row or column that is not there."""
    absent = []
    for key in ((month, name) for month in months for name in names):
        if key not in grid:
            absent.append(key)
        elif math.isnan(grid[key].value):
            report.problem(f"the {grid[key]} is empty. Enter a number.", grid[key].place)
    if absent:
        example = next(iter(grid.values()))
        text = f"there is no {name_of(example.quantity)} for {describe(absent, months)}. Add it."
        report.problem(text, example.place.sheet)


def describe(keys: Iterable[tuple[int | None, str | None]], months: Sequence[int | None]) -> str:
    """Cells in few words: `furnace #2; furnace #3 in Jan 2027`."""
    by_name: dict[str | None, list[int | None]] = {}
    for month, name in keys:
        by_name.setdefault(name, []).append(month)
    by_months: dict[tuple[int | None, ...], list[str | None]] = {}
    for name, missing in by_name.items():
        by_months.setdefault(tuple(missing), []).append(name)
    parts = []
    for some_months, names in by_months.items():
        who = f"furnace {some(names, 10)}" if any(names) else ""
        when = some((month_name(month) for month in some_months if month), 12)
        parts.append(
            who
            if who and len(some_months) == len(months)
            else " in ".join(filter(None, (who, when)))
        )
    return "; ".join(parts)


def months_over(grid: Grid, months: Sequence[int]) -> Sequence[int]:
    """The months up to the last one that has a figure."""
    filled = {figure.month for figure in grid.values() if not math.isnan(figure.value)}
    return months[: max((n for n, month in enumerate(months, 1) if month in filled), default=0)]


def months_made(grid: Grid, months: Sequence[int], report: Report) -> Sequence[int]:
    """The months that are over. Zeros at their end may be months to come, or a standstill."""
    over = months_over(grid, months)
    if not (idle := idle_end([grid], over)):
        return over
    span = f"from {month_name(idle[0])} on"
    if idle[-1] != months[-1] or report.answers.get("zeros"):
        ways = {"future": "those months are still to come", "stopped": "the plant stood still"}
        if (
            report.ask("zeros", f"Every furnace has 0 {span}. What does that mean?", ways)
            == "stopped"
        ):
            return over
    report.note(f"the zeros {span} were taken for months to come. For a standstill, write Stopped.")
    return over[: -len(idle)]


def note_outside(grid: Grid, months: Sequence[int], report: Report) -> None:
    """Say which months have figures that the plant has no use for."""
    outside = [
        figure
        for figure in grid.values()
        if figure.month and figure.month not in months and not math.isnan(figure.value)
    ]
    if outside:
        names = some(month_name(figure.month) for figure in outside if figure.month)
        text = (
            f"skipped the {name_of(outside[0].quantity)} for {names}, outside the plant's months."
        )
        report.note(text, outside[0].place.sheet)
