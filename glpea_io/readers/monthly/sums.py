"""One figure for each quantity, month and furnace."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from operator import attrgetter, itemgetter
from statistics import fmean

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.formatting import furnace_name, tonnes
from glpea_io.readers.diagnostics import CellAddress, Report, grouped, labelled, quote, some
from glpea_io.readers.formats.cells import Merged
from glpea_io.readers.monthly.kinds import of_one_kind
from glpea_io.readers.monthly.past import (
    leave_out_begun_month,
    leave_out_total_furnaces,
    unfinished_month,
)
from glpea_io.readers.monthly.running import from_daily_averages, from_running_totals
from glpea_io.readers.monthly.splits import is_typical, told_apart
from glpea_io.readers.monthly.values import Grid, Grids, MonthlyValue, agreed
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.parsers.months import month_name
from glpea_io.readers.questions import Question
from glpea_io.readers.records.entries import SHEET, Entry, Split
from glpea_io.readers.records.figures import FORMULA_ERROR
from glpea_io.readers.request import SUMMED, Request

_WEIGHTS = {"factor": "production", "penalty": "demand", "power_price": "power_limit"}
"""The quantities of which a month has the mean of its parts, and what weights those."""
_OTHER = {"production": "co2", "co2": "production"}
_quantity, _month_and_furnace = attrgetter("origin.quantity"), itemgetter(1, 3)


def by_month(entries: Iterable[Entry], request: Request, report: Report) -> Grids:
    """A question that arises here says what each of its answers would give."""
    entries = list(entries)
    try:
        return _grids(entries, request, report)
    except Question as question:
        totals = {}
        for answer in question.options:
            trial = Report(answers=report.answers | {question.key: answer})
            trial.guesses = True
            with suppress(InputError):
                totals[answer] = _totals(_grids(entries, request, trial))
        options = question.options | _outcomes(question.options, totals)
        raise Question(question.key, question.text, options) from None


def _totals(grids: Grids) -> tuple[float, ...]:
    """Tonnes due or made, and of CO2."""
    own = grids["demand"] or grids["production"], grids["co2"]
    return tuple(
        round(sum(x.value for x in grid.values() if x.value < math.inf), 6) for grid in own
    )


def _outcomes(labels: dict[str, str], totals: dict[str, tuple[float, ...]]) -> dict[str, str]:
    """The labels with their tonnes, and with their CO2 where the tonnes alone are the same."""
    found, kinds = {}, set(totals.values())
    for answer, (made, co2) in totals.items() if len(kinds) > 1 else ():
        amount = tonnes(made)
        if len({each[0] for each in kinds}) < len(kinds):
            amount = (
                message("{made} and {co2} of CO2", made=amount, co2=tonnes(co2))
                if made
                else tonnes(co2)
            )
        found[answer] = labelled(labels[answer], amount)
    return found


def _grids(entries: list[Entry], request: Request, report: Report) -> Grids:
    entries = [
        e for own in grouped(entries, _quantity).values() for e in of_one_kind(own, request, report)
    ]
    entries, added = told_apart(entries, request, report)
    chosen = {
        quantity: from_daily_averages(from_running_totals(own, request.is_history, report), report)
        for quantity, own in grouped(entries, _quantity).items()
    }
    groups = {quantity: grouped(own, _month_and_furnace) for quantity, own in chosen.items()}
    grids: Grids = defaultdict(
        dict, {q: _Sum(q, chosen, groups, added, report).grid() for q in chosen}
    )
    if request.is_history:
        leave_out_total_furnaces(grids, report)
    if request.is_past:
        leave_out_begun_month(grids, chosen.get("production") or chosen.get("co2", []), report)
    return grids


def _rows(e: Entry) -> tuple[Hashable, Hashable]:
    """What ties a factor to its output: the row, or in another table the same labels."""
    labels = e.month, e.day, e.furnace, e.origin.part, e.detail.parts
    return (e.origin.top.sheet, e.row, labels), labels


class _Sum:
    """Combines the entries of one quantity. `added` are the columns over which they add up."""

    def __init__(
        self,
        quantity: str,
        chosen: dict[str, list[Entry]],
        groups: dict[str, dict[Hashable, list[Entry]]],
        added: list[Split],
        report: Report,
    ) -> None:
        self.quantity, self.chosen, self.groups, self.report = quantity, chosen, groups, report
        self.added = [x for x in added if x.role != "source" or quantity == "co2"]
        self.name, self.duplicates, self.blanks = (
            name_of(quantity),
            list[CellAddress](),
            list[Entry](),
        )
        own = groups[quantity].values()
        # In a table of one row a month, a second one may be a correction, even on another day.
        self.are_rare = sum(len(group) > 1 for group in own) < len(own) / 4
        self.are_rare &= quantity not in ("demand", "maintenance")
        self.weights = {
            k: e.value for e in chosen.get(_WEIGHTS.get(quantity, ""), ()) for k in _rows(e)
        }
        if quantity == "factor" and "production" not in chosen:
            factors = {key: e.value for e in chosen[quantity] for key in _rows(e) if e.value}
            rows = ((key, e.value) for e in chosen.get("co2", ()) for key in _rows(e))
            self.weights = {key: co2 / factors[key] for key, co2 in rows if key in factors}
        self.once = self._repeated()

    def grid(self) -> Grid:
        grid = {key: self._value(group) for key, group in self.groups[self.quantity].items()}
        report, entries = self.report, self.chosen[self.quantity]
        if self.duplicates:
            report.note(
                message("Duplicates were counted once: {cells}.", cells=some(self.duplicates))
            )
        if stops := [where(e.furnace, e.month) for e in entries if e.stopped and e.month]:
            report.note(message("A word for a stop was read as no output: {x}.", x=some(stops, 3)))
        # A day with output but no CO2 lowers its month's factor. One with neither does not.
        if self.blanks and self.quantity in _OTHER:
            other = self.chosen.get(_OTHER[self.quantity], ())
            made = {_rows(e)[1] for e in other if e.value > 0}
            if cells := some((e.place for e in self.blanks if not other or _rows(e)[1] in made), 3):
                text = message(
                    "The {name} is empty in {cells}, so sums may be too low.",
                    name=self.name,
                    cells=cells,
                )
                report.warn(text)
        return grid  # type: ignore[return-value]

    def _key(self, e: Entry) -> Hashable:
        """Equal for rows that are not to be added."""
        return e.day, e.origin.part, *map(e.detail.cells.get, self.added)

    def _repeated(self) -> Callable[[Entry], Hashable] | None:
        """A figure that stands again on each row of a month or a day, while another varies."""
        others = self.groups.get(_OTHER.get(self.quantity, ""), {})
        for level in (lambda _: None, attrgetter("day")) if others else ():
            pairs = []
            for key, group in self.groups[self.quantity].items():
                for time, rows in grouped(group, level).items() if len(group) > 1 else ():
                    if len({e.value for e in rows if e.is_filled}) > 1:
                        break
                    if len(rows) > 1 and len({self._key(e) for e in rows if e.value > 0}) > 1:
                        beside = [
                            e.value
                            for e in others.get(key, ())
                            if level(e) == time and e.value >= 0
                        ]
                        pairs.append((rows, beside))
                else:
                    if self.added or level(group[0]) is None:
                        continue
                break
            else:
                if 2 * sum(len({*x}) > 1 for _, x in pairs) > len(pairs) and self._is_once(pairs):
                    return level
        return None

    def _is_once(self, pairs: list[tuple[list[Entry], list[float]]]) -> bool:
        """The factor that results says whether it counts once, or else the user does."""
        own = [[e.value for e in rows if e.value > 0] for rows, _ in pairs]
        other = sum(sum(beside) for _, beside in pairs) or math.nan
        once, each = (
            other / x if self.quantity == "production" else x / other
            for x in (sum(map(max, own)), sum(map(sum, own)))
        )
        first, *_, last = pairs[0][0]
        if "repeated" not in self.report.answers and (
            is_typical(once) != is_typical(each) or first.day != last.day
        ):
            is_once = is_typical(once)
        else:
            text = message(
                "The {name} is the same on each row of its month. How often does it count?",
                name=self.name,
            )
            ways = {"once": message("Once"), "each": message("For each row")}
            is_once = self.report.ask("repeated", text, ways, last.place) == "once"
        if is_once:
            self.report.note(
                message("The {name} is repeated on several rows, and counts once.", name=self.name)
            )
        return is_once

    def _weight(self, entry: Entry) -> float:
        own, like = _rows(entry)
        weight = self.weights.get(own, self.weights.get(like, 0.0))
        return weight if 0 < weight < math.inf else 0.0

    def _sound(self, e: Entry) -> Entry:
        is_idle = self.quantity == "factor" and _rows(e)[1] in self.weights and not self._weight(e)
        if is_idle and e.fault is FORMULA_ERROR:  # A formula for CO2 over no output.
            return e._replace(value=math.nan, fault="")
        self.report.problem(e.fault, e.place)
        return e._replace(value=math.inf)

    def _value(self, group: list[Entry]) -> MonthlyValue:
        group = [self._sound(e) if e.fault else e for e in group]
        entries = [e for e in group if e.value == e.value] or group[:1]
        if 1 < len(entries) < len(group):
            self.blanks += (e for e in group if not e.is_filled)
        if self.quantity in SUMMED and Merged in {type(e.value) for e in entries}:
            entries = [e for e in entries if type(e.value) is not Merged] or entries[:1]
            self.report.note(message("A merged number counts once for each month and furnace."))
        if len(entries) == 1 or any(e.fault for e in entries):
            return MonthlyValue.of(max(entries, key=attrgetter("value")))
        tables = grouped(entries, lambda e: (e.origin.layout, e.origin.header, e.day is None))
        return self._agreed([*map(self._combined, tables.values())])

    def _agreed(self, values: list[MonthlyValue], differ: str = "") -> MonthlyValue:
        found = agreed(values, self.report, differ, self.are_rare or values[0].parts > 1)
        if (
            found.month
            and found.furnace
            and not differ
            and found.value == values[-1].value == values[0].value
        ):
            self.duplicates += (each.place for each in values[1:])
        return found

    def _combined(self, entries: list[Entry]) -> MonthlyValue:
        """Rows of one table. Those that differ only in their figures may be parts, or repeats."""
        quantity, report = self.quantity, self.report
        if quantity not in SUMMED and quantity not in _WEIGHTS:
            return self._agreed([*map(MonthlyValue.of, entries)])
        is_second = self.are_rare and len(entries) < 4 and not self.added
        if self.once:
            entries = [
                max(rows, key=attrgetter("value")) for rows in grouped(entries, self.once).values()
            ]
        elif report.answers.get("repeats") != "add" and (
            is_second or len({e.day for e in entries}) < len(entries)
        ):
            groups = grouped(entries, attrgetter("origin.part") if is_second else self._key)
            entries = [e for rows in groups.values() for e in self._distinct(rows)]
        first, values = entries[0], [e.value for e in entries]
        if len(entries) == 1:
            return MonthlyValue.of(first)
        if quantity in SUMMED:
            value = math.fsum(values)
            text = message("The {name} of several rows was summed to months.", name=self.name)
        elif any(shares := [*map(self._weight, entries)]):
            value, by = fmean(values, shares), name_of(_WEIGHTS[quantity])
            text = message(
                "The {name} was averaged to months, weighted by {by}.", name=self.name, by=by
            )
        else:
            value = fmean(values)
            text = message("The {name} was averaged to months, with equal weights.", name=self.name)
        report.note(text)
        stopped = all(e.stopped for e in entries)
        return MonthlyValue(
            quantity,
            first.month,
            first.furnace,
            float(f"{value:.14g}"),
            first.place,
            stopped,
            len(entries),
        )

    def _distinct(self, rows: list[Entry]) -> list[Entry]:
        """Of rows that nothing known to add up tells apart, those that count."""
        if len(rows) == 1:
            return rows
        differ = [
            s
            for s, x in rows[0].detail.cells.items()
            if any(e.detail.cells.get(s) != x for e in rows)
        ]
        differ = [s for s in differ if s != SHEET and s.role != "filter"]
        if differ and self.quantity == "maintenance":  # Planned or not, days are lost.
            return rows
        if (
            self.quantity not in SUMMED
            or not any(e.value for e in rows)
            or any(s.role in ("source", "version") for s in differ)
        ):
            differ = []
        found = self._agreed([*map(MonthlyValue.of, rows)], some(quote(s.header) for s in differ))
        return [next(e for e in rows if e.place == found.place)._replace(value=found.value)]


def where(furnace: str | None, month: int) -> str:
    when = month_name(month)
    return (
        message("{furnace} in {month}", furnace=furnace_name(furnace), month=when)
        if furnace
        else when
    )


def incomplete_months(entries: Iterable[Entry]) -> list[tuple[int, str]]:
    month = unfinished_month(entries)
    return [(month, message("{month} is not over.", month=month_name(month)))] if month else []
