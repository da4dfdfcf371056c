"""From the figures in a file to the arguments of a `Plant`."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.model.fields import FIELDS
from glpea_core.model.formatting import furnace_name, listed, paragraph
from glpea_core.model.months import days_in
from glpea_io.readers import limits
from glpea_io.readers.diagnostics import Report, Where, grouped, quote, some
from glpea_io.readers.formats.cells import label
from glpea_io.readers.formats.template_detection import Book
from glpea_io.readers.monthly import grids as laid
from glpea_io.readers.monthly.sums import by_month
from glpea_io.readers.monthly.values import Grid, Grids, MonthlyValue, agreed
from glpea_io.readers.parsers.headers import key_role, name_of
from glpea_io.readers.parsers.months import Start, month_name, month_text
from glpea_io.readers.parsers.names import Names, in_order
from glpea_io.readers.pipeline import lacking, read_records
from glpea_io.readers.plant_columns import adopt_columns
from glpea_io.readers.plausible import in_right_unit, without_gaps
from glpea_io.readers.records.entries import Entry
from glpea_io.readers.request import Request
from glpea_io.readers.settings import take_settings
from glpea_io.writers import layout

_QUANTITY = {name: name for name, field in FIELDS.items() if field.axes}
_QUANTITY |= {"factors": "factor", "actual": "production"}
"""What the readers call each field that stands in a table."""
_AXES = {quantity: FIELDS[name].axes for name, quantity in _QUANTITY.items()}
_REQUIRED = "capacity", "demand", "penalty", "maintenance"
_TEMPLATE = {layout.sheet_of(field) for field in FIELDS.values() if field.version == 1}


def plant_fields(
    book: Book, start: Start, report: Report, needs_factors: bool = True
) -> dict[str, Any]:
    request = Request([*_AXES], start, report.columns, [("actual",)], None, _listed(book))
    settings, sheets = take_settings(book.sheets, report)
    is_cut = adopt_columns(sheets, request, book.version >= 2, report)
    entries = read_records(sheets, request, report)
    entries = [e for e in entries if _is_wanted(e)]
    names, months = _axes(entries, book, report)
    is_template = book.named.keys() >= _TEMPLATE
    entries = _following(entries, names, report) if is_template else entries
    entries = laid.matched(entries, Names(names), report)
    grids = _on_own_axes(by_month(entries, request, report), report)
    _fill_order_book(grids["demand"], entries, months, report)
    for grid in grids.values():
        laid.note_outside(grid, months, report)
    _spread(grids, months, names, report)
    if needs_factors:
        _require_factors(grids["factor"], months, names, report)
    made = grids["production"]
    over = laid.months_over(made, months) if is_template else laid.months_made(made, months, report)
    arrays = {
        name: _array(name, grids[quantity], over if name == "actual" else months, names, report)
        for name, quantity in _QUANTITY.items()
    }
    _check_together(grids, dict(zip(months, arrays["days"], strict=True)), report)
    report.check()
    draft = _draft(arrays) | settings | {"names": names, "start": month_text(months[0])}
    _settle_gaps(draft, arrays, grids, months, report)
    _settle_units(draft, book, grids, is_cut, report)
    _tell(draft, book, months, report)
    return draft


def _is_wanted(entry: Entry) -> bool:
    return entry.origin.quantity != "production" or entry.origin.kind in ("actual", "given")


def _listed(book: Book) -> Names:
    """The names in the list of furnaces. `Total` is one only if it has emission factors, too."""
    furnaces, factors = (book.named.get(layout.FIELD_SHEETS[key]) for key in ("j", "factors"))
    if not (furnaces and factors):
        return Names()
    heads = {label(cell) for row in factors.rows[:5] for cell in row[1:]}
    names = [label(row[0]) for row in furnaces.rows if row and row[0] is not None]
    top = next((n for n, name in enumerate(names) if key_role(name)), len(names))
    return Names(name for name in names[top + 1 :] if name in heads)


def _axes(entries: list[Entry], book: Book, report: Report) -> tuple[list[str], range]:
    """The furnaces that have a capacity, and the months that have a demand."""
    found = grouped(entries, lambda entry: entry.origin.quantity)
    missing = [name_of(quantity) for quantity in _REQUIRED if quantity not in found]
    names = list(dict.fromkeys(each.furnace for each in found.get("capacity", ()) if each.furnace))
    months = {each.month for each in found.get("demand", ()) if each.month}
    if missing and (entries or not report.problems):
        text = message("No column or sheet was found for {figures}.", figures=listed(missing))
        remedy = message(
            "Add each under that name, in a table with a Month or Furnace column, as in the "
            "template."
        )
        lacking(text, book.sheets, report, remedy)
    elif not (names and months) and not report.problems:
        report.problem(message("Capacity needs a Furnace column, and demand a Month column."))
    if not (names and months):
        report.check()
    if any(each.detail.parts for each in found["demand"]):  # An order book may have idle months.
        months |= {each.month for each in found.get("penalty", ()) if each.month}
    span = range(min(months), max(months) + 1)
    limits.check(len(span), limits.MONTHS, message("months from first to last"))
    return in_order(names) if found["capacity"][0].month else names, span


def _following(entries: list[Entry], names: list[str], report: Report) -> list[Entry]:
    """The template's other sheets follow a furnace that is renamed in its list, by position."""
    known, found = Names(names), list[Entry]()
    for each in grouped(entries, lambda entry: entry.place.sheet).values():
        typed = list(dict.fromkeys(entry.furnace for entry in each if entry.furnace))
        pairs = list(zip(typed, names, strict=True)) if len(typed) == len(names) else []
        changes: dict[str | None, str | None] = {a: b for a, b in pairs if not known.find(a)}
        if changes and all(known.find(a) in (b, None) for a, b in pairs):
            said = {"old": some(map(quote, changes), 10), "new": some(changes.values(), 10)}
            report.note(message("By position in the list of furnaces, {old} is {new}.", **said))
            each = laid.renamed(each, changes)
        found += each
    return found


def _on_own_axes(grids: Grids, report: Report) -> Grids:
    """A long table repeats a capacity in each month, and a demand beside each furnace."""
    found: defaultdict[tuple[str, int | None, str | None], list[MonthlyValue]] = defaultdict(list)
    for figure in (figure for grid in grids.values() for figure in grid.values()):
        quantity, month, furnace = figure[:3]
        if _AXES[quantity] == "j" and furnace:
            found[quantity, None, furnace].append(figure._replace(month=None))
        elif _AXES[quantity] == "i" and (month or not furnace):
            if furnace and quantity == "demand":
                report.note(message("The demand beside a furnace was taken for the whole plant's."))
            found[quantity, month, None].append(figure._replace(furnace=None))
        elif furnace and (month or quantity == "factor"):
            found[quantity, month, furnace].append(figure)
        else:
            why = message("It has no month.") if furnace else message("It has no furnace.")
            report.leave_out(name_of(quantity), why, figure.place.sheet)
    own: Grids = defaultdict(dict)
    for (quantity, month, furnace), figures in found.items():
        own[quantity][month, furnace] = agreed(figures, report)
    return own


def _fill_order_book(demand: Grid, entries: list[Entry], months: range, report: Report) -> None:
    """A list of orders has no row for a month in which none is due."""
    is_list = any(e.detail.parts for e in entries if e.origin.quantity == "demand")
    if demand and is_list and (idle := [month for month in months if (month, None) not in demand]):
        first, when = next(iter(demand.values())), some(map(month_name, idle))
        demand |= {(month, None): first._replace(month=month, value=0.0) for month in idle}
        report.note(message("No order is due in {months}, so the demand there is 0.", months=when))


def _spread(grids: Grids, months: range, names: list[str], report: Report) -> None:
    """A factor in the list of furnaces holds in each month that has none of its own."""
    factors, stops = grids["factor"], grids["maintenance"]
    for month, name in laid.gaps(factors, months, names):
        if (figure := factors.get((None, name))) and not math.isnan(figure.value):
            factors[month, name] = figure
            report.note(message("One emission factor stands for several months."), _sheet(factors))
    if not report.problems and not any((m, name) in stops for m in months for name in names):
        text = message(
            "No maintenance is given by furnace for the months that have a demand. Check the "
            "months and years, and compare with the template."
        )
        report.problem(text, _sheet(stops))


def _require_factors(grid: Grid, months: range, names: list[str], report: Report) -> None:
    if keys := laid.gaps(grid, months, names):
        where: Where = grid[keys[0]].place if keys[0] in grid else _sheet(grid)
        places = laid.describe(keys, months)
        text = message("There are no emission factors for {places}.", places=places)
        remedy = message(
            "Enter them, or have them estimated from the power use: on the Data page, or with "
            "estimate_factors."
        )
        if grid:
            report.problem(paragraph(text, remedy), where)
        else:
            report.lacks(text, remedy)


def _sheet(grid: Grid) -> str:
    return next((figure.place.sheet for figure in grid.values()), "")


def _array(
    name: str, grid: Grid, over: Sequence[int], all_names: list[str], report: Report
) -> Array:
    """A field's figures in its shape. What is still NaN is its default."""
    field = FIELDS[name]
    months: Sequence[int | None] = over if "i" in field.axes else [None]
    names: Sequence[str | None] = all_names if "j" in field.axes else [None]
    values = laid.to_array(grid, months, names).reshape(field.shape(len(over), len(all_names)))
    if not (empty := np.isnan(values)).any() or name == "factors":
        return values
    if name == "days":
        report.note(message("Days that are not given follow the calendar."))
        return np.where(empty, [days_in(month_text(month)) for month in over], values)
    if name == "maintenance":
        places = laid.describe(laid.gaps(grid, months, names), months)
        report.note(message("Maintenance that is not given counts as 0 days: {x}.", x=places))
        return np.where(empty, 0.0, values)
    if grid and (field.required or name == "actual"):
        laid.require(grid, months, names, report)
    return values


def _check_together(grids: Grids, days: dict[Any, float], report: Report) -> None:
    """The faults that `Plant` would find in single figures, here with their cells."""
    for x in (x for x in grids["capacity"].values() if x.furnace and min(x.furnace) < " "):
        report.problem(message("This furnace's name has a line break. Remove it."), x.place)
    for x in (x for x in grids["days"].values() if x.value == 0):
        text = message("A month cannot have 0 days. Shut furnaces by maintenance.")
        report.problem(text, x.place)
    for x in grids["maintenance"].values():
        if math.inf > x.value > (most := days.get(x.month, math.inf)) > 0:
            said = {"figure": str(x), "days": x.value, "most": float(most)}
            text = message("The {figure} is {days:g} days. Enter at most {most:g}.", **said)
            report.problem(text, x.place)


def _draft(arrays: dict[str, Array]) -> dict[str, Any]:
    """As JSON values, without the rules that the file does not use."""
    draft = {}
    for name, values in arrays.items():
        field, empty = FIELDS[name], np.isnan(values)
        default = np.array(None if field.may_be_free else field.default)
        if field.version == 1 or not empty.all():
            typed = values.astype(bool if field.kind == "flag" else float).astype(object)
            draft[name] = np.where(empty, default, typed).tolist()
    return draft


def _settle_gaps(
    draft: dict[str, Any], arrays: dict[str, Array], grids: Grids, months: range, report: Report
) -> None:
    for name, values in arrays.items():
        field, grid = FIELDS[name], grids[_QUANTITY[name]]
        if not (field.gap_is_default or field.required) and (values > 0).any():
            axes: Any = (months, [None]) if field.axes == "i" else ([None], draft["names"])
            if places := laid.describe(laid.gaps(grid, *axes), axes[0]):
                gapped = draft | {name: values}
                draft[name] = without_gaps(field, gapped, places, report, _sheet(grid))


def _settle_units(
    draft: dict[str, Any], book: Book, grids: Grids, is_cut: bool, report: Report
) -> None:
    """Our own header vouches for a unit, unless the marks show that the figures are new."""
    if assumed := book.marks.assumed(draft):
        draft["assumed"] = assumed
    headers = {header for header, _ in report.understood.used}
    for name, field in ((name, field) for name, field in FIELDS.items() if name in draft):
        if name == "power_limit" and is_cut:
            full = float(np.dot(draft["capacity"], draft.get("power_use") or 0).sum())
            draft[name] = [max(full - cut, 0) if cut else None for cut in draft[name]]
        is_old = 0 < book.version < 3 or name in book.marks.unusual
        is_sure = is_old and (field.axes == "ij" or layout.header_of(field) in headers)
        where = _sheet(grids[_QUANTITY.get(name, name)])
        draft[name] = in_right_unit(field, draft, report, where, asks=not is_sure)
    for name, least, most in zip(draft["names"], draft["min_load"], draft["capacity"], strict=True):
        if least > most:
            text = message(
                "The minimum load of furnace {furnace} is above its capacity. Lower it.",
                furnace=furnace_name(name),
            )
            report.problem(text, grids["min_load"][None, name].place)
    report.check()


def _tell(draft: dict[str, Any], book: Book, months: range, report: Report) -> None:
    share = 1 - np.array(draft["maintenance"]) / np.array(draft["days"])[:, None]
    title, names = message("Capacity after maintenance (t)"), draft["names"]
    laid.tell_totals(layout.DEMAND, months, draft["demand"], report)
    laid.tell_series(title, months, names, share * draft["capacity"], report)
    if book.version:  # These headers were put into English.
        own = {
            x: x for x in (layout.MONTH, layout.FURNACE, *map(layout.header_of, FIELDS.values()))
        }
        report.understood.used[:] = [(own.get(x, x), use) for x, use in report.understood.used]
    report.note(laid.what_was_read(len(names), months))
