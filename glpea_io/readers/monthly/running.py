"""A month's own figure from running totals, such as the year to date."""

import math
from itertools import pairwise
from statistics import median

from glpea_io.readers.diagnostics import Report, grouped, some
from glpea_io.readers.parsers.headers import name_of
from glpea_io.readers.parsers.months import month_name
from glpea_io.readers.records.figures import SUMMED, Entry

Series = dict[int, Entry]
"""One furnace's total so far, by month in order."""


def from_running_totals(records: list[Entry], suspect: bool, report: Report) -> list[Entry]:
    """Records of one quantity. With `suspect`, also those that only grow like running totals."""
    if not records:
        return records
    quantity, said = records[0].origin.quantity, records[0].origin.cumulative
    name, plain = name_of(quantity), [r for r in records if r.origin.cumulative in ("", "perhaps")]
    if len(plain) < len(records):
        if quantity not in SUMMED or any(r.is_filled for r in plain):
            report.note(f"left out the {name} to date, which is not a month's own.")
            return plain
        said = min(r.origin.cumulative for r in records if r.origin.cumulative in ("month", "year"))
        records = [r for r in records if r.origin.cumulative == said]
    elif quantity not in SUMMED or not (said or suspect):
        return records
    series = _series(records)
    if said == "month":
        report.note(f"the {name} is for the month to date, so each month's last figure was used.")
        return [record for each in series for record in each.values()]
    falls = [
        (m, r) for each in series for m, r in each.items() if r.value < each.get(m - 1, r).value
    ]
    starts = {month % 12 for month, _ in falls}
    if said != "year" and not (
        len(starts) < 2 and series and all(_piles_up(s, starts) for s in series)
    ):
        return records
    if len(starts) > 1:
        places = some(record.place for month, record in falls if month % 12)
        report.problem(f"the {name} is a running total, but it falls in {places}. Mend it.")
    elif not said and not falls:
        report.note(f"the {name} grows like a running total. If it is one, put YTD in its header.")
        return records
    elif not said:
        ways = {"year": "they are totals for the year to date", "month": "each is one month's own"}
        text = f"the {name} grows through each year, and then starts again. What are the figures?"
        if report.ask("running", text, ways, records[0].place) == "month":
            return records
    report.note(f"the {name} is a running total, so each month has the rise since the one before.")
    return [record for each in series for record in _rises(each, starts, report)]


def _series(records: list[Entry]) -> list[Series]:
    """The last total of each month. Zeros at the end are months to come."""
    found = []
    dated = sorted(
        (r for r in records if r.is_filled and r.month), key=lambda r: (r.month, r.day or 0)
    )
    for each in grouped(dated, lambda r: (r.furnace, r.detail.parts)).values():
        while len(each) > 1 and each[-1].value == 0:
            each.pop()
        found.append({record.month or 0: record for record in each})
    return found


def _piles_up(series: Series, starts: set[int]) -> bool:
    """Whether figures that are not called running totals grow as those do."""
    values = [record.value for record in series.values()]
    rises = [
        b - a
        for (_, a), (m, b) in pairwise(zip(series, values, strict=True))
        if m % 12 not in starts
    ]
    return len(rises) >= 3 and max(values) > 3 * min(values) and median(rises) > min(values) / 2 > 0


def _rises(series: Series, starts: set[int], report: Report) -> list[Entry]:
    """The first total is its month's own if the year starts there, or it is no larger than one."""
    first, totals = min(series), {month: record.value for month, record in series.items()}
    rises = {month: total - totals.get(month - 1, math.nan) for month, total in totals.items()}
    most = max((rise for rise in rises.values() if rise > 0), default=0)
    is_own = totals[first] <= (3 if first % 12 == 0 else 1.4) * most or (
        first % 12 == 0 and not most
    )
    for month, total in totals.items():
        if month % 12 in starts or (month == first and is_own):
            rises[month] = total
        elif math.isnan(rises[month]):
            report.note(f"{month_name(month)} has no running total before it, and so no figure.")
    return [r._replace(value=float(f"{rises[month]:.12g}")) for month, r in series.items()]
