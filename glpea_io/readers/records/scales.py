"""The unit of a figure: from its cell, its row, its header, a title or a footnote."""

import re
from collections.abc import Sequence
from functools import partial

from glpea_core.messages import message
from glpea_core.model.formatting import paragraph
from glpea_io.readers.diagnostics import CellAddress, Report, quote, some
from glpea_io.readers.formats.cells import Style, label
from glpea_io.readers.mapping.columns import Column, TableMapping
from glpea_io.readers.mapping.meanings import Meaning
from glpea_io.readers.parsers.headers import name_of, parse_header, quantities_in, units_in
from glpea_io.readers.parsers.units import (
    Unit,
    fits,
    fold,
    is_mass,
    lone_unit,
    parse_unit,
    speaks_of_days,
    usual_unit,
)
from glpea_io.readers.request import SUMMED

_STARS = ("*", "†")


class Scales:
    """`captions` are groups of texts, the nearest to the table first."""

    def __init__(
        self, captions: Sequence[Sequence[str]], headers: Sequence[str], report: Report
    ) -> None:
        self.report = report
        self.by_day = any(
            speaks_of_days(text) and {*quantities_in(text)} <= {"production", "co2", "days"}
            for texts in captions
            for text in texts
        )
        self.has_stars = any(header.endswith(_STARS) for header in headers)
        self.stated = [
            [(x, *each) for x in dict.fromkeys(texts) for each in units_in(x)] for texts in captions
        ]

    def size(
        self, column: Column, meaning: Meaning, in_row: str, style: Style | None, at: CellAddress
    ) -> tuple[float, bool]:
        """What to multiply a cell by, and whether it is for one day. `in_row` is its row's unit."""
        quantity, name = str(meaning.quantity), name_of(str(meaning.quantity))
        shown = parse_unit(style.unit) if style else None
        if shown and shown.kind == "money" and not fits(shown, quantity):
            shown = None  # The accounting format, which is often used just for its looks.
        times = shown.size if shown and not shown.kind else 1.0  # The k of 14.6k.
        own = [x for x in (parse_unit(in_row), shown) if x and (x.kind or x is not shown)]
        units = [*own, meaning.unit] if meaning.unit else own or self._captioned(column, quantity)
        unit, kind, size = units[0] if units else ("", "", 1.0)
        is_daily = re.search(r"\bdaily\b|^日", fold(column.header)) or speaks_of_days(column.header)
        is_titled = self.by_day and quantity in ("production", "co2") and kind != "mass/month"
        wrong = [x.text for x in units if not fits(x, quantity)]
        wrong += [column.header] if is_daily and quantity in ("capacity", "min_load") else []
        said = {"name": name, "unit": unit, "usual": usual_unit(quantity)}
        fault: str
        if unknown := meaning.unknown_unit or (not parse_unit(in_row) and in_row):
            fault = message("{unit} is not a known unit.", unit=quote(unknown))
        elif len({x.size for x in units}) > 1:
            fault = message("Several units are named: {units}.", units=some(x.text for x in units))
        else:
            fault = message("{unit} cannot be converted.", unit=quote(wrong[0])) if wrong else ""
        if fault:
            remedy = message("Give the {name} in {usual}, and say so in the header.", **said)
            self.report.problem(paragraph(fault, remedy), at if in_row or own else column.place)
            return 1.0, False
        if re.search(r"\bmil(\b|t)", fold(unit)):
            text = message("{x} may mean thousands or millions. Which is it?", x=quote(unit))
            ways = {"thousands": message("Thousands"), "millions": message("Millions")}
            size *= 1e3 if self.report.ask("mil", text, ways, column.place) == "millions" else 1
        # A format that divides counts only if something says what unit the result is in.
        scale = style.scale if style and (shown or (units and not style.unit)) else 1.0
        note = partial(self.report.note, where=at.sheet)
        if scale != 1:
            note(message("The {name} was read as its number format shows it.", name=name))
        elif style and not shown and (style.scale != 1 or style.unit.isalpha()):
            note(message("The {name} was read as stored, not as it is shown.", name=name))
        if size != 1:
            note(message("The {name} was converted from {unit} to {usual}.", **said))
        by_day = quantity in SUMMED and bool(is_daily or is_titled or kind.endswith("/time"))
        return size * (1 if times == size else times) / scale, by_day

    def has_large_unit(self, column: Column) -> bool:
        """Whether its header or any caption names a unit above the tonne."""
        units = [column.meaning.unit, *(unit for group in self.stated for *_, unit in group)]
        return any(unit and unit.size > 1 for unit in units)

    def _captioned(self, column: Column, quantity: str) -> list[Unit]:
        """A unit that is said of this quantity comes before one that is said of all."""
        foreign = ("other", "energy") if is_mass(quantity) else ("other",)
        is_exempt = self.has_stars and not column.header.endswith(_STARS)
        for group in self.stated:
            stated = [x[1:] for x in group if not (is_exempt and x[0].startswith(_STARS))]
            own = [unit for of, unit in stated if quantity in of]
            general = [unit for of, unit in stated if not of and (unit.kind or is_mass(quantity))]
            for units in (own, general):
                wrong = [x for x in units if "other" in x.kind or x.kind in foreign]
                if found := [unit for unit in units if fits(unit, quantity)] or wrong:
                    return found
        return []


def size_of(
    header: str, quantity: str, beside: str, style: Style | None, at: CellAddress, report: Report
) -> float:
    """What to multiply a single figure by, whose unit is in its label or `beside` it."""
    said = parse_header(header)
    meaning = Meaning(quantity, unit=said.unit or lone_unit(beside), unknown_unit=said.unknown_unit)
    return Scales([], [], report).size(Column(0, at, header, meaning), meaning, "", style, at)[0]


def unit_column(mapping: TableMapping, column: Column) -> int | None:
    """The column of units that speaks of this one: by its name, as its neighbour, or of all."""
    headers, units = mapping.table.headers, mapping.roles["unit"]
    if not units:
        return None
    for c in units:
        is_named = fold(headers[c]).startswith(fold(column.header))
        if is_named or column.meaning.quantity in quantities_in(headers[c]):
            return c
    others = tuple(fold(header) for c, header in enumerate(headers) if header and c not in units)
    general = [c for c in units if not quantities_in(headers[c])]
    general = [c for c in general if not fold(headers[c]).startswith(others)]
    if len(general) != 1:
        return column.number + 1 if column.number + 1 in general else None
    # One column for all says nothing of the figures that it cannot be meant for.
    (c,) = general
    if mapping.roles["label"]:
        return c
    named = {unit for cell in set(mapping.table.columns[c]) if (unit := parse_unit(label(cell)))}
    quantities = {each.meaning.quantity or mapping.whole.quantity for each in mapping.figures}
    meant = {q for q in quantities for unit in named if fits(unit, str(q))}
    meant -= {"production"} if any("co2" in fold(unit.text) for unit in named) else set()
    is_own = (column.meaning.quantity or mapping.whole.quantity) in meant
    is_foreign = c - 1 in mapping.roles["remark"] or re.search(r"(?i)\w units?$", headers[c])
    if not is_own and (meant or (named and is_foreign)):
        return None
    return None if column.meaning.unit and len(quantities) > 1 else c
