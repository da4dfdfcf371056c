"""The search's settings as the Optimize page offers them, and as a URL carries them."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from glpea_core import ALGORITHMS
from glpea_core.search.settings import MIXTURES, Settings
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
        "from two parents. At 0, GLPEA is a plain NSGA-II.",
    ),
    "beta": Control(
        "BETA", "Perturbation size", 0.0, 1.0, 0.05,
        "How far copies of the best plans are moved before learning. More widens what is learnt.",
    ),
    "dr": Control(
        "DR", "Perturbed share", 0.0, 1.0, 0.05,
        "The share of the best plans that get such a moved copy. At 0, BETA has no effect.",
    ),
    "generations": Control(
        "Generations", "", 10, 5000, 10, "Rounds of the search. More come nearer the best."
    ),
    "pc": Control("Pc", "Crossover", 0.0, 1.0, 0.05, "The chance that two parents are mixed."),
    "pm": Control("Pm", "Mutation", 0.0, 1.0, 0.05, "The chance that a bred child is mutated."),
    "seed": Control("Seed", "", 0, 999_999, 1, "The same seed repeats a run exactly."),
}  # fmt: skip
SYMBOLS = {name: control.symbol for name, control in CONTROLS.items()}

# The settings that are words: each value with its name, the default first.
CHOICES = {
    "algorithm": {name: ALGORITHMS[name] for name in ("glpea", "glpea-plus")},
    "mixture": dict(zip(MIXTURES, ("Fast", "As printed"), strict=True)),
}
DEFAULTS = asdict(Settings())
PAPER: dict[str, Any] = DEFAULTS | {"algorithm": "glpea"}


class Setup(NamedTuple):
    """All that the Optimize page's controls say about a run."""

    algorithm: str
    settings: Settings

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> "Setup":
        """What is absent, or no longer on offer, is as in the paper."""
        known = {name: values.get(name, usual) for name, usual in PAPER.items()}
        known |= {name: PAPER[name] for name in CHOICES if known[name] not in list(CHOICES[name])}
        if (algorithm := known.pop("algorithm")) != "glpea":
            known["mixture"] = PAPER["mixture"]  # It fits none.
        return cls(algorithm, Settings(**known))

    @property
    def values(self) -> dict[str, Any]:
        return {"algorithm": self.algorithm} | vars(self.settings)

    @property
    def name(self) -> str:
        return ALGORITHMS[self.algorithm]

    def but(self, **changes: Any) -> "Setup":
        return self._replace(settings=replace(self.settings, **changes))

    def differences(self, other: "Setup") -> list[str]:
        mine, theirs = self.values, other.values
        return [name for name in ("algorithm", *CONTROLS, "mixture") if mine[name] != theirs[name]]


def to_url(settings: Settings, algorithm: str = "glpea") -> dict[str, str]:
    numbers = {SYMBOLS[name].lower(): plain(getattr(settings, name)) for name in CONTROLS}
    words = {"algorithm": algorithm, "mixture": settings.mixture}
    return {name: word for name, word in words.items() if word != PAPER[name]} | numbers


def from_url(parameters: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """`DEFAULTS` with what the URL gives, and a notice for each part that could not be used."""
    names = {symbol.lower(): name for name, symbol in SYMBOLS.items()} | {n: n for n in PAPER}
    values, notices = dict(DEFAULTS), []
    for key, text in parameters.items():
        if not (name := names.get(key.lower())):
            notices.append(f'There is no setting "{key[:40]}", so it was left out.')
        elif (value := _read(name, text)) is None:
            notices.append(f'{_rule(name)}, not "{text[:40]}". {plain(PAPER[name])} is used.')
        else:
            values[name] = value
    return values, notices


def _read(name: str, text: str) -> Any:
    if name in CHOICES:
        return text.lower() if text.lower() in CHOICES[name] else None
    try:
        value = round(type(PAPER[name])(text), 6)
    except ValueError:
        return None
    return value if CONTROLS[name].low <= value <= CONTROLS[name].high else None


def _rule(name: str) -> str:
    if name in CHOICES:
        return f"The {name} must be {' or '.join(CHOICES[name])}"
    control, whole = CONTROLS[name], "whole " * isinstance(PAPER[name], int)
    span = f"from {plain(control.low)} to {plain(control.high)}"
    return f"{control.symbol} must be a {whole}number {span}"
