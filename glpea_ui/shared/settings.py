"""The search's settings as the Optimize page offers them, and as a URL carries them."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, NamedTuple

from glpea_core.search.settings import Settings
from glpea_ui.shared.text import plain


class Control(NamedTuple):
    symbol: str
    label: str
    low: float
    high: float
    step: float
    help: str


CONTROLS = {
    "population": Control(
        "PS", "Population size", 10, 400, 10,
        "Plans kept in each generation. More cover the trade-offs better, and take longer.",
    ),
    "gsr": Control(
        "GSR", "Gaussian sampling", 0.0, 1.0, 0.05,
        "How often a new plan is drawn from what was learnt of the best ones, rather than bred "
        "from two parents. At 0, GLPEA is NSGA-II.",
    ),
    "beta": Control(
        "BETA", "Perturbation size", 0.0, 1.0, 0.05,
        "How far copies of the best plans are moved before learning. More explores more widely.",
    ),
    "dr": Control(
        "DR", "Perturbed share", 0.0, 1.0, 0.05,
        "The share of the best plans that get such a moved copy. At 0, BETA has no effect.",
    ),
    "generations": Control(
        "Generations", "", 10, 5000, 10, "Rounds of the search. More come nearer the best."
    ),
    "pc": Control("Pc", "Crossover", 0.0, 1.0, 0.05, "The chance that two parents are mixed."),
    "pm": Control("Pm", "Mutation", 0.0, 1.0, 0.05, "The chance that a child has one cell reset."),
    "seed": Control("Seed", "", 0, 999_999, 1, "The same seed repeats a run exactly."),
}  # fmt: skip
SYMBOLS = {name: control.symbol for name, control in CONTROLS.items()}
DEFAULTS = asdict(Settings())

DEMONSTRATIONS: dict[str, dict[str, float]] = {
    "The paper's settings": {},
    "No Gaussian learning": {"gsr": 0.0},
    "Gaussian learning only": {"gsr": 1.0},
    "A tiny population": {"population": 10},
}


def to_url(settings: Settings) -> dict[str, str]:
    return {SYMBOLS[name].lower(): plain(getattr(settings, name)) for name in CONTROLS}


def from_url(parameters: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """All the settings, and a notice for each part of the URL that could not be used."""
    names = {symbol.lower(): name for name, symbol in SYMBOLS.items()} | {n: n for n in CONTROLS}
    values, notices = dict(DEFAULTS), []
    for key, text in parameters.items():
        if not (name := names.get(key.lower())):
            notices.append(f'There is no setting "{key[:40]}", so it was left out.')
            continue
        control, kind = CONTROLS[name], type(DEFAULTS[name])
        try:
            value = round(kind(text), 6)
        except ValueError:
            value = None
        if value is not None and control.low <= value <= control.high:
            values[name] = value
        else:
            notices.append(
                f"{control.symbol} must be a {'whole ' * (kind is int)}number from "
                f'{plain(control.low)} to {plain(control.high)}, not "{text[:40]}". '
                f"{plain(DEFAULTS[name])} is used."
            )
    return values, notices


def differences(settings: Settings, other: Settings) -> list[str]:
    """The names of the settings in which two runs differ."""
    return [name for name in CONTROLS if getattr(settings, name) != getattr(other, name)]
