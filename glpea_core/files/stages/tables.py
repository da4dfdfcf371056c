"""Find the tables in a sheet that was made for people: under titles, stacked, or on their side."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from glpea_core.files.formats.cells import Sheet, Value, label
from glpea_core.files.parsers.headers import is_total, key_role, parse_header
from glpea_core.files.parsers.months import looks_like_month
from glpea_core.files.parsers.numbers import is_number
from glpea_core.files.parsers.units import parse_unit
from glpea_core.files.report import Place

_SEARCHED = 50
"""A header must be among so many filled rows."""


class Line(NamedTuple):
    """A filled row of the sheet or, in a table on its side, a column."""

    number: int
    cells: list[Value]

    @property
    def texts(self) -> list[str]:
        return list(dict.fromkeys(label(cell) for cell in self.cells if cell is not None))


@dataclass
class Table:
    sheet: Sheet
    titles: list[str]
    head: list[Line]
    """The rows of the header, from the top."""
    keys: dict[str, int]
    """The columns that hold the month, the year and the furnace."""
    body: list[Line] = field(default_factory=list)
    across: list[int] | None = None
    """If the months run across the sheet: the sheet's row for each column of the table."""

    def place(self, line: Line, column: int) -> Place:
        if self.across:
            return Place(self.sheet.name, self.across[column], line.number)
        return Place(self.sheet.name, line.number, column)


def find_tables(sheet: Sheet, furnaces: Container[str] = ()) -> Iterator[Table]:
    """`furnaces` are the names known already."""
    lines = [Line(n, row) for n, row in enumerate(sheet.rows) if row.count(None) < len(row)]
    scores = [_header_score(line) for line in lines[:_SEARCHED]]
    if any(scores):
        first = scores.index(max(scores))
        keys = _without_furnaces(_keys(lines[first]), lines[first : first + 2], furnaces)
    elif (corner := _unnamed_corner(lines)) is not None:
        first, keys = corner
    else:
        return
    # The same key headers further down begin another table, or another printed page.
    key_cells = [(c, lines[first].cells[c]) for c in keys.values()]
    starts = [first]
    for n in range(first + 1, len(lines)):
        repeats = all(cell and lines[n].cells[c] == cell for c, cell in key_cells)
        if repeats and n > starts[-1] + 1 and not _has_figures(lines[n], keys, lines[first]):
            starts.append(n)
    tops = [0] + [_top_of_titles(lines, start) for start in starts[1:]]
    titles: list[str] = []
    for top, start, end in zip(tops, starts, [*tops[1:], len(lines)], strict=True):
        table = _table(sheet, lines[top:start], lines[start:end], keys)
        titles = table.titles = table.titles or titles
        yield _upright(table)


def _keys(line: Line) -> dict[str, int]:
    roles = [
        (found[1], column, found[0])
        for column, cell in enumerate(line.cells)
        if isinstance(cell, str) and (found := key_role(cell))
    ]
    keys = {role: column for _, column, role in sorted(roles, reverse=True)}
    return keys if keys.keys() - {"year"} else {}


def _without_furnaces(
    keys: dict[str, int], lines: list[Line], furnaces: Container[str]
) -> dict[str, int]:
    """Right of the months, `Furnace` or `Line` over figures may be one furnace's own name."""
    return {
        role: column
        for role, column in keys.items()
        if column <= keys.get("month", column)
        or label(lines[0].cells[column]) not in furnaces
        or label(lines[-1].cells[column]) in furnaces
    }


def _header_score(line: Line) -> int:
    """0 without a month or furnace header. `Month: | March` above a table scores below it."""
    keys = _keys(line)
    filled = sum(cell is not None for cell in line.cells)
    if not keys or filled < 2 or (len(line.texts) < 2 and filled > 2):
        return 0
    return (
        2 if filled > 2 or not any(label(cell).endswith((":", "：")) for cell in line.cells) else 1
    )


def _unnamed_corner(lines: list[Line]) -> tuple[int, dict[str, int]] | None:
    """A header whose first cell is empty, as pivot tables and pandas leave it."""
    for n, (line, below) in enumerate(pairwise(lines[: _SEARCHED + 1])):
        column = next(c for c, cell in enumerate(below.cells) if cell is not None)
        if line.cells[column] is None and any(map(is_number, below.cells[column + 1 :])):
            if looks_like_month(below.cells[column]):
                return n, {"month": column}
            if _months_across(line, column):
                return n, {"furnace": column}
    return None


def _has_figures(line: Line, keys: dict[str, int], header: Line) -> bool:
    """Numbers in a row, other than the header's own: a furnace may be named `Furnace`."""
    return any(is_number(a) and a != b for a, b in zip(line.cells, header.cells, strict=True))


def _top_of_titles(lines: list[Line], start: int) -> int:
    def is_title(line: Line) -> bool:
        return len(line.texts) == 1 and not looks_like_month(line.texts[0])

    while is_title(lines[start - 1]):
        start -= 1
    return start


def _table(sheet: Sheet, above: list[Line], lines: list[Line], keys: dict[str, int]) -> Table:
    head = lines[:1]
    if above and _groups_columns(above[-1], head[0], keys):
        head.insert(0, above.pop())
    depth = 1
    while depth < min(3, len(lines)) and _continues_header(lines[depth], lines[0], keys):
        depth += 1
    titles = [text for line in above for text in line.texts]
    return Table(sheet, titles, head + lines[1:depth], keys, lines[depth:])


def _groups_columns(line: Line, header: Line, keys: dict[str, int]) -> bool:
    """Whether the row above the key headers is a part of the header, and not a title."""
    outside = [
        (above, below)
        for c, (above, below) in enumerate(zip(line.cells, header.cells, strict=True))
        if c not in keys.values() and below is not None
    ]
    groups, labels = {above for above, _ in outside} - {None}, {below for _, below in outside}
    units = all(parse_unit(label(group)) for group in groups)
    return len(groups) > 1 and (units or len(labels) < len(outside))


def _continues_header(line: Line, header: Line, keys: dict[str, int]) -> bool:
    """Whether a row under the key headers holds units or the lower half of the header."""
    others = [c for c, cell in enumerate(line.cells) if c not in keys.values() and cell is not None]
    own = [line.cells[c] for c in keys.values() if line.cells[c] not in (None, header.cells[c])]
    if not others or any(map(looks_like_month, own)):
        return False
    if all(parse_unit(label(line.cells[c])) and not is_number(line.cells[c]) for c in others):
        return True
    if any(is_number(line.cells[c]) for c in others):  # Furnaces 1, 2, 3 under their group?
        groups = [header.cells[c] for c in others]
        return not own and (None in groups or len(set(groups)) < len(groups))
    return not own


def _months_across(line: Line, key: int) -> bool:
    labels = [c for c in line.cells[key + 1 :] if c is not None and not is_total(label(c))]
    return sum(map(looks_like_month, labels)) > len(labels) / 2


def _upright(table: Table) -> Table:
    """The table with its months running down."""
    key, header = min(table.keys.values()), table.head[-1]
    if "month" in table.keys:
        below = [line.cells[table.keys["month"]] for line in table.body[:_SEARCHED]]
        if any(map(looks_like_month, below)):
            return table
    if not _months_across(header, key):
        return table
    first = next(c for c, v in enumerate(header.cells) if c > key and looks_like_month(v))
    asides = [line for line in table.body if len(line.texts) == 1 and line.cells[first] is None]
    rows = table.head + [line for line in table.body if line not in asides]
    lines = [Line(c, [row.cells[c] for row in rows]) for c in range(key, len(header.cells))]
    head = [line for line in lines[: first - key] if _names_columns(line, key, header)]
    keys = {"month": len(table.head) - 1}
    years = [label(cell).rstrip("年") for cell in table.head[0].cells[first:] if cell is not None]
    if len(table.head) > 1 and years and years[0].isdecimal():
        keys["year"] = 0
    titles = table.titles + [line.texts[0] for line in asides]
    titles += [
        text for line in table.head[:-1] for text in line.texts if parse_header(text).quantity
    ]
    body = [line for line in lines[first - key :] if line.texts]
    return Table(table.sheet, titles, head, keys, body, [row.number for row in rows])


def _names_columns(line: Line, key: int, header: Line) -> bool:
    """Left of the months stand furnaces, quantities and units, but also figures of no month."""
    return line.number == key or not any(map(is_number, line.cells))
