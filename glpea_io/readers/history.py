"""A production history: output, CO2 and emission factor by month and furnace."""

from __future__ import annotations

import gc
import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from operator import attrgetter
from typing import TYPE_CHECKING

import numpy as np

from glpea_core.messages import message, plural
from glpea_core.model.checks import Array
from glpea_core.model.formatting import paragraph
from glpea_io.readers.diagnostics import Report, grouped, quote, some
from glpea_io.readers.formats.sources import Source
from glpea_io.readers.formats.template_detection import data_sheets
from glpea_io.readers.monthly.grids import idle_end, renamed, tell_totals
from glpea_io.readers.monthly.sums import by_month
from glpea_io.readers.monthly.values import Grid, MonthlyValue, where
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.parsers.months import Start, month_name, month_span, month_text
from glpea_io.readers.parsers.names import core, in_order, tidy
from glpea_io.readers.pipeline import lacking, read_records
from glpea_io.readers.plausible import warn_of_factors
from glpea_io.readers.questions import Answers, Columns, RowFilter, Understood
from glpea_io.readers.records.entries import Entry, without
from glpea_io.readers.request import Request

if TYPE_CHECKING:
    from pandas import DataFrame

DEFAULT_START = "2020-01"
QUANTITIES = ("production", "co2", "factor")
TITLES = (message("Production (t)"), message("CO2 (t)"), message("Factor (t CO2 per t)"))


def read_history(
    source: Source,
    *,
    start: str | None = None,
    notes: list[str] | None = None,
    columns: Columns | None = None,
    answers: Answers | None = None,
    understood: Understood | None = None,
    rows: RowFilter | None = None,
) -> DataFrame:
    """Columns month, furnace, production, co2 and factor, in order of furnace and month.

    Any two of the last three give the third. A month without output has no factor: it is NaN.
    The options are as for `read_plant`. `rows` keeps only the rows with the given values.
    """
    import pandas as pd

    report = Report(notes, columns, answers, understood, rows)
    with _no_garbage_collection():
        grids = _grids(source, Start.of(start, DEFAULT_START), report)
    keys = _rows(grids, report)
    values = [[grid[k].value if k in grid else np.nan for k in keys] for grid in grids]
    *_, factor = found = _reconciled(np.array(values), grids[2], keys, report)
    report.check()
    months, furnaces = zip(*keys, strict=True)
    said = {
        "rows": plural("{count:,} row", "{count:,} rows", len(keys)),
        "furnaces": plural("{count:,} furnace", "{count:,} furnaces", len(set(furnaces))),
    }
    report.note(message("Read {rows} for {furnaces}, {span}.", span=month_span(months), **said))
    _note_gaps(keys, factor, report)
    warn_of_factors(factor, report)
    texts = {month: month_text(month) for month in set(months)}
    for title, amounts in zip(TITLES, found, strict=True):
        series = report.understood.series[title] = {name: {} for name in dict.fromkeys(furnaces)}
        for (month, name), amount in zip(keys, amounts.tolist(), strict=True):
            series[name][texts[month]] = amount
        if amounts is not factor:
            tell_totals(title, months, amounts, report)
    dates = (np.array(months) - 12 * 1970).astype("datetime64[M]").astype("datetime64[us]")
    figures = dict(zip(QUANTITIES, found, strict=True))
    return pd.DataFrame({"month": dates, "furnace": furnaces, **figures})


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """The collector would search a long log's rows again and again, for a third of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _grids(source: Source, start: Start, report: Report) -> list[Grid]:
    sheets = data_sheets(source, report)
    request = Request(QUANTITIES, start, report.columns)
    grids = by_month(_by_furnace(read_records(sheets, request, report), report), request, report)
    found = [q for q in QUANTITIES if not all(math.isnan(f.value) for f in grids[q].values())]
    if len(found) < 2 and (found or not report.problems):
        text = message("A history needs a Month column and two of Production, CO2 and Factor.")
        only = [message("The file has only {name}.", name=name_of(x)) for x in found]
        lacking(paragraph(text, *only), sheets, report, message("Add or rename the columns."))
    report.check()
    return [grids[quantity] for quantity in QUANTITIES]


def _by_furnace(entries: list[Entry], report: Report) -> list[Entry]:
    """The dated entries, with one spelling of each furnace."""
    found = grouped(entries, attrgetter("furnace"))
    names: dict[str | None, str | None] = {name: name for name in found if name}
    # `#2` and `2号炉` are one furnace, unless both have a figure for the same time.
    for alike in (x for x in grouped(filter(None, found), core).values() if len(x) > 1):
        kept: dict[str, set[object]] = {}
        for typed in alike:
            times = {(e.origin.quantity, e.month, e.day) for e in found[typed] if e.is_filled}
            same = next((x for x in kept if tidy(x) == tidy(typed) or not kept[x] & times), typed)
            kept.setdefault(same, set()).update(times)
            if same != typed:
                names[typed] = same
                report.note(message("{x} was taken to be furnace {y}.", x=quote(typed), y=same))
    if entries and not names:
        names[None] = "#1"
        report.note(message("No furnace is named, so all figures were taken to be for one, #1."))
    if found.keys() - names.keys() or not all(map(attrgetter("month"), entries)):
        why = message("They are for no month, or for no furnace.")
        entries = without(entries, lambda e: not e.month or e.furnace not in names, why, report)
    return renamed(entries, names) if any(a != b for a, b in names.items()) else entries


def _rows(grids: list[Grid], report: Report) -> list[tuple[int, str]]:
    """Each month and furnace in the file, but not the rows that wait for later months."""
    figures = [figure for grid in grids for figure in grid.values()]
    months = sorted({each.month or 0 for each in figures if not math.isnan(each.value)})
    if idle := idle_end(grids[:2] if grids[0] else grids, months[1:]):
        what = message("the months from {month} on", month=month_name(idle[0]))
        report.leave_out(what, message("They hold only zeros."))
    kept = range(months[0], months[-1 - len(idle)] + 1)
    keys = {(m, name) for _, m, name, *_ in figures if m and name and m in kept}
    rank = {name: n for n, name in enumerate(in_order({name for _, name in keys}))}
    return sorted(keys, key=lambda key: (rank[key[1]], key[0]))


def _reconciled(
    values: Array, factors: Grid, keys: list[tuple[int, str]], report: Report
) -> tuple[Array, Array, Array]:
    """Check the three quantities against each other, and work out the one that is missing."""
    production, co2, factor = values
    with np.errstate(all="ignore"):
        full = (values > 0).all(axis=0)
        straight, swapped = _agree(co2 / production, factor), _agree(production / co2, factor)
        if (swapped & ~straight & full).sum() > full.sum() / 2:
            production, co2, straight = co2, production, swapped
            text = message(
                "The production and CO2 headers are swapped: the factor equals production over CO2 "
                "in {odd:,} of {rows:,} rows. They were swapped back.",
                odd=int((swapped & full).sum()),
                rows=int(full.sum()),
            )
            report.note(text)
        odd = [factors[keys[n]] for n in np.flatnonzero(full & ~straight)]
        _report_disagreement(odd, int(full.sum()), report)
        production = np.where(np.isnan(production), co2 / factor, production)
        co2 = np.where(np.isnan(co2), np.where(production == 0, 0, production * factor), co2)
        factor = np.where(np.isnan(factor), co2 / production, factor)
    factor[production == 0] = np.nan
    production, co2, factor = (np.where(np.isinf(a), np.nan, a) for a in (production, co2, factor))
    return production, co2, factor


def _agree(ratio: Array, factor: Array) -> np.ndarray:
    """Equal, but for the rounding of printed figures."""
    return np.isclose(ratio, factor, rtol=0.02, atol=0.005)


def _report_disagreement(odd: list[MonthlyValue], rows: int, report: Report) -> None:
    if len(odd) > rows / 2:
        text = message(
            "The factor is not CO2 over production, here and in {odd:,} of {rows:,} rows. Put the "
            "units in the headers, or delete the column that is wrong.",
            odd=len(odd),
            rows=rows,
        )
        report.problem(text, odd[0].place)
    elif cells := some(each.place for each in odd):
        report.warn(message("The factor is not CO2 over production in {x}. It was kept.", x=cells))


def _note_gaps(keys: list[tuple[int, str]], factor: Array, report: Report) -> None:
    if gaps := some((where(*keys[n]) for n in np.flatnonzero(np.isnan(factor))), 3):
        report.note(message("There is no output or no figure, so no factor, for {x}.", x=gaps))
    jumps = [(a + 1, x) for (a, x), (b, same) in pairwise(keys) if x == same and b > a + 1]
    if gaps := some((where(*key) for key in jumps), 3):
        report.note(message("Months are missing: {gaps}.", gaps=gaps))
    ends = {name: month for month, name in keys}
    for name, month in {name: month for month, name in reversed(keys)}.items():
        if ended := some(other for other, last in ends.items() if last == month - 1):
            said = {"name": name, "month": month_name(month), "ended": ended}
            text = message("{name} begins in {month}, just after {ended} ends.", **said)
            report.note(paragraph(text, message("If it is the same furnace, give it one name.")))
