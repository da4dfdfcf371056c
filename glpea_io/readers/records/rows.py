"""Tell a table's rows of figures from its totals, headings and footnotes."""

import re
from collections import defaultdict
from collections.abc import Collection
from functools import cached_property
from itertools import product
from typing import NamedTuple

from glpea_core.messages import message, plural
from glpea_io.readers.diagnostics import Report, quote, some
from glpea_io.readers.formats.cells import Value, label
from glpea_io.readers.formats.sources import STRUCK
from glpea_io.readers.mapping.columns import TableMapping
from glpea_io.readers.mapping.meanings import Meaning, names_a_furnace, of_labels
from glpea_io.readers.mapping.roles import is_figure
from glpea_io.readers.parsers.headers import is_total
from glpea_io.readers.parsers.months import is_other_period, looks_like_month
from glpea_io.readers.parsers.numbers import Numerals
from glpea_io.readers.request import SUMMED, Request
from glpea_io.readers.tables import SheetRow

_TOTAL, _TEXT = message("Such rows total others."), message("Such rows hold no figures.")
_FILLED = message("An empty month, year or furnace was taken to be the one above it.")
_OTHER = message("Such rows hold something that is not needed.")


class Body(NamedTuple):
    """The rows of figures, with their keys filled in, and what their labels and headings say."""

    rows: list[SheetRow]
    meanings: list[Meaning]

    def column(self, c: int | None) -> list[Value]:
        return [None] * len(self.rows) if c is None else [row.cells[c] for row in self.rows]


def data_rows(mapping: TableMapping, request: Request, report: Report) -> tuple[Body, list[str]]:
    """With the texts of the footnotes among them."""
    table, roles = mapping.table, mapping.roles
    month, furnace = mapping.key("month"), mapping.key("furnace")
    keys = [c for role in ("month", "year", "furnace") for c in roles[role]]
    margin = [c for c in range(max(table.keys.values()) + 1) if c not in roles["label"]]
    whole = Body(table.body, [])
    dates, names = whole.column(month), whole.column(furnace)
    dated = {x for x in set(dates) if looks_like_month(x)}
    known = {x for x in set(names) if label(x) in request.furnaces.exact}
    totals = {x for x in set(names) - known if is_total(label(x))}
    sums = _Sums(mapping, dated)
    rows, meanings = body = Body([], [])
    skipped: defaultdict[str, list[SheetRow]] = defaultdict(list)
    heading: Meaning | None = Meaning()
    last_heading, is_plain, above = None, True, None
    for n, (line, meaning, date, name) in enumerate(
        zip(table.body, mapping.rows, dates, names, strict=True)
    ):
        if date in dated:
            is_sum = name in totals or (name is None and furnace is not None and sums.has(n))
        elif name in known and month is None:
            is_sum = False
        elif not any(is_figure(line.cells[column.number]) for column in mapping.figures):
            if (new := _heading(line, heading, mapping, request)) is heading:
                skipped[_TEXT].append(line)
            else:
                heading, last_heading, is_plain = new, line, False
            continue
        else:
            is_sum = any(is_total(label(line.cells[c])) for c in margin)
            is_sum = is_sum or (is_other_period(date) and bool(rows))
            is_sum = is_sum or ((month is not None or name is None) and sums.has(n))
        if is_sum:
            skipped[_TOTAL].append(line)
            sums.found.add(n)
        elif meaning and heading:
            if line.blanks and above and any(line.cells[c] is None for c in keys):
                line = _filled(line, above, keys, mapping, report)
            if (above := line).number in table.sheet.struck:
                skipped[STRUCK].append(line)
            else:
                rows.append(line)
                meanings.append(meaning if is_plain else meaning.over(heading))
        else:
            skipped[_OTHER].append(line)
    if last_heading and (not rows or last_heading.number > rows[-1].number):
        skipped[_TEXT].append(last_heading)  # Without rows under it, it is a footnote.
    for reason, found in skipped.items():
        what = name_rows([line.number for line in found])
        if reason in (_TEXT, _OTHER):
            what = message(
                "{rows} ({texts})", rows=what, texts=some((quote(x.texts[0]) for x in found), 3)
            )
        report.leave_out(what, reason, table.sheet.name)
    return body, [": ".join(line.texts) for line in skipped[_TEXT]]


def name_rows(rows: Collection[int]) -> str:
    return plural("row {rows}", "rows {rows}", len(rows), rows=some(n + 1 for n in sorted(rows)))


def _heading(
    line: SheetRow, last: Meaning | None, mapping: TableMapping, request: Request
) -> Meaning | None:
    """What holds for the rows under a line such as `Budget`, `2024` or `Furnace 2`."""
    text, *more = line.texts
    (said,) = of_labels([[text]], request, names_a_furnace(text, request), years=True)
    if more or (said and said.quantity and all(c.meaning.quantity for c in mapping.figures)):
        return last
    if said and said.quantity:
        return said.over(
            Meaning(furnace=last.furnace, year=last.year, kind=last.kind) if last else Meaning()
        )
    if said and any(said):
        return said.over(last or Meaning())
    return None if last and last.quantity else last  # Some other quantity follows.


class _Sums:
    """Finds the rows that lack a month or a furnace, and hold the sum of the rows next to them."""

    def __init__(self, mapping: TableMapping, dated: set[Value]) -> None:
        self.mapping, self.dated, self.found = mapping, dated, set[int]()
        self.month, self.furnace = mapping.key("month"), mapping.key("furnace")

    @cached_property
    def figures(self) -> list[list[float]]:
        table = self.mapping.table
        wanted = [c for c in self.mapping.figures if c.meaning.quantity in (*SUMMED, None)]
        columns = [table.columns[c.number] for c in wanted[:3] or self.mapping.figures[:1]]
        numbers = map(Numerals(columns, table.sheet.delimiter).read, columns)
        return [[x if isinstance(x, float) and x > 0 else 0.0 for x in each] for each in numbers]

    @cached_property
    def is_sparse(self) -> bool:
        """Whether months are written once for several rows, so that a blank one says nothing."""
        months = [] if self.month is None else self.mapping.table.columns[self.month]
        return months.count(None) > 0.35 * len(months)

    def has(self, n: int) -> bool:
        body, roles = self.mapping.table.body, self.mapping.roles
        date, name = (None if c is None else body[n].cells[c] for c in (self.month, self.furnace))
        words = [
            body[n].cells[c] for role in ("label", "part", "source", "word") for c in roles[role]
        ]
        is_labelled = any(re.search(r"\w", label(x)) for x in words)
        if (date is None or date in self.dated) and (is_labelled or (name and self.is_sparse)):
            return False
        own = [each[n] for each in self.figures]
        # A sum covers the rows above it or below it: all of them, or those of its furnace.
        for run, is_own in product((range(n - 1, -1, -1), range(n + 1, len(body))), (False, True)):
            rest, count = own, 0
            for k in run if any(own) and (name if is_own else not (name and date is None)) else ():
                cells = body[k].cells
                if k in self.found or (is_own and cells[self.furnace or 0] not in (name, None)):
                    continue
                rest, count = (
                    [x - each[k] for x, each in zip(rest, self.figures, strict=True)],
                    count + 1,
                )
                is_sum = all(abs(x) <= 5e-4 * total for x, total in zip(rest, own, strict=True))
                if is_sum and (count > 1 or (self.found and k == n - 1)):
                    return True
                if min(rest) < 0:
                    break
        return False


def _filled(
    line: SheetRow, above: SheetRow, keys: list[int], mapping: TableMapping, report: Report
) -> SheetRow:
    """People write an outer key once for each group of rows. The innermost is always there."""
    roles, cells = mapping.roles, list(line.cells)
    inner = [
        c for x in ("part", "source", "word", "day") for c in roles[x] if above.cells[c] is not None
    ]
    if any(
        cells[c] is not None for c in inner or roles["month"] + roles["furnace"] + roles["label"]
    ):
        for c in (c for c in keys if line.cells[c] is None):
            cells[c] = above.cells[c]
        report.note(_FILLED, mapping.table.sheet.name)
    return SheetRow(line.number, cells)
