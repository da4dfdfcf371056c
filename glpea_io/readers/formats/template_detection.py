"""Tell this product's own workbooks from others, and refuse those from its future."""

from itertools import pairwise

from glpea_core.errors import InputError
from glpea_core.model.fields import FIELDS
from glpea_io.readers.diagnostics import Place, Report, quote
from glpea_io.readers.formats.cells import Sheet, label
from glpea_io.readers.formats.sources import Source, open_sheets
from glpea_io.readers.parsers.units import fold
from glpea_io.writers.layout import (
    INSTRUCTIONS,
    RESULT_SHEETS,
    TOTAL,
    VERSION,
    VERSION_LABEL,
    plan_table,
    sheet_of,
)


def data_sheets(source: Source, report: Report, *, results: tuple[str, ...] = ()) -> list[Sheet]:
    """The sheets to read. Of an export's sheets of results, only those named in `results`."""
    sheets = open_sheets(source, report)
    if any(sheet.name == INSTRUCTIONS and _has_version(sheet) for sheet in sheets):
        left_out = {INSTRUCTIONS, *RESULT_SHEETS}.difference(results)
        sheets = [sheet for sheet in sheets if sheet.name not in left_out]
        for sheet in sheets:  # An exported plan hides its plant.
            sheet.hidden &= all(sheet.name != sheet_of(field) for field in FIELDS.values())
    for sheet in sheets:
        if results and not sheet.hidden:
            _keep_the_tonnes(sheet)
    for sheet in sheets:
        if sheet.hidden:
            report.note("skipped, because it is hidden.", sheet.name)
    return [sheet for sheet in sheets if not sheet.hidden]


def is_ours(sheets: list[Sheet]) -> bool:
    """Whether the sheets are the template's, whose furnaces are everywhere in one order."""
    return {sheet_of(field) for field in FIELDS.values() if field.version == 1} <= {
        s.name for s in sheets
    }


def _keep_the_tonnes(sheet: Sheet) -> None:
    """What lies around the table of an exported plan, or right of its totals, is for people."""
    table, header = plan_table(sheet.rows), sheet.rows[0] if sheet.rows else []
    ends = [c for c, pair in enumerate(pairwise(header)) if pair == (TOTAL, "Demand (t)")]
    if table or ends:
        rows, width = table or (range(len(sheet.rows)), ends[-1])
        sheet.rows = [
            row[:width] if r in rows else [None] * width for r, row in enumerate(sheet.rows)
        ]


def _has_version(sheet: Sheet) -> bool:
    for r, row in enumerate(sheet.rows):
        for c, cell in enumerate(row[:-1]):
            if fold(label(cell)) == fold(VERSION_LABEL):
                _check(label(row[c + 1]), Place(sheet.name, r, c + 1))
                return True
    return False


def _check(version: str, place: Place) -> None:
    try:
        is_newer = float(version.replace(",", ".")) > VERSION
    except ValueError:
        raise InputError(
            f"The format version in {place} is {quote(version)}. Enter {VERSION}."
        ) from None
    if is_newer:
        raise InputError(
            f"This workbook has format version {version} ({place}), but this GLPEA Planner reads "
            f"only up to version {VERSION}. Update GLPEA Planner."
        )
