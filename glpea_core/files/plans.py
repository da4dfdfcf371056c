"""A user's own plan, and the output that was actually made."""

import math
from collections.abc import Sequence

from glpea_core.files.dialogue import Answers, Columns, Understood
from glpea_core.files.formats.cells import Sheet
from glpea_core.files.formats.sources import Source
from glpea_core.files.parsers.headers import name_of
from glpea_core.files.parsers.months import Start, month_name, month_number
from glpea_core.files.parsers.names import Names
from glpea_core.files.report import Report, count
from glpea_core.files.stages.grids import matched, months_over, note_outside, require, to_array
from glpea_core.files.stages.mapping import Request
from glpea_core.files.stages.records import Grid, by_quantity, headers_seen, read_figures
from glpea_core.files.versions import data_sheets
from glpea_core.files.writers.layout import PLAN
from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant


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
    grid = _output(sheets, plant, ("plan", "production"), report)
    return _complete(grid, _months(plant), plant, report)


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
    grid = _output(sheets, plant, ("actual", "production", "plan"), report)
    return _complete(grid, months_over(grid, _months(plant)), plant, report)


def _months(plant: Plant) -> list[int]:
    return [month_number(month) for month in plant.months]


def _output(sheets: list[Sheet], plant: Plant, quantities: Sequence[str], report: Report) -> Grid:
    """The first of the `quantities` that the file has figures for."""
    names, months = Names(plant.names), _months(plant)
    request = Request(quantities, Start(months[0], given=True), "production", names)
    figures = [each for each in read_figures(sheets, request, report) if each.month]
    if len(plant.names) == 1 and not any(each.furnace for each in figures):
        figures = [each._replace(furnace=plant.names[0]) for each in figures]
    filled = {each.quantity for each in figures if each.furnace and not math.isnan(each.value)}
    quantity = next((each for each in quantities if each in filled), None)
    if quantity is None and not report.problems:
        report.lacks_columns = True
        report.problem(
            "no output by month and furnace was found. Give a Month column and a column for each "
            f"furnace, or the columns Month, Furnace and Output. {headers_seen(sheets)}"
        )
    if quantity is None:
        report.check()
    chosen = (each for each in figures if each.quantity == quantity and each.furnace)
    grid = by_quantity(matched(chosen, names, report), report)[str(quantity)]
    if grid and not months_over(grid, months):
        report.problem(
            f"no figure is for the plant's months, {month_name(months[0])} to "
            f"{month_name(months[-1])}. Check the months and years.",
            next(iter(grid.values())).place.sheet,
        )
    if not months_over(grid, months):
        report.check()
    note_outside(grid, months, report)
    return grid


def _complete(grid: Grid, months: Sequence[int], plant: Plant, report: Report) -> Array:
    require(grid, months, plant.names, report)
    report.check()
    example = next(iter(grid.values()))
    report.note(
        f"read the {name_of(example.quantity)} of {count(len(plant.names), 'furnace')}, "
        f"{month_name(months[0])} to {month_name(months[-1])}.",
        example.place.sheet,
    )
    return to_array(grid, months, plant.names)
