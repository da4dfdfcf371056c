"""Rows for one furnace and time are added only over columns that are known to add up.

Any other column that tells such rows apart is a question. Arithmetic puts the likeliest answer
first, and no word is needed to arrive at the question.
"""

import math
import re
from collections import Counter
from collections.abc import Hashable
from functools import cached_property

from glpea_core.messages import message
from glpea_core.model.formatting import paragraph
from glpea_io.readers.diagnostics import Report, grouped, quote, some
from glpea_io.readers.formats.cells import label
from glpea_io.readers.mapping.columns import FEW
from glpea_io.readers.monthly.evidence import net
from glpea_io.readers.monthly.repeats import is_typical
from glpea_io.readers.parsers.words import is_draft
from glpea_io.readers.questions import KEYS, key_of
from glpea_io.readers.records.entries import TOTALS, Entry, Split, subject, with_sites, without
from glpea_io.readers.request import SUMMED, Request

BLANK = "-"
"""An empty cell, in an answer."""
_ADDITIVE = ("part", "source", "filter")
Settled = tuple[list[Entry], list[Split]]
"""The entries that count, and the columns over which they may be added."""


def told_apart(entries: list[Entry], request: Request, report: Report) -> Settled:
    details = {id(e.detail): e.detail.cells for e in entries}.values()
    splits = [*dict.fromkeys(split for cells in details for split in cells)]
    added = [split for split in splits if split.role in _ADDITIVE]
    # Rows that differ in nothing else are duplicates, which `repeats` settles.
    skipped = ("filter", "day", *(("sheet", "remark") if "repeats" in report.answers else ()))
    splits = [x for x in splits if x.role not in skipped]
    splits = [x for x in splits if 1 < len({cells.get(x) for cells in details}) <= 4 * FEW]
    while columns := [c for x in splits if (c := _Column(x, entries, added, request, report)).open]:
        column = max(columns, key=lambda each: (len(each.clashes), -len(each.rows)))
        splits.remove(column.split)
        entries, more = column.settled()
        added += more
    return entries, added


class _Column:
    """One column's values, and the groups of rows that they alone tell apart."""

    def __init__(
        self,
        split: Split,
        entries: list[Entry],
        added: list[Split],
        request: Request,
        report: Report,
    ) -> None:
        self.split, self.entries, self.request, self.report = split, entries, request, report
        key = "version" if split.role == "version" else key_of(split.header) or "column"
        self.key = f"{key}_column" if key in KEYS else key
        own = [e for e in entries if self.value(e) and e.is_filled]
        own = [e for e in own if e.origin.quantity != "maintenance"]  # Planned or not, days count.
        self.rows = grouped(own, self.value)
        self.values = sorted(self.rows, key=lambda x: -len(self.rows[x]))
        # A status has one usual value. A rare one is suspect whatever its row's hour or number.
        most = max(map(len, self.rows.values()), default=0)
        is_status = split.role in ("word", "version") and most >= 0.8 * len(own)
        others = [x for x in added if x != split]
        if is_status:
            others = [x for x in others if len({e.detail.cells.get(x) for e in own}) <= FEW]
        is_log = len({(subject(e), int(e.day or 0)) for e in own}) > 15 * len({*map(subject, own)})

        def time(e: Entry) -> Hashable:
            day = e.day if not is_status else int(e.day or 0) if is_log else 0
            column = e.origin.layout, e.origin.header, e.origin.part
            return subject(e), column, day, *map(e.detail.cells.get, others)

        groups = grouped(own, time).values()
        self.groups = [grouped(rows, self.value) for rows in groups]
        self.clashes = [
            {value: sum(e.value for e in rows) for value, rows in group.items()}
            for rows, group in zip(groups, self.groups, strict=True)
            if len(group) > 1 and self._matters(rows)
        ]

    def value(self, entry: Entry) -> str:
        """Empty if the entry's table has no such column. Every table may have marks."""
        cells = entry.detail.cells
        is_there = self.split in cells or self.split.role == "mark"
        return label(cells.get(self.split)) or BLANK if is_there else ""

    def _matters(self, rows: list[Entry]) -> bool:
        """Equal figures need no choice, unless they might be added."""
        is_copy = self.split.role in ("sheet", "version", "mark")
        is_summed = rows[0].origin.quantity in SUMMED and not is_copy and rows[0].value > 0
        return is_summed or len({e.value for e in rows}) > 1

    @cached_property
    def total(self) -> str:
        """The value whose rows hold the sum of the others', or else the figure that all share."""
        for value in self.values:
            found = [c for c in self.clashes if value in c]
            halves = [c for c in found if math.isclose(2 * c[value], sum(c.values()), rel_tol=1e-3)]
            is_sum = any(len(clash) > 2 or value == BLANK for clash in halves)
            if is_sum and len(halves) + sum(len({*c.values()}) == 1 for c in found) >= len(found):
                is_code = self.split.role == "part" and re.search(r"\d|^\w$", value)
                return "" if is_code else value
        return ""

    @cached_property
    def by_products(self) -> list[str]:
        """The values whose rows have output but hardly any CO2, where others have both."""
        made = {x: tonnes for x in self.values if (tonnes := self._amount("production", x))}
        factors = {x: self._amount("co2", x) / made[x] or self._amount("factor", x) for x in made}
        found = [x for x in made if factors[x] < 0.1 * max(factors.values())]
        return found if self.split.role != "source" else []

    @cached_property
    def late(self) -> list[str]:
        """The words that mark only months after those of the first rows, as `Outlook` would."""
        months = {x: {e.month or 0 for e in rows} for x, rows in self.rows.items()}
        first = min(months.values(), key=min, default={0})
        late = [x for x, own in months.items() if min(own) > max(first) and not is_draft(x)]
        is_mark = self.split.role in ("word", "version", "mark", "remark") and len(months) <= 3
        is_mark &= not re.search(r"\d", "".join(late)) and len(first) > (2 if BLANK in late else 0)
        return late if is_mark and self.request.is_past else []

    @property
    def open(self) -> bool:
        """Whether its rows cannot be taken as they stand. An answer holds even without a clash."""
        if self.split.role in _ADDITIVE:
            return bool(self.clashes and (self.total or self.by_products))
        # Numbers of documents, and notes that are made once, are nothing to choose from.
        rows = {x: len({e.place[:2] for e in own}) for x, own in self.rows.items() if x != BLANK}
        is_remark, is_many = self.split.role == "remark", len(rows) > FEW
        if (is_remark and is_many) or (
            (is_remark or is_many) and max(rows.values(), default=0) < 2
        ):
            return False
        return bool(self.clashes or self.late or self._given())

    def _ways(self) -> dict[str, str]:
        """Every answer that could be given, offered or not."""
        added, plain = message("All rows, added up"), message("All rows")
        ways: dict[str, str] = {"all": added if self.clashes else plain}
        if self.request.is_history:
            count = sum(len({e.furnace for e in rows}) for rows in self.rows.values())
            ways["sites"] = message("As {count} separate furnaces", count=count)
        for value in self.values:
            x = message("(empty)") if value == BLANK else quote(value)
            ways[value] = message("{value} only", value=x)
            ways[f"prefer:{value}"] = message("{value} where there is a choice", value=x)
            ways[f"not:{value}"] = message("All but {value}", value=x)
            ways[f"minus:{value}"] = message("Net, with {value} as reversals", value=x)
        return ways

    def _given(self) -> list[str]:
        given, ways = self.report.answers.get(self.key, ""), self._ways()
        given = BLANK if (self.key, given) == ("version", "unmarked") else given
        return [given] if given in ways else [x for x in ways if x.lower() == given.lower()][:1]

    def _offered(self) -> list[str]:
        """The answers that make sense, the likeliest first."""
        values, is_version = self.values[:5], self.split.role == "version"
        if not self.clashes:
            first = [x for x in values if x not in self.late]
            return [first[0] if len(first) == 1 else f"not:{self.late[0]}", "all"]
        times = Counter(value for group in self.groups for value in group)
        usual = [x for x in values if is_version or 2 * times[x] > len(self.groups)]
        rare = [x for x in values if x not in usual and any(x in clash for clash in self.clashes)]
        odd = [self.total] if self.total else self.by_products[:1]
        if odd or 2 * len(self.clashes) < len(self.groups):
            nets = [f"minus:{x}" for x in rare if self._mirrors(x)]
            but = [f"not:{x}" for x in odd or reversed(rare) if len(self.rows) > 2]
            only = [x for x in usual if x not in odd]
            corrections = [] if nets or odd else [f"prefer:{x}" for x in rare[:2]]
            if corrections and all([*clash][-1] in rare for clash in self.clashes):
                return [*corrections, *but, *only, "all"]  # A correction comes after its row.
            return [*nets, *but[:1], *only, *but[1:], *corrections, "all"]
        made, co2 = ([self._amount(q, x) for x in values] for q in ("production", "co2"))
        sites = ["sites"] if self.request.is_history and not is_version else []
        if max(made) == min(made) > 0 and max(co2) > min(co2):  # Sources, or ways to count them.
            are_parts = is_typical(sum(co2) / made[0]) or max(co2) > 1.3 * min(co2)
            return ["all", *usual] if are_parts else [*usual, "all"]
        if is_version or min(made) < max(made) < 1.05 * min(made):  # Two accounts of one thing.
            return [*usual, "all", *sites]
        one, other = ({e.place[:2] for e in self.rows[x]} for x in values[:2])
        are_blocks = max(one) < min(other) or max(other) < min(one)
        return [*sites, "all", *usual] if are_blocks else ["all", *sites, *usual]

    def _amount(self, quantity: str, value: str) -> float:
        return sum(e.value for e in self.rows[value] if e.origin.quantity == quantity)

    def _mirrors(self, value: str) -> bool:
        """Whether each of its rows has the figures of another in its month."""
        others = {(subject(e), e.value) for x in self.rows if x != value for e in self.rows[x]}
        return all((subject(e), e.value) in others for e in self.rows[value])

    def _asked(self) -> str:
        ways, given = self._ways(), self._given()
        self.report.answers |= {self.key: given[0]} if given else {}
        marked = [*self.clashes[0]][1:] if self.clashes else self.late or self.values
        names = some(map(quote, self.rows if self.clashes else marked))
        if self.late and not self.clashes:
            text = message("The last months are marked {x}, and may not be over.", x=names)
        elif self.split.role in ("sheet", "mark"):
            text = message("One furnace and month has figures under each of {x}.", x=names)
        else:
            said = {"column": quote(self.split.header), "values": names}
            text = message("Rows for one furnace and time differ in {column}: {values}.", **said)
        question, place = paragraph(text, message("Which count?")), self.rows[marked[0]][0].place
        return self.report.ask(
            self.key, question, {x: ways[x] for x in given or self._offered()}, place
        )

    def settled(self) -> Settled:
        entries, split, report = self.entries, self.split, self.report
        numbered = {x for x in self.values if re.search(r"\d", x)}
        is_unlike = not re.search(r"\w", self.total) or {*self.values} - numbered == {self.total}
        if self.total and is_unlike:  # Among words like itself, it may be half by chance.
            return self._without({self.total}, TOTALS, alone=False), [split]
        if (answer := self._asked()) in ("all", "sites"):
            return with_sites(entries, split) if answer == "sites" else entries, [split]
        how, value = ("", answer) if answer in self.rows else answer.split(":", 1)
        why = message("Your answer excludes such rows.")
        if how == "minus":
            return net(entries, self.rows[value], report), []
        if how == "not":
            return self._without({value}, why), [split] if value == self.total else []
        if how == "prefer" or (split.role == "version" and (self.clashes or not self.late)):
            found = (group for group in self.groups if value in group)
            losers = {id(e) for group in found for x in group if x != value for e in group[x]}
            return without(entries, lambda e: id(e) in losers, why, report), []
        return self._without({*self.values} - {value}, why), []

    def _without(self, values: set[str], why: str, alone: bool = True) -> list[Entry]:
        """Without `alone`, a row stays where its month has no other."""
        others = {subject(e) for x in self.rows if x not in values for e in self.rows[x]}

        def is_unwanted(entry: Entry) -> bool:
            return self.value(entry) in values and (alone or subject(entry) in others)

        return without(self.entries, is_unwanted, why, self.report)
