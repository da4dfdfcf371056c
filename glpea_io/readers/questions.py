"""What passes between a reader and its user: a mapping of columns, questions, and a summary."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from glpea_core.errors import InputError

Columns = Mapping[str, str | Sequence[str] | None]
"""For each role its header, or its header and unit, or None if the file has no such column."""
Answers = Mapping[str, str]
"""For the key of each `Question`, one of its options."""

_KEYS = {"month": "Month", "furnace": "Furnace"}
ROLES = {
    "history": {**_KEYS, "production": "Production", "co2": "CO2", "factor": "Emission factor"},
    "plant": {
        **_KEYS,
        "capacity": "Capacity",
        "demand": "Demand",
        "penalty": "Penalty",
        "maintenance": "Maintenance",
        "factor": "Emission factor",
    },
    "plan": {**_KEYS, "production": "Planned output"},
    "actual": {**_KEYS, "production": "Actual output"},
}
"""The columns that each kind of file is asked for, with their labels."""

COLUMNS_HELP = (
    "which column holds what, if the headers do not say, with any unit after a colon: "
    '"month=PER,furnace=EQUIP_ID,production=QTY_OUT,co2=GHG_S1:kg"'
)
ANSWERS_HELP = 'answers to what the reader asks about a file, such as "dates=dmy"'


class MappingNeeded(InputError):
    """A column that is needed was not recognised, and `columns` can say which it is."""


class Question(InputError):
    """The file can be read in several ways. Read it again with `answers={key: option}`."""

    def __init__(self, key: str, text: str, options: Mapping[str, str]) -> None:
        self.key, self.text, self.options = key, text, dict(options)
        ways = " or ".join(f"{key}={value} ({label})" for value, label in options.items())
        super().__init__(f"{text} Answer with answers= or --answers: {ways}.")

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Question, (self.key, self.text, self.options)


@dataclass
class Understood:
    """What a reader made of a file. It is filled in as far as the reading gets."""

    columns: dict[str, str] = field(default_factory=dict)
    """The header of each role that one column holds alone."""
    used: list[tuple[str, str]] = field(default_factory=list)
    """Headers, each with what it was taken for."""
    left_out: list[str] = field(default_factory=list)
    totals: dict[int, dict[str, float]] = field(default_factory=dict)
    """By year, then by a label such as `Production (t)`."""
    undated: bool = False
    """Whether months had no year, so that `start` decided it."""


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
    for part in re.split(r",(?=\s*\w+\s*=)", text) if text.strip() else ():
        key, equals, value = map(str.strip, part.partition("="))
        if not (key and equals) or key.lower() in pairs:
            raise InputError(f"{part.strip()!r} must be written name=value, and each name once.")
        pairs[key.lower()] = value
    return pairs


def parse_columns(text: str) -> dict[str, str | tuple[str, str] | None]:
    """`month=PER,co2=GHG_S1:kg,factor=`. A header that holds a colon needs another at its end."""
    columns: dict[str, str | tuple[str, str] | None] = {}
    for role, value in parse_answers(text).items():
        header, colon, unit = map(str.strip, value.rpartition(":"))
        columns[role] = (header, unit) if colon and unit else (header if colon else value) or None
    return columns
