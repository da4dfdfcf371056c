"""A figure that stands again on each row of a month or a day, while another varies."""

from collections.abc import Callable, Hashable
from operator import attrgetter

from glpea_core.messages import message
from glpea_io.readers.diagnostics import Report, grouped
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.records.entries import Entry

EntryKey = Callable[[Entry], Hashable]
Groups = dict[Hashable, list[Entry]]
"""The entries of one quantity, by month and furnace."""


def is_typical(factor: float) -> bool:
    """Whether a silicon furnace could have this emission factor, with the CO2 of its power."""
    return 8 <= factor <= 18


def repeated_within(own: Groups, others: Groups, row: EntryKey, report: Report) -> EntryKey | None:
    """The time for which the figure counts once, if any. `row` tells the rows to add apart."""
    for time in (attrgetter("month"), attrgetter("day")):
        pairs = _repeats(own, others, row, time)
        if 2 * sum(len({*x}) > 1 for _, x in pairs) > len(pairs) and _counts_once(pairs, report):
            return time
    return None


Pairs = list[tuple[list[Entry], list[float]]]
"""Rows with one figure, and their figures for the other quantity."""


def _repeats(own: Groups, others: Groups, row: EntryKey, time: EntryKey) -> Pairs:
    """Empty as soon as the figures of any time differ."""
    pairs: Pairs = []
    for key, group in own.items():
        for moment, rows in grouped(group, time).items() if len(group) > 1 else ():
            if len(rows) > 1 and len({e.value for e in rows if e.is_filled}) > 1:
                return []
            if len(rows) > 1 and len({row(e) for e in rows if e.value > 0}) > 1:
                beside = (e.value for e in others.get(key, ()) if time(e) == moment and e.is_filled)
                pairs.append(([e for e in rows if e.value > 0], [*beside]))
    return pairs


def _counts_once(pairs: Pairs, report: Report) -> bool:
    """The emission factor that results says so, or else the user does."""
    first, *_, last = pairs[0][0]
    name, other = name_of(first.origin.quantity), sum(sum(beside) for _, beside in pairs)
    totals = sum(rows[0].value for rows, _ in pairs), sum(e.value for x, _ in pairs for e in x)
    is_co2 = first.origin.quantity == "co2"
    once, each = (other > 0 and is_typical(x / other if is_co2 else other / x) for x in totals)
    if "repeated" in report.answers or (once == each and first.day == last.day):
        text = message("The {x} is the same on each row of its month. Does it count once?", x=name)
        ways = {"once": message("Once"), "each": message("For each row")}
        once = report.ask("repeated", text, ways, last.place) == "once"
    if once:
        report.note(message("The {name} is repeated on several rows, and counts once.", name=name))
    return once
