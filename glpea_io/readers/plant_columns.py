"""Columns of a plant that no header claims, known by their unit or their figures.

One that is taken gets its field's header, in the sheet, before the sheet is read.
"""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.model.fields import FIELDS, Field
from glpea_core.model.plausibility import amount, likely_fields
from glpea_io.readers.diagnostics import CellAddress, Report, quote
from glpea_io.readers.formats.cells import Sheet, Unusable, Value
from glpea_io.readers.parsers.headers import Header, name_of, parse_header
from glpea_io.readers.parsers.names import looks_like_furnace
from glpea_io.readers.parsers.numbers import Numerals
from glpea_io.readers.parsers.units import fits, fold
from glpea_io.readers.questions import key_of
from glpea_io.readers.request import Request
from glpea_io.readers.tables import Table, find_tables

_LIMIT = FIELDS["power_limit"]
_CUT = r"\b(cuts?|curtail\w*|ration\w*|shedding)\b|kürzung|限电|压减|缺电"
_SHARE = r"%|percent|share|fraction|of capacity|比例"


class _Candidate(NamedTuple):
    table: Table
    number: int
    said: Header
    values: Array
    """In its header's unit, with NaN for what is no number."""

    @property
    def header(self) -> str:
        return self.table.headers[self.number]

    @property
    def place(self) -> CellAddress:
        return self.table.place(self.table.head[-1], self.number)

    @property
    def unit(self) -> str:
        return self.said.unit.text if self.said.unit else ""

    @property
    def is_cut(self) -> bool:
        return re.search(_CUT, fold(self.header)) is not None

    @property
    def figures(self) -> Array:
        return self.values * (self.said.unit.size if self.said.unit else 1)

    @property
    def typical(self) -> float:
        return float(np.median(self.figures[self.values > 0]))

    def become(self, field: Field, unit: str = "", values: Array | None = None) -> None:
        """With `values`, those are its figures from now on."""
        cells: list[Value] = [None] * (len(self.table.head) - 1)
        cells.append(f"{field.label} ({unit})" if unit else field.label[:])
        cells += [] if values is None else [None if math.isnan(x) else float(x) for x in values]
        for line, cell in zip(self.table.head + self.table.body, cells, strict=False):
            self.table.sheet.rows[line.number][self.table.left + self.number] = cell


def adopt_columns(sheets: Sequence[Sheet], request: Request, is_ours: bool, report: Report) -> bool:
    """Whether the column that is now headed as the power limit holds the cut."""
    columns = [each for sheet in sheets for each in _columns(sheet, request)]
    named = {each.said.quantity: each for each in columns if not each.said.rest}
    filled = [each for each in columns if (each.values > 0).any()]
    known = {x.said.quantity: x for x in filled if x.said.quantity in FIELDS and not x.said.rest}
    unused = [x for x in filled if x.said.rest or not x.said.quantity]
    least, capacity = named.get("min_load"), known.get("capacity")
    if least and capacity and least.table is capacity.table:
        _share_of_capacity(least, capacity, report)
    power = [x for x in unused if _is_energy(x) and "power_limit" not in request.columns]
    is_cut = _power_limit(power, known.get("power_limit"), report) if power else False
    draft = {
        name: np.nan_to_num(x.figures) for name, x in known.items() if FIELDS[name].axes == "j"
    }
    if len(draft.get("power_use", ())) != len(draft.get("capacity", ())):
        draft.pop("power_use", None)
    taken = {*known, *request.columns, *(["power_limit"] if power else [])}
    for column in (x for x in unused if not _is_energy(x)):
        absent = [f for f in _fields(column, columns) if f.name not in taken]
        unit = column.said.unit
        if not (likely := likely_fields(column.typical, absent, draft, has_unit=bool(unit))):
            continue
        said = {"column": quote(column.header), "role": name_of(likely[0].name)}
        rivals = [x for x in unused if unit and x.said.unit and x.said.unit.kind == unit.kind]
        if unit and "energy" in unit.kind and len(rivals) == 1:
            field: Field | None = likely[0]
            tell = report.warn if column.said.rest else report.note
            tell(message("By its unit, {column} was taken for the {role}.", **said), column.place)
        elif column.said.quantity or (unit and "energy" in unit.kind):
            field = _asked(column, likely, report)
        elif is_ours and (replaced := [f for f in likely if f.name not in named]):
            field = _asked(column, replaced, report)
        else:
            field, text = None, message("By its figures, {column} may be the {role}.", **said)
            if math.isfinite((likely[0].plausible or (0, 0))[1]):
                report.note(text, column.place)
        if field:
            column.become(field, column.unit)
            taken.add(field.name)
    return is_cut


def _columns(sheet: Sheet, request: Request) -> Iterator[_Candidate]:
    for table in (each for each in find_tables(sheet, request) if each.body):
        numerals = Numerals(table.columns, sheet.delimiter)
        for c, header in enumerate(table.headers):
            said = parse_header(header)
            is_claimed = request.role(header) or fold(header) in request.given
            is_other = "other" in (said.kind, said.quantity) or looks_like_furnace(header)
            if header and not is_claimed and not is_other:
                cells = numerals.read(table.columns[c])
                values = np.array([x if isinstance(x, float) else math.nan for x in cells])
                yield _Candidate(table, c, said, values)


def _fields(column: _Candidate, columns: list[_Candidate]) -> Iterator[Field]:
    """The optional fields that a column's table, header and unit leave open."""
    beside = {x.said.quantity for x in columns if x.table is column.table and not x.said.rest}
    axes: set[str] = {field.axes for field in FIELDS.values() if field.name in beside}
    unit = column.said.unit
    if unit and "energy" in unit.kind:
        axes |= {{"month": "i", "furnace": "j"}.get(key, "") for key in column.table.keys}
    for field in FIELDS.values():
        is_open = column.said.quantity in (None, field.name) and (
            not unit or fits(unit, field.name)
        )
        if is_open and not field.required and field.axes in axes & {"i", "j"}:
            yield field


def _asked(column: _Candidate, fields: list[Field], report: Report) -> Field | None:
    ways = {field.name: field.label for field in fields} | {"none": message("Leave it out")}
    text = message("What does the column {column} hold?", column=quote(column.header))
    return FIELDS.get(report.ask(key_of(column.header), text, ways, column.place))


def _share_of_capacity(least: _Candidate, capacity: _Candidate, report: Report) -> None:
    cells = least.table.columns[least.number]
    bare = [re.sub("[%％]", "", x) if isinstance(x, str) else x for x in cells]
    shares = [x.share if isinstance(x, Unusable) else x for x in Numerals([]).read(bare)]
    is_marked = bare != cells or any(isinstance(x, Unusable) for x in cells)
    if (is_marked or re.search(_SHARE, fold(least.header))) and None not in shares:
        figures = np.array(shares, float)
        tonnes = np.where(figures > 1, figures / 100, figures) * capacity.values
        least.become(FIELDS["min_load"], capacity.unit, tonnes.round(9))
        report.note(message("The minimum load was read as a share of capacity."), least.place)


def _is_energy(column: _Candidate) -> bool:
    kind = column.said.unit.kind if column.said.unit else "energy" if column.is_cut else ""
    return kind in ("energy", "energy/month") and "furnace" not in column.table.keys


def _power_limit(columns: list[_Candidate], named: _Candidate | None, report: Report) -> bool:
    """A column of energy may be the limit, the supply before a cut, or the cut."""
    together = [x for x in (named, *columns) if x and x.table is columns[0].table]
    together.sort(key=lambda x: (x.is_cut, -np.nansum(x.figures)))
    supply, cut = together[0], together[-1]
    may_be_cut = cut is not named and (cut.is_cut or not (cut.values > 0).all())
    if named and not (may_be_cut and supply is named):
        return False
    limits = {key_of(x.header): x for x in ([named] if named else together) if not x.is_cut}
    rest = (supply.figures - np.nan_to_num(cut.figures)).clip(0)
    said = {"supply": quote(supply.header), "cut": quote(cut.header), "least": _least(rest)}
    said["most"] = amount(_LIMIT, round(np.nanmax(cut.figures), 3))
    less = {"difference": message("{supply} less {cut}: as low as {least}", **said)}
    if supply is cut:
        less = {"cut": message("Full power less {cut}: a cut of up to {most}", **said)}
    whole = {
        key: message("{column}: as low as {least}", column=quote(x.header), least=_least(x.figures))
        for key, x in limits.items()
    }
    ways = less | whole if may_be_cut else whole | less
    ways |= {} if named else {"none": message("There is no limit")}
    text = message("What is the most power that the plant may draw in a month?")
    if (answer := report.ask("power_limit", text, ways, cut.place)) == "difference":
        supply.become(_LIMIT, "MWh", rest)
        cut.become(_LIMIT, "MWh", rest)  # So that it is not listed as left out.
    elif column := {**limits, "cut": cut}.get(answer):
        column.become(_LIMIT, column.unit)
    return answer == "cut"


def _least(figures: Array) -> str:
    return amount(_LIMIT, round(np.nanmin(figures), 3))
