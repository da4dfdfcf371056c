"""What each column of a table holds: which quantity, for which furnace, in which unit."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from glpea_core.files.formats.cells import label
from glpea_core.files.parsers.headers import (
    Header,
    is_aside,
    name_of,
    parse_header,
    quantities_in,
    split_unit,
)
from glpea_core.files.parsers.months import Start
from glpea_core.files.parsers.names import Names
from glpea_core.files.parsers.numbers import is_blank, is_number
from glpea_core.files.parsers.units import Unit, fits, parse_unit, units_in, usual_unit
from glpea_core.files.report import Place, Report, quote, some
from glpea_core.files.stages.tables import Table

PLANT_WIDE = ("days", "demand", "penalty", "power_price", "power_limit")
"""The quantities that belong to no furnace."""


@dataclass(frozen=True)
class Request:
    """What a reader is after."""

    quantities: Collection[str]
    start: Start
    default: str | None = None
    """The quantity of a table that names none."""
    furnaces: Names = field(default_factory=Names)
    """Those known already. Their names are never mistaken for other words."""


@dataclass
class Column:
    index: int
    place: Place
    labels: list[str]
    quantity: str | None = None
    furnace: str | None = None
    unit: Unit | None = None
    doubt: str = ""


def find_columns(table: Table, request: Request, report: Report) -> list[Column]:
    """The columns that hold a wanted quantity. The others get a note."""
    columns = list(_labelled(table))
    rests = Counter(parse_header(text).rest for column in columns for text in column.labels)
    named: set[str] = set()
    understood = [c for c in columns if _interpret(c, table, request, rests, named)]
    subject = _subject(table, request)
    if subject == "maintenance" and all(column.quantity != subject for column in understood):
        for column in understood:
            column.quantity = None if column.quantity == "days" else column.quantity
    # Beside a column that is headed "Output", one headed "Power" is no furnace's output.
    has_own = any(c.quantity == subject and c.furnace is None for c in understood)
    for column in understood:
        if column.quantity is None and (not has_own or column.furnace in named):
            column.quantity = subject
    wanted = [column for column in understood if column.quantity in request.quantities]
    taken = {column.index for column in wanted}
    if wanted and (skipped := [quote(" ".join(c.labels)) for c in columns if c.index not in taken]):
        report.note(f"skipped the figures under {some(skipped, 10)}.", table.sheet.name)
    for c in columns:
        if c.index in taken:
            report.understood.used.append((" ".join(c.labels), name_of(str(c.quantity))))
        else:
            report.understood.left_out.append(" ".join(c.labels))
    if wanted:
        _report_unlabelled(table, {column.index for column in columns}, report)
    return wanted


def _labelled(table: Table) -> Iterator[Column]:
    """Each column with the texts of its header. A group's name reaches to the next group."""
    groups = [""] * len(table.head)
    for index in range(len(table.head[0].cells)):
        top, *below = (label(line.cells[index]) for line in table.head)
        texts = [top, *("" if is_blank(text) else text for text in below)]  # A dash: no unit.
        if index in table.keys.values() or not any(texts):
            continue
        groups = [text or group for text, group in zip(texts, groups, strict=True)]
        lowest = max(n for n, text in enumerate(texts) if n == 0 or (text and not _unit(text)))
        labels = [g for g in groups[:lowest] if not _unit(g)] + texts
        labels = list(dict.fromkeys(filter(None, labels)))
        yield Column(index, table.place(table.head[lowest], index), labels)


def _unit(text: str) -> Unit | None:
    """The unit, if a header is nothing else. Furnaces may be named A, G or 1000."""
    return (
        parse_unit(text)
        if text in ("t", "h", "d") or not re.fullmatch(r"[A-Za-z]|\d+", text)
        else None
    )


def _interpret(
    column: Column, table: Table, request: Request, rests: Counter[str], named: set[str]
) -> bool:
    """Fill in what the column's header says. False if the header is not understood."""
    is_wide = "furnace" not in table.keys
    for text in column.labels:
        header = parse_header(text)
        name, unit = (text, None) if text in request.furnaces.exact else split_unit(text)
        if is_wide and name in request.furnaces.exact and not _taken(name, column, named):
            column.furnace, column.unit = name, unit or column.unit
            named.add(name)
        elif header.quantity and (
            not header.rest or (is_wide and _is_furnace(header, request, rests))
        ):
            column.quantity, column.doubt = header.quantity, header.doubt
            column.furnace = _as_typed(header.rest, text) or column.furnace
            column.unit = header.unit or column.unit
        elif (
            not header.rest and not is_aside(text) and (not is_wide or len(text) > 1 or _unit(text))
        ):
            column.unit, column.doubt = header.unit or column.unit, header.doubt or column.doubt
        elif is_wide and not is_aside(text) and not header.quantity:
            column.furnace, column.unit = name, unit or column.unit
        else:
            return False
    return True


def _taken(name: str, column: Column, named: set[str]) -> bool:
    """After a furnace named `Total`, a second `Total (t)` is the total."""
    is_word = is_aside(name) or parse_header(name).quantity is not None
    return name in named and is_word and len(column.labels) == 1


def _is_furnace(header: Header, request: Request, rests: Counter[str]) -> bool:
    """`#1` in `#1 output` is a furnace. `cost` in `Output cost` is not, nor is `2024`."""
    if request.furnaces.find(header.rest) or re.search(
        r"#|furnace|炉|^[a-z]? ?\d{1,3}$", header.rest
    ):
        return True
    return rests[header.rest] > 1 and not re.search(
        r"cumul|ytd|last|previous|target|累计|同[期比]|\d{4}", header.rest
    )


def _as_typed(words: str, text: str) -> str:
    found = re.search(
        r"(?<![a-z])" + r"[\W_]*".join(map(re.escape, words.split())) + "(?![a-z])", text, re.I
    )
    return found[0] if found else words


def _subject(table: Table, request: Request) -> str | None:
    """The quantity that the table's title or sheet names."""
    for text in (*reversed(table.titles), table.sheet.name):
        if (header := parse_header(text)).quantity and not header.rest:
            return header.quantity
    for text in (table.sheet.name, *table.titles):
        if len(found := quantities_in(text)) == 1:
            return found.pop()
    return request.default


def _report_unlabelled(table: Table, labelled: set[int], report: Report) -> None:
    for index in range(len(table.head[0].cells)):
        if index not in labelled and index not in table.keys.values():
            line = next((line for line in table.body if is_number(line.cells[index])), None)
            if line and index < min(table.keys.values()):
                report.note("skipped this column, which has no header.", table.place(line, index))
            elif line:
                report.problem(
                    "this figure has no header. Name its column or delete it. In a CSV file, "
                    "a number with a comma needs quotation marks.",
                    table.place(line, index),
                )


def unit_size(column: Column, quantity: str, captions: list[str], report: Report) -> float:
    """What to multiply a column by. Its own unit comes before one in a title or a footnote."""
    usual = usual_unit(quantity)
    advice = f"Give {name_of(quantity)} in {usual}, and say so in the header."
    stated = [unit for text in captions for unit in units_in(text)]
    if column.unit:
        units = [column.unit]
    else:
        units = [unit for unit in stated if fits(unit, quantity) and (unit.kind or usual == "t")]
        units = units or [unit for unit in stated if "other" in unit.kind]
    if column.doubt:
        report.problem(f"{quote(column.doubt)} is not a known unit. {advice}", column.place)
    elif len({unit.size for unit in units}) > 1:
        texts = some(unit.text for unit in units)
        report.problem(f"the titles name several units: {texts}. {advice}", column.place)
    elif units and not fits(units[0], quantity):
        report.problem(f"{quote(units[0].text)} cannot be converted. {advice}", column.place)
    elif units and units[0].size != 1:
        text = f"{name_of(quantity)} was converted from {units[0].text} to {usual}."
        report.note(text, column.place.sheet)
        return units[0].size
    return 1.0
