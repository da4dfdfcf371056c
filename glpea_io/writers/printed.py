"""Lay out a sheet for paper, from top to bottom, so that no text runs into other text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, Any, Literal

from glpea_io.i18n import tr, translate
from glpea_io.writers.sheets import FONT, NAVY, put, text_width

if TYPE_CHECKING:
    from openpyxl import Workbook

_COLUMN_POINTS = 5.25
_LETTER_WIDTH = 0.52
"""Of an average letter of Arial, as a share of its size, with room for breaking between words."""
_LINE, _CHINESE_LINE = 1.25, 1.5
"""The height of a line, as a share of the font's size."""
_TALLEST_ROW = 409
_A4, _A3 = "9", "8"
_PAPERS = {
    (_A4, "landscape"): (784, 527),
    (_A4, "portrait"): (538, 773),
    (_A3, "landscape"): (1133, 773),
    (_A3, "portrait"): (784, 1122),
}
"""Points within the margins."""
_WIDEST_PAPER = _A3, "landscape"
_SMALLEST_POSTER = 0.55
"""The scale below which a poster takes more sheets."""


@dataclass(frozen=True)
class CellStyle:
    size: float = 10
    bold: bool = False
    italic: bool = False
    underline: Literal["double"] | None = None
    colour: str = "000000"
    fill: str | None = None
    frame: Literal["thin", "thick"] | None = None
    align: Literal["left", "center", "right"] = "left"
    number: str = "General"
    indent: int = 0


StyledValue = tuple[Any, CellStyle]

TEXT = CellStyle()
TITLE = CellStyle(size=17, bold=True, colour=NAVY)
HEADING = CellStyle(size=11, bold=True, colour=NAVY)
NOTE = CellStyle(size=9, colour="404040")
WARNING = CellStyle(bold=True, frame="thick", indent=1)
LABEL = CellStyle(frame="thin", indent=1)
HEADER = replace(LABEL, bold=True, colour="FFFFFF", fill=NAVY, align="right", number="@")
CORNER = replace(HEADER, align="left")
AMOUNT = replace(LABEL, align="right", number="#,##0")


class Page:
    """A sheet with columns of fixed widths. Each row is made as tall as its text needs."""

    def __init__(self, workbook: Workbook, title: str, widths: Sequence[float]) -> None:
        from openpyxl.utils import get_column_letter

        self.sheet, self.widths, self.rows = workbook.create_sheet(translate(title)), widths, 0
        self.sheet.sheet_view.showGridLines = False
        self._known: dict[CellStyle, Any] = {}
        for c, width in enumerate(widths, 1):
            self.sheet.column_dimensions[get_column_letter(c)].width = width

    def row(
        self, cells: Sequence[StyledValue], spans: Sequence[int] = (), height: float = 0
    ) -> None:
        """`spans` has the number of columns that each cell takes."""
        self.rows += 1
        edges = pairwise(accumulate(spans or [1] * len(cells), initial=0))
        for (value, style), (left, right) in zip(cells, edges, strict=True):
            put(cell := self.sheet.cell(self.rows, left + 1), value)
            self._dress(cell, style)
            if right - left > 1:
                self.sheet.merge_cells(None, self.rows, left + 1, self.rows, right)
            room = sum(self.widths[left:right]) * _COLUMN_POINTS - 4 - 9 * style.indent
            height = max(height, _height(value, style, room))
        self.sheet.row_dimensions[self.rows].height = min(height, _TALLEST_ROW)

    @property
    def text_widths(self) -> Sequence[float]:
        """Of the columns that text may span: all, or those that surely print on the first sheet."""
        width = sum(self.widths)
        sheets = math.ceil(width * _COLUMN_POINTS * _SMALLEST_POSTER / _PAPERS[_WIDEST_PAPER][0])
        if sheets == 1:
            return self.widths
        return self.widths[: sum(end <= 0.95 * width / sheets for end in accumulate(self.widths))]

    def line(self, text: str, style: CellStyle = TEXT) -> None:
        self.row([(text, style)], [len(self.text_widths)])

    def gap(self) -> None:
        self.row([], height=7)

    def finish(self, footer: str, *, poster: bool) -> None:
        """A poster takes one sheet while it stays legible, A3 if need be. Else it is upright A4."""
        from openpyxl.worksheet.page import PageMargins

        sheet, setup = self.sheet, self.sheet.page_setup
        width = sum(self.widths) * _COLUMN_POINTS
        height = sum(sheet.row_dimensions[r + 1].height for r in range(self.rows))

        def scale(paper: tuple[str, str]) -> float:
            across, down = _PAPERS[paper]
            return min(across / width, down / height)

        paper, smallest = (_A4, "portrait"), 0.7
        if poster:
            best = [
                max(((size, "landscape"), (size, "portrait")), key=scale) for size in (_A4, _A3)
            ]
            paper, smallest = best[scale(best[0]) < 0.6], _SMALLEST_POSTER
            if width * smallest > _PAPERS[paper][0]:
                paper = _WIDEST_PAPER
        setup.paperSize, setup.orientation = paper
        setup.fitToWidth = math.ceil(width * smallest / _PAPERS[paper][0])
        setup.fitToHeight = 1 if scale(paper) >= smallest else 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_margins = PageMargins(0.4, 0.4, 0.4, 0.55, 0.2, 0.3)
        sheet.print_options.horizontalCentered = True
        # In a footer, & starts a code. The whole of it may have 255 characters.
        words = " ".join("".join(filter(str.isprintable, footer)).split())
        words = words if len(words) <= 100 else words[:100].rpartition(" ")[0] + " …"
        sheet.oddFooter.left.text = " " + words.replace("&", "&&")
        sheet.oddFooter.right.text = tr(
            "GLPEA Planner, page {page} of {pages}", page="&P", pages="&N"
        )
        for part in (sheet.oddFooter.left, sheet.oddFooter.right):
            part.font, part.size = f"{FONT},Regular", 8

    def _dress(self, cell: Any, style: CellStyle) -> None:
        from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

        if style in self._known:  # Much quicker than setting each part again.
            cell._style = copy(self._known[style])
            return
        cell.font = Font(
            FONT, style.size, style.bold, style.italic, color=style.colour, u=style.underline
        )
        # LibreOffice draws an indent on the right in some cells only, so the format pads those.
        is_padded = style.align == "right" and style.indent > 0
        indent, padding = (0, "_)") if is_padded else (style.indent, "")
        cell.alignment = Alignment(style.align, "center", wrap_text=True, indent=indent)
        cell.number_format = ";".join(part + padding for part in style.number.split(";"))
        if style.fill:
            cell.fill = PatternFill("solid", fgColor=style.fill)
        if style.frame:
            side = Side(style.frame, "000000" if style.frame == "thick" else "999999")
            cell.border = Border(side, side, side, side)
        self._known[style] = copy(cell._style)


def _height(value: Any, style: CellStyle, room: float) -> float:
    """In points, of a cell that is `room` points wide."""
    text, lines = style.number, 1
    if isinstance(value, str):
        text, letter = translate(value), style.size * _LETTER_WIDTH * (1.08 if style.bold else 1)
        lines = sum(math.ceil(text_width(part) * letter / room) or 1 for part in text.split("\n"))
    return lines * style.size * (_CHINESE_LINE if text_width(text) > len(text) else _LINE) + 2
