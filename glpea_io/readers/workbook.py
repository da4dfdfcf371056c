"""The plant workbook."""

from typing import Any

from glpea_core.model.plant import DEFAULT_START, Plant
from glpea_io.readers.diagnostics import Report
from glpea_io.readers.formats.sources import Source
from glpea_io.readers.formats.template_detection import open_book
from glpea_io.readers.parsers.months import Start
from glpea_io.readers.plant import plant_fields
from glpea_io.readers.questions import Answers, Columns, RowFilter, Understood
from glpea_io.writers.template import write_plant as write_plant


def read_plant(
    source: Source,
    *,
    start: str | None = None,
    notes: list[str] | None = None,
    columns: Columns | None = None,
    answers: Answers | None = None,
    understood: Understood | None = None,
    rows: RowFilter | None = None,
) -> Plant:
    """The plant in a workbook or a long table.

    `start` is the calendar month of month number 1, where months are numbered. `notes` gains a
    sentence for each thing that was read, assumed, converted or skipped.
    """
    report = Report(notes, columns, answers, understood, rows)
    return Plant(**plant_fields(open_book(source, report), Start.of(start, DEFAULT_START), report))


def read_plant_fields(
    source: Source,
    *,
    start: str | None = None,
    notes: list[str] | None = None,
    columns: Columns | None = None,
    answers: Answers | None = None,
    understood: Understood | None = None,
    rows: RowFilter | None = None,
    needs_factors: bool = True,
) -> dict[str, Any]:
    """The arguments of `Plant` as JSON values. Nothing is solved, so the plant may be infeasible.

    Without `needs_factors`, an emission factor that is not given is None.
    """
    report = Report(notes, columns, answers, understood, rows)
    first = Start.of(start, DEFAULT_START)
    return plant_fields(open_book(source, report), first, report, needs_factors)
