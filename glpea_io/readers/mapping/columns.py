"""A table's mapping: the roles of its columns of words, and the meaning of those of figures."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from glpea_core.messages import Formatted, in_context, message
from glpea_io.readers.diagnostics import CellAddress, Report, name_columns, quote
from glpea_io.readers.formats.cells import Value, label
from glpea_io.readers.mapping.meanings import Meaning, Meanings, marked, of_labels, of_titles, under
from glpea_io.readers.mapping.roles import Roles, find_roles, months_in_header, settle_month
from glpea_io.readers.parsers.headers import is_aside, name_of, parse_header, role_of
from glpea_io.readers.parsers.months import readings
from glpea_io.readers.parsers.numbers import is_number
from glpea_io.readers.parsers.units import fits, fold
from glpea_io.readers.questions import ROLES
from glpea_io.readers.request import KEYS, PLANT_WIDE, Request
from glpea_io.readers.tables import SEARCHED, Table

SPLITTING = ("part", "source", "word", "site", "version", "remark", "day")
"""The roles of the columns that may tell the rows of one month and furnace apart."""
FEW = 12
_USES = {
    **{role: Formatted(x.lower(), "list", x) for role, x in ROLES["plan"].items() if role in KEYS},
    "year": message("year"),
    "day": in_context("column", "day"),
    "end": message("end of the period"),
    "unit": message("unit"),
    "label": message("what a row holds"),
    "version": message("the kind of figure"),
}


class Column(NamedTuple):
    number: int
    place: CellAddress
    header: str
    meaning: Meaning


@dataclass
class TableMapping:
    """A figure's meaning is its column's, over its row's, over the whole table's."""

    table: Table
    roles: Roles
    figures: list[Column]
    rows: Meanings
    """Of each line of the table's body."""
    whole: Meaning

    def key(self, role: str) -> int | None:
        return next(iter(self.roles[role]), None)


def map_table(table: Table, request: Request, report: Report) -> TableMapping:
    months = months_in_header(table)
    roles = find_roles(table, months, request)
    settle_month(table, roles, request, report)
    is_across = bool(months) and not roles["month"]
    dates = table.columns[roles["month"][0]][:SEARCHED] if roles["month"] else months.values()
    years = not any(reading.year for x in dates for reading in readings(x).values())

    free = [c for c in roles["free"] if table.labels[c]]
    labels = [*zip(*(filled_down(table.columns[c]) for c in roles["label"]), strict=True)]
    sets = list(dict.fromkeys(labels))
    in_rows = of_labels(sets, request, is_across, years)
    is_wide = not roles["furnace"] and not any(each and each.furnace for each in in_rows)
    headers = [[x for x in table.labels[c] if x != months.get(c)] for c in free]
    in_columns = of_labels(headers, request, is_wide, years)
    if is_across:
        in_columns = marked(in_columns, headers, [months.get(c) for c in free], request)
    for n, (c, meaning) in enumerate(zip(free, in_columns, strict=True)):
        if given := request.given.get(fold(table.headers[c])):
            said = parse_header(table.headers[c])
            meaning = Meaning(
                given[0], unit=given[1] or said.unit, cumulative=said.cumulative, kind="given"
            )
        elif meaning and c in months:
            meaning = meaning.over(
                Meaning(month=months[c]) if is_across else Meaning(part=label(months[c]))
            )
        in_columns[n] = (
            meaning if c in months or not is_across or (meaning and meaning.quantity) else None
        )

    versions = _versions(table, roles)
    found = [each for each in (*in_columns, *in_rows, *set(versions)) if each]
    whole = _yielding(of_titles(table, request), found, is_wide)
    by_labels = dict(zip(sets, under(whole.quantity, in_rows, request), strict=True))
    rows: Meanings = [by_labels[each] for each in labels] or [Meaning()] * len(table.body)
    if versions:
        rows = [row and row.over(version) for row, version in zip(rows, versions, strict=True)]
    mapping = TableMapping(table, roles, [], rows, whole)
    _take_wanted(
        mapping, dict(zip(free, under(whole.quantity, in_columns, request), strict=True)), request
    )
    _tell(mapping, request, report)
    if not any(each.furnace for each in found):
        _require_furnace(mapping, request, report)
    return mapping


def filled_down(cells: list[Value]) -> list[Value]:
    """People write a label once for each group of rows. Then it never comes twice running."""
    if not cells or cells[0] is None or any(a is not None and a == b for a, b in pairwise(cells)):
        return cells
    return _carried(cells)


def _carried(cells: list[Value]) -> list[Value]:
    found = cells[:1]
    for cell in cells[1:]:
        found.append(found[-1] if cell is None else cell)
    return found


def _versions(table: Table, roles: Roles) -> list[Meaning]:
    """Whether each row is actual, planned or a running total. Empty if no column says so."""
    found: list[Meaning] = []
    for c in roles["version"]:
        said = {cell: parse_header(label(cell)) for cell in set(table.columns[c])}
        own = {cell: Meaning(kind=h.kind, cumulative=h.cumulative) for cell, h in said.items()}
        # Where only the budget is marked, an empty cell is not the same again.
        is_full = any(each.kind == "actual" for each in own.values())
        column = [own[cell] for cell in (filled_down if is_full else list)(table.columns[c])]
        found = [*map(Meaning.over, column, found)] if found else column
    return found


def _yielding(titles: Meaning, found: list[Meaning], is_wide: bool) -> Meaning:
    """What the titles say gives way to what the table itself does. A bare `Actual` is output."""
    is_output = any(each.kind or each.cumulative for each in (titles, *found))
    return titles._replace(
        quantity=titles.quantity or ("production" if is_output else None),
        furnace=titles.furnace if is_wide and not any(each.furnace for each in found) else None,
        kind="" if any(each.kind for each in found) else titles.kind,
        cumulative="" if any(each.cumulative for each in found) else titles.cumulative,
    )


def _take_wanted(
    mapping: TableMapping, meanings: dict[int, Meaning | None], request: Request
) -> None:
    table, roles, whole = mapping.table, mapping.roles, mapping.whole
    in_rows = {each.quantity or whole.quantity for each in set(mapping.rows) if each}
    given = {each.quantity for each in meanings.values() if each and each.kind == "given"}
    for c, meaning in meanings.items():
        quantities = {meaning.quantity} if meaning and meaning.quantity else in_rows
        wanted = {q for q in quantities if q in request.quantities and not request.is_absent(q)}
        if meaning and (wanted - given or meaning.kind == "given"):
            line = next(x for x in reversed(table.head) if x.cells[c] is not None)
            mapping.figures.append(Column(c, table.place(line, c), table.headers[c], meaning))
        else:
            roles["remark"].append(c)
    roles["remark"] += [c for c in roles.pop("free") if c not in meanings]
    if not mapping.figures and request.is_plant and whole.quantity == "maintenance":
        for c in roles["end"]:  # A list of outages: the days from start to end are its figures.
            mapping.figures.append(
                Column(c, table.place(table.head[-1], c), table.headers[c], Meaning())
            )


def _require_furnace(mapping: TableMapping, request: Request, report: Report) -> None:
    """A column of unknown words may name the furnaces, which must then not be added up."""
    table, roles = mapping.table, mapping.roles
    quantities = {c.meaning.quantity or mapping.whole.quantity for c in mapping.figures}
    is_named = any((request.role(table.headers[c]) or "?")[0] != "site" for c in roles["furnace"])
    if is_named or mapping.whole.furnace in request.furnaces.exact or quantities <= {*PLANT_WIDE}:
        return
    rows = len(table.body) / 1.5
    columns = (table.columns[c] for c in roles["month"] + roles["year"] + roles["furnace"])
    keys = set(zip(*map(_carried, columns), strict=True))
    for c in roles["word"] + roles["part"] + roles["remark"] if 0 < len(keys) < rows else ():
        if 1 < len(set(table.columns[c])) <= rows and not request.role(header := table.headers[c]):
            if not request.is_absent("furnace"):
                text = message("If {x} names the furnaces, rename it Furnace.", x=quote(header))
                report.lacks(text, "", table.place(table.head[-1], c))
            elif c not in roles["part"]:
                roles["word" if c in roles["word"] else "remark"].remove(c)
                roles["part"].append(c)
            return


def _tell(mapping: TableMapping, request: Request, report: Report) -> None:
    """Say which columns were used and which left out, and object to figures without a header."""
    table, roles, understood = mapping.table, mapping.roles, report.understood
    used = {c: role for role in _USES for c in roles[role]}
    used = {c: x for c, x in used.items() if x != "site" or len({*table.columns[c]}) > 1}
    used |= {
        c.number: c.meaning.quantity or mapping.whole.quantity or "label" for c in mapping.figures
    }
    times, figures = Counter(used.values()), {c.number for c in mapping.figures}
    for c, header in enumerate(table.headers):
        if header and c in used:
            is_open = c in figures and used[c] == "label"
            use = message("figures") if is_open else _USES.get(used[c]) or name_of(used[c])
            understood.used.append((header, use))
            understood.columns |= {used[c]: header} if times[used[c]] == 1 else {}
        elif header:
            understood.left_out.append(header)
        values = [] if c in figures or c in roles["month"] else [*dict.fromkeys(table.columns[c])]
        if header and 1 < len(values) <= min(FEW, len(table.body) - 1):
            understood.choices.setdefault(header, [*map(label, values)])
    unused: defaultdict[str, list[str]] = defaultdict(list)
    for c in sorted(roles["remark"]) if mapping.figures else ():
        line = next((line for line in table.body if is_number(line.cells[c])), None)
        if line and (table.headers[c] or c < min(table.keys.values())):
            name = quote(table.headers[c]) if table.headers[c] else table.letters(c)
            unused[_why_unused(table.headers[c], request)].append(name)
        elif line:
            text = message(
                "This figure has no header. Name its column or delete it. In a CSV file, a number "
                "with a comma needs quotation marks."
            )
            report.problem(text, table.place(line, c))
    for reason, names in unused.items():
        report.leave_out(name_columns(names), reason, table.sheet.name)


def _why_unused(header: str, request: Request) -> str:
    """With the likeliest role of a column, by a word in its header or else by its unit."""
    said, wanted = parse_header(header), request.quantities
    fitting = (q for q in wanted if said.unit and said.unit.kind and fits(said.unit, q))
    likely = said.quantity if said.quantity in wanted else next(fitting, None)
    if is_aside(header) or said.kind == "other" or role_of(header) or not (likely or said.rest):
        return message("Such figures are not needed.")
    if likely and (said.quantity in (None, likely)):
        return message("It may hold the {quantity}. If so, choose it.", quantity=name_of(likely))
    return message("The header names nothing that is needed.")
