"""The stages that every reader shares: from sheets to entries."""

from collections.abc import Iterable, Sequence
from operator import attrgetter

from glpea_core.messages import message
from glpea_core.model.formatting import paragraph
from glpea_io.readers import limits
from glpea_io.readers.diagnostics import Report, quote, some
from glpea_io.readers.formats.cells import Sheet, label
from glpea_io.readers.mapping.columns import FEW, filled_down, map_table
from glpea_io.readers.parsers.headers import role_of, units_in
from glpea_io.readers.parsers.units import fold
from glpea_io.readers.records.entries import Entry, Split, with_sites
from glpea_io.readers.records.figures import table_entries
from glpea_io.readers.request import Request
from glpea_io.readers.tables import SEARCHED, Table, find_tables


def read_records(sheets: Sequence[Sheet], request: Request, report: Report) -> list[Entry]:
    tables = [table for sheet in sheets for table in find_tables(sheet, request)]
    limits.check(len(tables), 10 * limits.SHEETS, message("tables"))
    if tables and not any(table.body for table in tables):
        report.problem(message("The file has a header but no rows. Export it again with its data."))
        report.check()
    tops = (x for sheet in sheets for row in sheet.rows[:60] if request.given for x in row)
    seen = {fold(label(x)) for x in (*tops, *(x for table in tables for x in table.headers))}
    for header in (header for header in request.given if header not in seen):
        lacking(message("There is no column {header}.", header=quote(header)), sheets, report)
    for header, values in report.rows.items():
        _filter(tables, header, values, report)
    report.check()
    mappings = [map_table(table, request, report) for table in tables if table.body]
    mappings = [mapping for mapping in mappings if mapping.figures]
    if report.missing:
        report.check()
    read = {table.sheet.name for table in tables}
    remarks = [text for sheet in sheets if sheet.name not in read for text in _remarks(sheet)]
    entries: list[Entry] = []
    for mapping in mappings:
        entries += table_entries(mapping, remarks, len(mappings) == 1, request, report)
    used = {mapping.table.sheet.name for mapping in mappings}
    for sheet in (x for x in sheets if x.name and x.name not in used and _first_row(x)):
        why = message("It has no table of the figures needed.")
        report.leave_out(message("the sheet {name}", name=quote(sheet.name)), why)
    for header in dict.fromkeys(m.table.headers[c] for m in mappings for c in m.roles["site"]):
        entries = _by_site(entries, Split(header, "site"), request, report)
    furnaces, months = ({*map(attrgetter(x), entries)} - {None} for x in ("furnace", "month"))
    limits.check(len(furnaces), limits.FURNACES, message("furnaces"))
    limits.check(len(months), limits.MONTHS, message("months"))
    return entries


def _filter(tables: list[Table], header: str, values: str | Sequence[str], report: Report) -> None:
    """Mark the rows that have none of these values."""
    given = values if isinstance(values, list | tuple) else [f"{values}"]
    wanted, seen = {fold(label(x)) for x in given}, dict[str, None]()
    why = message("The filter on {header} excludes such rows.", header=quote(header))
    for table in (table for table in tables if table.body):
        for c in (c for c, own in enumerate(table.headers) if fold(own) == fold(header)):
            is_key = c <= max(table.keys.values()) and role_of(header)
            cells = [*map(label, filled_down(table.columns[c]) if is_key else table.columns[c])]
            seen |= dict.fromkeys(cells)
            rows = zip(table.body, cells, strict=True)
            table.excluded |= {row.number: why for row, x in rows if fold(x) not in wanted}
    if not seen:
        report.problem(message("There is no column {header}.", header=quote(header)))
    elif wanted.isdisjoint(map(fold, seen)):
        said = {"header": quote(header), "values": some(map(quote, seen), FEW)}
        report.problem(message("No row passes the filter. {header} holds {values}.", **said))


def _by_site(entries: list[Entry], site: Split, request: Request, report: Report) -> list[Entry]:
    """In a history, and wherever the plant's own names are so, a site becomes part of a name."""
    pairs = {(x, e.furnace) for e in entries if e.furnace and (x := e.detail.cells.get(site))}
    is_shared = request.is_history and len(pairs) > len({name for _, name in pairs})
    if is_shared or any(request.furnaces.find(f"{label(x)} {name}") for x, name in pairs):
        report.note(message("Each furnace has its site in its name."))
        return with_sites(entries, site)
    return entries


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
        message("Sheet {sheet} has {headers}.", sheet=sheet.name, headers=headers)
        if sheet.name
        else message("The file has {headers}.", headers=headers)
        for sheet in sheets
        if (headers := some(map(quote, _first_row(sheet)), 8))
    ]
    report.lacks(text, paragraph(remedy, *seen[:3]))
