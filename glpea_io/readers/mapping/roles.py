"""The columns of words, known by their headers or else by what they hold."""

import re
from collections import defaultdict
from functools import partial
from itertools import product

from glpea_core.messages import message
from glpea_io.readers.diagnostics import Report, quote
from glpea_io.readers.formats.cells import Unusable, Value, label
from glpea_io.readers.mapping.meanings import names_a_part
from glpea_io.readers.parsers.headers import Header, is_posting_date, parse_header, role_of
from glpea_io.readers.parsers.months import (
    is_calendar_month,
    is_plain_month,
    looks_like_month,
    readings,
)
from glpea_io.readers.parsers.names import looks_like_furnace
from glpea_io.readers.parsers.numbers import is_blank, is_number
from glpea_io.readers.parsers.units import fold, lone_unit
from glpea_io.readers.parsers.words import is_draft, is_stop
from glpea_io.readers.request import Request
from glpea_io.readers.tables import SEARCHED, Table, months_across

Roles = defaultdict[str, list[int]]
"""The columns of each role, beside `month`, `end`, `year`, `day`, `furnace`, `site` and `unit`:

label    says what the figures of a row are: a quantity or, where months run across, a furnace
version  says whether they are actual or planned, or which issue of them
part     tells rows apart that are known to add up, as a grade or a shift does
source   does so for CO2 alone
word     holds words that are not known
remark   holds notes, numbers of documents, or figures that are not wanted
free     none of these: figures, perhaps
"""


def is_figure(value: Value) -> bool:
    return isinstance(value, Unusable) or is_number(value) or is_stop(value)


def runs_down(table: Table) -> bool:
    """Whether the column headed Month holds months, and not furnaces such as P1 or Mars."""
    if "month" not in table.keys:
        return False
    cells = table.columns[table.keys["month"]][:SEARCHED]
    header = table.head[-1].cells[table.keys["month"] + 1 :]
    months = {x for x in cells if looks_like_month(x)}
    if any(r.year for x in months for r in readings(x).values()):
        return True
    are_names = 2 * len(months) <= len(set(cells)) or all(label(x)[:1] == "P" for x in months)
    are_names &= not any(is_number(x) or is_plain_month(x) for x in months)
    return bool(months) and not months_across(
        header, looks_like_month if are_names else is_plain_month
    )


def months_in_header(table: Table) -> dict[int, Value]:
    """If months, or the days of one, run across the table: that of each column."""
    left = min(table.keys.values()) + 1
    if runs_down(table):
        heads = [label(cell) for cell in table.head[-1].cells]
        is_daily = "furnace" in table.keys and {str(day) for day in range(1, 29)} <= {*heads}
        return {
            c: table.head[-1].cells[c] for c, x in enumerate(heads) if x.isdecimal() and is_daily
        }
    for is_month in (is_calendar_month, looks_like_month):
        for line in reversed(table.head):
            if months_across(line.cells[left:], is_month):
                pairs = ((c, x) for c, own in enumerate(table.labels) for x in own if c >= left)
                return {c: x for c, x in pairs if is_month(x) and x in line.cells}
    return {}


def find_roles(table: Table, months: dict[int, Value], request: Request) -> Roles:
    is_across = bool(months) and not runs_down(table)
    # A column can name quantities only if the headers leave them open.
    is_open = is_across or not any(
        (h := parse_header(text)).quantity in request.quantities and not h.rest
        for text in table.headers
    )
    ranked = []
    for c in range(len(table.headers)):
        role, rank = (
            ("free", 0) if c in months else _role(table, c, is_open and not request.given, request)
        )
        ranked.append((c not in table.keys.values(), rank, c, role))
    roles: Roles = defaultdict(list)
    for is_second, _, c, role in sorted(ranked):
        if role in ("month", "due", "end") and is_second:
            has_days = roles["month"] and any(
                r.day for r in readings(table.columns[roles["month"][0]][0]).values()
            )
            is_end = (
                role == "end"
                and has_days
                and any(map(looks_like_month, table.columns[c][:SEARCHED]))
                and not roles["end"]
            )
            role = "end" if is_end else "day" if role == "month" and not roles["day"] else "word"
        elif role == "furnace" and roles["furnace"]:
            is_site = (request.role(table.headers[roles["furnace"][0]]) or "?")[0] == "site"
            roles["site"] += roles.pop("furnace") if is_site else []
            role = role if is_site else "word"
        roles[role].append(c)
    roles["free"].sort()
    if "month" in table.keys and role_of(table.headers[table.keys["month"]]) == "due":
        # Each row of an order book is an order, whatever its number is called.
        own = [c for c in roles["word"] if 2 * len({*table.columns[c]}) > len(table.body)]
        roles["part"] += own
        roles["word"] = [c for c in roles["word"] if c not in own]
    if is_across:
        roles["label"] = sorted(roles["label"] + roles.pop("furnace", []) + roles.pop("month", []))
    return roles


def settle_month(table: Table, roles: Roles, request: Request, report: Report) -> None:
    """A ledger has the day of posting and the period. Where they differ, the period counts."""
    if not roles["month"] or request.is_plant or "month" in request.columns:
        return
    key, headers = roles["month"][0], table.headers
    body = [row.cells for row in table.body[:500] if looks_like_month(row.cells[key])]
    dates = [[[*readings(row[key]).values()] for row in body]]
    for role, c in [(x, c) for x in ("day", "word", "free") for c in roles[x]]:
        is_named, cells = role_of(headers[c]) == "month", [row[c] for row in body]
        is_dated = (
            sum(map(looks_like_month if is_named else is_calendar_month, cells)) > len(body) / 2
        )
        if not is_dated or is_posting_date(headers[c]):
            continue
        dates[1:] = [[[*readings(x).values()] for x in cells]]
        own, other = ({r.day for each in column for r in each} - {None} for column in dates)
        rows = (product(*pair) for pair in zip(*dates, strict=True) if all(pair))
        lags = [{(a.month - b.month) % 12 for a, b in row} for row in rows]
        if not own or all(0 in x for x in lags) or not all(x & {0, 1, 2, 11} for x in lags):
            continue
        order = (c, key) if len(other) < len(own) or is_posting_date(headers[key]) else (key, c)
        ways = {headers[n] or table.letters(n): n for n in order}
        text = message("Two columns name different months. Which says when it was made?")
        ask = partial(report.ask, "month", text, {x: quote(x) for x in ways})
        is_plain = is_named and (not other or is_posting_date(headers[key]))
        if is_plain or ways[ask(table.place(table.head[-1], c))] == c:
            roles[role].remove(c)
            roles["month"], roles["day"] = [c], [key, *roles["day"]]
        return


def _role(table: Table, c: int, is_open: bool, request: Request) -> tuple[str, int]:
    header = table.headers[c]
    texts = [header, *map(label, reversed(table.labels[c]))]
    role, rank = next(filter(None, map(request.role, texts)), ("free", 99))
    key = next((name for name, column in table.keys.items() if column == c), None)
    sample = [x for x in dict.fromkeys(table.columns[c][:5000]) if not is_blank(x)]
    has_figures = any(map(is_figure, sample))
    if rank < 0 or (key and key != "furnace"):
        return key or role, rank
    if any(fold(text) in request.given for text in texts) or not sample:
        return key or "free", rank
    if (
        not key
        and has_figures
        and (len(texts) > 2 or any(t in request.furnaces.exact for t in texts))
    ):
        return "free", rank  # A furnace may bear any name, and under a group `Line` heads figures.
    if fold(header) == "order" and any(
        x and parse_header(x)._replace(unit=None) == Header() for x in table.headers
    ):
        return "part", rank  # Its number, beside a column of bare tonnes.
    if not header and not key and table.columns[c].count(None) > 0.8 * len(table.body):
        return "remark", rank
    words = [label(x) for x in sample[:200]]
    units = [x for x in words if lone_unit(x) and x not in request.furnaces.exact]
    if role in ("free", "furnace", "unit") and not has_figures and len(units) > len(words) / 2:
        return "unit", rank
    said = [each for each in map(parse_header, words) if not each.rest]
    if role == "product":  # Grades have numbers. Other products may be by-products.
        role = "part" if request.is_plant or all(re.search(r"\d", x) for x in words) else "word"
    if key:
        return (role if role in ("part", "word", "source", "version") else key), rank
    own = parse_header(header)
    named = [x for x in words if request.furnaces.find(x) or looks_like_furnace(x)]
    is_measure = own.quantity or re.search(r"measure|uom|计量", fold(header))
    if role == "unit" and not units and (has_figures or named or not is_measure):
        role = "free"  # A business unit, or a furnace.
    if role != "free" or has_figures or (own.quantity and not own.rest):
        return role, rank
    keys = set(zip(*(table.columns[k] for k in table.keys.values()), strict=True))
    is_list = len(keys) < len(table.body) or len(said) == len(words) or not runs_down(table)
    if is_open and is_list and any(each.quantity in request.quantities for each in said):
        return "label", rank
    if any((each.kind or each.cumulative) and not each.quantity for each in said):
        return "version", rank
    if any(map(is_draft, words)):
        return "version", rank
    if len(named) > len(words) / 2 and not request.is_absent("furnace"):
        return "furnace", rank
    return "part" if all(map(names_a_part, words)) else "word", rank
