"""JSON in a hidden sheet: what a workbook must carry that is not for people."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any, NamedTuple

from glpea_io.readers.formats.cells import Sheet, label
from glpea_io.writers.sheets import put

if TYPE_CHECKING:
    from openpyxl import Workbook

_CHUNK = 30_000
"""A cell holds 32,767 characters."""


class HiddenSheet(NamedTuple):
    name: str
    heading: str
    """The same in every language, since it tells this sheet from a user's of that name."""

    def add(self, workbook: Workbook, value: Any) -> None:
        # Readers trim spaces, and the file format's escape of _x0000_ would overfill a cell.
        text = json.dumps(value, separators=(",", ":"))
        text = text.replace(" ", r"\u0020").replace("_x", r"\u005fx")
        sheet = workbook.create_sheet(self.name)
        chunks = (text[start : start + _CHUNK] for start in range(0, len(text), _CHUNK))
        for row, chunk in enumerate([self.heading, *chunks], 1):
            put(sheet.cell(row, 1), chunk)
        sheet.sheet_state = "hidden"

    def load(self, sheets: list[Sheet]) -> Any:
        """None without the sheet. A damaged one raises ValueError or RecursionError."""
        for sheet in sheets:
            if sheet.name == self.name and sheet.rows and sheet.rows[0][0] == self.heading:
                return json.loads("".join(label(row[0]) for row in sheet.rows[1:]))
        return None
