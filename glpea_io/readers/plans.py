"""A user's own plan, and the output that was actually made."""

import math
from collections.abc import Sequence

from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_io.readers.diagnostics import Report, count
from glpea_io.readers.formats.cells import Sheet
from glpea_io.readers.formats.sources import Source
from glpea_io.readers.formats.template_detection import data_sheets
from glpea_io.readers.monthly.grids import (
    matched,
    months_made,
    months_over,
    note_outside,
    renamed,
    require,
    tell_totals,
    to_array,
)
from glpea_io.readers.monthly.sums import Grid, by_month, incomplete_months
from glpea_io.readers.parsers.months import Start, month_name, month_number
from glpea_io.readers.parsers.names import Names
from glpea_io.readers.pipeline import lacking, read_records
from glpea_io.readers.questions import Answers, Columns, Understood
from glpea_io.readers.request import Request
from glpea_io.writers.layout import PLAN


def read_plan(
    source: Source,
    plant: Plant,
    *,
    notes: list[str] | None = None,
    columns: Columns | None = None,
    answers: Answers | None = None,
    understood: Understood | None = None,
) -> Array:
    """Tonnes (I, M) from a wide or long table, matched by furnace name and calendar month."""
    report = Report(notes, columns, answers, understood)
    sheets = data_sheets(source, report, results=(PLAN,))
    sheets = [sheet for sheet in sheets if sheet.name == PLAN] or sheets
    grid, _ = _output(sheets, plant, [("plan",), ("",), ("actual",)], report)
    return _complete(grid, _months(plant), plant, "planned output", report)


def read_actual(
    source: Source,
    plant: Plant,
    *,
    notes: list[str] | None = None,
    columns: Columns | None = None,
    answers: Answers | None = None,
    understood: Understood | None = None,
) -> Array:
    """Tonnes (k, M) made in the plant's first k months: those up to the last one with a figure."""
    report = Report(notes, columns, answers, understood)
    sheets = data_sheets(source, report, results=(PLAN,))
    # A downloaded plan may have been typed over with what was made.
    kinds = [("actual",), ("",)] + [("plan",)] * any(sheet.name == PLAN for sheet in sheets)
    grid, partial = _output(sheets, plant, kinds, report)
    months = months_made(grid, _months(plant), report)
    if months and "end on" in partial.get(months[-1], ""):
        report.note(f"{month_name(months[-1])} is not over, and was left out.")
        months = months[:-1]
    if not months:
        report.problem("no month of the plant is over: the file has only zeros, or a part of one.")
        report.check()
    return _complete(grid, months, plant, "actual output", report)


def _months(plant: Plant) -> list[int]:
    return [month_number(month) for month in plant.months]


def _output(
    sheets: list[Sheet], plant: Plant, kinds: Sequence[tuple[str]], report: Report
) -> tuple[Grid, dict[int, str]]:
    """The first of the `kinds` of output that the file has, and its incomplete months."""
    names, months = Names(plant.names), _months(plant)
    request = Request(
        ["production"], Start(months[0], True), report.columns, kinds, "production", names
    )
    records = [each for each in read_records(sheets, request, report) if each.month]
    if len(plant.names) == 1 and not any(each.furnace for each in records):
        records = renamed(records, {None: plant.names[0]})
    records = matched([each for each in records if each.furnace], names, report)
    grid = by_month(records, request, report)["production"]
    if all(math.isnan(figure.value) for figure in grid.values()):
        if not report.problems:
            text = (
                "no output by month and furnace was found. Give a Month column and a column for "
                "each furnace, or the columns Month, Furnace and Output."
            )
            lacking(text, sheets, report)
        report.check()
    partial = dict(incomplete_months(records))
    for text in partial.values():
        report.note(f"{text}.")
    if grid and not months_over(grid, months):
        report.problem(
            f"no figure is for the plant's months, {month_name(months[0])} to "
            f"{month_name(months[-1])}. Check the months and years.",
            next(iter(grid.values())).place.sheet,
        )
    if not months_over(grid, months):
        report.check()
    note_outside(grid, months, report)
    return grid, partial


def _complete(grid: Grid, months: Sequence[int], plant: Plant, what: str, report: Report) -> Array:
    require(grid, months, plant.names, report)
    report.check()
    example = next(iter(grid.values()))
    report.note(
        f"read the {what} of {count(len(plant.names), 'furnace')}, "
        f"{month_name(months[0])} to {month_name(months[-1])}.",
        example.place.sheet,
    )
    tonnes = to_array(grid, months, plant.names)
    tell_totals(f"{what.capitalize()} (t)", months, tonnes.sum(axis=1), report)
    return tonnes
