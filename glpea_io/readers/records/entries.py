"""One cell's figure, with all that its table says of it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from glpea_core.messages import message
from glpea_io.readers.diagnostics import CellAddress, Report, grouped, name_columns, name_rows, some
from glpea_io.readers.formats.cells import Value, label

TOTALS = message("Such rows total others.")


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
    days: frozenset[tuple[int | None, float | None]]
    """Of a log whose days are summed already: the months and days that have figures."""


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


EntryTest = Callable[[Entry], object]
subject = attrgetter("origin.quantity", "month", "furnace")


def without(
    found: list[Entry], test: EntryTest, why: str, report: Report, what: str = ""
) -> list[Entry]:
    """The entries that fail the test. The others are named by their rows, columns or cells."""
    parts = grouped(found, lambda entry: bool(test(entry)))
    gone = grouped((e.place for e in parts.get(True, ()) if e.is_filled), lambda at: at.sheet)
    kept = grouped(parts.get(False, ()) if gone else (), lambda entry: entry.origin.top.sheet)
    for sheet, cells in gone.items():
        rows, columns = {at.row for at in cells}, {at.column: at for at in cells}
        if rows.isdisjoint(e.row for e in kept.get(sheet, ())):
            where = name_rows(rows)
        elif columns.keys().isdisjoint(e.origin.top.column for e in kept[sheet]):
            where = name_columns([at.letters for at in columns.values()])
        else:
            where = some(at._replace(sheet="") for at in cells)
        named = message("{what} in {where}", what=what, where=where) if what else where
        report.leave_out(named, why, sheet)
    return parts.get(False, [])


def with_sites(entries: list[Entry], split: Split) -> list[Entry]:
    """Each furnace with its site in its name."""
    sites = ((e, e.furnace and label(e.detail.cells.get(split))) for e in entries)
    return [e._replace(furnace=f"{site} {e.furnace}") if site else e for e, site in sites]
