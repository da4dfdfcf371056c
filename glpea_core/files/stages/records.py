"""The reading layer: any layout of tables becomes figures by quantity, month and furnace."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from glpea_core.files import limits
from glpea_core.files.formats.cells import Sheet, Unusable, Value, label
from glpea_core.files.parsers.headers import is_aside, is_total, key_role, name_of, quantities_in
from glpea_core.files.parsers.months import Months, looks_like_month, month_name
from glpea_core.files.parsers.numbers import Numerals, is_number
from glpea_core.files.parsers.units import fold, parse_unit
from glpea_core.files.parsers.words import parse_word
from glpea_core.files.report import Place, Report, quote, some
from glpea_core.files.stages.mapping import PLANT_WIDE, Column, Request, find_columns, unit_size
from glpea_core.files.stages.tables import Line, Table, find_tables
from glpea_core.model.checks import LARGEST
from glpea_core.model.fields import FIELDS

_YEAR = re.compile(r"(?<![\d.:/-])(?:19|20|21)\d\d(?![\d:/-]|\.\d)")


class Figure(NamedTuple):
    quantity: str
    month: int | None
    furnace: str | None
    value: float
    """In tonnes and days. NaN if the cell is blank, and infinite if it was reported as unusable."""
    place: Place

    def __str__(self) -> str:
        furnace = f" of furnace {self.furnace}" if self.furnace else ""
        month = f" in {month_name(self.month)}" if self.month else ""
        return f"{name_of(self.quantity)}{furnace}{month}"


Key = tuple[int | None, str | None]
Grid = dict[Key, Figure]


def read_figures(sheets: Iterable[Sheet], request: Request, report: Report) -> list[Figure]:
    figures: list[Figure] = []
    for sheet in sheets:
        for role, given in report.columns.items():
            header, unit = (given, "") if given is None or isinstance(given, str) else given
            for row in sheet.rows[:50] if header else ():
                row[:] = [f"{role} ({unit})" if cell == header else cell for cell in row]
        before = len(figures), len(report.problems)
        for table in find_tables(sheet, request.furnaces.exact):
            if columns := find_columns(table, request, report):
                figures += _figures(table, columns, request, report)
        if before == (len(figures), len(report.problems)) and sheet.name and _first_row(sheet):
            report.note("skipped, because it has no table of the figures needed.", sheet.name)
    furnaces, months = {each.furnace for each in figures}, {each.month for each in figures}
    limits.check(len(furnaces - {None}), limits.FURNACES, "furnaces", "Split it by plant.")
    limits.check(len(months - {None}), limits.MONTHS, "months", "Keep the recent years.")
    return figures


def _first_row(sheet: Sheet) -> list[str]:
    """The texts of the fullest row near the top: probably the header."""
    rows = ([label(cell) for cell in row if cell is not None] for row in sheet.rows[:50])
    return max(rows, key=len, default=[])


def headers_seen(sheets: Iterable[Sheet]) -> str:
    """A sentence to help with a column that was not found."""
    seen = [
        f"{f'Sheet {sheet.name}' if sheet.name else 'The file'} has {some(map(quote, row), 8)}."
        for sheet in sheets
        if (row := _first_row(sheet))
    ]
    return " ".join(seen[:3])


def by_quantity(figures: Iterable[Figure], report: Report) -> defaultdict[str, Grid]:
    """One figure for each quantity, month and furnace. A repeat must agree with the first."""
    grids: defaultdict[str, Grid] = defaultdict(dict)
    repeats = []
    for figure in figures:
        grid, key = grids[figure.quantity], (figure.month, figure.furnace)
        first = grid.setdefault(key, figure)
        if first is figure or not math.isfinite(figure.value):
            continue
        if math.isnan(first.value):
            grid[key] = figure
        elif math.isfinite(first.value) and not math.isclose(first.value, figure.value):
            report.problem(
                f"the {figure} is {figure.value:,.10g} here, but {first.value:,.10g} in "
                f"{first.place}. Remove the duplicate, or add the two up in one row.",
                figure.place,
            )
        elif None not in key:
            repeats.append(figure.place)
    if repeats:
        report.note(f"duplicates of earlier figures were counted once: {some(repeats)}.")
    return grids


def _figures(
    table: Table, columns: list[Column], request: Request, report: Report
) -> Iterator[Figure]:
    lines, footnotes = _data_lines(table, columns, request, report)
    captions = [table.sheet.name, *table.titles, *footnotes, *_unit_column(table, lines, report)]
    keys = _row_keys(table, lines, request, report)
    cells = [[line.cells[column.index] for line in lines] for column in columns]
    numerals = Numerals(cells, table.sheet.delimiter)
    owner = _owner(table, columns, request)
    for column, values in zip(columns, cells, strict=True):
        quantity = str(column.quantity)
        size = unit_size(column, quantity, captions, report)
        fixed = column.furnace or (None if quantity in PLANT_WIDE else owner)
        numbers = numerals.read(values, quantity, size)
        if quantity == "can_stop":
            words = (math.nan if v is None else parse_word(v, FIELDS[quantity]) for v in values)
            numbers = [w if isinstance(w, Unusable) else float(w) for w in words]
        for line, key, number in zip(lines, keys, numbers, strict=True):
            place = table.place(line, column.index)
            value = _checked(number, size, place, report)
            if key:
                yield Figure(quantity, key[0], fixed or key[1], value, place)
    if numerals.assumed:
        text = numerals.assumed[0]
        meaning = text.replace(",", "") if "," in text else "a number with decimals"
        report.note(f"{quote(text)} and its like were read as {meaning}.", table.sheet.name)


def _checked(number: float | Unusable, size: float, place: Place, report: Report) -> float:
    if isinstance(number, Unusable):
        report.problem(f"a number is needed, but this is {number}. {number.remedy}", place)
    elif number < 0:
        report.problem(f"{number:g} is negative. Enter 0 or more.", place)
    elif number * size > LARGEST:
        report.problem(f"{number:g} is too large. Check the figure and its unit.", place)
    else:
        return number if size == 1 else float(f"{number * size:.15g}")
    return math.inf


def _data_lines(
    table: Table, columns: list[Column], request: Request, report: Report
) -> tuple[list[Line], list[str]]:
    """The rows of figures, and the texts of the footnotes among them. Totals are left out."""
    lines: list[Line] = []
    footnotes, skipped = [], defaultdict(list)
    month, furnace = table.keys.get("month"), table.keys.get("furnace")
    for line in table.body:
        has_month = month is not None and looks_like_month(line.cells[month])
        name = "" if furnace is None else label(line.cells[furnace])
        is_known = name in request.furnaces.exact
        if has_month:
            is_sum = not is_known and is_total(name)
        else:
            labels = line.cells[: max(table.keys.values()) + 1]
            is_sum = not (is_known and month is None) and any(is_total(label(c)) for c in labels)
        if is_sum or (line is table.body[-1] and _is_bare_sum(line, lines, table, columns)):
            skipped["totals"].append(line)
        elif has_month or is_known or any(_is_figure(line.cells[c.index]) for c in columns):
            lines.append(line)
        else:
            skipped["text"].append(line)
            footnotes += line.texts
    for what, found in skipped.items():
        cells = some(table.place(line, min(table.keys.values())).cell for line in found)
        report.note(f"skipped the {what} at {cells}.", table.sheet.name)
    return lines, footnotes


def _is_figure(value: Value) -> bool:
    return isinstance(value, Unusable) or is_number(value)


def _is_bare_sum(line: Line, above: list[Line], table: Table, columns: list[Column]) -> bool:
    """Whether a row without a label holds the sum of a column."""
    if any(line.cells[c] is not None for c in table.keys.values()):
        return False
    for column in columns:
        cells = [each.cells[column.index] for each in (line, *above)]
        numbers = Numerals([cells], table.sheet.delimiter).read(cells, "", 1)
        total, *parts = (n if isinstance(n, float) and n > 0 else 0.0 for n in numbers)
        if total and len(parts) > 1 and math.isclose(total, sum(parts), rel_tol=1e-3):
            return True
    return False


def _unit_column(table: Table, lines: list[Line], report: Report) -> list[str]:
    """The unit in a column headed `Unit`, where that is not the column of furnaces."""
    found: list[str] = []
    for index, cell in enumerate(table.head[-1].cells):
        if re.fullmatch(r"units?( of measure)?|uom|(计量)?单位", fold(label(cell))):
            cells = {label(line.cells[index]): line for line in reversed(lines)}
            units = {text: line for text, line in cells.items() if parse_unit(text)}
            if index not in table.keys.values():
                found += units
    return found


def _owner(table: Table, columns: list[Column], request: Request) -> str | None:
    """The furnace of a table that names none: that of its title or its sheet."""
    if "furnace" in table.keys or any(column.furnace for column in columns):
        return None
    for title in reversed(table.titles):
        if len(title) < 20 and re.search(r"#|furnace|炉", fold(title)) and not quantities_in(title):
            return title
    name = table.sheet.name
    is_general = re.fullmatch(
        r"(sheet|tabelle|工作表)? ?\d*|data|history|数据", fold(name)
    ) and not (name.isdecimal() and not _YEAR.match(name))
    if name in request.furnaces.exact:
        return name
    return None if is_general or is_aside(name) or key_role(name) or quantities_in(name) else name


def _row_keys(
    table: Table, lines: list[Line], request: Request, report: Report
) -> list[Key | None]:
    """The month and furnace of each row, or None where they were reported as unreadable."""
    cells = {role: _filled_down(table, lines, role, report) for role in table.keys}
    absent: list[Value] = [None] * len(lines)
    months = Months(cells.get("month", ()), request.start, _year_of(table, request))
    keys: list[Key | None] = []
    for line, when, year, who in zip(
        lines, *(cells.get(role, absent) for role in ("month", "year", "furnace")), strict=True
    ):
        found: dict[str, int | str | Unusable | None] = {"month": None, "furnace": None}
        if "month" in cells:
            found["month"] = _month(months, when, year, "year" in cells)
        if "furnace" in cells:
            found["furnace"] = who if isinstance(who, Unusable) else label(who) or _EMPTY
        faults = {role: each for role, each in found.items() if isinstance(each, Unusable)}
        for role, fault in faults.items():
            text = f"a {role} is needed, but this is {fault}. {fault.remedy}"
            report.problem(text, table.place(line, table.keys[role]))
        keys.append(None if faults else (found["month"], found["furnace"]))  # type: ignore[arg-type]
    for note in months.notes:
        report.understood.undated |= "1 was taken to be" in note or "to start from" in note
        report.note(note)
    return keys


_EMPTY = Unusable("empty", "Fill it in, or delete the row.")


def _month(months: Months, when: Value, year: Value, has_years: bool) -> int | Unusable:
    if when is None:
        return _EMPTY
    found = _YEAR.search(fold(label(year))) if has_years else None
    if has_years and not found and len(label(when)) < 4:
        return Unusable(f"{quote(when)} of year {quote(year or '')}", "Write the year like 2024.")
    return months.read(when, int(found[0]) if found else None)


def _filled_down(table: Table, lines: list[Line], role: str, report: Report) -> list[Value]:
    """A key column. With two keys, people write the outer one once for each group of rows."""
    cells = [line.cells[table.keys[role]] for line in lines]
    others = [column for other, column in table.keys.items() if other not in (role, "year")]
    for n, line in enumerate(lines):
        if n and cells[n] is None and any(line.cells[c] is not None for c in others):
            cells[n] = cells[n - 1]
            report.note(f"an empty {role} was taken to be the one before it.", table.sheet.name)
    return cells


def _year_of(table: Table, request: Request) -> int | None:
    """The year of months that have none: the sheet's, or else the title's if no start is given."""
    titles = [] if request.start.given else table.titles
    for texts in ([table.sheet.name], titles):
        if len(years := {year for text in texts for year in _YEAR.findall(fold(text))}) == 1:
            return int(years.pop())
    return None
