"""Find the tables in a sheet that was made for people: under titles, stacked, or side by side."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, pairwise, permutations, repeat, zip_longest
from typing import NamedTuple

from glpea_io.readers.diagnostics import CellAddress
from glpea_io.readers.formats.cells import Sheet, Value, label
from glpea_io.readers.parsers.headers import is_total, parse_header, quantities_in, units_in
from glpea_io.readers.parsers.months import (
    is_calendar_month,
    is_other_period,
    is_plain_month,
    looks_like_month,
    split_year,
)
from glpea_io.readers.parsers.numbers import is_blank, is_number
from glpea_io.readers.parsers.units import fold, lone_unit, parse_unit
from glpea_io.readers.request import Request

SEARCHED = 50
"""A header must be among so many filled rows."""
_NOTE = re.compile(r"[*†]|(notes?|source|remarks?|nb|all)\b|备?注|说明")
Keys = dict[str, int]
"""The columns that say when and where."""


class SheetRow(NamedTuple):
    """A filled row of the sheet."""

    number: int
    cells: list[Value]
    blanks: int = 0

    @property
    def texts(self) -> list[str]:
        return list(dict.fromkeys(label(cell) for cell in self.cells if cell is not None))

    @property
    def filled(self) -> list[int]:
        return [c for c, cell in enumerate(self.cells) if cell is not None]


@dataclass
class Table:
    sheet: Sheet
    left: int
    """The sheet's column at which the table's cells begin."""
    titles: list[str]
    head: list[SheetRow]
    """The rows of the header, from the top."""
    keys: Keys
    body: list[SheetRow]
    remarks: list[str]
    """Notes elsewhere on the sheet."""
    excluded: dict[int, str] = field(default_factory=dict)
    """The rows that the user's filter leaves out, each with the reason."""

    def place(self, line: SheetRow, column: int) -> CellAddress:
        return CellAddress(self.sheet.name, line.number, self.left + column)

    def letters(self, column: int) -> str:
        return self.place(self.head[0], column).letters

    @cached_property
    def labels(self) -> list[list[Value]]:
        """The header of each column, from the top. A group's name reaches to the next group."""
        found: list[list[Value]] = []
        groups: list[Value] = [None] * len(self.head)
        for c in range(len(self.head[0].cells)):
            top, *below = (line.cells[c] for line in self.head)
            if pair := re.fullmatch(
                r"\('(.*)', '(.*)'\)", label(top)
            ):  # Two rows, as pandas flattens them.
                found.append([*filter(None, pair.groups())])
                continue
            own = [top, *(None if is_blank(cell) else cell for cell in below)]  # A dash: no unit.
            if c not in self.keys.values() and any(cell is not None for cell in own):
                groups = [
                    group if cell is None else cell for cell, group in zip(own, groups, strict=True)
                ]
                lowest = max(
                    n for n, x in enumerate(own) if not n or (x and not lone_unit(label(x)))
                )
                own = [group for group in groups[:lowest] if not lone_unit(label(group))] + own
            found.append([cell for cell in dict.fromkeys(own) if cell is not None])
        return found

    @cached_property
    def columns(self) -> list[list[Value]]:
        rows = [line.cells for line in self.body]
        return [[row[c] for row in rows] for c in range(len(rows[0]) if rows else 0)]

    @cached_property
    def headers(self) -> list[str]:
        return [" ".join(map(label, labels)) for labels in self.labels]


def find_tables(sheet: Sheet, request: Request) -> Iterator[Table]:
    lines = _lines(sheet, 0, None)
    cuts = [0, *_cuts(lines[:SEARCHED], request), None]
    ends = [line.texts for line in (*lines[:SEARCHED], *lines[-SEARCHED:])]
    remarks = [t[0] for t in ends if len(t) == 1 and (len(cuts) > 2 or _NOTE.match(fold(t[0])))]
    for left, right in pairwise(cuts):
        block = _lines(sheet, left or 0, right) if len(cuts) > 2 else lines
        block[:SEARCHED] = _with_index_names(block[:SEARCHED], request)
        starts = list(_headers(block, request))
        tops = [0] + [_top_of_titles(block, start) for start, _ in starts[1:]]
        last = None
        for (start, keys), top, end in zip(starts, tops, [*tops[1:], len(block)], strict=False):
            titles, head, body = _parts(block[top:start], block[start:end], keys)
            if last and not titles and last.keys == keys:  # Another printed page.
                titles = last.titles
            yield (last := Table(sheet, left or 0, titles, head, keys, body, remarks))


def _lines(sheet: Sheet, left: int, right: int | None) -> list[SheetRow]:
    rows = [row[left:right] for row in sheet.rows] if left or right else sheet.rows
    found = zip(count(), rows, map(list.count, rows, repeat(None)))
    return [tuple.__new__(SheetRow, each) for each in found if each[2] < len(each[1])]


def _cuts(lines: list[SheetRow], request: Request) -> Iterator[int]:
    """The columns at which another table begins: it has keys and figures of its own."""
    lines = [line for line in lines if len(line.texts) > 1]
    used = {c for line in lines for c in line.filled}
    keys: dict[int, tuple[str, list[Value]]] = {}
    for n, line in reversed(list(enumerate(lines))):
        for c in line.filled:
            role = isinstance(cell := line.cells[c], str) and _key(cell, request)
            below = [x.cells[c] for x in lines[n + 1 :] if x.cells[c] is not None] if role else []
            if role and below and cell not in request.furnaces.exact:
                keys[c] = f"{role[0]}:{fold(label(cell))}", below
    left = 0
    for c in sorted(keys):
        own = {k: keys[k] for k in keys if left <= k < c}
        edge = next((k + 1 for k in range(c - 1, max(own, default=c), -1) if k not in used), None)
        figures = {k for k in range(left, edge or c) if k in used and k not in own}
        if own and figures and any(k > c and k not in keys for k in used):
            roles = {role.partition(":")[0] for role, _ in own.values()}
            is_apart = keys[c][0].partition(":")[0] in roles or roles >= {"month", "furnace"}
            is_apart |= all(len(set(v)) == len(v) for _, v in (*own.values(), keys[c]))
            if (edge and is_apart) or any(role == keys[c][0] for role, _ in own.values()):
                yield (left := edge or c)


def _key(header: str, request: Request) -> tuple[str, int] | None:
    """The role among the `Keys` of a header. Failing a better one, a site is a furnace."""
    role, rank = request.role(header) or ("", 0)
    rank += 100 if role in ("end", "day", "site") else 0
    role = {"due": "month", "end": "month", "day": "month", "site": "furnace"}.get(role, role)
    is_key = role in ("month", "year", "furnace") and not request.is_absent(role)
    return (role, rank) if is_key else None


def _keys(line: SheetRow, request: Request) -> Keys:
    roles = [
        (found[1], column, found[0])
        for column, cell in enumerate(line.cells)
        if isinstance(cell, str) and (found := _key(cell, request))
    ]
    return {role: column for _, column, role in sorted(roles, reverse=True)}


def _with_index_names(lines: list[SheetRow], request: Request) -> list[SheetRow]:
    """Pandas puts the headers of the keys on a row of their own, under the others."""
    for n, (above, line) in enumerate(pairwise(lines[:-1][:8]), 1):
        keys, own = _keys(line, request), line.filled
        is_under = (
            above.number == line.number - 1 and len(above.texts) > 1 and above.filled[-1] > own[-1]
        )
        is_over = "month" in keys and looks_like_month(lines[n + 1].cells[keys["month"]])
        if is_under and is_over and sorted(keys.values()) == own:
            cells = line.cells[: own[-1] + 1] + above.cells[own[-1] + 1 :]
            return [*lines[: n - 1], SheetRow(above.number, cells), *lines[n + 1 :]]
    return lines


def _headers(lines: list[SheetRow], request: Request) -> Iterator[tuple[int, Keys]]:
    """Each table's header, by its place among the lines."""
    if not (first := _first_header(lines[: SEARCHED + 1], request)):
        return
    start, keys = first
    yield first
    header, key, nearly_all = lines[start], min(keys.values()), len(lines[0].cells) - 1
    for n, (before, line) in enumerate(pairwise(lines[start + 1 : -1]), start + 2):
        is_apart = before.number < line.number - 1 or before.blanks >= nearly_all
        if not (is_apart or line.cells[key] == header.cells[key]) or n == start + 1:
            continue
        found: Keys = {}
        if all(line.cells[c] == header.cells[c] for c in keys.values()):
            changed = [a for a, b in zip(line.cells, header.cells, strict=True) if a != b]
            is_keyed = all(header.cells[c] is not None for c in keys.values())
            if not changed or (is_keyed and not any(is_number(x) for x in changed)):
                found = keys
        if is_apart and not found:
            found = _new_keys(line, lines[n + 1 : n + 4], request)
        if found:
            start, header, keys, key = n, line, found, min(found.values())
            yield start, keys


def _new_keys(line: SheetRow, below: list[SheetRow], request: Request) -> Keys:
    """Those of a row that stands apart, if it begins another table."""
    keys = _keys(line, request) if _is_header(line, request) else {}
    is_own = any(line.cells[c] in request.furnaces.exact for c in keys.values())
    is_plain = "month" in keys or not _has_figures(line)
    if keys and is_plain and not is_own and any(map(_has_figures, below)):
        return keys
    is_across = not _has_figures(line) and sum(map(is_calendar_month, line.cells)) > 2
    return {"furnace": below[0].filled[0]} if is_across else {}


def _first_header(lines: list[SheetRow], request: Request) -> tuple[int, Keys] | None:
    heads = [n for n, line in enumerate(lines[:SEARCHED]) if _is_header(line, request)]
    for n, later in zip_longest(heads, heads[1:]):
        line, keys = lines[n], _keys(lines[n], request)
        # `Plant | North | Year | 2024` above a table is no header: no figures come under it.
        if later and not any(map(_has_figures, lines[n + 1 : later + 1])):
            is_same = all(lines[later].cells[c] == line.cells[c] for c in keys.values())
            if not is_same and len(lines[later].texts) > 1 + (
                len(line.texts) > 2 and later == n + 1
            ):
                continue
        # Right of the months, `Furnace` or `Line` over figures may be one furnace's own name.
        known, below = request.furnaces.exact, lines[min(n + 1, len(lines) - 1)]
        first = next(filter(_has_figures, lines[n + 1 : n + 3]), below)
        keys = {
            role: c
            for role, c in keys.items()
            if c <= keys.get("month", c)
            or line.cells[c] not in known
            or label(below.cells[c]) in known
        }
        is_list = any(parse_header(text).quantity == "capacity" for text in line.texts)
        if is_list and "furnace" in keys and "month" in keys:  # When a furnace was built?
            keys = (
                {"furnace": keys["furnace"]}
                if re.search(r"(?i)start|end|from", label(line.cells[keys["month"]]))
                else keys
            )
        is_complete = is_list or "month" in keys or request.is_absent("month")
        return n, keys if is_complete else _dated(line, first) | keys
    for n, (line, below) in enumerate(pairwise(lines)):  # No header of a key is known.
        corner, is_empty = below.filled[0], line.cells[below.filled[0]] is None
        if not any(map(is_number, below.cells[corner + 1 :])):
            continue
        if is_empty and looks_like_month(below.cells[corner]):
            return n, {"month": corner}
        if months_across(
            line.cells[corner + 1 :], looks_like_month if is_empty else is_calendar_month
        ):
            return n, {"furnace": corner}
        if keys := _dated(line, below):
            return n, keys
    return None


def _dated(header: SheetRow, below: SheetRow) -> Keys:
    """The first column of dates, whatever it is called."""
    if len(header.texts) < 2 or any(
        looks_like_month(x) for x in header.cells if not parse_header(label(x)).quantity
    ):
        return {}
    dates = [c for c, x in enumerate(below.cells) if is_calendar_month(x) and is_plain_month(x)]
    return {"month": dates[0]} if dates else {}


def _is_header(line: SheetRow, request: Request) -> bool:
    """It names the month or the furnace, and is not `Month: | March` above a table."""
    keys, filled = _keys(line, request), len(line.filled)
    if not keys or filled < 2 or (len(line.texts) < 2 and filled > 2):
        return False
    if keys.keys() == {"year"}:
        return months_across(
            line.cells[keys["year"] + 1 :], looks_like_month if filled > 12 else is_calendar_month
        )
    return filled > 2 or not any(label(cell).endswith((":", "：")) for cell in line.cells)


def _has_figures(line: SheetRow) -> bool:
    return any(map(is_number, line.cells))


def months_across(cells: list[Value], is_month: Callable[[Value], bool]) -> bool:
    """Whether most of these headers, from the first month on, are months."""
    cells = [x for x in cells if x is not None and not parse_header(label(x)).quantity]
    months = [is_month(x) for x in cells if not is_total(label(x)) and not is_other_period(x)]
    return any(months) and 2 * sum(months) > len(months) - months.index(True)


def _top_of_titles(lines: list[SheetRow], start: int) -> int:
    """A table's titles reach up to an empty row, and beyond it as far as lines have one text."""
    for top in range(start - 1, max(start - 5, 0), -1):
        line = lines[top]
        if (
            _has_figures(line)
            and len(line.texts) > 1
            and line.cells[lines[start].filled[0]] is not None
        ):
            break
        if lines[top - 1].number < line.number - 1:
            is_footnote = (
                _NOTE.match(fold(line.texts[0])) and line.number < lines[top + 1].number - 1
            )
            start = start if is_footnote else top
            break
    while len(texts := lines[start - 1].texts) == 1 and not (
        _NOTE.match(fold(texts[0])) or looks_like_month(texts[0])
    ):
        start -= 1
    return start


def _parts(
    above: list[SheetRow], lines: list[SheetRow], keys: Keys
) -> tuple[list[str], list[SheetRow], list[SheetRow]]:
    """The titles, the header and the body."""
    head = lines[:1] if "month" in keys else _with_months_apart(lines[0])
    while above and len(head) < 3 and _groups_columns(above[-1], head[0], keys):
        head.insert(0, above.pop())
    depth = 1
    while depth < min(3, len(lines)) and _continues_header(lines[depth], lines[0], keys):
        depth += 1
    titles = [text for line in above for text in line.texts]
    # `Unit: | kg` and `CO2 | kg` are said in two cells.
    titles += [" in ".join(x.texts) for x in above if len(x.texts) == 2 and parse_unit(x.texts[1])]
    pairs = {x.texts[1] for x in above if len(x.texts) == 2 and parse_unit(x.texts[1])}
    return [text for text in titles if text not in pairs], head + lines[1:depth], lines[depth:]


def _with_months_apart(header: SheetRow) -> list[SheetRow]:
    """`Jan-24 Budget` is two rows of a header in one."""
    months, words = list(header.cells), list[Value]([None] * len(header.cells))
    for c in header.filled:
        text = label(header.cells[c])[:60]
        for gap in re.finditer(" ", text) if re.search(r"\d", text) else ():
            for month, rest in permutations((text[: gap.start()], text[gap.end() :])):
                said = parse_header(rest)
                if (
                    re.search(r"\d", month)
                    and any(said)
                    and not said.rest
                    and is_calendar_month(month)
                ):
                    months[c], words[c] = month, rest
    return (
        [SheetRow(header.number, months), SheetRow(header.number, words)]
        if any(words)
        else [header]
    )


def _groups_columns(line: SheetRow, header: SheetRow, keys: Keys) -> bool:
    """Whether the row above the key headers is a part of the header, and not a title."""
    outside = [c for c in header.filled if c not in keys.values()]
    above = [parse_header(label(line.cells[c])) for c in line.filled if c not in keys.values()]
    if len({h.quantity for h in above}) > 1 and all(h.quantity and not h.rest for h in above):
        return not any(parse_header(label(header.cells[c])).quantity for c in line.filled) or len(
            header.texts
        ) < len(header.filled)
    groups = {label(line.cells[c]) for c in outside} - {""}
    labels = [label(header.cells[c]) for c in outside]
    said = [parse_header(group) for group in groups]
    if "month" not in keys and _marks_months(line, header):
        return True
    if len(groups) == 1:  # `Budget` over the right half alone.
        is_part = line.cells[outside[0]] is None and bool(said[0].kind or said[0].cumulative)
        return is_part and not said[0].rest
    return len(groups) > 1 and (
        len(set(labels)) < len(labels)
        or all(map(parse_unit, groups))
        or all(map(lone_unit, labels))
        or all((h.kind or h.cumulative) and not h.rest for h in said)
        or all(split_year(group)[0] and not split_year(group)[1] for group in groups)
    )


def _marks_months(line: SheetRow, header: SheetRow) -> bool:
    """Whether a row has a short word over some months, and none or another over the rest."""
    marks = [
        label(x) for x, y in zip(line.cells, header.cells, strict=True) if is_calendar_month(y)
    ]
    is_plain = all(len(x) < 25 and not quantities_in(x) and not units_in(x) for x in set(marks))
    is_titled = line.filled[0] <= header.filled[0] and len(line.filled) < 3
    return is_plain and not is_titled and (len({*marks} - {""}) > 1 or any(marks) != any(marks[:1]))


def _continues_header(line: SheetRow, header: SheetRow, keys: Keys) -> bool:
    """Whether a row under the key headers holds units or the lower half of the header."""
    others = [c for c in line.filled if c not in keys.values()]
    own = [line.cells[c] for c in keys.values() if line.cells[c] not in (None, header.cells[c])]
    if not others or any(map(looks_like_month, own)):
        return False
    if all(parse_unit(label(line.cells[c])) and not is_number(line.cells[c]) for c in others):
        return not months_across(header.cells, is_calendar_month)
    if any(is_number(line.cells[c]) for c in others):  # Furnaces 1, 2, 3 under their group?
        groups = [header.cells[c] for c in others]
        return not own and (None in groups or len(set(groups)) < len(groups))
    return not own
