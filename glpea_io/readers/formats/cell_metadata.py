"""A second look at a workbook, for what calamine does not tell.

Calamine gives errors and unsaved formulas as empty cells, knows nothing of formats, filters or
hidden rows, and allocates the whole rectangle up to the farthest cell before anyone can object.
"""

import io
import posixpath
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import product
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

from glpea_io.readers import limits
from glpea_io.readers.diagnostics import CellAddress
from glpea_io.readers.formats.cells import ERROR, PERCENT, UNSAVED, Style, Unusable, style_of

Attributes = dict[str, str]
CellRange = tuple[tuple[int, int], tuple[int, int]]
CellMark = Style | Unusable
Look = tuple[CellMark | None, bool]
"""What a cell's number format says, and whether its font is struck through."""
_PLAIN: Look = None, False


@dataclass
class CellMetadata:
    name: str
    last_row: int = 0
    last_column: int = 0
    marks: dict[tuple[int, int], CellMark] = field(default_factory=dict)
    hidden_rows: list[int] = field(default_factory=list)
    hidden_columns: list[int] = field(default_factory=list)
    merged: list[CellRange] = field(default_factory=list)
    struck: set[tuple[int, int]] = field(default_factory=set)
    has_filter: bool = False

    @property
    def corner(self) -> CellAddress:
        return CellAddress(self.name, self.last_row, self.last_column)

    def reach(self, row: int, column: int) -> None:
        if row > self.last_row or column > self.last_column:
            self.last_row, self.last_column = max(row, self.last_row), max(column, self.last_column)
            limits.check_extent(self.corner)


MetadataReader = tuple[Callable[[str], CellMetadata], bool]
"""A function from a sheet's name to its metadata, and whether days count from 1904."""


def zipped_metadata(archive: ZipFile) -> MetadataReader:
    """For an .xlsx or .ods file."""
    if "content.xml" in archive.namelist():
        return _ods_metadata(archive).__getitem__, False
    (parts, from_1904), styles = _xlsx_parts(archive), _xlsx_styles(archive)
    return lambda name: _xlsx_metadata(
        archive.open(parts[name]), CellMetadata(name), styles
    ), from_1904


def xls_metadata(data: bytes) -> MetadataReader:
    import xlrd

    try:
        book = xlrd.open_workbook(
            None, io.StringIO(), file_contents=data, formatting_info=True, ragged_rows=True
        )
    except Exception:  # Calamine has opened it, and is the more forgiving.
        return CellMetadata, False
    codes = (book.format_map.get(style.format_key) for style in book.xf_list)
    styles = {n: style_of(code.format_str or "") for n, code in enumerate(codes) if code}

    fonts = book.font_list
    struck = {n for n, style in enumerate(book.xf_list) if fonts[style.font_index].struck_out}

    def look(name: str) -> CellMetadata:
        sheet, found = book.sheet_by_name(name), CellMetadata(name)
        found.hidden_rows = [r for r, row in sheet.rowinfo_map.items() if row.hidden]
        found.hidden_columns = [c for c, column in sheet.colinfo_map.items() if column.hidden]
        for r, row in enumerate(sheet.get_rows()):
            for c, cell in enumerate(row):
                marks = {xlrd.XL_CELL_ERROR: ERROR, xlrd.XL_CELL_NUMBER: styles.get(cell.xf_index)}
                if mark := marks.get(cell.ctype):
                    found.reach(r, c)
                    found.marks[r, c] = mark
                if cell.xf_index in struck:
                    found.struck.add((r, c))
        return found

    return look, book.datemode == 1


def _elements(file: IO[bytes], texts: bool = False) -> Iterator[tuple[str, Attributes]]:
    """Each opening tag, without its namespace, in bounded memory. A text has the tag ""."""

    def refuse(*_: object) -> None:
        raise ValueError("A workbook declares no entities.")

    found: list[tuple[str, Attributes]] = []
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda tag, values: found.append((tag.rpartition(":")[2], values))
    parser.EntityDeclHandler = refuse
    if texts:
        parser.CharacterDataHandler = lambda text: found.append(("", {"": text}))
    with file:
        while chunk := file.read(1 << 16):
            parser.Parse(chunk)
            yield from found
            found.clear()
    parser.Parse(b"", True)


def _xlsx_parts(archive: ZipFile) -> tuple[dict[str, str], bool]:
    """The archive member that holds each sheet, and whether days count from 1904."""
    members = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    targets = {
        link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:].lower()
        for tag, link in _elements(archive.open(members["xl/_rels/workbook.xml.rels"]))
        if tag == "Relationship"
    }
    parts, from_1904 = {}, False
    for tag, values in _elements(archive.open(members["xl/workbook.xml"])):
        from_1904 |= values.get("date1904") in ("1", "true")
        for key, value in values.items():
            if tag == "sheet" and key.endswith(":id"):
                parts[values["name"]] = members.get(targets.get(value, ""), "")
    return parts, from_1904


def _xlsx_styles(archive: ZipFile) -> dict[str, Look]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    formats, styles, section = {"9": "0%", "10": "0%"}, [], ""
    struck: dict[str, bool] = {}
    for tag, values in _elements(archive.open("xl/styles.xml")):
        if tag in ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            formats[values["numFmtId"]] = values["formatCode"]
        elif section == "fonts" and tag in ("font", "strike"):
            is_on = tag == "strike" and values.get("val", "1") in ("1", "true")
            struck[str(len(struck) - (tag == "strike"))] = is_on
        elif (section, tag) == ("cellXfs", "xf"):
            style = style_of(formats.get(values.get("numFmtId", ""), ""))
            styles.append((style, struck.get(values.get("fontId", ""), False)))
    return {str(index): look for index, look in enumerate(styles)}


@cache
def _column(letters: str) -> int:
    return 26 * (_column(letters[:-1]) + 1) + ord(letters[-1]) - ord("A") if letters else -1


def _xlsx_metadata(file: IO[bytes], found: CellMetadata, styles: dict[str, Look]) -> CellMetadata:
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
            if values.get("hidden") in ("1", "true"):
                found.hidden_rows.append(row)
        elif tag == "col" and values.get("hidden") in ("1", "true"):
            last = min(int(values["max"]), limits.COLUMNS)
            found.hidden_columns = sorted(
                {*found.hidden_columns, *range(last)[int(values["min"]) - 1 :]}
            )
        elif tag == "f" and cell:
            found.reach(row, column)
            found.marks[row, column] = UNSAVED
        elif tag in ("v", "is"):
            found.reach(row, column)
            style, is_struck = styles.get(cell.get("s", ""), _PLAIN)
            if is_struck:
                found.struck.add((row, column))
            if (kind := cell.get("t", "n")) == "e":
                found.marks[row, column] = ERROR
            elif kind == "str":  # A formula that gave text, perhaps "".
                found.marks.pop((row, column), None)
            elif kind == "n" and style:
                found.marks[row, column] = style
        elif tag in ("filterColumn", "tablePart"):
            found.has_filter = True
        elif tag == "extLst":  # Its formulas belong to no cell.
            cell = {}
    return found


def _ods_metadata(archive: ZipFile) -> dict[str, CellMetadata]:
    """Calamine loads all the sheets of such a file at once, so all must be within the limits."""
    sheets, found = {}, CellMetadata("")
    row = height = column = used = 0
    styles, defaults = _ods_styles(archive), list[str]()
    for tag, values in _elements(archive.open("content.xml")):
        if tag == "table":
            used = limits.check_extent(found.corner, used)
            found, row, height = CellMetadata(values.get("table:name", "")), 0, 0
            sheets[found.name], defaults = found, []
        elif tag == "table-column":
            times = min(
                int(values.get("table:number-columns-repeated", 1)), limits.COLUMNS - len(defaults)
            )
            defaults += [values.get("table:default-cell-style-name", "")] * times
        elif tag == "table-row":
            row, column = row + height, 0
            height = int(values.get("table:number-rows-repeated", 1))
            if (shown := values.get("table:visibility", "visible")) != "visible":
                found.hidden_rows += range(row, row + min(height, 1000))
                found.has_filter |= shown == "filter"
        elif tag in ("table-cell", "covered-table-cell"):
            width = int(values.get("table:number-columns-repeated", 1))
            if "office:value-type" in values or "table:formula" in values:
                found.reach(row + height - 1, column + width - 1)
                name = values.get("table:style-name") or "".join(defaults[column : column + 1])
                area = range(row, row + height), range(column, column + width)
                _mark_ods(found, values, styles.get(name, _PLAIN), *area)
            column += width
    limits.check_extent(found.corner, used)
    return sheets


def _ods_styles(archive: ZipFile) -> dict[str, Look]:
    """Each cell style's number format, by way of the code that Excel would have for it."""
    codes, styles, name, style, struck = {"": ""}, {}, "", "", set()
    for part in {"styles.xml", "content.xml"}.intersection(archive.namelist()):
        for tag, values in _elements(archive.open(part), texts=True):
            if tag == "body":
                break
            if tag.endswith("style"):
                style = values.get("style:name", "")
                name = style if tag == "number-style" else ""
                styles[style] = values.get("style:data-style-name", "")
            elif values.get("style:text-line-through-style", "none") != "none":
                struck.add(style)
            elif name and tag in ("", "number"):
                commas = "," * (len(values.get("number:display-factor", "")) // 3)
                code = f"0{commas}" if tag else f'"{values[""].strip()}"'
                codes[name] = (codes.get(name, "") + code)[:200]
    return {x: (style_of(codes.get(number, "")), x in struck) for x, number in styles.items()}


def _mark_ods(
    found: CellMetadata, cell: Attributes, look: Look, rows: range, columns: range
) -> None:
    kind = cell.get("calcext:value-type") or cell.get("office:value-type", "")
    if mark := {"error": ERROR, "percentage": PERCENT, "": UNSAVED}.get(kind, look[0]):
        found.marks.update(dict.fromkeys(product(rows, columns), mark))
    if look[1]:
        found.struck.update(product(rows, columns))
    down, across = (int(cell.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
    if down * across > 1:
        found.merged.append(((rows[0], columns[0]), (rows[0] + down - 1, columns[0] + across - 1)))
