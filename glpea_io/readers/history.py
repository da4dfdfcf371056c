"""A production history: output, CO2 and emission factor by month and furnace."""

from __future__ import annotations

import math
import re
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from glpea_core.model.checks import Array
from glpea_io.readers.diagnostics import Report, count, grouped, quote, some
from glpea_io.readers.formats.sources import Source
from glpea_io.readers.formats.template_detection import data_sheets
from glpea_io.readers.monthly.grids import idle_end, note_implausible, renamed, tell_totals
from glpea_io.readers.monthly.sums import Grid, MonthlyValue, by_month, incomplete_months
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.parsers.months import Start, month_name
from glpea_io.readers.parsers.names import core, in_order, tidy
from glpea_io.readers.pipeline import lacking, read_records
from glpea_io.readers.questions import Answers, Columns, RowFilter, Understood
from glpea_io.readers.records.figures import Entry
from glpea_io.readers.request import Request

if TYPE_CHECKING:
    from pandas import DataFrame

DEFAULT_START = "2020-01"
QUANTITIES = ("production", "co2", "factor")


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
    The options are as for `read_plant`.
    """
    import pandas as pd

    report = Report(notes, columns, answers, understood, rows)
    grids = _grids(source, Start.of(start, DEFAULT_START), report)
    keys = _without_plant(_rows(grids, report), grids[0] or grids[1], report)
    values = [[grid[k].value if k in grid else np.nan for k in keys] for grid in grids]
    production, co2, factor = _reconciled(np.array(values), grids[2], keys, report)
    report.check()
    months, furnaces = zip(*keys, strict=True)
    report.note(
        f"read {count(len(keys), 'row')} for {count(len(set(furnaces)), 'furnace')}, "
        f"{month_name(min(months))} to {month_name(max(months))}."
    )
    _note_gaps(keys, factor, report)
    note_implausible("factor", factor, report)
    dates = (np.array(months) - 12 * 1970).astype("datetime64[M]").astype("datetime64[us]")
    tell_totals("Production (t)", months, production, report)
    tell_totals("CO2 (t)", months, co2, report)
    return pd.DataFrame(
        {
            "month": dates,
            "furnace": furnaces,
            "production": production,
            "co2": co2,
            "factor": factor,
        }
    )


def _grids(source: Source, start: Start, report: Report) -> list[Grid]:
    sheets = data_sheets(source, report)
    request = Request(QUANTITIES, start, report.columns)
    records = _by_furnace(read_records(sheets, request, report), report)
    grids = by_month(records, request, report)
    found = [q for q in QUANTITIES if not all(math.isnan(f.value) for f in grids[q].values())]
    if len(found) < 2 and (found or not report.problems):
        text = (
            "a history needs a Month column and two of Production, CO2 and Factor, but "
            f"{f'only {name_of(found[0])} was' if found else 'these were not'} found. "
            "Add or rename the columns."
        )
        lacking(text, sheets, report)
    report.check()
    for _, text in incomplete_months(records):
        report.note(f"warning: {text}. Its totals are low, but its factors hold.")
    return [grids[quantity] for quantity in QUANTITIES]


def _by_furnace(records: list[Entry], report: Report) -> list[Entry]:
    """The dated records, with one spelling of each furnace, and without the plant's totals."""
    sites = grouped({(r.furnace, r.detail.site) for r in records if r.detail.site}, lambda x: x[0])
    if any(len(each) > 1 for each in sites.values()):
        records = [r._replace(furnace=f"{r.detail.site} {r.furnace}".strip()) for r in records]
        report.note("furnaces of one name are at several sites, so each has its site in its name.")
    names: dict[str | None, str | None] = {}
    kept: dict[str, list[tuple[str, set[object]]]] = {}
    for typed, found in grouped(records, lambda r: r.furnace).items():
        if typed:
            # `#2` and `2号炉` are one furnace, unless both have a figure for the same time.
            times: set[object] = {(r.origin.quantity, r.month, r.day) for r in found if r.is_filled}
            like = kept.setdefault(core(typed), [])
            same = next((x for x in like if tidy(x[0]) == tidy(typed) or not x[1] & times), None)
            if same:
                same[1].update(times)
                report.note(f"{quote(typed)} was taken to be furnace {same[0]}.")
            else:
                like.append((typed, times))
            names[typed] = same[0] if same else typed
    if records and not names:
        names[None] = "#1"
        report.note("no furnace is named, so all figures were taken to be for one, #1.")
    for r in records:
        if not r.month or r.furnace not in names:
            text = f"skipped the {name_of(r.origin.quantity)} that is given for no"
            report.note(f"{text} {'furnace' if r.month else 'month'}.", r.place.sheet)
    return renamed((r for r in records if r.month and r.furnace in names), names)


def _rows(grids: list[Grid], report: Report) -> list[tuple[int, str]]:
    """Each month and furnace in the file, but not the rows that wait for later months."""
    figures = [figure for grid in grids for figure in grid.values()]
    months = sorted({each.month or 0 for each in figures if not math.isnan(each.value)})
    if idle := idle_end(grids[:2] if grids[0] else grids, months[1:]):
        report.note(f"left out the months from {month_name(idle[0])} on, which hold only zeros.")
    kept = range(months[0], months[-1 - len(idle)] + 1)
    keys = {(m, name) for _, m, name, *_ in figures if m and name and m in kept}
    rank = {name: n for n, name in enumerate(in_order({name for _, name in keys}))}
    return sorted(keys, key=lambda key: (rank[key[1]], key[0]))


def _without_plant(
    keys: list[tuple[int, str]], grid: Grid, report: Report
) -> list[tuple[int, str]]:
    """`Plant` or `#1+#2` is no furnace if it has the sum of the others."""
    totals = {
        name: np.nansum([f.value for f in found])
        for name, found in grouped(grid.values(), lambda f: f.furnace).items()
    }
    for name, total in totals.items():
        is_named = re.search(
            r"plant|site|works|smelter|company|werk|厂|公司|[+&]", tidy(name or "")
        )
        if (
            is_named
            and len(totals) > 2
            and math.isclose(2 * total, sum(totals.values()), rel_tol=1e-4)
        ):
            report.note(f"left out {quote(name)}, which is the sum of the furnaces.")
            return [key for key in keys if key[1] != name]
    return keys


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
            report.note(
                "the production and CO2 headers are swapped: the factor equals production over "
                f"CO2 in {(swapped & full).sum():,} of {full.sum():,} rows. They were swapped back."
            )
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
        report.problem(
            f"the factor is not CO2 over production, here and in {len(odd):,} of {rows:,} rows. "
            "Put the units in the headers, or delete the column that is wrong.",
            odd[0].place,
        )
    elif odd:
        places = some(figure.place for figure in odd)
        report.note(f"the factor is not CO2 over production in {places}. It was kept as given.")


def _note_gaps(keys: list[tuple[int, str]], factor: Array, report: Report) -> None:
    if gaps := [
        f"{keys[n][1]} in {month_name(keys[n][0])}" for n in np.flatnonzero(np.isnan(factor))
    ]:
        report.note(
            f"no output or no figure, and so no factor, for {some(gaps, 3)}. These are gaps."
        )
    jumps = [
        f"{name} after {month_name(month)}"
        for (month, name), (later, same) in pairwise(keys)
        if name == same and later > month + 1
    ]
    if jumps:
        report.note(f"months are missing for {some(jumps, 3)}.")
    ends = {name: month for month, name in keys}
    for name, month in {name: month for month, name in reversed(keys)}.items():
        if ended := [other for other, last in ends.items() if last == month - 1]:
            text = f"{name} begins in {month_name(month)}, just after {some(ended)} ends."
            report.note(f"{text} If it is the same furnace, give it one name.")
