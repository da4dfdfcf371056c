"""The unit of a figure: from its cell, its row, its header, a title or a footnote."""

import re
from collections.abc import Sequence

from glpea_io.readers.diagnostics import CellAddress, Report, quote, some
from glpea_io.readers.formats.cells import Style, label
from glpea_io.readers.mapping.columns import Column, TableMapping
from glpea_io.readers.mapping.meanings import Meaning
from glpea_io.readers.parsers.headers import name_of, quantities_in, units_in
from glpea_io.readers.parsers.units import Unit, fits, fold, parse_unit, usual_unit

_STARS = ("*", "†")


class Scales:
    """`captions` are groups of texts, the nearest to the table first."""

    def __init__(
        self, captions: Sequence[Sequence[str]], headers: Sequence[str], report: Report
    ) -> None:
        self.report = report
        self.has_stars = any(header.endswith(_STARS) for header in headers)
        self.stated = [
            [(x, *each) for x in dict.fromkeys(texts) for each in units_in(x)] for texts in captions
        ]

    def size(
        self, column: Column, meaning: Meaning, in_row: str, style: Style | None, at: CellAddress
    ) -> float:
        """What to multiply a cell by. `in_row` is the unit that a column of units gives it."""
        quantity = str(meaning.quantity)
        name, usual = name_of(quantity), usual_unit(quantity)
        shown = parse_unit(style.unit) if style else None
        if shown and shown.kind == "money" and not fits(shown, quantity):
            shown = None  # The accounting format, which is often used just for its looks.
        times = shown.size if shown and not shown.kind else 1.0  # The k of 14.6k.
        own = [
            unit
            for unit in (parse_unit(in_row), shown)
            if unit and (unit.kind or unit is not shown)
        ]
        units = [*own, meaning.unit] if meaning.unit else own or self._captioned(column, quantity)
        size = units[0].size if units else 1.0
        if meaning.doubt or (in_row and not parse_unit(in_row)):
            fault = f"{quote(meaning.doubt or in_row)} is not a known unit."
        elif len({unit.size for unit in units}) > 1:
            fault = f"several units are named: {some(unit.text for unit in units)}."
        elif wrong := [unit for unit in units if not fits(unit, quantity)]:
            fault = f"{quote(wrong[0].text)} cannot be converted."
        else:
            # A format that divides counts only if something says what unit the result is in.
            scale = style.scale if style and (shown or (units and not style.unit)) else 1.0
            if scale != 1:
                self.report.note(f"{name} was read as its number format shows it.", at.sheet)
            elif style and not shown and (style.scale != 1 or style.unit.isalpha()):
                self.report.note(
                    f"{name} was read as stored, not as its format shows it.", at.sheet
                )
            if size != 1:
                self.report.note(f"{name} was converted from {units[0].text} to {usual}.", at.sheet)
            return size * (1 if times == size else times) / scale
        place = at if in_row or own else column.place
        self.report.problem(f"{fault} Give {name} in {usual}, and say so in the header.", place)
        return 1.0

    def has_large_unit(self, column: Column) -> bool:
        """Whether its header or any caption names a unit above the tonne."""
        units = [column.meaning.unit, *(unit for group in self.stated for *_, unit in group)]
        return any(unit and unit.size > 1 for unit in units)

    def _captioned(self, column: Column, quantity: str) -> list[Unit]:
        """A unit that is said of this quantity comes before one that is said of all."""
        is_mass = usual_unit(quantity) == "t"
        is_exempt = self.has_stars and not column.header.endswith(_STARS)
        for group in self.stated:
            stated = [
                (of, unit)
                for text, of, unit in group
                if not (is_exempt and text.startswith(_STARS))
            ]
            own = [unit for of, unit in stated if quantity in of]
            general = [unit for of, unit in stated if not of]
            if units := (
                [unit for unit in own if fits(unit, quantity)]
                or [
                    unit
                    for unit in own
                    if "other" in unit.kind or (is_mass and unit.kind == "energy")
                ]
                or [unit for unit in general if fits(unit, quantity) and (unit.kind or is_mass)]
                or [
                    unit
                    for unit in general
                    if "other" in unit.kind or (is_mass and unit.kind == "energy")
                ]
            ):
                return units
        return []


def unit_column(mapping: TableMapping, column: Column) -> int | None:
    """The column of units that speaks of this one: by its name, as its neighbour, or of all."""
    headers, units = mapping.table.headers, mapping.roles["unit"]
    if not units:
        return None
    for c in units:
        if column.meaning.quantity in quantities_in(headers[c]) or fold(headers[c]).startswith(
            fold(column.header)
        ):
            return c
    others = tuple(fold(header) for c, header in enumerate(headers) if header and c not in units)
    general = [
        c
        for c in units
        if not quantities_in(headers[c]) and not fold(headers[c]).startswith(others)
    ]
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
