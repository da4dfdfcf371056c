"""Flags that several subcommands share."""

import argparse
from collections.abc import Callable, Iterable
from typing import Any

from glpea_core.search.settings import MIXTURES, Settings
from glpea_io.readers import questions

SETTINGS = {
    "population": "PS: plans kept in each generation",
    "generations": "generations of a search",
    "gsr": "GSR: the chance of a Gaussian child",
    "beta": "BETA: how far a perturbed plan moves",
    "dr": "DR: the share of elite plans that are perturbed",
    "pc": "Pc: the chance of crossover",
    "pm": "Pm: the chance of mutation",
    "seed": "the same seed gives the same plans",
    "mixture": "how GLPEA fits its mixtures; scikit-learn is as printed, and far slower",
}


def add_settings(parser: argparse.ArgumentParser, names: Iterable[str] = SETTINGS) -> None:
    group = parser.add_argument_group("settings of the search")
    for name in names:
        default = getattr(Settings, name)
        text = f"{SETTINGS[name]} (default: {default})"
        choices = MIXTURES if name == "mixture" else None
        group.add_argument(
            f"--{name}", type=type(default), default=default, choices=choices, help=text
        )


def settings_given(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name, value in vars(arguments).items() if name in SETTINGS}


def add_reading(add: Callable[..., object]) -> None:
    """What a user can say of the files that a command reads. `add` is an `add_argument`."""
    add("--columns", default="", metavar="ROLE=HEADER,...", help=questions.COLUMNS_HELP)
    add("--answers", default="", metavar="KEY=VALUE,...", help=questions.ANSWERS_HELP)
    add("--rows", default="", metavar="HEADER=VALUE|...,...", help=questions.ROWS_HELP)


def reading_given(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those flags, as a reader's keywords."""
    return {
        "columns": questions.parse_columns(arguments.columns),
        "answers": questions.parse_answers(arguments.answers),
        "rows": questions.parse_rows(arguments.rows),
    }
