"""From the figures in a file to the arguments of a `Plant`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.fields import FIELDS
from glpea_core.model.months import days_in
from glpea_io.readers import limits
from glpea_io.readers.diagnostics import Report, count, grouped, quote, some
from glpea_io.readers.formats.cells import Sheet, label
from glpea_io.readers.formats.template_detection import is_ours
from glpea_io.readers.monthly.grids import (
    describe,
    matched,
    months_made,
    months_over,
    note_implausible,
    note_outside,
    renamed,
    require,
    tell_totals,
    to_array,
)
from glpea_io.readers.monthly.sums import Figure, Grid, Grids, agreed, by_month
from glpea_io.readers.parsers.headers import key_role, name_of
from glpea_io.readers.parsers.months import Start, month_name, month_text
from glpea_io.readers.parsers.names import Names, in_order
from glpea_io.readers.pipeline import lacking, read_records
from glpea_io.readers.records.figures import Record
from glpea_io.readers.request import PLANT_WIDE, Request
from glpea_io.readers.settings import take_settings

_PER_FURNACE = tuple(name for name, field in FIELDS.items() if field.axes == "j")
_PER_CELL = ("maintenance", "factor", "locked", "production")
_REQUIRED = ("capacity", "demand", "penalty", "maintenance", "factor")


def plant_fields(sheets: list[Sheet], start: Start, report: Report) -> dict[str, Any]:
    quantities = (*_PER_FURNACE, *PLANT_WIDE, *_PER_CELL)
    request = Request(quantities, start, report.columns, [("actual",)], None, _listed(sheets))
    is_template = is_ours(sheets)
    settings, sheets = take_settings(sheets, report)
    records = read_records(sheets, request, report)
    records = [
        r
        for r in records
        if r.origin.quantity != "production" or r.origin.kind in ("actual", "given")
    ]
    names, months = _axes(records, sheets, report)
    records = _following(records, names, report) if is_template else records
    grids = _on_own_axes(by_month(matched(records, Names(names), report), request, report), report)
    _fill_order_book(grids, records, months, report)
    for grid in grids.values():
        note_outside(grid, months, report)
    _spread(grids, months, names, report)
    made = grids["production"]
    over = months_over(made, months) if is_template else months_made(made, months, report)
    axes: dict[str, tuple[Sequence[int | None], Sequence[str | None]]] = {
        **dict.fromkeys(_PER_FURNACE, ([None], names)),
        **dict.fromkeys(PLANT_WIDE, (months, [None])),
        **dict.fromkeys(_PER_CELL, (months, names)),
        "production": (over, names),
    }
    for quantity in ("capacity", "demand", "penalty", "factor", "production"):
        if grids[quantity]:
            require(grids[quantity], *axes[quantity], report)
    arrays = {quantity: to_array(grids[quantity], *axis) for quantity, axis in axes.items()}
    _fill_defaults(arrays, months, names, report)
    _check_together(grids, dict(zip(months, arrays["days"].ravel(), strict=True)), report)
    report.check()
    for quantity in ("factor", "power_use"):
        note_implausible(quantity, arrays[quantity], report)
    tell_totals("Demand (t)", months, arrays["demand"].ravel(), report)
    tell_totals("Maintenance (days)", months, arrays["maintenance"].sum(axis=1), report)
    span = f"{month_name(months[0])} to {month_name(months[-1])}"
    report.note(f"read {count(len(names), 'furnace')} and {count(len(months), 'month')}, {span}.")
    return {
        **dict(_lists(arrays)),
        **settings,
        "maintenance": arrays["maintenance"].tolist(),
        "factors": arrays["factor"].tolist(),
        "locked": [
            [None if math.isnan(x) else x for x in row] for row in arrays["locked"].tolist()
        ],
        "actual": arrays["production"].tolist(),
        "names": names,
        "start": month_text(months[0]),
    }


def _lists(arrays: dict[str, Array]) -> Iterator[tuple[str, list[Any]]]:
    for name in _PER_FURNACE + PLANT_WIDE:
        field, values = FIELDS[name], arrays[name].ravel()
        if field.version == 1 or not np.isnan(values).all():
            kind = bool if field.kind == "flag" else float
            default = None if field.may_be_free else field.default
            yield name, [default if math.isnan(x) else kind(x) for x in values]


def _listed(sheets: list[Sheet]) -> Names:
    """The names in the list of furnaces. `Total` is one only if it has emission factors, too."""
    rows = {
        sheet.name: sheet.rows for sheet in sheets if sheet.name in ("Furnaces", "Emission factors")
    }
    heads = {label(cell) for row in rows.get("Emission factors", [])[:5] for cell in row[1:]}
    names = [label(row[0]) for row in rows.get("Furnaces", []) if row and row[0] is not None]
    top = next((n for n, name in enumerate(names) if key_role(name)), len(names))
    return Names(name for name in names[top + 1 :] if name in heads)


def _axes(records: list[Record], sheets: list[Sheet], report: Report) -> tuple[list[str], range]:
    """The furnaces that have a capacity, and the months that have a demand."""
    found = grouped(records, lambda record: record.origin.quantity)
    missing = [name_of(quantity) for quantity in _REQUIRED if quantity not in found]
    names = list(dict.fromkeys(each.furnace for each in found.get("capacity", ()) if each.furnace))
    months = {each.month for each in found.get("demand", ()) if each.month}
    if missing and not (report.problems and not records):
        text = (
            f"no column or sheet was found for {', '.join(missing)}. Add each under that name, "
            "in a table with a Month or Furnace column, as in the template."
        )
        lacking(text, sheets, report)
    elif not (names and months) and not report.problems:
        report.problem("capacity needs a Furnace column, and demand a Month column. Add them.")
    if not (names and months):
        report.check()
    if any(each.detail.parts for each in found["demand"]):  # An order book may have idle months.
        months |= {each.month for each in found.get("penalty", ()) if each.month}
    span = range(min(months), max(months) + 1)
    limits.check(len(span), limits.MONTHS, "months from first to last", "Check the years.")
    return in_order(names) if found["capacity"][0].month else names, span


def _following(records: list[Record], names: list[str], report: Report) -> list[Record]:
    """The template's other sheets follow a furnace that is renamed in its list, by position."""
    known, found = Names(names), list[Record]()
    for each in grouped(records, lambda record: record.place.sheet).values():
        typed = list(dict.fromkeys(record.furnace for record in each if record.furnace))
        pairs = list(zip(typed, names, strict=False))
        changes: dict[str | None, str | None] = {a: b for a, b in pairs if not known.find(a)}
        if (
            changes
            and len(typed) == len(names)
            and all(known.find(a) in (b, None) for a, b in pairs)
        ):
            listed = some((f"{quote(a)} as {b}" for a, b in changes.items()), 10)
            report.note(f"the other sheets follow the list of furnaces by position: {listed}.")
            each = renamed(each, changes)
        found += each
    return found


def _on_own_axes(grids: Grids, report: Report) -> Grids:
    """A long table repeats a capacity in each month, and a demand beside each furnace."""
    found: defaultdict[tuple[str, int | None, str | None], list[Figure]] = defaultdict(list)
    for figure in (figure for grid in grids.values() for figure in grid.values()):
        quantity, month, furnace = figure[:3]
        if quantity in _PER_FURNACE and furnace:
            found[quantity, None, furnace].append(figure._replace(month=None))
        elif quantity in PLANT_WIDE and (month or not furnace):
            if furnace and quantity == "demand":
                report.note("the demand beside a furnace was taken to be the whole plant's.")
            found[quantity, month, None].append(figure._replace(furnace=None))
        elif furnace and (month or quantity == "factor"):
            found[quantity, month, furnace].append(figure)
        else:
            text = f"skipped the {name_of(quantity)} that is given for no"
            report.note(f"{text} {'month' if furnace else 'furnace'}.", figure.place.sheet)
    own: Grids = defaultdict(dict)
    for (quantity, month, furnace), figures in found.items():
        own[quantity][month, furnace] = agreed(figures, report)
    return own


def _fill_order_book(grids: Grids, records: list[Record], months: range, report: Report) -> None:
    """A list of orders has no row for a month in which none is due."""
    demand = grids["demand"]
    is_list = any(r.detail.parts for r in records if r.origin.quantity == "demand")
    if demand and is_list and (idle := [month for month in months if (month, None) not in demand]):
        first = next(iter(demand.values()))
        demand |= {(month, None): first._replace(month=month, value=0.0) for month in idle}
        report.note(f"no order is due in {some(map(month_name, idle))}, so the demand there is 0.")


def _spread(grids: defaultdict[str, Grid], months: range, names: list[str], report: Report) -> None:
    """A factor in the list of furnaces holds in each month that has none of its own."""
    factors = grids["factor"]
    for name in names:
        if figure := factors.get((None, name)):
            for month in months:
                if factors.setdefault((month, name), figure) is figure:
                    report.note(
                        "one emission factor stands for several months.", figure.place.sheet
                    )
    for quantity in ("maintenance", "factor"):
        if not grids[quantity] and not report.problems:
            report.problem(
                f"{name_of(quantity)} is needed by month and furnace, as in the template."
            )
    stops = grids["maintenance"]
    if stops and not any((month, name) in stops for month in months for name in names):
        text = "no maintenance is in the months that have a demand. Check the months and years."
        report.problem(text, next(iter(stops.values())).place.sheet)


def _fill_defaults(
    arrays: dict[str, Array], months: range, names: list[str], report: Report
) -> None:
    if (empty := np.isnan(arrays["days"][:, 0])).any():
        arrays["days"][empty, 0] = np.array([days_in(month_text(m)) for m in months])[empty]
        report.note("days that are not given follow the calendar.")
    if len(cells := np.argwhere(np.isnan(arrays["maintenance"]))):
        where = describe(((months[i], names[j]) for i, j in cells), months)
        report.note(f"maintenance that is not given counts as 0 days: {where[:300]}.")
    for quantity in ("maintenance", "min_load"):
        arrays[quantity][np.isnan(arrays[quantity])] = 0


def _check_together(grids: defaultdict[str, Grid], days: dict[Any, float], report: Report) -> None:
    """The faults that `Plant` would find in single figures, here with their cells."""
    for figure in grids["capacity"].values():
        if figure.furnace and min(figure.furnace) < " ":
            report.problem("this furnace's name has a line break. Remove it.", figure.place)
    for figure in grids["days"].values():
        if figure.value == 0:
            report.problem(
                "a month cannot have 0 days. Shut furnaces by maintenance.", figure.place
            )
    for figure in grids["maintenance"].values():
        if math.inf > figure.value > (most := days.get(figure.month, math.inf)) > 0:
            text = f"the {figure} is {figure.value:g} days. Enter at most the month's {most:g}."
            report.problem(text, figure.place)
    for key, figure in grids["min_load"].items():
        if key in grids["capacity"] and math.inf > figure.value > grids["capacity"][key].value:
            report.problem(f"the {figure} is above its capacity. Lower it.", figure.place)
