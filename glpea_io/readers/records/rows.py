"""Tell a table's rows of figures from its totals, headings and footnotes."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from glpea_core.messages import message
from glpea_io.readers.diagnostics import Report, name_rows, quote, some
from glpea_io.readers.formats.cells import Value, label
from glpea_io.readers.formats.sources import STRUCK
from glpea_io.readers.mapping.columns import TableMapping
from glpea_io.readers.mapping.meanings import Meaning, names_a_furnace, of_labels
from glpea_io.readers.mapping.roles import is_figure
from glpea_io.readers.parsers.headers import is_total
from glpea_io.readers.parsers.months import is_other_period, looks_like_month
from glpea_io.readers.parsers.numbers import Numerals
from glpea_io.readers.records.entries import TOTALS
from glpea_io.readers.request import SUMMED, Request
from glpea_io.readers.tables import SheetRow

_TEXT = message("Such rows hold no figures.")
_INNER = ("part", "source", "word")
_FILLED = message("An empty month, year or furnace was taken to be the one above it.")
_OTHER = message("Such rows hold something that is not needed.")


@dataclass
class Body:
    """The rows of figures, with their keys filled in, and what their labels and headings say."""

    rows: list[SheetRow]
    meanings: list[Meaning]
    columns: dict[int, list[Value]] = field(default_factory=dict)

    def column(self, c: int | None) -> list[Value]:
        if c is None:
            return [None] * len(self.rows)
        return self.columns.get(c) or [row.cells[c] for row in self.rows]


def data_rows(mapping: TableMapping, request: Request, report: Report) -> tuple[Body, list[str]]:
    """With the texts of the footnotes among them."""
    table, roles = mapping.table, mapping.roles
    month, furnace = mapping.key("month"), mapping.key("furnace")
    keys = [c for role in ("month", "year", "furnace") for c in roles[role]]
    margin = [c for c in range(max(table.keys.values()) + 1) if c not in roles["label"]]
    whole = Body(table.body, [*filter(None, mapping.rows)], dict(enumerate(table.columns)))
    dates, names = whole.column(month), whole.column(furnace)
    dated = {x for x in set(dates) if looks_like_month(x)}
    known = {x for x in set(names) if label(x) in request.furnaces.exact}
    totals = {x for x in set(names) - known if is_total(label(x))}
    is_full = len(whole.meanings) == len(table.body) and all(all(table.columns[c]) for c in keys)
    excluded = dict.fromkeys(table.sheet.struck, STRUCK) | table.excluded
    if is_full and dated.issuperset(dates) and not (totals or excluded):
        return whole, []
    body, sums = Body([], []), _Sums(mapping, dated)
    skipped: defaultdict[str, list[SheetRow]] = defaultdict(list)
    heading: Meaning | None = Meaning()
    above = last_heading = None
    for n, (line, meaning) in enumerate(zip(table.body, mapping.rows, strict=True)):
        date, name = dates[n], names[n]
        if date in dated:
            is_sum = name in totals or (name is None and furnace is not None and sums.has(n))
        elif name in known and month is None:
            is_sum = False
        elif not any(is_figure(line.cells[column.number]) for column in mapping.figures):
            if (new := _heading(line, heading, mapping, request)) is not heading:
                heading, last_heading = new, line
                continue
            skipped[_TEXT].append(line)
            if heading and re.fullmatch(r"[^:：]{1,24}", ":".join(line.texts)):
                heading = heading._replace(mark=line.texts[0])
            continue
        else:
            is_sum = any(is_total(label(line.cells[c])) for c in margin)
            is_sum = is_sum or (is_other_period(date) and bool(body.rows))
            is_sum = is_sum or ((month is not None or name is None) and sums.has(n))
        if is_sum:
            skipped[TOTALS].append(line)
            sums.found.add(n)
        elif meaning and heading:
            if above and line.blanks and any(line.cells[c] is None for c in keys):
                line = _filled(line, above, keys, mapping, report)
            if (above := line).number in excluded:
                skipped[excluded[line.number]].append(line)
            else:
                body.rows.append(line)
                body.meanings.append(meaning.over(heading) if any(heading) else meaning)
        else:
            skipped[_OTHER].append(line)
    if last_heading and (not above or last_heading.number > above.number):
        skipped[_TEXT].append(last_heading)  # Without rows under it, it is a footnote.
    for reason, found in skipped.items():
        what, texts = name_rows([x.number for x in found]), (quote(x.texts[0]) for x in found)
        if reason in (_TEXT, _OTHER):
            what = message("{rows} ({texts})", rows=what, texts=some(texts, 3))
        report.leave_out(what, reason, table.sheet.name)
    return body, [": ".join(line.texts) for line in skipped[_TEXT]]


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
        """By row. NaN is a gap among figures, which neither proves a sum nor disproves it."""
        table = self.mapping.table
        wanted = [c for c in self.mapping.figures if c.meaning.quantity in (*SUMMED, None)]
        columns = [table.columns[c.number] for c in wanted[:3] or self.mapping.figures[:1]]
        numbers = map(Numerals(columns, table.sheet.delimiter).read, columns)
        rows = [
            [x if isinstance(x, float) else math.nan for x in row]
            for row in zip(*numbers, strict=True)
        ]
        return [row if any(x > 0 for x in row) else [0.0] * len(row) for row in rows]

    @cached_property
    def is_sparse(self) -> bool:
        """Whether months are written once for several rows, so that a blank one says nothing."""
        months = [] if self.month is None else self.mapping.table.columns[self.month]
        return months.count(None) > 0.35 * len(months)

    def has(self, n: int) -> bool:
        body, roles = self.mapping.table.body, self.mapping.roles
        date, name = (None if c is None else body[n].cells[c] for c in (self.month, self.furnace))
        words = (body[n].cells[c] for role in ("label", *_INNER) for c in roles[role])
        is_labelled = any(re.search(r"\w", label(x)) for x in words) or (name and self.is_sparse)
        if is_labelled and (date is None or date in self.dated):
            return False
        for run in (range(n - 1, -1, -1), range(n + 1, len(body))):
            own = (k for k in run if body[k].cells[self.furnace or 0] in (name, None))
            dated = (k for k in run if body[k].cells[self.month or 0] in self.dated)
            runs = [own] if name and not date else [own, run] if name else [run, dated]
            if any(self._sums(n, each) for each in runs):
                return True
        return False

    def _sums(self, n: int, run: Iterable[int]) -> bool:
        """Whether row `n` has the sum of the first rows of a run. One will do after other sums."""
        rest = own = self.figures[n]
        for count, k in enumerate(k for k in run if k not in self.found) if any(own) else ():
            rest = [x - part for x, part in zip(rest, self.figures[k], strict=True)]
            misses = [x / total for x, total in zip(rest, own, strict=True) if total and x == x]
            if misses and max(map(abs, misses)) <= 5e-4:
                return bool(count or (self.found and k == n - 1))
            if min(misses, default=-1) < 0:
                break
        return False


def _filled(
    line: SheetRow, above: SheetRow, keys: list[int], mapping: TableMapping, report: Report
) -> SheetRow:
    """People write an outer key once for each group of rows. The innermost is always there."""
    roles, cells = mapping.roles, list(line.cells)
    inner = [c for role in (*_INNER, "day") for c in roles[role] if above.cells[c] is not None]
    inner = inner or roles["month"] + roles["furnace"] + roles["label"]
    if any(cells[c] is not None for c in inner):
        for c in (c for c in keys if line.cells[c] is None):
            cells[c] = above.cells[c]
        report.note(_FILLED, mapping.table.sheet.name)
    return SheetRow(line.number, cells)
