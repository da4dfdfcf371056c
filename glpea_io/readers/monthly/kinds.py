"""Actual figures or planned ones."""

from functools import partial

from glpea_core.messages import message
from glpea_io.readers.diagnostics import Report, grouped
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.records.entries import Entry, without
from glpea_io.readers.request import Request

_WORDS = {
    "actual": message("the actual figures"),
    "plan": message("the planned or budget figures"),
    "": message("the unmarked figures"),
}


def of_one_kind(entries: list[Entry], request: Request, report: Report) -> list[Entry]:
    """Entries of one quantity. A blank says nothing of its kind."""
    quantity = entries[0].origin.quantity
    if {origin.kind for origin in {r.origin for r in entries}} == {""} and not request.is_plant:
        return entries
    kinds = grouped((r for r in entries if r.is_filled), lambda r: r.origin.kind)
    if not kinds:
        return entries
    is_input = request.is_plant and quantity != "production"
    if "given" in kinds:
        wanted = {"given", "actual", ""}
    elif is_input:
        wanted = _asked(kinds, report)
    else:
        wanted = next(({*group} for group in request.kinds if kinds.keys() & {*group}), set())
    if not wanted and not request.is_plant:
        (kind, found), *_ = kinds.items()
        said = {"figures": _WORDS[kind], "name": name_of(quantity)}
        text = message("The file has only {figures} for {name}. Are they what you mean?", **said)
        wanted = {report.ask("figures", text, {kind: _use(kind)}, found[0].place)}
    # Beside a column or a row that is marked as actual, an unmarked one is something else. So is
    # an `Estimate` that comes after the last actual month.
    marked = {_beside(r) for kind in wanted - {""} for r in kinds.get(kind, ()) if not is_input}
    last = max((r.month or 0 for r in kinds.get("actual", ()) if r.detail.version), default=0)

    def is_unwanted(kind: str, r: Entry) -> bool:
        is_outlook = r.detail.version and 0 < last < (r.month or 0) and not is_input
        is_other = not r.origin.kind and bool(marked) and (is_outlook or _beside(r) in marked)
        return r.origin.kind == kind and (kind not in wanted or is_other)

    why = message("Another kind of figure is wanted.")
    for kind in {r.origin.kind: None for r in entries}:
        entries = without(entries, partial(is_unwanted, kind), why, report, _WORDS.get(kind, ""))
    return entries


def _use(kind: str) -> str:
    return message("Use {figures}", figures=_WORDS[kind])


def _beside(entry: Entry) -> object:
    by_rows = entry.origin.header and (entry.month, entry.furnace, entry.origin.header)
    return entry.origin.layout, by_rows if entry.detail.version else None


def _asked(kinds: dict[str, list[Entry]], report: Report) -> set[str]:
    """A plant's demand may be a budget or actual, unless the file has both for one month."""
    keys = [
        {(r.month, r.furnace) for r in found if "actual" in kinds or not r.detail.version}
        for found in kinds.values()
    ]
    if sum(map(len, keys)) == len(set().union(*keys)):
        return set(_WORDS)
    if "" in kinds:
        return {""}
    name = name_of(next(iter(kinds.values()))[0].origin.quantity)
    text = message("The {name} is given twice. Which should be used?", name=name)
    return {report.ask("figures", text, {kind: _use(kind) for kind in kinds})}
