"""What headers, the labels of rows and titles say of the figures that they cover."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from glpea_io.readers.formats.cells import Value, label
from glpea_io.readers.parsers.headers import (
    is_aside,
    kind_in,
    parse_header,
    quantities_in,
    role_of,
    split_unit,
)
from glpea_io.readers.parsers.months import Year, is_plain_month, split_year
from glpea_io.readers.parsers.names import looks_like_furnace
from glpea_io.readers.parsers.units import Unit, fits, fold, lone_unit
from glpea_io.readers.request import KEYS, Request
from glpea_io.readers.tables import Table


class Meaning(NamedTuple):
    quantity: str | None = None
    furnace: str | None = None
    month: Value = None
    year: Year | None = None
    unit: Unit | None = None
    unknown_unit: str = ""
    kind: str = ""
    cumulative: str = ""
    part: str = ""
    """Such as a shift, a grade or a day of the month."""
    mark: str = ""
    """A word over its month, or a heading above its row, that is not understood."""

    def over(self, other: "Meaning") -> "Meaning":
        """This meaning, with the other's where it says nothing."""
        merged: list[Any] = [mine or theirs for mine, theirs in zip(self, other, strict=True)]
        return Meaning(*merged)


Meanings = list[Meaning | None]
"""None for labels that are not understood."""


def of_labels(
    sets: Sequence[Iterable[Value]], request: Request, names: bool, years: bool
) -> Meanings:
    """With `names`, a word that is not known is a furnace. With `years`, a year is no name."""
    texts = [[label(x) for x in labels if x is not None] for labels in sets]
    rests = Counter(parse_header(text).rest for labels in texts for text in labels)
    known, named = request.furnaces, set()

    def is_furnace(words: str) -> bool:
        """`#1` in `#1 output` is a furnace. `cost` in `Output cost` is not, nor is `2024`."""
        is_number = re.fullmatch(r"[a-z]? ?\d{1,3}", words, re.I)
        return bool(known.find(words) or looks_like_furnace(words) or is_number)

    def one(text: str, is_alone: bool) -> Meaning | None:
        name, unit = (text, None) if text in known.exact else split_unit(text)
        # After a furnace named `Total`, a second `Total (t)` is the total.
        is_second = name in named and is_alone and (is_aside(name) or parse_header(name).quantity)
        if names and name in known.exact and not is_second:
            named.add(name)
            return Meaning(furnace=name, unit=unit)
        if not is_alone and not name and unit:  # On a row of units.
            return Meaning(unit=unit)
        year, text = split_year(text) if years else (None, text)
        h = parse_header(text)
        said = Meaning(h.quantity, None, None, year, h.unit, h.unknown_unit, h.kind, h.cumulative)
        if not names and not is_alone and fold(text) in ("total", "合计"):
            return said  # Of the grades, say, under its quantity.
        if h.kind == "other" or (is_aside(text) and not h.quantity and not h.cumulative):
            return None
        if unit and not h.quantity and unit.kind in ("energy", "money") and not is_furnace(name):
            return None
        if not h.quantity and h.kind and h.unit and h.unit.kind == "other":  # % of budget
            return None
        if not h.rest and (h.quantity or not names or len(text) != 1 or lone_unit(text)):
            return said
        if names_a_part(h.rest):
            return said._replace(part=h.rest)
        is_shared = rests[h.rest] > 1 and not re.search(r"\d{4}", h.rest)
        if names and (h.quantity or h.kind or h.cumulative) and (is_furnace(h.rest) or is_shared):
            return said._replace(furnace=_as_typed(h.rest, text))
        return (
            Meaning(furnace=name, unit=unit)
            if names and not h.quantity and not h.cumulative
            else None
        )

    def merged(labels: list[str]) -> Meaning | None:
        found = Meaning()
        for text in labels:
            said = one(text, len(labels) == 1)
            # `Power` under `#1` is something that the furnace has.
            if not said or (
                said.furnace and is_furnace(found.furnace or "") and not is_furnace(said.furnace)
            ):
                return None
            found = said.over(found)
        is_foreign = found.furnace and found.unit and found.unit.kind in ("energy", "money")
        return None if is_foreign and len(labels) > 1 and not found.quantity else found

    return [merged(labels) for labels in texts]


def marked(
    found: Meanings, labels: list[list[Value]], months: list[Value], request: Request
) -> Meanings:
    """Where each month has one column, an unknown word over it is a mark, such as `Outlook`."""
    dated, marks, plain = [], [], list(found)
    for n, own in enumerate(labels):
        if months[n] is not None:
            years = {x: year for x in own if (year := split_year(label(x))[0])}
            said = {x: parse_header(label(x)) for x in own if x not in years}
            words = [x for x, h in said.items() if h.rest or (h.unknown_unit and not h.quantity)]
            words += re.findall(r"[*†]+", label(months[n]))
            dated.append((months[n], *years.values()))
            marks.append(mark := " ".join(map(label, words)))
            (rest,) = of_labels([[x for x in own if x not in words]], request, False, True)
            plain[n] = rest._replace(mark=mark) if rest and mark else found[n]
    return plain if len({*dated}) == len(dated) and len({*marks}) > 1 else found


def names_a_part(text: str) -> bool:
    return bool(re.search(r"(?i)\b(shift|grade)\b|schicht|[白夜早中晚甲乙丙丁]班|牌号", text))


def _as_typed(words: str, text: str) -> str:
    pattern = r"(?<![a-z])" + r"[\W_]*".join(map(re.escape, words.split())) + "(?![a-z])"
    return found[0] if (found := re.search(pattern, text, re.I)) else words


def under(subject: str | None, found: Meanings, request: Request) -> Meanings:
    """The meanings in a table whose title names the quantity `subject`."""
    if subject == "maintenance" and not any(each and each.quantity == subject for each in found):
        found = [m._replace(quantity=None) if m and m.quantity == "days" else m for m in found]
    wholes = [m.quantity for m in found if m and not m.furnace and not m.part]
    plain = set(filter(None, wholes))

    def adds_nothing(m: Meaning) -> bool:
        """Beside `Output`, `Power` is no furnace's output, and `Night shift` is a part of it."""
        is_stranger = m.furnace and not m.quantity and m.furnace not in request.furnaces.exact
        is_bare = not any(m._replace(unit=None, unknown_unit=""))
        if is_bare and m.unit and subject and len(found) > 1 and not fits(m.unit, subject):
            return True
        if is_stranger and subject == "demand" and None in wholes:  # A price beside the tonnes.
            return True
        return bool(is_stranger or is_bare or m.part) and (m.quantity or subject) in plain

    return [None if m is None or adds_nothing(m) else m for m in found]


def of_titles(table: Table, request: Request) -> Meaning:
    name = table.sheet.name
    nearest = [*reversed(table.titles), name]
    plain = (h.quantity for h in map(parse_header, nearest) if not h.rest)
    mentioned = (q[0] for q in map(quantities_in, [name, *table.titles]) if len(q) == 1)
    default = "demand" if "due" in map(role_of, table.headers) else request.default
    pieces = (x for text in nearest for x in (text, *re.split(r"[:：,] ?| [-–] |(?<=月)", text)))
    month = next((x for x in pieces if is_plain_month(x)), None)
    said = [kind_in(text) for text in nearest]
    return Meaning(
        next(filter(None, (*plain, *mentioned)), default),
        _owner(table, request),
        None if request.is_plant else month,
        _year([name]) or (None if request.start.given else _year(table.titles)),
        kind=next((each.kind for each in said if each.kind), ""),
        cumulative=max(each.cumulative for each in said),
    )


def _year(texts: list[str]) -> Year | None:
    """The one year that they name. `2023-2024` is two, unless it is called fiscal."""
    years = {year for text in texts if (year := split_year(text)[0])}
    is_fiscal = re.search(r"/|fy|fiscal|财", fold(" ".join(texts)))
    return years.pop() if len(years) == 1 and (is_fiscal or not min(years).split) else None


def names_a_furnace(text: str, request: Request) -> bool:
    is_like = len(text) < 20 and looks_like_furnace(text) and not quantities_in(text)
    return is_like or text in request.furnaces.exact


def _owner(table: Table, request: Request) -> str | None:
    """The furnace of a table that names none: that of its title or its sheet."""
    name = table.sheet.name
    for text in (*reversed(table.titles), name):
        if names_a_furnace(text, request) and not role_of(text):
            return text
    is_general = re.fullmatch(r"(sheet|tabelle|工作表) ?\d*|data|history|数据", fold(name))
    is_word = is_aside(name) or role_of(name) in KEYS or quantities_in(name) or kind_in(name).kind
    return (
        None if is_general or is_word or not split_year(name)[1] or is_plain_month(name) else name
    )
