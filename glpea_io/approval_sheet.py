"""An approval inside its plan's workbook, so that the work can be carried on elsewhere."""

from __future__ import annotations

from typing import TYPE_CHECKING

from glpea_io.approval import Approval, Saved, check, damaged
from glpea_io.hidden_sheet import HiddenSheet
from glpea_io.readers.diagnostics import Report
from glpea_io.readers.formats.sources import Source, open_sheets
from glpea_io.writers.layout import APPROVAL

if TYPE_CHECKING:
    from openpyxl import Workbook

_SHEET = HiddenSheet(APPROVAL, "GLPEA Planner: the approved plan, as JSON. Do not edit this sheet.")


def add_approval_sheet(workbook: Workbook, approval: Approval) -> None:
    _SHEET.add(workbook, approval.to_json())


def read_saved_approval(source: Source) -> Saved | None:
    """The approval in a plan's workbook, as `Approval.from_json` takes it. None if it has none."""
    sheets = open_sheets(source, Report())
    try:
        saved = _SHEET.load(sheets)
    except (ValueError, RecursionError):
        raise damaged() from None
    return None if saved is None else check(saved)
