"""Months that are named under a year which need not start in January."""

from itertools import pairwise

from glpea_core.messages import message
from glpea_core.model.months import month_name as name_in_any_year
from glpea_io.readers.diagnostics import Report, grouped
from glpea_io.readers.parsers.months import Year, month_span


def fiscal_months(
    named: list[tuple[Year, int]], counted: bool, report: Report
) -> dict[tuple[Year, int], int]:
    """The calendar month of each, if the years are fiscal. `named` is in the table's order."""
    named = list(dict.fromkeys(each for each in named if each[1] <= 12))
    runs = grouped(named, lambda each: each[0]).values()
    steps = [(a, b) for run in runs for (_, a), (_, b) in pairwise(run)]
    wraps = (12, 1) in steps and all(b == a % 12 + 1 for a, b in steps)
    if not wraps and not any(year.fiscal for year, _ in named):
        return {}
    are_periods = counted and not wraps  # 1 is then the first month of the fiscal year.

    def placed(first: int) -> list[int]:
        shifts = (first - 1 if are_periods else 12 if month < first else 0 for _, month in named)
        return [12 * y.number + m - 1 + shift for (y, m), shift in zip(named, shifts, strict=True)]

    def fits(first: int) -> bool:
        """Whether the months then follow each other, without a gap."""
        months, rising = set(placed(first)), {(a - first) % 12 < (b - first) % 12 for a, b in steps}
        return are_periods or (len(rising) < 2 and max(months) - min(months) < len(months))

    year = named[0][0]
    possible = range(1 + year.split, 13)
    firsts = [*filter(fits, possible)] or [*possible]
    if len({tuple(placed(first)) for first in firsts}) > 1:
        ways = {str(first): name_in_any_year(f"2000-{first:02}") for first in firsts}
        text = message("In which month does the fiscal year start?")
        firsts = [int(report.ask("fiscal", text, ways))]
    options = {"ends": [month - 12 for month in placed(firsts[0])], "starts": placed(firsts[0])}
    spans = {way: month_span(x) for way, x in options.items()}
    way = "starts"
    if firsts[0] > 1 and not year.split:
        text = message(
            "The fiscal year {y} may end or start then. Which months are meant?", y=year.number
        )
        way = report.ask("year", text, spans)
    report.note(message("The years are fiscal, and their months were read as {x}.", x=spans[way]))
    return dict(zip(named, options[way], strict=True))
