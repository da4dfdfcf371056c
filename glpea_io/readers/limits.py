"""How large a file may be. Each limit is checked before the memory is spent."""

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.formatting import paragraph
from glpea_io.readers.diagnostics import CellAddress

FILE_MB = 20
UNPACKED_MB = 100
SHEETS = 1_000
ROWS = 250_000
COLUMNS = 2_000
CELLS = 2_000_000
"""In all the sheets that are read, counting the empty cells above and left of a filled one."""
FURNACES = 1_000
MONTHS = 1_200
SMALLER = message("Copy the tables that are needed to a new file.")


def check(amount: float, limit: int, what: str, remedy: str = SMALLER) -> None:
    if amount > limit:
        text = message(
            "The file has more than {n:,} {what}, which is the limit.", n=limit, what=what
        )
        raise InputError(paragraph(text, remedy))


def check_extent(corner: CellAddress, used: int = 0) -> int:
    """The cells from A1 to `corner`, added to those `used` by other sheets."""
    cells = used + (corner.row + 1) * (corner.column + 1)
    if corner.row >= ROWS or corner.column >= COLUMNS or cells > CELLS:
        sizes = {"cell": str(corner), "rows": ROWS, "columns": COLUMNS, "cells": CELLS}
        text = message(
            "The data reaches as far as {cell}. The limits are {rows:,} rows, {columns:,} columns "
            "and {cells:,} cells. Delete stray cells, or copy the table to a new file.",
            **sizes,
        )
        raise InputError(text)
    return cells
