"""A user's own plan, and the output that was actually made."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.model.fields import FIELDS, Field
from glpea_core.model.plant import Plant
from glpea_io.readers.diagnostics import Report, quote, some
from glpea_io.readers.formats.cells import Sheet
from glpea_io.readers.formats.sources import Source
from glpea_io.readers.formats.template_detection import Book, open_book
from glpea_io.readers.monthly import grids
from glpea_io.readers.monthly.past import leave_out_total_furnaces, unfinished_month
from glpea_io.readers.monthly.sums import by_month
from glpea_io.readers.monthly.values import Grid
from glpea_io.readers.parsers.months import Start, month_name, month_number
from glpea_io.readers.parsers.names import Names
from glpea_io.readers.pipeline import lacking, read_records
from glpea_io.readers.plausible import in_right_unit
from glpea_io.readers.questions import Answers, Columns, RowFilter, Understood
from glpea_io.readers.records.entries import Entry
from glpea_io.readers.request import Request
from glpea_io.writers.layout import PLAN

_PLANNED = replace(FIELDS["actual"], name="plan", label=message("Planned output"))


def read_plan(
    source: Source,
    plant: Plant,
    *,
    notes: list[str] | None = None,
    columns: Columns | None = None,
    answers: Answers | None = None,
    understood: Understood | None = None,
    rows: RowFilter | None = None,
) -> Array:
    """Tonnes (I, M) from a wide or long table, matched by furnace name and calendar month."""
    report = Report(notes, columns, answers, understood, rows)
    book = open_book(source, report, with_plan=True)
    sheets = [book.named[PLAN]] if PLAN in book.named else book.sheets
    grid, _ = _output(sheets, plant, [("plan",), ("",), ("actual",)], report)
    return _complete(grid, _months(plant), plant, _PLANNED, book, report)


def read_actual(
    source: Source,
    plant: Plant,
    *,
    notes: list[str] | None = None,
    columns: Columns | None = None,
    answers: Answers | None = None,
    understood: Understood | None = None,
    rows: RowFilter | None = None,
) -> Array:
    """Tonnes (k, M) made in the plant's first k months: those up to the last one with a figure."""
    report = Report(notes, columns, answers, understood, rows)
    book, kinds = open_book(source, report, with_plan=True), [("actual",), ("",)]
    if PLAN in book.named:  # A downloaded plan may have been typed over with what was made.
        kinds.append(("plan",))
    grid, unfinished = _output(book.sheets, plant, kinds, report)
    months = grids.months_made(grid, _months(plant), report)
    if months and months[-1] == unfinished:
        report.leave_out(month_name(months[-1]), message("It is not over."))
        months = months[:-1]
    if not months:
        text = message("No month of the plant is over: the file has only zeros, or a part of one.")
        report.problem(text)
        report.check()
    return _complete(grid, months, plant, FIELDS["actual"], book, report)


def _months(plant: Plant) -> list[int]:
    return [month_number(month) for month in plant.months]


def _output(
    sheets: list[Sheet], plant: Plant, kinds: Sequence[tuple[str]], report: Report
) -> tuple[Grid, int | None]:
    """The first of the `kinds` of output that the file has, and any month that it has in part."""
    names, months = Names(plant.names), _months(plant)
    start = Start(months[0], True)
    request = Request(["production"], start, report.columns, kinds, "production", names)
    request.capacity = float(plant.capacity.sum())
    entries = [each for each in read_records(sheets, request, report) if each.month]
    if len(plant.names) == 1 and not any(each.furnace for each in entries):
        entries = grids.renamed(entries, {None: plant.names[0]})
    entries = _without_total([each for each in entries if each.furnace], request, report)
    entries = grids.matched(entries, names, report)
    grid = by_month(entries, request, report)["production"]
    if not grids.months_over(grid, months):
        if filled := [each for each in grid.values() if not math.isnan(each.value)]:
            text = message(
                "No figure is for the plant's months, {first} to {last}. Check the months and "
                "years.",
                first=month_name(months[0]),
                last=month_name(months[-1]),
            )
            report.problem(text, filled[0].place.sheet)
        elif not report.problems:
            remedy = message(
                "Give a Month column and a column for each furnace, or the columns Month, Furnace "
                "and Output."
            )
            lacking(message("No output by month and furnace was found."), sheets, report, remedy)
        report.check()
    grids.note_outside(grid, months, report)
    return grid, unfinished_month(entries)


def _without_total(entries: list[Entry], request: Request, report: Report) -> list[Entry]:
    """A name that the plant lacks may be the sum of its furnaces."""
    strangers = {e.furnace for e in entries if not request.furnaces.find(e.furnace or "")}
    if not strangers:
        return entries
    (trial := Report()).guesses = True
    figures = by_month(entries, request, trial)
    totals = strangers & {name for _, name in figures["production"]}
    leave_out_total_furnaces(figures, trial)
    totals -= {name for _, name in figures["production"]}
    if totals:
        report.leave_out(some(map(quote, totals)), message("It is the sum of other furnaces."))
    return [each for each in entries if each.furnace not in totals]


def _complete(
    grid: Grid, months: Sequence[int], plant: Plant, field: Field, book: Book, report: Report
) -> Array:
    grids.require(grid, months, plant.names, report)
    report.check()
    tonnes = grids.to_array(grid, months, plant.names)
    draft = plant.to_dict() | {field.name: tonnes, "assumed": {}}
    tonnes = np.array(in_right_unit(field, draft, report, asks=not book.version), float)
    report.note(grids.what_was_read(len(plant.names), months))
    grids.tell_series(field.title(), months, plant.names, tonnes, report)
    return tonnes
