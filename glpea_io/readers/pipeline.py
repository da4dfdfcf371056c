"""The stages that every reader shares: from sheets to records."""

from collections.abc import Iterable, Sequence

from glpea_core.model.formatting import paragraph
from glpea_io.readers import limits
from glpea_io.readers.diagnostics import Report, quote, some
from glpea_io.readers.formats.cells import Sheet, label
from glpea_io.readers.mapping.columns import map_table
from glpea_io.readers.parsers.headers import units_in
from glpea_io.readers.parsers.units import fold
from glpea_io.readers.records.figures import Entry, table_records
from glpea_io.readers.request import Request
from glpea_io.readers.tables import SEARCHED, find_tables


def read_records(sheets: Sequence[Sheet], request: Request, report: Report) -> list[Entry]:
    tables = [table for sheet in sheets for table in find_tables(sheet, request)]
    limits.check(len(tables), 10 * limits.SHEETS, "tables", limits.SMALLER)
    seen = {
        fold(label(cell))
        for sheet in sheets
        for row in sheet.rows[:60]
        for cell in row
        if request.given
    }
    seen |= {fold(header) for table in tables for header in table.headers}
    for header, (role, _) in request.given.items():
        if header not in seen:
            lacking(
                f"there is no column {quote(header)}, which was given for {role}.", sheets, report
            )
    report.check()
    mappings = [map_table(table, request, report) for table in tables if table.body]
    mappings = [mapping for mapping in mappings if mapping.figures]
    if report.missing:
        report.check()
    read = {table.sheet.name for table in tables}
    remarks = [text for sheet in sheets if sheet.name not in read for text in _remarks(sheet)]
    records = [r for mapping in mappings for r in table_records(mapping, remarks, request, report)]
    used = {mapping.table.sheet.name for mapping in mappings}
    for sheet in sheets:
        if sheet.name and sheet.name not in used and _first_row(sheet):
            report.note("skipped, because it has no table of the figures needed.", sheet.name)
    furnaces, months = {each.furnace for each in records}, {each.month for each in records}
    limits.check(len(furnaces - {None}), limits.FURNACES, "furnaces", "Split it by plant.")
    limits.check(len(months - {None}), limits.MONTHS, "months", "Keep the recent years.")
    return records


def _remarks(sheet: Sheet) -> Iterable[str]:
    """What a sheet of notes says of the unit of a quantity, or of all figures."""
    for row in sheet.rows[:SEARCHED]:
        text = ": ".join(label(cell) for cell in row if cell is not None)
        if any(named or fold(text).startswith("all ") for named, _ in units_in(text)):
            yield text


def _first_row(sheet: Sheet) -> list[str]:
    """The texts of the fullest row near the top: probably the header."""
    rows = ([label(cell) for cell in row if cell is not None] for row in sheet.rows[:SEARCHED])
    return max(rows, key=len, default=[])


def lacking(text: str, sheets: Iterable[Sheet], report: Report, remedy: str = "") -> None:
    """Report a column that was not found, with the headers that were."""
    seen = [
        f"{f'Sheet {sheet.name}' if sheet.name else 'The file'} has {some(map(quote, row), 8)}."
        for sheet in sheets
        if (row := _first_row(sheet))
    ]
    report.lacks(text, paragraph(remedy, *seen[:3]))
