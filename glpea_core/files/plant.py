"""From the figures in a file to the arguments of a `Plant`."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from glpea_core.files import limits
from glpea_core.files.formats.cells import Sheet, Unusable, label
from glpea_core.files.parsers.headers import name_of, parse_header
from glpea_core.files.parsers.months import Start, month_name, month_text
from glpea_core.files.parsers.names import Names, in_order
from glpea_core.files.parsers.numbers import Numerals
from glpea_core.files.parsers.units import fits
from glpea_core.files.parsers.words import parse_word
from glpea_core.files.report import Place, Report, count
from glpea_core.files.stages.grids import (
    describe,
    matched,
    months_over,
    note_outside,
    require,
    to_array,
)
from glpea_core.files.stages.mapping import PLANT_WIDE, Request
from glpea_core.files.stages.records import Figure, Grid, by_quantity, headers_seen, read_figures
from glpea_core.files.stages.tables import find_tables
from glpea_core.model.checks import Array
from glpea_core.model.fields import FIELDS
from glpea_core.model.months import days_in

_PER_FURNACE = tuple(name for name, field in FIELDS.items() if field.axes == "j")
_PER_CELL = ("maintenance", "factor", "locked", "actual")
_REQUIRED = ("capacity", "demand", "penalty", "maintenance", "factor")


def plant_fields(sheets: list[Sheet], start: Start, report: Report) -> dict[str, Any]:
    request = Request((*_PER_FURNACE, *PLANT_WIDE, *_PER_CELL), start, None, _listed(sheets))
    settings = dict(_settings(sheets, report))
    figures = read_figures(
        [s for s in sheets if s.name != "Plant" or not any("Setting" in r for r in s.rows)],
        request,
        report,
    )
    names, months = _axes(figures, sheets, report)
    grids = by_quantity(_on_own_axes(matched(figures, Names(names), report), report), report)
    for grid in grids.values():
        note_outside(grid, months, report)
    _spread(grids, months, names, report)
    over = months_over(grids["actual"], months)
    axes: dict[str, tuple[Sequence[int | None], Sequence[str | None]]] = {
        **dict.fromkeys(_PER_FURNACE, ([None], names)),
        **dict.fromkeys(PLANT_WIDE, (months, [None])),
        **dict.fromkeys(_PER_CELL, (months, names)),
        "actual": (over, names),
    }
    for quantity in ("capacity", "demand", "penalty", "factor", "actual"):
        if grids[quantity]:
            require(grids[quantity], *axes[quantity], report)
    arrays = {quantity: to_array(grids[quantity], *axis) for quantity, axis in axes.items()}
    _fill_defaults(arrays, months, names, report)
    _check_together(grids, dict(zip(months, arrays["days"].ravel(), strict=True)), report)
    report.check()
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
        "actual": arrays["actual"].tolist(),
        "names": names,
        "start": month_text(months[0]),
    }


def _lists(arrays: dict[str, Array]) -> Iterator[tuple[str, list[Any]]]:
    for name in _PER_FURNACE + PLANT_WIDE:
        field, values = FIELDS[name], arrays[name].ravel()
        if field.version == 1 or not np.isnan(values).all():
            kind = {"flag": bool}.get(field.kind, float)
            default = None if field.may_be_free else field.default
            yield name, [default if math.isnan(x) else kind(x) for x in values]


def _settings(sheets: list[Sheet], report: Report) -> Iterator[tuple[str, Any]]:
    """The fields with one value, each right of its name."""
    for sheet in sheets:
        for r, row in enumerate(sheet.rows[:50]):
            header = parse_header(label(row[0]) if row else "")
            field = FIELDS.get(header.quantity or "")
            if not field or field.axes or header.rest or len(row) < 2 or row[1] is None:
                continue
            value: Any = parse_word(row[1], field)
            if field.kind == "number":
                (value,) = Numerals([[row[1]]], sheet.delimiter).read([row[1]], field.name, 1)
                if header.doubt or (header.unit and not fits(header.unit, field.name)):
                    value = Unusable("in an unknown unit", f"Give it in {field.unit}.")
                elif header.unit and isinstance(value, float):
                    value *= header.unit.size
            if isinstance(value, Unusable):
                text = f"{name_of(field.name)} is {value}. {value.remedy}"
                report.problem(text, Place(sheet.name, r, 1))
            elif value == value:
                yield field.name, value


def _listed(sheets: list[Sheet]) -> Names:
    """The names in the list of furnaces. `Total` is one only if it has emission factors, too."""
    tables = {sheet.name: next(find_tables(sheet), None) for sheet in sheets[:20]}
    factors = tables.get("Emission factors")
    heads = {text for line in factors.head for text in line.texts} if factors else set()
    names = (
        label(line.cells[table.keys["furnace"]])
        for table in tables.values()
        if table and list(table.keys) == ["furnace"]
        for line in table.body
    )
    return Names(name for name in names if name in heads)


def _axes(figures: list[Figure], sheets: list[Sheet], report: Report) -> tuple[list[str], range]:
    """The furnaces that have a capacity, and the months that have a demand."""
    found = {figure.quantity for figure in figures}
    missing = [name_of(quantity) for quantity in _REQUIRED if quantity not in found]
    capacities = [each for each in figures if each.quantity == "capacity"]
    names = list(dict.fromkeys(each.furnace for each in capacities if each.furnace))
    months = {each.month for each in figures if each.quantity == "demand" and each.month}
    if missing and not (report.problems and not figures):
        report.lacks_columns = True
        report.problem(
            f"no column or sheet was found for {', '.join(missing)}. Add each under that name, "
            f"in a table with a Month or Furnace column, as in the template. {headers_seen(sheets)}"
        )
    elif not (names and months) and not report.problems:
        report.problem("capacity needs a Furnace column, and demand a Month column. Add them.")
    if not (names and months):
        report.check()
    span = range(min(months), max(months) + 1)
    limits.check(len(span), limits.MONTHS, "months from first to last", "Check the years.")
    return in_order(names) if capacities[0].month else names, span


def _on_own_axes(figures: Iterator[Figure], report: Report) -> Iterator[Figure]:
    """A long table repeats a capacity in each month, and a demand beside each furnace."""
    for figure in figures:
        if figure.quantity in _PER_FURNACE and figure.furnace:
            yield figure._replace(month=None)
        elif figure.quantity in PLANT_WIDE and (figure.month or not figure.furnace):
            if figure.furnace and figure.quantity == "demand":
                report.note("the demand beside a furnace was taken to be the whole plant's.")
            yield figure._replace(furnace=None)
        elif figure.furnace and (figure.month or figure.quantity == "factor"):
            if figure.quantity not in PLANT_WIDE:
                yield figure
        else:
            lacks = "month" if figure.furnace else "furnace"
            text = f"skipped the {name_of(figure.quantity)} that is given for no {lacks}."
            report.note(text, figure.place.sheet)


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
