"""Lay figures out on a plant's months and furnaces."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from glpea_core.messages import message, plural
from glpea_core.model.checks import Array
from glpea_core.model.formatting import furnace_name
from glpea_io.readers.diagnostics import Report, grouped, quote, some
from glpea_io.readers.monthly.values import Grid
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.parsers.months import month_name, month_text
from glpea_io.readers.parsers.names import Names, in_order
from glpea_io.readers.records.entries import Entry

Key = tuple[int | None, str | None]
"""A month and a furnace."""


def matched(entries: Sequence[Entry], furnaces: Names, report: Report) -> list[Entry]:
    """The entries, each under the plant's own name for its furnace."""
    found = {name: name and furnaces.find(name) for name in {e.furnace: None for e in entries}}
    for name, own in ((name, own) for name, own in found.items() if own and own != name):
        said = {"name": quote(name), "furnace": furnace_name(own)}
        report.note(message("{name} was taken to be furnace {furnace}.", **said))
    if strangers := [e for e in entries if e.furnace and not found[e.furnace] and e.is_filled]:
        text = message(
            "There are figures for {names}, but the plant's furnaces are {furnaces}. Use the same "
            "names throughout, or delete those figures.",
            names=some(map(quote, in_order({str(e.furnace) for e in strangers})), 10),
            furnaces=some(map(furnace_name, furnaces.exact), 10),
        )
        report.problem(text, strangers[0].place)
        report.check()
    return renamed((e for e in entries if not e.furnace or found[e.furnace]), found)


def renamed(entries: Iterable[Entry], names: Mapping[str | None, str | None]) -> list[Entry]:
    changed = {old: new for old, new in names.items() if old != new}
    return [e._replace(furnace=changed[e.furnace]) if e.furnace in changed else e for e in entries]


def idle_end(grids: Sequence[Grid], months: Sequence[int]) -> Sequence[int]:
    """The last of the months, as far as they hold zeros and nothing else: often those to come."""
    busy = {x.month for grid in grids for x in grid.values() if x.value > 0 or x.stopped}
    return months[max((n for n, month in enumerate(months, 1) if month in busy), default=0) :]


def tell_totals(
    title: str, months: Iterable[int], amounts: Iterable[float], report: Report
) -> None:
    for month, amount in zip(months, amounts, strict=True):
        totals = report.understood.totals.setdefault(month // 12, {})
        totals[title] = totals.get(title, 0.0) + (0.0 if math.isnan(amount) else float(amount))


def tell_series(
    title: str, months: Sequence[int], names: Sequence[str], amounts: Array, report: Report
) -> None:
    """Amounts, as months by furnaces, for the chart and the totals of what was read."""
    tell_totals(title, months, amounts.sum(axis=1), report)
    report.understood.series[title] = {
        name: dict(zip(map(month_text, months), column, strict=True))
        for name, column in zip(names, amounts.T.tolist(), strict=True)
    }


def what_was_read(furnaces: int, months: Sequence[int]) -> str:
    return plural(
        "Read {count} furnace, from {first} to {last}.",
        "Read {count} furnaces, from {first} to {last}.",
        furnaces,
        first=month_name(months[0]),
        last=month_name(months[-1]),
    )


def to_array(grid: Grid, months: Sequence[int | None], names: Sequence[str | None]) -> Array:
    """Months by furnaces, with NaN where there is no figure."""
    values = [[grid[m, n].value if (m, n) in grid else np.nan for n in names] for m in months]
    return np.array(values, dtype=float).reshape(len(months), len(names))


def gaps(grid: Grid, months: Sequence[int | None], names: Sequence[str | None]) -> list[Key]:
    return [(months[i], names[j]) for i, j in np.argwhere(np.isnan(to_array(grid, months, names)))]


def require(
    grid: Grid, months: Sequence[int | None], names: Sequence[str | None], report: Report
) -> None:
    """Report each empty cell, and each row or column that is not there."""
    keys, example = gaps(grid, months, names), next(iter(grid.values()))
    for empty in (grid[key] for key in keys if key in grid):
        report.problem(message("The {x} is empty. Enter a number.", x=str(empty)), empty.place)
    if absent := [key for key in keys if key not in grid]:
        said = {"figure": name_of(example.quantity), "places": describe(absent, months)}
        text = message("There is no {figure} for {places}. Add it.", **said)
        report.problem(text, example.place.sheet)


def describe(keys: Iterable[Key], months: Sequence[int | None]) -> str:
    """Cells in few words: `furnace #2 and furnace #3 in Jan 2027`."""
    by_name, parts = grouped(keys, lambda key: key[1]), list[str]()
    for own, names in grouped(by_name, lambda name: tuple(m for m, _ in by_name[name])).items():
        when = some((month_name(month) for month in own if month), 12)
        who = some((furnace_name(name) for name in names if name), 10)
        if who and len(own) < len(months):
            parts.append(message("furnace {furnace} in {month}", furnace=who, month=when))
        else:
            parts.append(message("furnace {furnace}", furnace=who) if who else when)
    return some(parts, 4)


def months_over(grid: Grid, months: Sequence[int]) -> Sequence[int]:
    """The months up to the last one that has a figure."""
    filled = {figure.month for figure in grid.values() if not math.isnan(figure.value)}
    return months[: max((n for n, month in enumerate(months, 1) if month in filled), default=0)]


def months_made(grid: Grid, months: Sequence[int], report: Report) -> Sequence[int]:
    """The months that are over. Zeros at their end may be months to come, or a standstill."""
    over = months_over(grid, months)
    if not (idle := idle_end([grid], over)):
        return over
    if idle[-1] != months[-1] or report.answers.get("zeros"):
        first = month_name(idle[0])
        text = message("Every furnace has 0 from {month} on. What does that mean?", month=first)
        future, stopped = message("Those months are to come"), message("The plant stood still")
        if report.ask("zeros", text, {"future": future, "stopped": stopped}) == "stopped":
            return over
    why = message("Its zeros were taken for months to come. For a standstill, write Stopped.")
    report.leave_out(message("the output from {month} on", month=month_name(idle[0])), why)
    return over[: -len(idle)]


def note_outside(grid: Grid, months: Sequence[int], report: Report) -> None:
    """Say which months have figures that the plant has no use for."""
    if outside := [x for x in grid.values() if x.month and x.month not in months and x.value >= 0]:
        when, figure = some(month_name(x.month or 0) for x in outside), name_of(outside[0].quantity)
        what = message("the {figure} for {months}", figure=figure, months=when)
        report.leave_out(what, message("It is outside the plant's months."), outside[0].place.sheet)
