"""One cell's figure, with all that its table says of it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import NamedTuple

from glpea_core.messages import message, plural
from glpea_io.readers.diagnostics import CellAddress, Report, grouped, some
from glpea_io.readers.formats.cells import Value, label
from glpea_io.readers.records.rows import name_rows


class Split(NamedTuple):
    """A column that may tell rows apart. Marks over months, a filter and sheets count as such."""

    header: str
    role: str


FILTER, SHEET, MARK = Split("", "filter"), Split("sheet", "sheet"), Split("mark", "mark")


@dataclass(frozen=True, eq=False)
class Origin:
    """What a run of entries in one column has in common."""

    quantity: str
    kind: str
    cumulative: str
    layout: Hashable
    """Equal for tables with the same headers, whose rows are then pooled."""
    header: str
    """Of the column, where that holds the whole of a month's figure."""
    part: str
    """Such as a shift, where each has a column."""
    by_day: bool
    top: CellAddress


class Detail(NamedTuple):
    """What tells a row from others of its month and furnace."""

    cells: dict[Split, Value]
    parts: tuple[Value, ...] = ()
    """The cells that are neither remarks nor versions."""
    version: str = ""
    is_total: bool = False


class Entry(NamedTuple):
    origin: Origin
    month: int | None
    day: float | None
    furnace: str | None
    value: float
    """In tonnes and days. NaN if the cell is blank."""
    row: int
    detail: Detail
    fault: str = ""
    """Reported only if the entry is used."""
    stopped: bool = False
    """Whether a word stood for the figure."""

    @property
    def place(self) -> CellAddress:
        return CellAddress(self.origin.top.sheet, self.row, self.origin.top.column)

    @property
    def is_filled(self) -> bool:
        return self.value == self.value


def without(
    entries: list[Entry],
    unwanted: Callable[[Entry], object],
    why: str,
    report: Report,
    what: str = "",
) -> list[Entry]:
    """The other entries. Those left out are named by their rows, their columns or their cells."""
    found = grouped(entries, lambda entry: bool(unwanted(entry)))
    kept = found.get(False, [])
    gone = grouped((e.place for e in found.get(True, ()) if e.is_filled), lambda at: at.sheet)
    used = grouped(kept if gone else (), lambda entry: entry.origin.top.sheet)
    for sheet, cells in gone.items():
        rows, columns = {at.row for at in cells}, {at.column: at.letters for at in cells}
        if rows.isdisjoint(e.row for e in used.get(sheet, ())):
            where = name_rows(rows)
        elif columns.keys().isdisjoint(e.origin.top.column for e in used[sheet]):
            names = some(columns.values())
            where = plural("the column {names}", "the columns {names}", len(columns), names=names)
        else:
            where = some(at._replace(sheet="") for at in cells)
        report.leave_out(
            message("{what} in {where}", what=what, where=where) if what else where, why, sheet
        )
    return kept


def with_sites(entries: list[Entry], split: Split) -> list[Entry]:
    """Each furnace with its site in its name."""
    return [
        e._replace(furnace=f"{label(site)} {e.furnace}")
        if e.furnace and (site := e.detail.cells.get(split))
        else e
        for e in entries
    ]
