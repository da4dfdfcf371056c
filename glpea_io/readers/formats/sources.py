"""From a path, bytes or an upload to its sheets. The content tells the format, not the suffix."""

import io
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial
from pathlib import Path
from typing import IO, Any
from zipfile import ZipFile

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_io.readers import limits
from glpea_io.readers.diagnostics import CellAddress, Report, some
from glpea_io.readers.formats.cell_metadata import CellRange, xls_metadata, zipped_metadata
from glpea_io.readers.formats.cells import Merged, Rows, Sheet, Unusable, Value, marked
from glpea_io.readers.formats.delimited import text_sheets

Source = str | os.PathLike[str] | bytes | IO[bytes]

STRUCK = message("The sheet shows it struck through.")
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_LOCKED = message("The file is protected by a password. Save a copy without one.")


def open_sheets(source: Source, report: Report) -> list[Sheet]:
    """The sheets of a workbook, or a text file as one sheet."""
    data = _contents(source)
    limits.check(len(data) / 1e6, limits.FILE_MB, "MB")
    if not data.strip():
        raise InputError(message("The file is empty. Save it again with its table."))
    if not data.startswith((_ZIP, _OLE)):
        return text_sheets(data, report)
    with _damage_refused():
        sheets = _Workbook(data, report).sheets()
    limits.check(len(sheets), limits.SHEETS, message("sheets"))
    return sheets


def _contents(source: Source) -> bytes:
    """The bytes, or one more of them than the limit allows."""
    most = limits.FILE_MB * 10**6 + 1
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source[:most])
    try:
        if isinstance(source, str | os.PathLike):
            with Path(source).expanduser().open("rb") as file:
                return file.read(most)
        if source.seekable():
            source.seek(0)
        data = source.read(most)
    except FileNotFoundError:
        text = message("There is no file {path}. Check its name and folder.", path=str(source))
        raise InputError(text) from None
    except (OSError, ValueError, AttributeError, RuntimeError) as error:
        text = message("The file cannot be read: {cause}. Give a path or bytes.", cause=str(error))
        raise InputError(text) from None
    return data.encode() if isinstance(data, str) else data


@contextmanager
def _damage_refused() -> Iterator[None]:
    """Parsers fail on damaged files in countless ways, and a Rust panic is no `Exception`."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        if any(word in str(error).lower() for word in ("password", "encrypted")):
            raise InputError(_LOCKED) from None
        text = message("The file is damaged, or is no workbook. Save it from Excel as .xlsx.")
        raise InputError(text) from error


class _Workbook:
    def __init__(self, data: bytes, report: Report) -> None:
        from python_calamine import CalamineWorkbook

        self.report, self.cells = report, 0
        if data.startswith(_ZIP):
            archive = ZipFile(io.BytesIO(data))
            unpacked = sum(member.file_size for member in archive.infolist())
            limits.check(unpacked / 1e6, limits.UNPACKED_MB, message("MB when unpacked"))
            # Calamine unpacks past the stated sizes. This stops at them, and so catches a lie.
            if archive.testzip():
                raise ValueError("A checksum is wrong.")
            manifest = "META-INF/manifest.xml"
            if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
                raise InputError(_LOCKED)
            self.metadata, self.from_1904 = zipped_metadata(archive)
        elif "EncryptedPackage".encode("utf-16-le") in data:
            raise InputError(_LOCKED)
        self.book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if data.startswith(_OLE):
            self.metadata, self.from_1904 = xls_metadata(data)

    def sheets(self) -> list[Sheet]:
        from python_calamine import SheetTypeEnum, SheetVisibleEnum

        sheets = []
        for each in self.book.sheets_metadata:
            if each.typ == SheetTypeEnum.WorkSheet:
                is_hidden = each.visible != SheetVisibleEnum.Visible
                sheets.append(Sheet(each.name, list, is_hidden, "", self.from_1904))
                sheets[-1].load = partial(self.rows, sheets[-1])
        return sheets

    def rows(self, own: Sheet) -> Rows:
        with _damage_refused():
            metadata = self.metadata(name := own.name)
            sheet = self.book.get_sheet_by_name(name)
            metadata.reach(*sheet.end or (0, 0))
            self.cells = limits.check_extent(metadata.corner, self.cells)
            rows: Rows = [[None] * (metadata.last_column + 1) for _ in range(metadata.last_row + 1)]
            for row, found in zip(rows, sheet.to_python(skip_empty_area=False), strict=False):
                row[: len(found)] = map(_value, found)
            for (r, c), mark in metadata.marks.items():
                rows[r][c] = marked(rows[r][c], mark)
            self._unmerge(rows, sheet.merged_cell_ranges or metadata.merged)
            self._strike(own, rows, metadata.struck)
            hidden = [r for r in metadata.hidden_rows if any(map(any, rows[r : r + 1]))]
            if metadata.has_filter:
                own.filtered.update(hidden)
            what = [message("row {row}", row=r + 1) for r in hidden if r not in own.filtered] + [
                message("column {column}", column=CellAddress(name, 0, c).letters)
                for c in metadata.hidden_columns
                if c <= metadata.last_column and any(row[c] for row in rows)
            ]
            if what:
                self.report.note(message("What is hidden was read too: {x}.", x=some(what)), name)
            return rows

    def _strike(self, sheet: Sheet, rows: Rows, struck: set[tuple[int, int]]) -> None:
        """A row is struck through if half its cells are. Elsewhere, such a number is blank."""
        cells = sorted((r, c) for r, c in struck if any(any(x[c : c + 1]) for x in rows[r : r + 1]))
        counts = Counter(r for r, _ in cells)
        sheet.struck.update(r for r, n in counts.items() if 2 * n >= sum(map(bool, rows[r])))
        old = [(r, c) for r, c in cells if r not in sheet.struck and isinstance(rows[r][c], float)]
        for r, c in old:
            rows[r][c] = None
        if old:
            self.report.leave_out(some(CellAddress("", *at) for at in old), STRUCK, sheet.name)

    def _unmerge(self, rows: Rows, merged: list[CellRange]) -> None:
        """Give every cell of a merged range its value."""
        filled = 0
        for (top, left), (bottom, right) in merged:
            if top < len(rows) and left < len(rows[0]) and (value := rows[top][left]) is not None:
                for row in rows[top : bottom + 1]:
                    width = len(row[left : right + 1])
                    row[left : right + 1] = [
                        Merged(value) if type(value) is float else value
                    ] * width
                    filled += width
                limits.check(filled, limits.CELLS, message("cells"))
                rows[top][left] = value


def _value(cell: Any) -> Value:
    if type(cell) is float:
        return cell
    if isinstance(cell, str):
        return cell.strip() or None
    if isinstance(cell, bool):
        return Unusable(str(cell).upper())
    if isinstance(cell, int):
        return float(cell)
    return cell if isinstance(cell, date) else Unusable(message("a time ({time})", time=str(cell)))
