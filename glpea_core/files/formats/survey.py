"""A look through a zipped sheet's XML, for what calamine does not tell.

Calamine gives errors and unsaved formulas as empty cells and 5% as 0.05, and it allocates the
whole rectangle up to the farthest cell before anyone can object.
"""

import posixpath
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

from glpea_core.files import limits
from glpea_core.files.formats.cells import Unusable
from glpea_core.files.report import Place

Attributes = dict[str, str]
Range = tuple[tuple[int, int], tuple[int, int]]

ERROR = Unusable("an error value", "Mend the formula, or type the value.")
UNSAVED = Unusable("a formula without a saved value", "Open the file in Excel and save it again.")
PERCENT = Unusable("a percentage", "Enter the amount itself, and format the cell as a number.")


@dataclass
class Survey:
    name: str
    last_row: int = 0
    last_column: int = 0
    marks: dict[tuple[int, int], Unusable] = field(default_factory=dict)
    merged: list[Range] = field(default_factory=list)

    @property
    def corner(self) -> Place:
        return Place(self.name, self.last_row, self.last_column)

    def reach(self, row: int, column: int) -> None:
        if row > self.last_row or column > self.last_column:
            self.last_row, self.last_column = max(row, self.last_row), max(column, self.last_column)
            limits.check_extent(self.corner)


def surveyor(archive: ZipFile) -> Callable[[str], Survey]:
    """A function from a sheet's name to its survey, for an .xlsx or .ods file."""
    if "content.xml" in archive.namelist():
        return _survey_ods(archive).__getitem__
    parts, percent = _xlsx_parts(archive), _percent_styles(archive)
    return lambda name: _survey_xlsx(archive.open(parts[name]), Survey(name), percent)


def _elements(file: IO[bytes]) -> Iterator[tuple[str, Attributes]]:
    """Each opening tag, without its namespace, in bounded memory."""

    def refuse(*_: object) -> None:
        raise ValueError("A workbook declares no entities.")

    found: list[tuple[str, Attributes]] = []
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, values: found.append((tag.rpartition(":")[2], values))
    parser.EntityDeclHandler = refuse
    with file:
        while chunk := file.read(1 << 16):
            parser.Parse(chunk)
            yield from found
            found.clear()
    parser.Parse(b"", True)


def _xlsx_parts(archive: ZipFile) -> dict[str, str]:
    """The archive member that holds each sheet."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    targets = {
        link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:].lower()
        for tag, link in _elements(archive.open(members["xl/_rels/workbook.xml.rels"]))
        if tag == "Relationship"
    }
    return {
        sheet["name"]: members.get(targets.get(value, ""), "")
        for tag, sheet in _elements(archive.open(members["xl/workbook.xml"]))
        for key, value in sheet.items()
        if tag == "sheet" and key.endswith(":id")
    }


def _percent_styles(archive: ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    formats, styles, section = {"9", "10"}, [], ""
    for tag, values in _elements(archive.open("xl/styles.xml")):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            if "%" in re.sub(r'"[^"]*"|\\.', "", values["formatCode"]):
                formats.add(values["numFmtId"])
        elif (section, tag) == ("cellXfs", "xf"):
            styles.append(values.get("numFmtId"))
    return {str(index) for index, number in enumerate(styles) if number in formats}


@cache
def _column(letters: str) -> int:
    return 26 * (_column(letters[:-1]) + 1) + ord(letters[-1]) - ord("A") if letters else -1


def _survey_xlsx(file: IO[bytes], survey: Survey, percent: set[str]) -> Survey:
    row = column = -1
    cell: Attributes = {}
    for tag, values in _elements(file):
        if tag == "c":
            cell, column = values, column + 1
            if address := cell.get("r"):
                letters = address.rstrip("0123456789")
                row, column = int(address[len(letters) :]) - 1, _column(letters.upper())
        elif tag == "row":
            row, column = int(values.get("r", row + 2)) - 1, -1
        elif tag == "f" and cell:
            survey.reach(row, column)
            survey.marks[row, column] = UNSAVED
        elif tag in ("v", "is"):
            survey.reach(row, column)
            if (kind := cell.get("t", "n")) == "e":
                survey.marks[row, column] = ERROR
            elif kind == "str":  # A formula that gave text, perhaps "".
                survey.marks.pop((row, column), None)
            elif kind == "n" and cell.get("s") in percent:
                survey.marks[row, column] = PERCENT
        elif tag == "extLst":  # Its formulas belong to no cell.
            cell = {}
    return survey


def _survey_ods(archive: ZipFile) -> dict[str, Survey]:
    """Calamine loads all the sheets of such a file at once, so all must be within the limits."""
    surveys, survey = {}, Survey("")
    row = height = column = used = 0
    for tag, values in _elements(archive.open("content.xml")):
        if tag == "table":
            used = limits.check_extent(survey.corner, used)
            survey, row, height = Survey(values.get("table:name", "")), 0, 0
            surveys[survey.name] = survey
        elif tag == "table-row":
            row, column = row + height, 0
            height = int(values.get("table:number-rows-repeated", 1))
        elif tag in ("table-cell", "covered-table-cell"):
            width = int(values.get("table:number-columns-repeated", 1))
            if "office:value-type" in values or "table:formula" in values:
                survey.reach(row + height - 1, column + width - 1)
                _mark_ods(survey, values, range(row, row + height), range(column, column + width))
            column += width
    limits.check_extent(survey.corner, used)
    return surveys


def _mark_ods(survey: Survey, cell: Attributes, rows: range, columns: range) -> None:
    kind = cell.get("calcext:value-type") or cell.get("office:value-type", "")
    if mark := {"error": ERROR, "percentage": PERCENT, "": UNSAVED}.get(kind):
        survey.marks.update(((r, c), mark) for r in rows for c in columns)
    down, across = (int(cell.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
    if down * across > 1:
        survey.merged.append(((rows[0], columns[0]), (rows[0] + down - 1, columns[0] + across - 1)))
