"""Web pages and Excel 2003 XML, which many systems export under the name .xls.

Both are read as a stream of tags. Nothing is fetched, and no entity is expanded.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime
from functools import lru_cache

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_io.readers import limits
from glpea_io.readers.diagnostics import CellAddress, Report
from glpea_io.readers.formats.cells import ERROR, Rows, Sheet, Value, marked, padded, style_of

_DAMAGED = message("The file is cut short or damaged. Export it again, or save it as .xlsx.")
_UNREAD = {"head", "script", "style", "comment", "documentproperties", "worksheetoptions"}
_BLOCKS = {"p", "div", "caption", "table", "body", "li", "h1", "h2", "h3", "h4", "h5", "h6"}


def markup_sheets(text: str, report: Report) -> list[Sheet]:
    from lxml import etree

    if re.search(r"<!ENTITY", text, re.I):
        raise InputError(
            message("The file declares entities, which are not read. Save it as .xlsx.")
        )
    is_xml = bool(re.search(r"<(\w+:)?Workbook\b", text[:5000]))
    if not is_xml and not re.search(r"<t[dh]\b", text, re.I):
        raise InputError(
            message("The file is a web page or XML without a table. Save it as .xlsx.")
        )
    if not is_xml and text.lower().rfind("</table") < text.lower().rfind("<td"):
        raise InputError(_DAMAGED)
    reader = _Reader(is_xml, report)
    options = {"target": reader, "encoding": "utf-8", "no_network": True}
    parser = (
        etree.XMLParser(resolve_entities=False, **options)
        if is_xml
        else etree.HTMLParser(huge_tree=True, **options)
    )
    try:
        return etree.fromstring(text.strip().encode(errors="replace"), parser)
    except InputError:
        raise
    except (etree.LxmlError, ValueError):
        raise InputError(_DAMAGED) from None


class _Reader:
    """Gathers cells. A web page is one sheet, where headings and notes have their own rows."""

    def __init__(self, is_xml: bool, report: Report) -> None:
        self.is_xml, self.report = is_xml, report
        self.sheets: list[Sheet] = []
        self.formats: dict[str, str] = {}
        self.struck: set[str] = set()
        self.cell: dict[str, str] | None = None
        self.text: list[str] = []
        self.unread = self.used = self.spanned = self.width = 0
        self.rows: Rows = []
        self.name, self.style, self.row, self.column = "", "", -1, 0
        self.taken: dict[int, int] = {}
        """For each column, the last row that a cell above reaches down to."""
        if not is_xml:
            self._begin_sheet("")

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        tag, values = (
            _local(tag),
            {_local(k): v for k, v in attributes.items()} if attributes else {},
        )
        if tag == "style" and self.is_xml:
            self.style = values.get("id", "")
        elif tag in _UNREAD or self.unread:
            self.unread += 1
        elif tag in ("td", "th", "cell"):
            self._flush()
            self.cell = values
        elif tag == "data" and self.cell is not None:
            self.cell |= values
        elif tag in ("tr", "row"):
            self._flush()
            self.row, self.column = max(self.row + 1, _whole(values, "index", 0) - 1), 0
            if values.get("hidden") == "1" or "display:none" in values.get("style", ""):
                self.report.note(message("Hidden rows were read like the others."), self.name)
        elif tag == "worksheet":
            self._begin_sheet(values.get("name", ""))
        elif tag == "numberformat":
            self.formats[self.style] = values.get("format", "")
        elif values.get("strikethrough") == "1":
            self.struck.add(self.style)
        elif tag in ("br", "sup") and not self.is_xml:
            self.text.append(" " if tag == "br" else "^")
        elif tag == "table" or (tag in _BLOCKS and self.cell is None):
            self._flush()
            self.row += tag == "table" and bool(self.rows)  # An empty row between tables.
        is_struck = tag in ("s", "del", "strike") or "line-through" in values.get("style", "")
        if self.sheets and (is_struck or values.get("styleid") in self.struck):
            self.crossed[self.row] = self.crossed.get(self.row, 0) + (2 if tag == "tr" else 1)
            if self.crossed[self.row] > 1:  # One cell alone may hold an old figure.
                self.sheets[-1].struck.add(self.row)

    def data(self, text: str) -> None:
        if not self.unread and (self.cell is not None or not self.is_xml):
            self.text.append(text)
        elif self.unread and self.is_xml and self.sheets and text.endswith("Hidden"):
            self.sheets[-1].hidden |= text in ("SheetHidden", "SheetVeryHidden")

    def end(self, tag: str) -> None:
        tag = _local(tag)
        if self.unread:
            self.unread -= 1
        elif tag in ("td", "th", "cell") or (tag in _BLOCKS and self.cell is None):
            self._flush()
        elif tag in _BLOCKS:
            self.text.append(" ")

    def close(self) -> list[Sheet]:
        return self.sheets

    def _begin_sheet(self, name: str) -> None:
        rows: Rows = []
        self.crossed: dict[int, int] = {}
        self.used += len(self.rows) * self.width
        self.name, self.rows, self.row, self.width, self.taken = name, rows, -1, 0, {}
        self.sheets.append(Sheet(name, lambda: padded(rows)))
        limits.check(len(self.sheets), limits.SHEETS, message("sheets"))

    def _flush(self) -> None:
        """Put down the cell that is open, or the text since the last table."""
        cell, text = self.cell, " ".join("".join(self.text).split())
        self.cell, self.text = None, []
        if cell is None and not text:
            return
        if cell is None or self.row < 0:
            cell, self.row, self.column = cell or {}, self.row + 1, 0
        left = max(self.column, _whole(cell, "index", 0) - 1) if cell else self.column
        while self.taken.get(left, -1) >= self.row:
            left += 1
        across = _whole(cell, "colspan", 1) + _whole(cell, "mergeacross", 0) if cell else 1
        down = _whole(cell, "rowspan", 1) + _whole(cell, "mergedown", 0) if cell else 1
        self.column, self.spanned = left + across, self.spanned + across * down
        limits.check(self.spanned, 2 * limits.CELLS, message("cells"))
        if down > 1:
            self.taken |= dict.fromkeys(range(left, self.column), self.row + down - 1)
        if (value := self._value(cell, text) if self.is_xml else text or None) is not None:
            if self.column > self.width or self.row + down > len(self.rows):
                self.width = max(self.width, self.column)
                corner = CellAddress(
                    self.name, max(self.row + down, len(self.rows)) - 1, self.width - 1
                )
                limits.check_extent(corner, self.used)
                self.rows += ([] for _ in range(self.row + down - len(self.rows)))
            for row in self.rows[self.row : self.row + down]:
                row += [None] * (self.column - len(row))
                row[left : self.column] = [value] * across

    def _value(self, cell: dict[str, str], text: str) -> Value:
        kind = cell.get("type")
        with suppress(ValueError):
            if kind == "DateTime":
                return datetime.fromisoformat(text)
            if kind == "Number" and re.search(r"\d", text):
                return marked(float(text), style_of(self.formats.get(cell.get("styleid", ""), "")))
        return ERROR if kind == "Error" else text or None


@lru_cache(maxsize=256)
def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()


def _whole(values: Mapping[str, str], key: str, least: int) -> int:
    text = values.get(key, "")[:9]
    return max(int(text), least) if text.isdecimal() else least
