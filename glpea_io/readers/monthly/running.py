"""A month's own figure from running totals, meter readings and daily averages."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from operator import attrgetter
from statistics import median

from glpea_core.messages import message
from glpea_core.model.months import days_in
from glpea_io.readers.diagnostics import Report, grouped, some
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.parsers.months import month_name, month_text
from glpea_io.readers.records.entries import Entry, Split, without
from glpea_io.readers.request import SUMMED

Series = dict[int, Entry]
"""One furnace's total so far, by month in order."""
_MOST = {"production": 6_000, "co2": 70_000}
"""Tonnes beyond the month of any silicon furnace."""
_OWN = message("Each figure is for its own time")
_FALLS = {
    "twice": message("The month before was entered twice"),
    "restart": message("The count began again"),
    "gap": message("Leave both months without a figure"),
}


def from_daily_averages(entries: list[Entry], report: Report) -> list[Entry]:
    """Tonnes a day are the tonnes of a row that is for one day. Any other row is a question."""
    if not (rates := [e for e in entries if e.origin.by_day and e.month and e.is_filled]):
        return entries
    days = Counter((month, name) for month, name, _ in {(e.month, e.furnace, e.day) for e in rates})
    if median(days.values()) > 6:
        return entries
    ways = {"day": message("Tonnes a day, times the month's days"), "total": _OWN}
    text = message("The figures seem to be tonnes a day, but the rows are not days. What are they?")
    if report.ask("rate", text, ways, rates[0].place) == "total":
        return entries
    times = {key: days_in(month_text(key[0] or 0)) / rows for key, rows in days.items()}
    monthly = (_with(e, e.value * times[e.month, e.furnace]) for e in rates)
    return [*monthly, *(e for e in entries if not (e.origin.by_day and e.month and e.is_filled))]


def _with(entry: Entry, value: float) -> Entry:
    return entry._replace(value=float(f"{value:.12g}"))


def from_running_totals(
    entries: list[Entry], added: list[Split], suspect: bool, report: Report
) -> list[Entry]:
    """Entries of one quantity. With `suspect`, also those that only grow like running totals."""
    quantity, said = entries[0].origin.quantity, {e.origin.cumulative for e in entries}
    name, named = name_of(quantity), said & {"month", "year"}
    has_own = named and any(e.is_filled and e.origin.cumulative not in named for e in entries)
    if has_own or (named and quantity not in SUMMED):
        why = message("They are totals to date, and not a month's own.")
        return without(entries, lambda e: e.origin.cumulative in named, why, report)
    if named:
        entries = [e for e in entries if e.origin.cumulative == min(named)]
    elif quantity not in SUMMED or not ((suspect or any(said)) and _mostly_rises(entries, added)):
        return entries
    if faulty := [e for e in entries if e.fault]:  # They are reported, and no rise can be trusted.
        return faulty
    logs, most = _in_order(entries, added), _MOST.get(quantity, math.inf)
    series = [{e.month or 0: e for e in log} for log in logs]
    months = [days for log in logs for days in grouped(log, attrgetter("month")).values()]
    by_month, start = "month" in named or _most(map(_piles_up, months)), _first_month(series)
    by_year = (_piles_up([*x.values()], sum(m % 12 == start for m in x)) for x in series)
    if not (named or by_month or _most(by_year) or _most(_is_meter(x, most) for x in logs)):
        return entries
    answer = "days" if by_month else "year"
    if not any(said):
        ways = {answer: message("Running totals or meter readings"), "month": _OWN}
        if not by_month and start is None and all(e.day == 1 for log in logs for e in log):
            ways["starts"] = message("Meter readings at the start of each month")
        text = message("The {name} grows like a running total. What are the figures?", name=name)
        if (answer := report.ask("running", text, ways, entries[0].place)) == "month":
            return entries
    if by_month:
        text = message("The {x} is for the month to date, so its last figure was used.", x=name)
        report.note(text)
        return [entry for each in series for entry in each.values()]
    report.note(message("The {name} is a running total, so each month has its rise.", name=name))
    found = [entry for each in series for entry in _rises(each, start, report)]
    return [e._replace(month=(e.month or 0) - 1) for e in found] if answer == "starts" else found


def _most(tests: Iterable[bool]) -> bool:
    return sum(1 if passed else -1 for passed in tests) > 0


def _in_order(entries: list[Entry], added: list[Split]) -> list[list[Entry]]:
    """Each furnace's figures by time. Zeros at the end are months to come."""
    dated = [e for e in entries if e.is_filled and e.month]
    dated.sort(key=lambda e: (e.month, e.day or 0))
    logs = grouped(dated, lambda e: (e.furnace, e.origin.part, *map(e.detail.cells.get, added)))
    for log in logs.values():
        while len(log) > 1 and log[-1].value == 0:
            log.pop()
    return [*logs.values()]


def _mostly_rises(entries: list[Entry], added: list[Split]) -> bool:
    """A quick look at the furnace with the largest figure."""
    name = max(entries, key=lambda e: e.value if e.value > 0 else 0).furnace
    logs = _in_order([e for e in entries if e.furnace == name], added)
    falls = [b.value < a.value for log in logs for a, b in pairwise(log)]
    return 3 * sum(falls) < len(falls)


def _piles_up(log: list[Entry], starts: int = 0) -> bool:
    """Whether figures grow as a total does from nothing, and fall only as often as it `starts`."""
    values = [entry.value for entry in log]
    rises = [b - a for a, b in pairwise(values) if b >= a]
    is_rising = len(rises) >= max(3, 0.9 * (len(values) - 1 - starts))
    least = min((x for x in values if x), default=0)
    return is_rising and max(values) > 3 * least and median(rises) > least / 2 > 0


def _is_meter(log: list[Entry], most: float) -> bool:
    """A meter starts anywhere. It passes what a furnace can make, or rises in uneven steps."""
    steps = [b.value - a.value for a, b in pairwise(log)]
    rises = [step for step in steps if step > 0]
    if len(rises) < max(3, 0.75 * len(steps)) or sum(x < 0 for x in steps) > len(steps) / 10:
        return False
    turns = sum(a != b for a, b in pairwise(y > x for x, y in pairwise(rises)))
    is_uneven = len(rises) > 10 and turns > len(rises) / 3
    usual = sum(rises) / len({e.month for e in log})
    return most > usual > most / 100 and (is_uneven or log[-1].value > most)


def _first_month(series: list[Series]) -> int | None:
    """The month of the year in which most totals fall back, if there is one. January is 0."""
    steps = [(m % 12, e.value, x[m - 1].value) for x in series for m, e in x.items() if m - 1 in x]
    falls = Counter(m for m, value, last in steps if value < (0.7 if m else 1) * last)
    times = Counter(m for m, *_ in steps)
    return next((m for m, n in falls.most_common() if 2 * n > times[m] or not m), None)


def _rises(series: Series, start: int | None, report: Report) -> list[Entry]:
    """The first total is its month's own if the year starts there, or it is no larger than one."""
    first, totals = min(series), {month: entry.value for month, entry in series.items()}
    rises = {month: total - totals.get(month - 1, math.nan) for month, total in totals.items()}
    usual = [rise for rise in rises.values() if rise > 0] or [0]
    is_own = totals[first] <= (1.4 if first % 12 else 3) * max(usual)
    is_own |= not first % 12 and not any(usual)
    rises |= {m: x for m, x in totals.items() if m % 12 == start or (m == first and is_own)}
    if gaps := some(month_name(month) for month, rise in rises.items() if math.isnan(rise)):
        report.note(message("No total comes before {months}, so there is no figure.", months=gaps))
    for month in [month for month, rise in rises.items() if rise < 0]:
        before, name = rises[month - 1], name_of(series[month].origin.quantity)
        twice, small = before > 1.6 * median(usual), totals[month] < 2 * median(usual)
        fits = {"twice": twice, "restart": small}
        ways = dict(sorted(_FALLS.items(), key=lambda way: -fits.get(way[0], 0.5)))
        text = message("The {name} is a running total, but it falls here. Why?", name=name)
        answer = report.ask("fall", text, ways, series[month].place)
        if answer == "restart":
            rises[month] = totals[month]
        elif answer == "twice" and rises[month] + before / 2 >= 0:
            rises[month - 1], rises[month] = before / 2, rises[month] + before / 2
        else:
            rises[month - 1] = rises[month] = math.nan
    return [_with(e, rises[month]) for month, e in series.items()]
