"""Actual figures or planned ones, and of several versions one."""

from glpea_io.readers.diagnostics import Report, grouped, quote
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.records.figures import Entry
from glpea_io.readers.request import Request

_WORDS = {
    "actual": "the actual figures",
    "plan": "the planned or budget figures",
    "": "the unmarked figures",
}


def of_one_kind(records: list[Entry], request: Request, report: Report) -> list[Entry]:
    """Records of one quantity. A blank says nothing of its kind."""
    quantity = records[0].origin.quantity
    kinds = grouped((r for r in records if r.is_filled), lambda r: r.origin.kind)
    if not kinds:
        return records
    is_input = request.is_plant and quantity != "production"
    if "given" in kinds:
        wanted = {"given", "actual", ""}
    elif is_input:
        wanted = _asked(kinds, report)
    else:
        wanted = next(({*group} for group in request.kinds if kinds.keys() & {*group}), set())
    if not wanted and not request.is_plant:
        (kind, found), *_ = kinds.items()
        text = f"the file has only {_WORDS[kind]} for {name_of(quantity)}. Are they what you mean?"
        wanted = {report.ask("figures", text, {kind: f"use {_WORDS[kind]}"}, found[0].place)}
    # Beside a column or a row that is marked as actual, an unmarked one is something else. So is
    # an `Estimate` that comes after the last actual month.
    marked = {_beside(r) for kind in wanted - {""} for r in kinds.get(kind, ()) if not is_input}
    last = max((r.month or 0 for r in kinds.get("actual", ()) if r.detail.version), default=0)
    kept = []
    for r in records:
        is_outlook = r.detail.version and 0 < last < (r.month or 0) and not is_input
        if r.origin.kind in wanted and (
            r.origin.kind or not marked or not (is_outlook or _beside(r) in marked)
        ):
            kept.append(r)
        elif r.is_filled and r.origin.kind in kinds:
            del kinds[r.origin.kind]
            report.note(
                f"left out {_WORDS[r.origin.kind]} for {name_of(quantity)}, as in {r.place}."
            )
    return kept


def _beside(record: Entry) -> object:
    by_rows = record.origin.header and (record.month, record.furnace, record.origin.header)
    return record.origin.layout, by_rows if record.detail.version else None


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
    ways = {kind: _WORDS[kind] for kind in kinds}
    return {report.ask("figures", f"the {name} is given twice. Which should be used?", ways)}


def of_one_version(records: list[Entry], report: Report) -> list[Entry]:
    """Records of one quantity, month and furnace."""
    versions = grouped(records, lambda r: r.detail.version or "unmarked")
    if len(versions) == 1 or records[0].origin.quantity == "maintenance":  # Planned or not.
        return records
    if len({sum(r.value for r in found) for found in versions.values()}) == 1:
        return next(iter(versions.values()))  # Such as one output beside each scope of CO2.
    ways = {version: quote(version) for version in versions} | {"all": "all, added up"}
    text = (
        f"the {name_of(records[0].origin.quantity)} is in several versions. Which should be used?"
    )
    answer = report.ask("version", text, ways, records[0].place)
    report.note(f"where there are several versions, {ways[answer]} was used.")
    return versions.get(answer, records)
