"""Rows that say themselves that they do not count: filtered, cancelled, reversed, or totals."""

from collections.abc import Sequence

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_io.readers.diagnostics import Report, grouped, placed, quote, some
from glpea_io.readers.formats.cells import Value
from glpea_io.readers.parsers.words import is_void
from glpea_io.readers.records.entries import FILTER, TOTALS, Entry, subject, without


def valid(entries: list[Entry], report: Report) -> list[Entry]:
    details = {id(e.detail): e.detail for e in entries}.values()
    if any(FILTER in detail.cells for detail in details):
        entries = _as_filtered(entries, report)
    if negative := [e for e in entries if e.value < 0]:
        entries = net(entries, negative, report)
    if words := {*filter(is_void, {x for detail in details for x in detail.cells.values()})}:
        entries = _without_void(entries, words, report)
    if any(detail.is_total for detail in details):
        parted = {subject(e) for e in entries if e.is_filled and not e.detail.is_total}
        return without(
            entries, lambda e: e.detail.is_total and subject(e) in parted, TOTALS, report
        )
    return entries


def net(entries: list[Entry], reversals: Sequence[Entry], report: Report) -> list[Entry]:
    """Each reversal takes back the nearest equal figure of its month."""
    own, gone = {*map(id, reversals)}, set[int]()
    equal = grouped((e for e in entries if id(e) not in own), lambda e: (subject(e), e.value))
    for reversal in reversals:
        if found := equal.get((subject(reversal), abs(reversal.value))):
            found.remove(original := min(found, key=lambda e: abs(e.row - reversal.row + 0.25)))
            gone |= {id(reversal), id(original)}
        elif reversal.value > 0:
            text = message("This reverses no equal figure of its month.")
            raise InputError(placed(text, reversal.place))
    why = message("They are entries and their reversals.")
    return without(entries, lambda e: id(e) in gone, why, report)


def _as_filtered(entries: list[Entry], report: Report) -> list[Entry]:
    """A filter may pick the rows that count, or be left over from a look at some."""
    found = grouped(entries, lambda e: e.detail.cells.get(FILTER, "shown"))
    if not (hidden := found.get("hidden")):
        return entries
    ways = {"shown": message("The rows shown"), "all": message("All rows, added up")}
    if {*map(subject, hidden)} - {*map(subject, found.get("shown", ()))}:
        ways = dict(reversed(ways.items()))
    text = message("A filter hides this row, and perhaps others. Which rows count?")
    if report.ask("filter", text, ways, hidden[0].place) == "all":
        return entries
    why = message("The sheet's filter hides such rows.")
    return without(entries, lambda e: e.detail.cells.get(FILTER) == "hidden", why, report)


def _without_void(entries: list[Entry], words: set[Value], report: Report) -> list[Entry]:
    """Rows marked `Cancelled`, unless each repeats another, which it may then take back."""

    def is_marked(entry: Entry) -> bool:
        return not words.isdisjoint(entry.detail.cells.values())

    live = {(subject(e), e.value) for e in entries if not is_marked(e)}
    if all(e.value < 0 or (subject(e), e.value) in live for e in filter(is_marked, entries)):
        return entries
    why = message("Such rows are marked {words}.", words=some(sorted(map(quote, words))))
    return without(entries, is_marked, why, report)
