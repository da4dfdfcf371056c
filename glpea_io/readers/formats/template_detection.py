"""Tell this product's own workbooks from others, in any language, and refuse future ones."""

from typing import NamedTuple

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_io import template_marks
from glpea_io.i18n import ENGLISH, LANGUAGES, language
from glpea_io.readers.diagnostics import CellAddress, Report, quote
from glpea_io.readers.formats.cells import Sheet, label
from glpea_io.readers.formats.sources import Source, open_sheets
from glpea_io.readers.parsers.units import fold
from glpea_io.template_marks import Marks
from glpea_io.writers import layout
from glpea_io.writers.layout import FIELD_SHEETS, VERSION, Wording, wording


class Book(NamedTuple):
    sheets: list[Sheet]
    """Those to read. In our own, the headers are back in English."""
    named: dict[str, Sheet]
    """By their English names."""
    version: float = 0
    """0 if it is not our own."""
    marks: Marks = Marks()


def data_sheets(source: Source, report: Report) -> list[Sheet]:
    return open_book(source, report).sheets


def open_book(source: Source, report: Report, *, with_plan: bool = False) -> Book:
    """Of an export's sheets of results, at most the plan is read."""
    sheets = open_sheets(source, report)
    versions = ((code, _version(sheets, wording(code))) for code in LANGUAGES if len(sheets) > 1)
    code, version = next((each for each in versions if each[1]), (ENGLISH, 0))
    names, marks = wording(code).sheets, Marks.read(sheets)
    if marks is None:
        report.warn(message("The record of which figures are assumed is damaged, so none is."))
    if version:
        skipped = {layout.INSTRUCTIONS, layout.APPROVAL, template_marks.SHEET.name}
        skipped |= {name for name in layout.RESULT_SHEETS if not with_plan or name != layout.PLAN}
        sheets = [sheet for sheet in sheets if names.get(sheet.name, sheet.name) not in skipped]
    for sheet in sheets:
        if version and names.get(sheet.name) in FIELD_SHEETS.values():
            sheet.hidden = False  # An exported plan hides its plant.
        elif sheet.hidden:
            report.leave_out(message("the whole sheet"), message("It is hidden."), sheet.name)
        elif with_plan:
            _keep_the_tonnes(sheet)
        if code != ENGLISH and sheet.name in names:
            _to_english(sheet, wording(code), bool(marks and marks.names_as_typed))
    sheets = [sheet for sheet in sheets if not sheet.hidden]
    return Book(sheets, {names.get(s.name, s.name): s for s in sheets}, version, marks or Marks())


def _to_english(sheet: Sheet, words: Wording, names_as_typed: bool) -> None:
    """A furnace may be named like any word, so cells that hold names are told by their place."""
    name = words.sheets[sheet.name]
    top = next((r for r, row in enumerate(sheet.rows) if any(row[1:])), 0)
    for r, row in enumerate(sheet.rows):
        for c, text in ((c, cell) for c, cell in enumerate(row) if isinstance(cell, str)):
            is_name = c == 0 and r > top if name == FIELD_SHEETS["j"] else c > 0 or r > top
            if not is_name or name in (FIELD_SHEETS["i"], FIELD_SHEETS[""]):
                row[c] = words.english(text)[:]
            elif not names_as_typed:
                row[c] = words.furnace(text)


def _keep_the_tonnes(sheet: Sheet) -> None:
    for code in LANGUAGES:
        with language(code):
            if table := layout.plan_table(sheet.rows):
                rows, width = table
                blank = [None] * width
                sheet.rows = [
                    x[:width] if r in rows else [*blank] for r, x in enumerate(sheet.rows)
                ]
                return


def _version(sheets: list[Sheet], words: Wording) -> float:
    """One that has lost its instructions is known by its sheets, which version 2 first had."""
    for sheet in (each for each in sheets if words.sheets.get(each.name) == layout.INSTRUCTIONS):
        for r, row in enumerate(sheet.rows):
            for c, cell in enumerate(row[:-1]):
                if fold(words.english(label(cell))) == fold(layout.VERSION_LABEL):
                    return _checked(label(row[c + 1]), str(CellAddress(sheet.name, r, c + 1)))
    return 2 if {words.sheets.get(x.name) for x in sheets} >= {*FIELD_SHEETS.values()} else 0


def _checked(text: str, place: str) -> float:
    said = {"version": quote(text), "place": place, "ours": VERSION}
    try:
        version = float(text.replace(",", "."))
    except ValueError:
        fault = message("The format version in {place} is {version}. Enter {ours}.", **said)
        raise InputError(fault) from None
    if version > VERSION:
        raise InputError(
            message(
                "This workbook has format version {version} ({place}), but this GLPEA Planner "
                "reads only up to version {ours}. Update GLPEA Planner.",
                **said | {"version": text},
            )
        )
    return max(1, version)
