"""What is no furnace's finished month: a total among the furnaces, and a month that has begun."""

import math
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise, takewhile
from statistics import median

import numpy as np

from glpea_core.messages import message
from glpea_core.model.months import days_in
from glpea_io.readers.diagnostics import Report, grouped, quote
from glpea_io.readers.monthly.values import Grids
from glpea_io.readers.parsers.months import month_name, month_text
from glpea_io.readers.parsers.names import core
from glpea_io.readers.records.entries import Entry


def incomplete_months(entries: Iterable[Entry]) -> Iterator[tuple[int, int, bool]]:
    """The first and last month of a log by days, if in part: the day, and whether it is the end."""
    times = {e[1:3] for e in entries if e.value > 0 or e.stopped}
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
    made = [value for value in grid.values() if value.month and 0 < value.value < math.inf]
    last = max((value.month or 0 for value in made), default=0)
    recent = grouped((x for x in made if last - 12 <= (x.month or 0) < last), lambda x: x.furnace)
    usual = {name: [x.value for x in found] for name, found in recent.items() if len(found) > 3}
    ends = [value for value in made if value.month == last]
    if (
        ends
        and not why
        and all(
            (own := usual.get(x.furnace)) and x.value < min(0.6 * median(own), 0.8 * min(own))
            for x in ends
        )
    ):
        text = message(
            "{month} is far below the months before it. Is it over?", month=month_name(last)
        )
        ways = {"begun": message("No, leave it out"), "whole": message("Yes, keep it")}
        if report.ask("last", text, ways, ends[0].place) == "begun":
            begun, why = last, message("It is not over.")
    if begun:
        report.leave_out(month_name(begun), why)
        grids |= {
            q: {k: x for k, x in own.items() if (k[0] or 0) < begun} for q, own in grids.items()
        }


def leave_out_total_furnaces(grids: Grids, report: Report) -> None:
    """Whatever its name, it is no furnace if in each month it has the sum of its neighbours."""
    values = [x for quantity in ("production", "co2") for x in grids[quantity].values()]
    rows = {key: n for n, key in enumerate(dict.fromkeys(x[:2] for x in values))}
    first = {name: found[0].place for name, found in grouped(values, lambda x: x.furnace).items()}
    columns = {name: np.zeros(len(rows)) for name in first}
    for x in values:
        columns[x.furnace][rows[x[:2]]] = x.value if x.value < math.inf else 0
    totals = {name: float(column.sum()) for name, column in columns.items()}
    for name in sorted(totals, key=totals.__getitem__):
        names = [each for each in columns if totals[each]]
        n = names.index(name) if totals[name] else 0
        for run in (
            (names[:n][::-1], names[n + 1 :], names[:n] + names[n + 1 :]) if totals[name] else ()
        ):
            sums = [*takewhile((1.001 * totals[name]).__gt__, accumulate(totals[x] for x in run))]
            if len(sums) < 2 or sums[-1] < 0.999 * totals[name]:
                continue
            if not np.allclose(
                sum(columns[x] for x in run[: len(sums)]), columns[name], rtol=2e-3, atol=0
            ):
                continue
            x = quote(name)
            text = message(
                "{name} has the sum of other furnaces in every month. What is it?", name=x
            )
            ways = {"total": message("Their total"), "furnace": message("A furnace")}
            is_unsure = re.fullmatch(r"[a-z]?\d*", core(name or "")) or "sum" in report.answers
            if not is_unsure or report.ask("sum", text, ways, first[name]) == "total":
                report.leave_out(x, message("It is the sum of other furnaces."))
                grids |= {
                    q: {k: v for k, v in own.items() if k[1] != name} for q, own in grids.items()
                }
                del columns[name]
            break
