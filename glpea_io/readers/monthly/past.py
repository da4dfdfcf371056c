"""What is no furnace's finished month: a total among the furnaces, and a month that has begun."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, pairwise, takewhile
from statistics import median

import numpy as np

from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.model.months import days_in
from glpea_io.readers.diagnostics import CellAddress, Report, grouped, quote
from glpea_io.readers.monthly.values import Grid, Grids, MonthlyValue
from glpea_io.readers.parsers.headers import role_of
from glpea_io.readers.parsers.months import month_name, month_text
from glpea_io.readers.parsers.names import core
from glpea_io.readers.records.entries import Entry


def incomplete_months(entries: Iterable[Entry]) -> Iterator[tuple[int, int, bool]]:
    """The first and last month of a log by days, if in part: the day, and whether it is the end."""
    made = [e for e in entries if e.value > 0 or e.stopped]
    times = {e[1:3] for e in made}.union(*(origin.days for origin in {e.origin for e in made}))
    dated = sorted({(month, int(day)) for month, day in times if month and day})
    steps = sorted(b - a for (month, a), (same, b) in pairwise(dated) if month == same)
    if len(steps) > 2 * len(dated) / 3 and median(steps) <= 7:
        usual = steps[int(0.9 * len(steps))]  # A weekend, or a week between rows.
        (first, start), (last, end) = dated[0], dated[-1]
        if start > usual:
            yield first, start, False
        if end + usual <= days_in(month_text(last)) and last == max(m or 0 for m, _ in times):
            yield last, end, True


def unfinished_month(entries: Iterable[Entry]) -> int | None:
    """The last month of a log by days, if its figures stop before its end."""
    return next((month for month, _, is_end in incomplete_months(entries) if is_end), None)


def leave_out_begun_month(grids: Grids, entries: list[Entry], report: Report) -> None:
    """A log by days shows that its last month is not over. In one by months, it is far too low."""
    grid, begun, why = grids["production"] or grids["co2"], None, ""
    for month, day, is_end in incomplete_months(entries):
        said = {"month": month_name(month), "day": day}
        if not is_end:
            report.warn(message("{month} is incomplete: its rows begin on day {day}.", **said))
            continue
        why = message("{month} is incomplete: its rows end on day {day}.", **said)
        if report.answers.get("last") != "whole" and any(m and m < month for m, _ in grid):
            begun = month
        else:
            report.warn(why)
    if not why and (low := _far_below(grid)) and low.month:
        text = message(
            "{x} is far below the months before it. Is it over?", x=month_name(low.month)
        )
        ways = {"begun": message("No, leave it out"), "whole": message("Yes, keep it")}
        if report.ask("last", text, ways, low.place) == "begun":
            begun, why = low.month, message("It is not over.")
    if begun:
        report.leave_out(month_name(begun), why)
        _keep(grids, lambda x: (x.month or 0) < begun)


def _far_below(grid: Grid) -> MonthlyValue | None:
    """A figure of the last month, if every furnace that ran made far less than it used to."""
    made = grouped((x for x in grid.values() if 0 < x.value < math.inf), lambda x: x.month or 0)
    last = max(made, default=0)
    year = grouped(
        (x for m in range(last - 12, last) for x in made.get(m, ())), lambda x: x.furnace
    )
    for value in made.get(last, ()):
        usual = [x.value for x in year.get(value.furnace, ())]
        if len(usual) < 4 or value.value >= min(0.6 * median(usual), 0.8 * min(usual)):
            return None
    return made[last][0] if made else None


def _keep(grids: Grids, test: Callable[[MonthlyValue], bool]) -> None:
    grids |= {q: {key: x for key, x in grid.items() if test(x)} for q, grid in grids.items()}


def leave_out_total_furnaces(grids: Grids, report: Report) -> None:
    """Whatever its name, it is no furnace if in each month it has the sum of its neighbours."""
    own = [grids[quantity] for quantity in ("production", "co2") if grids[quantity]]
    months = sorted({month or 0 for grid in own for month, _ in grid})
    first = {name or "": x.place for grid in own[:1] for (_, name), x in reversed(grid.items())}
    figures = {
        name: np.array([[x.value if (x := g.get((m, name))) else 0 for m in months] for g in own])
        for name in sorted(first, key=first.__getitem__)
    }
    figures = {name: np.where(np.isfinite(x), x, 0) for name, x in figures.items()}
    totals = {name: float(x[0].sum()) for name, x in figures.items() if x[0].any()}
    for name in sorted(totals, key=totals.__getitem__):
        for parts in _runs(name, totals):
            total, own_figures = np.sum([figures[x] for x in parts], axis=0), figures[name]
            agree = [np.allclose(a, b, 2e-3, 0) for a, b in zip(total, own_figures, strict=True)]
            if agree[0] and _is_total(name, own_figures[0], all(agree), first[name], report):
                report.leave_out(quote(name), message("It is the sum of other furnaces."))
                _keep(grids, lambda x, name=name: x.furnace != name)  # type: ignore[misc]
                del totals[name]
                break


def _runs(name: str, totals: dict[str, float]) -> Iterator[list[str]]:
    """The furnaces before it, after it or around it, as far as together they make what it does."""
    names = list(totals)
    before, after = names[: names.index(name)], names[names.index(name) + 1 :]
    for run in (before[::-1], after, before + after):
        sums = [*takewhile((1.001 * totals[name]).__gt__, accumulate(totals[x] for x in run))]
        if len(sums) > 1 and sums[-1] > 0.999 * totals[name]:
            yield run[: len(sums)]


def _is_total(name: str, made: Array, in_all: bool, place: CellAddress, report: Report) -> bool:
    """Few and round figures add up by chance. So may a furnace's output, but hardly its CO2 too."""
    is_varied, is_numbered = len({*made}) > 2, re.fullmatch(r"[a-z]?\d*", core(name))
    if "sum" not in report.answers:
        if is_numbered and not (is_varied and in_all):
            return False
        if in_all and not is_numbered and (is_varied or role_of(name) == "site" or "+" in name):
            return True
    text = message("{x} has the sum of other furnaces in every month. What is it?", x=quote(name))
    ways = {"total": message("Their total"), "furnace": message("A furnace")}
    return report.ask("sum", text, ways, place) == "total"
