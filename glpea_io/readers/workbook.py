"""The plant workbook."""

import os
from collections.abc import Iterable
from typing import Any

from glpea_core.model.plant import DEFAULT_START, Plant
from glpea_io.readers.diagnostics import Report
from glpea_io.readers.formats.sources import Source
from glpea_io.readers.formats.template_detection import data_sheets
from glpea_io.readers.parsers.months import Start
from glpea_io.readers.plant import plant_fields
from glpea_io.readers.questions import Answers, Columns, Understood
from glpea_io.writers.sheets import new_workbook, save_atomically, workbook_bytes
from glpea_io.writers.template import add_plant_sheets


def read_plant(
    source: Source,
    *,
    start: str | None = None,
    notes: list[str] | None = None,
    columns: Columns | None = None,
    answers: Answers | None = None,
    understood: Understood | None = None,
) -> Plant:
    """The plant in a workbook or a long table.

    `start` is the calendar month of month number 1, where months are numbered. `notes` gains a
    sentence for each thing that was read, assumed, converted or skipped.
    """
    return Plant(
        **read_plant_fields(
            source,
            start=start,
            notes=notes,
            columns=columns,
            answers=answers,
            understood=understood,
        )
    )


def read_plant_fields(
    source: Source,
    *,
    start: str | None = None,
    notes: list[str] | None = None,
    columns: Columns | None = None,
    answers: Answers | None = None,
    understood: Understood | None = None,
) -> dict[str, Any]:
    """The arguments of `Plant` as JSON values. Each cell is sound; the plant may be infeasible."""
    report = Report(notes, columns, answers, understood)
    return plant_fields(data_sheets(source, report), Start.of(start, DEFAULT_START), report)


def write_plant(
    plant: Plant,
    target: str | os.PathLike[str] | None = None,
    *,
    about: Iterable[str] = (),
    synthetic: bool = False,
) -> bytes:
    """The plant as an .xlsx file, saved to `target` if given.

    `about` adds lines to the instructions, and `synthetic` says in their heading that the figures
    are made up.
    """
    workbook = new_workbook()
    add_plant_sheets(workbook, plant, about=about, synthetic=synthetic)
    data = workbook_bytes(workbook)
    if target is not None:
        save_atomically(target, data)
    return data
