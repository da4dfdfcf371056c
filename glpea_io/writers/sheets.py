"""Write tables for people: styled sheets, CSV that Excel opens, and files that are never torn."""

from __future__ import annotations

import csv
import io
import math
import os
import re
import unicodedata
import uuid
from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_io.i18n import translate

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.cell import Cell
    from openpyxl.worksheet.worksheet import Worksheet

# A spreadsheet that splits at another separator than ours ignores our quotes, so a cell can start
# after any of them. Apostrophes count as part of a formula, so that adding one can be undone.
_CELL_START = r"(?<![^;,|\t\r\n])"
_FORMULA = r"""(?=['" ]*[=+\-@＝＋－＠])"""

NAVY = "1F3864"
FONT = "Arial"
"""Every system has it or a twin of the same widths, so a page prints alike everywhere."""
_WIDEST = 100


def new_workbook() -> Workbook:
    """A workbook without a sheet."""
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils.indexed_list import IndexedList

    workbook = Workbook()
    # The first font is the unit of column widths, and openpyxl has no public way to set it.
    workbook._fonts = IndexedList([Font(FONT, 10)])
    workbook._named_styles["Normal"].font = Font(FONT, 10)
    workbook.remove(workbook.active)
    workbook.properties.creator = "GLPEA Planner"
    return workbook


def add_table(
    workbook: Workbook,
    title: str,
    header: Sequence[Any],
    rows: Iterable[Sequence[Any]],
    *,
    heading: str | None = None,
    formats: Sequence[str | None] | None = None,
    total: bool = False,
) -> Worksheet:
    """Add a styled, printable sheet. None and NaN leave a cell empty; text is never a formula.

    `heading` goes above the header, `formats` has a number format for each column, and `total`
    sets the last row in bold. Messages are translated, here and in the rest of this module.
    """
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

    sheet = workbook.create_sheet(translate(title))
    top = 3 if heading else 1
    table = [list(header), *map(list, rows)]
    if heading:
        put(sheet.cell(1, 1), heading)
        sheet.cell(1, 1).font = Font(name=FONT, bold=True, size=13, color=NAVY)
    for r, row in enumerate(table, top):
        for c, value in enumerate(row):
            cell = sheet.cell(r, c + 1)
            put(cell, value)
            if formats and formats[c] and r > top:
                cell.number_format = translate(formats[c])
            if isinstance(value, date):
                cell.alignment = Alignment(horizontal="left")
            elif isinstance(value, str) and text_width(value) > _WIDEST:
                cell.alignment = Alignment(wrap_text=True, vertical="top")
    for c, cell in enumerate(sheet[top]):
        column = [row[c] for row in table if c < len(row)]
        is_text = c == 0 or any(isinstance(value, str) for value in column[1:])
        cell.font = Font(name=FONT, size=10, bold=True, color="FFFFFF")
        cell.fill = PatternFill("solid", fgColor=NAVY)
        cell.alignment = Alignment(horizontal="left" if is_text else "right")
        width = max(map(text_width, column), default=0)
        sheet.column_dimensions[cell.column_letter].width = min(max(width + 3, 11), _WIDEST)
    for cell in sheet[top + len(table) - 1] if total else ():
        cell.font = Font(name=FONT, size=10, bold=True)
        cell.border = Border(top=Side(style="thin"))
    _set_up_page(sheet, top, len(header))
    return sheet


def put(cell: Cell, value: Any) -> None:
    """Text stays text, and a number keeps all its digits. One that is not finite is left out."""
    if isinstance(value, str):
        # The file format spells awkward characters _x0000_, and so must escape that spelling.
        awkward = r"_(?=x[0-9A-Fa-f]{4}_)|[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
        cell.value = re.sub(awkward, lambda found: f"_x{ord(found[0]):04X}_", translate(value))
        cell.data_type = "s"
    elif not isinstance(value, float):
        cell.value = value
    elif math.isfinite(value):
        # openpyxl writes 16 digits of a float, and some need 17 to come back the same.
        cell.value = value if float(f"{value:.16g}") == value else repr(float(value))
        cell.data_type = "n"


def text_width(value: Any) -> int:
    """About how many digits wide a value is shown. A Chinese character takes two."""
    if isinstance(value, str):
        return sum(
            1 + (unicodedata.east_asian_width(letter) in "WF") for letter in translate(value)
        )
    return len(f"{value:,.1f}") if isinstance(value, int | float) else 8


def _set_up_page(sheet: Worksheet, header_row: int, columns: int) -> None:
    """Keep the header and the first column in sight, on screen and on paper."""
    sheet.freeze_panes = f"B{header_row + 1}"
    sheet.print_title_rows = f"{header_row}:{header_row}"
    sheet.print_title_cols = "A:A"
    sheet.print_options.gridLines = True
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.fitToWidth = math.ceil(columns / 24)
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def workbook_bytes(workbook: Workbook) -> bytes:
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def csv_bytes(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> bytes:
    """CSV in UTF-8 with a byte-order mark. Text that looks like a formula gets an apostrophe."""

    def safe(value: Any) -> Any:
        if isinstance(value, str):
            return re.sub(_CELL_START + _FORMULA, "'", translate(value))
        return None if isinstance(value, float) and math.isnan(value) else value

    text = io.StringIO()
    csv.writer(text).writerows(map(safe, row) for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig")


def unguarded(text: str) -> str:
    """A cell of `csv_bytes` without the apostrophes that it added."""
    return re.sub(f"{_CELL_START}'{_FORMULA}", "", text)


def save_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Write a file so that a failure or a kill leaves what was there before."""
    target = Path(path).resolve()
    draft = target.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            message(
                "{path} cannot be written: {cause}. "
                "Close it if it is open in Excel, or choose another name or folder.",
                path=str(path),
                cause=str(error.strerror),
            )
        ) from None
