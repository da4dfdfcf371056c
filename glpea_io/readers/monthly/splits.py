"""Rows for one furnace and time are added only over columns that are known to add up.

Any other column that tells such rows apart is a question. Arithmetic and a few words settle some
cases and put the likeliest answer first, but no word is needed to arrive at the question.
"""

import math
import re
from collections import Counter
from collections.abc import Hashable, Sequence
from itertools import pairwise
from operator import attrgetter

from glpea_core.messages import message
from glpea_io.readers.diagnostics import Report, grouped, quote, some
from glpea_io.readers.formats.cells import label
from glpea_io.readers.mapping.columns import FEW
from glpea_io.readers.parsers.words import is_draft, is_void
from glpea_io.readers.questions import key_of
from glpea_io.readers.records.entries import FILTER, MARK, SHEET, Entry, Split, with_sites, without
from glpea_io.readers.request import SUMMED, Request

BLANK = "-"
"""An empty cell, in an answer."""
_TAKEN = (
    "dates|point|comma|figures|repeats|values|running|zeros|fiscal|year|stamps|ends|excel|month"
)
_TAKEN += "|filter|rate|last|fall|repeated|sum|mil"
_TOTAL = message("Such rows total others.")
_cell = attrgetter("origin.quantity", "month", "furnace")


def told_apart(
    entries: list[Entry], request: Request, report: Report
) -> tuple[list[Entry], list[Split]]:
    """The entries that count, and the columns over which they may be added."""
    details = {id(e.detail): e.detail for e in entries}.values()
    splits = [*dict.fromkeys(split for detail in details for split in detail.cells)]
    if FILTER in splits:
        entries = _as_filtered(entries, report)
    entries = _without_reversals(entries, report)
    if void := {x for x in {x for d in details for x in d.cells.values()} if is_void(x)}:
        entries = _without_void(entries, void, report)
    if any(detail.is_total for detail in details):
        parted = {_cell(e) for e in entries if e.is_filled and not e.detail.is_total}
        entries = without(
            entries, lambda e: e.detail.is_total and _cell(e) in parted, _TOTAL, report
        )
    added = [split for split in splits if split.role in ("part", "source", "filter")]
    skipped = (
        ("filter", "day", "sheet", "remark") if "repeats" in report.answers else ("filter", "day")
    )
    splits = [
        s
        for s in splits
        if s.role not in skipped and 1 < len({d.cells.get(s) for d in details}) <= 4 * FEW
    ]
    while columns := [
        c for s in splits if (c := _Column(s, entries, added, request)).is_open(report)
    ]:
        column = max(columns, key=lambda c: (len(c.clashes), -len(c.counts)))
        splits.remove(column.split)
        entries, is_added = column.settled(entries, report)
        if is_added:
            added.append(column.split)
    return entries, added


def is_typical(factor: float) -> bool:
    """Whether a silicon furnace could have this emission factor, with the CO2 of its power."""
    return 8 <= factor <= 18


def _as_filtered(entries: list[Entry], report: Report) -> list[Entry]:
    """A filter may pick the rows that count, or be left over from a look at some."""
    found = grouped(entries, lambda e: e.detail.cells.get(FILTER) == "hidden")
    if True not in found:
        return entries
    ways = {"shown": message("The rows shown"), "all": message("All rows, added up")}
    if {*map(_cell, found[True])} - {*map(_cell, found.get(False, ()))}:
        ways = dict(reversed(ways.items()))
    text = message("A filter hides this row, and perhaps others. Which rows count?")
    if report.ask("filter", text, ways, found[True][0].place) == "all":
        return entries
    why = message("The sheet's filter hides such rows.")
    return without(entries, lambda e: e.detail.cells.get(FILTER) == "hidden", why, report)


def _without_reversals(
    entries: list[Entry], report: Report, signed: Sequence[Entry] = ()
) -> list[Entry]:
    """A negative figure takes back an equal one of its month. So do those that are `signed`."""
    if not (reversals := signed or [e for e in entries if e.value < 0]):
        return entries
    gone = {id(e) for e in signed}
    equal = grouped(
        (e for e in entries if e.value >= 0 and id(e) not in gone), lambda e: (_cell(e), e.value)
    )
    for reversal in reversals:
        if found := equal.get((_cell(reversal), abs(reversal.value))):
            found.remove(original := min(found, key=lambda e: abs(e.row - reversal.row + 0.25)))
            gone |= {id(reversal), id(original)}
    why = message("They are entries and their reversals.")
    return without(entries, lambda e: id(e) in gone, why, report)


def _without_void(entries: list[Entry], words: set[object], report: Report) -> list[Entry]:
    """Rows marked `Cancelled`, unless each repeats another, which it may then take back."""
    found = grouped(entries, lambda e: not words.isdisjoint(e.detail.cells.values()))
    live = {(_cell(e), e.value) for e in found.get(False, ())}
    if all(e.value < 0 or (_cell(e), e.value) in live for e in found.get(True, ())):
        return entries
    why = message("Such rows are marked {words}.", words=some(sorted(map(quote, words))))
    return without(entries, lambda e: not words.isdisjoint(e.detail.cells.values()), why, report)


class _Column:
    """One column's values, and the groups of rows that they alone tell apart."""

    def __init__(
        self, split: Split, entries: list[Entry], added: list[Split], request: Request
    ) -> None:
        self.split, self.request = split, request
        key = "version" if split.role == "version" else key_of(split.header) or "column"
        self.key = f"{key}_column" if re.fullmatch(_TAKEN, key) else key
        self.own = own = [
            e for e in entries
            if split in e.detail.cells and e.is_filled and e.origin.quantity != "maintenance"
        ]  # fmt: skip
        self.counts = Counter(map(self.value, own))
        self.usual, most = (self.counts.most_common(1) or [("", 0)])[0]
        # A status has one usual value. A rare one is suspect whatever its row's hour or number.
        is_status = split.role in ("word", "version") and most >= 0.8 * len(own)
        others = [s for s in added if s != split]
        others = [
            s for s in others if not is_status or len({e.detail.cells.get(s) for e in own}) <= FEW
        ]
        is_log = len({int(e.day) for e in own if e.day}) > 20 and len(own) > 15 * len(
            {*map(_cell, own)}
        )

        def time(e: Entry) -> Hashable:
            day = e.day if not is_status else int(e.day or 0) if is_log else 0
            return (
                _cell(e),
                e.origin.layout,
                e.origin.header,
                e.origin.part,
                day,
                *map(e.detail.cells.get, others),
            )

        self.groups = [grouped(rows, self.value) for rows in grouped(own, time).values()]
        self.clashes = [
            {value: sum(e.value for e in rows) for value, rows in group.items()}
            for group in self.groups
            if len(group) > 1 and self._matters([e for rows in group.values() for e in rows])
        ]

    def value(self, entry: Entry) -> str:
        return label(entry.detail.cells[self.split]) or BLANK

    def _matters(self, rows: list[Entry]) -> bool:
        """Equal figures need no choice, unless they might be added."""
        is_summed = rows[0].origin.quantity in SUMMED and self.split.role not in (
            "sheet",
            "version",
        )
        return len({e.value for e in rows}) > 1 or (is_summed and rows[0].value > 0)

    def amount(self, quantity: str, value: str) -> float:
        return sum(
            e.value for e in self.own if e.origin.quantity == quantity and self.value(e) == value
        )

    def total(self) -> str | None:
        """The value whose rows hold the sum of the others', or the one figure that all share."""
        for value in self.counts:
            found = [c for c in self.clashes if value in c]
            sums = [math.isclose(2 * c[value], sum(c.values()), rel_tol=1e-3) for c in found]
            is_sum = any(
                x and len(c) > 2 - (value == BLANK) for x, c in zip(sums, found, strict=True)
            )
            if is_sum and all(
                x or len({*c.values()}) == 1 for x, c in zip(sums, found, strict=True)
            ):
                return None if self.split.role == "part" and re.search(r"\d|^\w$", value) else value
        return None

    def by_products(self) -> list[str]:
        """The values whose rows have output but no CO2, where others have both."""
        if not self.request.is_history or self.split.role == "source":
            return []
        emitting = {
            self.value(e) for e in self.own if e.origin.quantity != "production" and e.value
        }
        made = {self.value(e): None for e in self.own if e.value}
        return [value for value in made if emitting and value not in emitting]

    def late(self) -> list[str]:
        """The words that mark only months after those of the first row's, as `Outlook` would."""
        if not self.request.is_past or self.split.role not in ("word", "version", "mark"):
            return []
        months = {
            x: [e.month or 0 for e in rows] for x, rows in grouped(self.own, self.value).items()
        }
        end = max(min(months.values(), key=min, default=[0]))
        late = [x for x, own in months.items() if min(own) > end and not is_draft(x)]
        return late if len(months) <= 3 and not re.search(r"\d", " ".join(late)) else []

    def is_open(self, report: Report) -> bool:
        """Whether its rows cannot be taken as they stand. An answer holds even without a clash."""
        if self.split.role in ("part", "source"):
            return bool(self.clashes and (self.total() or self.by_products()))
        is_repeated = any(
            n > len({e.origin for e in self.own}) for x, n in self.counts.items() if x != BLANK
        )
        if self.split.role == "remark" and (len(self.counts) > FEW or not is_repeated):
            return False
        return bool(self.clashes or self.late() or report.answers.get(self.key) in self._ways())

    def _ways(self) -> dict[str, str]:
        """Every answer that could be given, offered or not."""
        ways = {"all": message("All rows, added up") if self.clashes else message("All rows")}
        if self.request.is_history:
            count = len({(self.value(e), e.furnace) for e in self.own})
            ways["sites"] = message("As {count} separate furnaces", count=count)
        for value in self.counts:
            x = message("(empty)") if value == BLANK else quote(value)
            ways[value] = message("{value} only", value=x)
            ways[f"prefer:{value}"] = message("{value} where there is a choice", value=x)
            ways[f"not:{value}"] = message("All but {value}", value=x)
            ways[f"minus:{value}"] = message("Net, with {value} as reversals", value=x)
        return ways

    def _offered(self) -> list[str]:
        """The answers that make sense, the likeliest first."""
        values = [x for x, _ in self.counts.most_common(5)]
        is_choice = self.split.role == "version"
        wide = [
            x
            for x in values
            if is_choice or 2 * sum(x in g for g in self.groups) > len(self.groups)
        ]
        if late := self.late() if not self.clashes else []:
            return [
                *(f"not:{x}" for x in late if len(late) == 1),
                *(x for x in values if x not in late and len(late) > 1),
                "all",
            ]
        odd = [x for x in [self.total()] if x] or self.by_products()[:1]
        if not odd and len(values) > 2 and 2 * len(self.clashes) < len(self.groups):
            odd = [
                x for x in reversed(values) if x not in wide and any(x in c for c in self.clashes)
            ]
        first = [f"not:{x}" for x in odd if len(self.counts) > 2]
        rare = [x for x in values if x not in wide and any(x in c for c in self.clashes)]
        only = [x for x in wide if x not in odd] + [f"prefer:{x}" for x in rare[:2]]
        net = [f"minus:{x}" for x in values[1:] if self._mirrors(x)]
        if odd or 2 * len(self.clashes) < len(self.groups):
            return [*net, *first[:1], *only, *first[1:], "all"]
        made, co2 = ([self.amount(q, x) for x in values] for q in ("production", "co2"))
        sites = ["sites"] if self.request.is_history and not is_choice else []
        if max(made) == min(made) > 0:  # One output beside several figures for CO2.
            is_added = (
                is_typical(sum(co2) / made[0]) or max(co2) > 1.3 * min(co2) or max(co2) == min(co2)
            )
            return ["all", *only] if is_added else [*only, "all"]
        if is_choice or 0 < max(made) < 1.05 * min(made):  # Two accounts of the same thing.
            return [*only, "all", *sites]
        runs = len(
            {(self.value(a), self.value(b)) for a, b in pairwise(self.own[: len(self.own) // 8])}
        )
        return [*sites, "all", *only] if runs == 1 else ["all", *sites, *only]

    def _mirrors(self, value: str) -> bool:
        """Whether it is rare, and each of its rows has the figures of another in its month."""
        found = grouped(self.own, lambda e: self.value(e) == value)
        others = {(_cell(e), e.value) for e in found[False]}
        return 2 * len(found[True]) <= len(found[False]) and all(
            (_cell(e), e.value) in others for e in found[True]
        )

    def _asked(self, report: Report) -> str:
        ways, given = self._ways(), report.answers.get(self.key)
        given = next((x for x in ways if given and x.casefold() == given.casefold()), None)
        report.answers |= {self.key: given} if given else {}
        options = {x: ways[x] for x in ([given] if given else self._offered())}
        marked = self.late() if not self.clashes else [x for c in self.clashes[:1] for x in c][1:]
        place = next((e for e in self.own if self.value(e) in marked), self.own[0]).place
        said = {"column": quote(self.split.header), "values": some(map(quote, self.counts))}
        if not self.clashes:
            said = {"values": some(map(quote, marked or self.counts))}
            text = message(
                "The last months are marked {values}, and may not be over. Which count?", **said
            )
        elif self.split in (SHEET, MARK):
            text = message(
                "One furnace and month has figures under each of {values}. Which count?", **said
            )
        else:
            text = message(
                "Rows for one furnace and time differ in {column}: {values}. Which count?", **said
            )
        return report.ask(self.key, text, options, place)

    def settled(self, entries: list[Entry], report: Report) -> tuple[list[Entry], bool]:
        """The entries that count, and whether they are added over this column."""

        def marked(entry: Entry) -> str | None:
            return self.value(entry) if self.split in entry.detail.cells else None

        total = self.total()
        if total and (
            self.split.role != "part"
            or all(re.search(r"\d", x) for x in self.counts if x != total)
            or total == BLANK
        ):
            parted = {_cell(e) for e in self.own if self.value(e) != total}
            return without(
                entries, lambda e: marked(e) == total and _cell(e) in parted, _TOTAL, report
            ), True
        answer = self._asked(report)
        if answer in ("all", "sites"):
            return with_sites(entries, self.split) if answer == "sites" else entries, True
        how, value = ("", answer) if answer in self.counts else answer.split(":", 1)
        why = message("Your answer excludes such rows.")
        if how == "minus":
            return _without_reversals(
                entries, report, [e for e in entries if marked(e) == value]
            ), False
        if how == "not":
            return without(entries, lambda e: marked(e) == value, why, report), value == total
        if how == "prefer" or self.split.role == "version":
            losers = {
                id(e) for g in self.groups if value in g for x in g if x != value for e in g[x]
            }
            return without(entries, lambda e: id(e) in losers, why, report), False
        return without(entries, lambda e: marked(e) not in (value, None), why, report), False
