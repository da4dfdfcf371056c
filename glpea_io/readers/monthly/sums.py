"""One figure for each quantity, month and furnace."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from operator import attrgetter
from statistics import fmean

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.formatting import tonnes
from glpea_io.readers.diagnostics import CellAddress, Report, grouped, labelled, quote, some
from glpea_io.readers.formats.cells import Merged
from glpea_io.readers.monthly import past
from glpea_io.readers.monthly.evidence import valid
from glpea_io.readers.monthly.kinds import of_one_kind
from glpea_io.readers.monthly.repeats import EntryKey, Groups, repeated_within
from glpea_io.readers.monthly.running import from_daily_averages, from_running_totals
from glpea_io.readers.monthly.splits import told_apart
from glpea_io.readers.monthly.values import Grid, Grids, MonthlyValue, agreed, where
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.questions import Question
from glpea_io.readers.records.entries import Entry, Split
from glpea_io.readers.records.figures import FORMULA_ERROR
from glpea_io.readers.request import SUMMED, Request

_WEIGHTS = {"factor": "production", "penalty": "demand", "power_price": "power_limit"}
"""The quantities of which a month has the mean of its parts, and what weights those."""
_OTHER = {"production": "co2", "co2": "production"}
_quantity, _value = attrgetter("origin.quantity"), attrgetter("value")
_month_and_furnace: EntryKey = attrgetter("month", "furnace")


def by_month(entries: Iterable[Entry], request: Request, report: Report) -> Grids:
    """A question that arises here says what each of its answers would give."""
    entries, answers, totals = list(entries), dict(report.answers), {}
    try:
        return _grids(entries, request, report)
    except Question as question:
        for answer in question.options:
            trial = Report(answers=answers | {question.key: answer})
            trial.guesses = True
            with suppress(InputError):
                grids = _grids(entries, request, trial)
                totals[answer] = _sum(grids["demand"] or grids["production"]), _sum(grids["co2"])
        most = request.capacity * len({e.month for e in entries})
        labels = _with(totals, question.options).items()
        options = sorted(labels, key=lambda option: totals.get(option[0], (0,))[0] > most)
        raise Question(question.key, question.text, dict(options)) from None


def _sum(grid: Grid) -> float:
    return round(sum(x.value for x in grid.values() if x.value < math.inf), 6)


def _with(totals: dict[str, tuple[float, float]], labels: dict[str, str]) -> dict[str, str]:
    """The labels with their tonnes, and with their CO2 where the tonnes alone are the same."""
    found, outcomes = dict(labels), set(totals.values())
    for answer, (made, co2) in totals.items() if len(outcomes) > 1 else ():
        both = message("{made} and {co2} of CO2", made=tonnes(made), co2=tonnes(co2))
        is_tied = len(dict(outcomes)) < len(outcomes)
        found[answer] = labelled(labels[answer], both if is_tied and made else tonnes(made or co2))
    return found


def _grids(entries: list[Entry], request: Request, report: Report) -> Grids:
    kinds = (of_one_kind(own, request, report) for own in grouped(entries, _quantity).values())
    entries, added = told_apart(valid([e for own in kinds for e in own], report), request, report)
    chosen = grouped(entries, _quantity)
    for quantity, own in chosen.items():
        rises = from_running_totals(own, added, request.is_past, report)
        chosen[quantity] = from_daily_averages(rises, report)
    groups = {q: grouped(own, _month_and_furnace) for q, own in chosen.items()}
    grids: Grids = defaultdict(dict, {q: _Sum(q, groups, added, report).grid() for q in groups})
    if request.is_history:
        past.leave_out_total_furnaces(grids, report)
    if request.is_past:
        past.leave_out_begun_month(grids, chosen.get("production", chosen.get("co2", [])), report)
    return grids


def _rows(e: Entry) -> tuple[Hashable, Hashable]:
    """What ties a factor to its output: the row, or in another table the same labels."""
    labels = e.month, e.day, e.furnace, e.origin.part, e.detail.parts
    return (e.origin.top.sheet, e.row, labels), labels


def _by_row(groups: Groups) -> dict[Hashable, float]:
    return {key: e.value for group in groups.values() for e in group for key in _rows(e)}


class _Sum:
    """Combines the entries of one quantity. `added` are the columns over which they add up."""

    def __init__(
        self, quantity: str, groups: dict[str, Groups], added: list[Split], report: Report
    ) -> None:
        self.quantity, self.name, self.report = quantity, name_of(quantity), report
        self.own, self.others = groups[quantity], groups.get(_OTHER.get(quantity, ""), {})
        self.added = [x for x in added if x.role != "source" or quantity == "co2"]
        self.duplicates, self.blanks = list[CellAddress](), list[Entry]()
        self.is_summed = self.is_weighted = self.is_averaged = False
        # In a table of one row a month, a second one may be a correction, even on another day.
        self.are_rare = sum(len(group) > 1 for group in self.own.values()) < len(self.own) / 4
        self.are_rare &= quantity not in ("demand", "maintenance")
        self.weights = _by_row(groups.get(_WEIGHTS.get(quantity, ""), {}))
        if quantity == "factor" and "production" not in groups:
            co2, factors = _by_row(groups.get("co2", {})), _by_row(self.own)
            self.weights = {key: co2[key] / factors[key] for key in co2 if factors.get(key)}
        self.once = self.others and repeated_within(self.own, self.others, self._row, report)

    def grid(self) -> Grid:
        grid = {(x[0].month, x[0].furnace): self._month(x) for x in self.own.values()}
        name, note = self.name, self.report.note
        if self.is_summed:
            note(message("The {name} of several rows was summed to months.", name=name))
        if self.is_weighted:
            by = name_of(_WEIGHTS[self.quantity])
            note(message("The {name} was averaged to months, weighted by {by}.", name=name, by=by))
        if self.is_averaged:
            note(message("The {name} was averaged to months, with equal weights.", name=name))
        if cells := some(self.duplicates):
            note(message("Duplicates were counted once: {cells}.", cells=cells))
        entries = (e for group in self.own.values() for e in group)
        if stops := some((where(e.month, e.furnace) for e in entries if e.stopped and e.month), 3):
            note(message("A word for a stop was read as no output: {x}.", x=stops))
        # A day with output but no CO2 lowers its month's factor. One with neither does not.
        beside = _by_row(self.others) if self.blanks else {}
        blanks = (e.place for e in self.blanks if not beside or beside.get(_rows(e)[1], 0) > 0)
        if self.quantity in _OTHER and (cells := some(blanks, 3)):
            text = message("The {x} is empty in {y}, so sums may be too low.", x=name, y=cells)
            self.report.warn(text)
        return grid

    def _row(self, e: Entry) -> Hashable:
        """Equal for rows that are not to be added."""
        return e.day, e.origin.part, *map(e.detail.cells.get, self.added)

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

    def _month(self, group: list[Entry]) -> MonthlyValue:
        if len(group) == 1 and not group[0].fault and type(group[0].value) is float:
            return MonthlyValue.of(group[0])
        group = [self._sound(e) if e.fault else e for e in group]
        entries = [e for e in group if e.value == e.value] or group[:1]
        if len(entries) < len(group) and entries[0].is_filled:
            rows = {(self._row(e), e.origin.layout) for e in entries}
            self.blanks += (e for e in group if (self._row(e), e.origin.layout) not in rows)
        if self.quantity in SUMMED and Merged in map(type, map(_value, entries)):
            entries = [e for e in entries if type(e.value) is not Merged] or entries[:1]
            self.report.note(message("A merged number counts once for each month and furnace."))
        if len(entries) == 1 or any(e.fault for e in entries):
            return MonthlyValue.of(max(entries, key=_value))
        tables = grouped(entries, lambda e: (e.origin.layout, e.origin.header, e.day is None))
        return self._agreed([*map(self._combined, tables.values())])

    def _agreed(self, values: list[MonthlyValue], differ: str = "") -> MonthlyValue:
        found = agreed(values, self.report, differ, self.are_rare or values[0].parts > 1)
        if found.month and found.furnace and not differ and len({x.value for x in values}) == 1:
            self.duplicates += (each.place for each in values[1:])
        return found

    def _combined(self, entries: list[Entry]) -> MonthlyValue:
        """Rows of one table. Those that differ only in their figures may be parts, or repeats."""
        if self.quantity not in SUMMED and self.quantity not in _WEIGHTS:
            return self._agreed([*map(MonthlyValue.of, entries)])
        is_second = self.are_rare and len(entries) < 4 and not self.added
        if self.once:
            entries = [max(rows, key=_value) for rows in grouped(entries, self.once).values()]
        elif is_second or len({e.day for e in entries}) < len(entries):
            groups = grouped(entries, attrgetter("origin.part") if is_second else self._row)
            entries = [e for rows in groups.values() for e in self._distinct(rows)]
        first, values = MonthlyValue.of(entries[0]), [*map(_value, entries)]
        if len(entries) == 1:
            return first
        if self.quantity in SUMMED:
            value, self.is_summed = math.fsum(values), True
        elif any(shares := [*map(self._weight, entries)]):
            value, self.is_weighted = fmean(values, shares), True
        else:
            value, self.is_averaged = fmean(values), True
        stopped = all(e.stopped for e in entries)
        return first._replace(value=float(f"{value:.14g}"), stopped=stopped, parts=len(entries))

    def _distinct(self, rows: list[Entry]) -> list[Entry]:
        """Of rows that nothing known to add up tells apart, those that count."""
        if len(rows) == 1 or self.report.answers.get("repeats") == "add":
            return rows
        splits = (x for x in rows[0].detail.cells if x.role not in ("sheet", "mark"))
        differ = [x for x in splits if len({e.detail.cells.get(x) for e in rows}) > 1]
        if differ and self.quantity == "maintenance":
            return rows
        if any(x.role == "source" for x in differ):  # Output may stand on one source's row alone.
            rows = [e for e in rows if e.value] or rows
        is_copy = self.quantity not in SUMMED or not any(map(_value, rows))
        is_copy = is_copy or any(x.role in ("source", "version") for x in differ)
        headers = "" if is_copy else some(quote(x.header) for x in differ)
        found = self._agreed([*map(MonthlyValue.of, rows)], headers)
        return [next(e for e in rows if e.place == found.place)._replace(value=found.value)]
