"""What passes between a reader and its user: a mapping of columns, questions, and a summary."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.fields import FIELDS
from glpea_core.model.formatting import either

Columns = Mapping[str, str | Sequence[str] | None]
"""For each role its header, or its header and unit, or None if the file has no such column."""
Answers = Mapping[str, str]
"""For the key of each `Question`, one of its options. Neither depends on the language."""
RowFilter = Mapping[str, str | Sequence[str]]
"""For a header, the value or values of the rows to read."""

KEYS = (
    *("dates", "excel", "stamps", "ends", "fiscal", "year", "month", "point", "comma", "mil"),
    *("figures", "filter", "repeats", "values", "repeated", "running", "fall", "rate", "sum"),
    *("last", "zeros"),
)
"""Of the questions that are not named after a column."""

_AXES: dict[str, str] = {"month": message("Month"), "furnace": message("Furnace")}
_FACTOR, _SITE = {"factor": FIELDS["factors"].label}, {"site": message("Site")}
_PLANT = {name: FIELDS[name].label for name in ("capacity", "demand", "penalty", "maintenance")}
ROLES: dict[str, Mapping[str, str]] = {
    "history": _AXES | {"production": message("Production"), "co2": "CO2"} | _FACTOR | _SITE,
    "plant": _AXES | _PLANT | _FACTOR,
    "plan": _AXES | {"production": message("Planned output")} | _SITE,
    "actual": _AXES | {"production": message("Actual output")} | _SITE,
}
"""The columns that each kind of file is asked for, with their labels."""

COLUMNS_HELP = (
    "which column holds what, if the headers do not say, with any unit after a colon: "
    '"month=PER,furnace=EQUIP_ID,production=QTY_OUT,co2=GHG_S1:kg"'
)
ANSWERS_HELP = 'answers to what the reader asks about a file, such as "dates=dmy"'
ROWS_HELP = 'read only the rows with these values, such as "Status=Posted|Final,Site=North"'


class MappingNeeded(InputError):
    """`columns` can say which column is meant. `missing` has the problems without remedies."""

    def __init__(self, problems: str | Iterable[str], missing: Iterable[str] = ()) -> None:
        super().__init__(problems)
        self.missing = list(missing)


class Question(InputError):
    """The file can be read in several ways. Read it again with `answers={key: option}`.

    `options` has the likeliest answer first, each with a label that says what it would give.
    """

    def __init__(self, key: str, text: str, options: Mapping[str, str]) -> None:
        self.key, self.text, self.options = key, text, dict(options)
        ways = [message("{way} ({label})", way=f"{key}={x}", label=y) for x, y in options.items()]
        said = {"question": text, "ways": either(ways)}
        super().__init__(message("{question} Answer with answers= or --answers: {ways}.", **said))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Question, (self.key, self.text, self.options)


class Omission(NamedTuple):
    what: str
    """Such as `rows 2 and 12`, or `the column "Power"`."""
    reason: str
    sheet: str = ""


@dataclass
class Understood:
    """What a reader made of a file. It is filled in as far as the reading gets."""

    columns: dict[str, str] = field(default_factory=dict)
    """The header of each role that one column holds alone."""
    used: list[tuple[str, str]] = field(default_factory=list)
    """Headers, each with what it was taken for."""
    left_out: list[str] = field(default_factory=list)
    """The other headers."""
    omissions: list[Omission] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    """The notes that are neither omissions nor warnings."""
    answered: dict[str, tuple[str, str]] = field(default_factory=dict)
    """By its key, each question that `answers` settled, and the label of the answer."""
    choices: dict[str, list[str]] = field(default_factory=dict)
    """The values of each column that has few: what a `RowFilter` can choose from."""
    totals: dict[int, dict[str, float]] = field(default_factory=dict)
    """By year, then by a label such as `Production (t)`."""
    series: dict[str, dict[str, dict[str, float]]] = field(default_factory=dict)
    """By such a label, then by furnace, then by a month such as `2024-01`."""
    undated: bool = False
    """Whether months had no year, so that `start` decided it."""


def key_of(header: str) -> str:
    """The key of a question about a column: `movement_type` for `Movement type`."""
    return re.sub(r"\W+", "_", str(header).casefold()).strip("_")


def unit_choices(role: str) -> tuple[str, ...]:
    """The units to offer for a role, the usual one first. `columns` takes others too."""
    return {
        **dict.fromkeys(("production", "co2", "demand"), ("t", "kg", "kt", "10,000 t", "lb")),
        "capacity": ("t/month", "t/year", "kt/year"),
        "maintenance": ("days", "hours"),
        "factor": ("t/t", "kg/t"),
    }.get(role, ())


def parse_answers(text: str) -> dict[str, str]:
    """`dates=dmy,repeats=add`. A value may hold commas."""
    pairs: dict[str, str] = {}
    for part in re.split(r",(?=[^,=]+=)", text) if text.strip() else ():
        key, equals, value = map(str.strip, part.partition("="))
        if not (key and equals) or key.lower() in pairs:
            fault = message("'{text}' must be written name=value, and each name once.", text=part)
            raise InputError(fault)
        pairs[key.lower()] = value
    return pairs


def parse_rows(text: str) -> dict[str, list[str]]:
    """`Status=Posted|Final,Site=North`."""
    return {header: values.split("|") for header, values in parse_answers(text).items()}


def parse_columns(text: str) -> dict[str, str | tuple[str, str] | None]:
    """`month=PER,co2=GHG_S1:kg,factor=`. A header that holds a colon needs another at its end."""
    columns: dict[str, str | tuple[str, str] | None] = {}
    for role, value in parse_answers(text).items():
        header, colon, unit = map(str.strip, value.rpartition(":"))
        columns[role] = (header, unit) if colon and unit else (header if colon else value) or None
    return columns
