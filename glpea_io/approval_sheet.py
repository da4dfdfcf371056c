"""An approval inside its plan's workbook, so that the work can be carried on elsewhere."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

from glpea_io.approval import Approval, Saved, check, damaged
from glpea_io.readers.diagnostics import Report
from glpea_io.readers.formats.cells import label
from glpea_io.readers.formats.sources import Source, open_sheets
from glpea_io.writers.layout import APPROVAL
from glpea_io.writers.sheets import put

if TYPE_CHECKING:
    from openpyxl import Workbook

_HEADING = "GLPEA Planner: the approved plan, as JSON. Do not edit this sheet."
"""The same in every language, since it is what tells this sheet from a user's of that name."""
_CHUNK = 30_000
"""A cell holds 32,767 characters."""


def add_approval_sheet(workbook: Workbook, approval: Approval) -> None:
    # Readers trim spaces, and the file format's escape of _x0000_ would overfill a cell.
    text = json.dumps(approval.to_json(), separators=(",", ":"))
    text = text.replace(" ", r"\u0020").replace("_x", r"\u005fx")
    sheet = workbook.create_sheet(APPROVAL)
    chunks = (text[start : start + _CHUNK] for start in range(0, len(text), _CHUNK))
    for row, chunk in enumerate([_HEADING, *chunks], 1):
        put(sheet.cell(row, 1), chunk)
    sheet.sheet_state = "hidden"


def read_saved_approval(source: Source) -> Saved | None:
    """The approval in a plan's workbook, as `Approval.from_json` takes it. None if it has none."""
    for sheet in open_sheets(source, Report()):
        if sheet.name == APPROVAL and sheet.rows and sheet.rows[0][0] == _HEADING:
            try:
                saved = json.loads("".join(label(row[0]) for row in sheet.rows[1:]))
            except (ValueError, RecursionError):
                raise damaged() from None
            return check(saved)
    return None
