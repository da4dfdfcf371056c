"""Lay figures out on a plant's months and furnaces."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from glpea_core.files.parsers.headers import name_of
from glpea_core.files.parsers.months import month_name
from glpea_core.files.parsers.names import Names
from glpea_core.files.report import Report, quote, some
from glpea_core.files.stages.records import Figure, Grid
from glpea_core.model.checks import Array


def matched(figures: Iterable[Figure], furnaces: Names, report: Report) -> Iterator[Figure]:
    """The figures, each under the plant's own name for its furnace."""
    found: dict[str | None, str | None] = {None: None}
    reported = set()
    for figure in figures:
        name = figure.furnace
        if name is not None and name not in found:
            found[name] = furnaces.find(name)
            if found[name] not in (name, None):
                report.note(f"{quote(name)} was taken to be furnace {found[name]}.")
        if name is None or found[name] == name:
            yield figure
        elif found[name]:
            yield figure._replace(furnace=found[name])
        elif not math.isnan(figure.value) and (name, figure.place.sheet) not in reported:
            reported.add((name, figure.place.sheet))
            report.problem(
                f"this figure is for {quote(name)}, but the plant's furnaces are "
                f"{some(furnaces.exact, 10)}. Use one of those names, or delete these figures.",
                figure.place,
            )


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
