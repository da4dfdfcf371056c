"""The search's settings as the Optimize page offers them, and as a URL carries them."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from glpea_core import ALGORITHMS
from glpea_core.messages import message
from glpea_core.model.formatting import paragraph
from glpea_core.search.settings import MIXTURES, Settings
from glpea_ui.shared.text import escape, plain


class Control(NamedTuple):
    symbol: str
    label: str
    low: float
    high: float
    step: float
    help: str

    @property
    def title(self) -> str:
        """As Markdown."""
        return f"**{self.symbol}** {escape(self.label)}" if self.label else escape(self.symbol)


CONTROLS = {
    "population": Control(
        "PS", message("Population size"), 10, 400, 10,
        message("Plans kept in each generation. More cover the trade-offs better, and take "
                "longer."),
    ),
    "gsr": Control(
        "GSR", message("Gaussian sampling"), 0.0, 1.0, 0.05,
        message("How often a new plan is drawn from what was learnt of the best ones, rather than "
                "bred from two parents. At 0, GLPEA is a plain NSGA-II."),
    ),
    "beta": Control(
        "BETA", message("Perturbation size"), 0.0, 1.0, 0.05,
        message("How far copies of the best plans are moved before learning. More widens what is "
                "learnt."),
    ),
    "dr": Control(
        "DR", message("Perturbed share"), 0.0, 1.0, 0.05,
        message("The share of the best plans that get such a moved copy. At 0, BETA has no "
                "effect."),
    ),
    "generations": Control(
        message("Generations"), "", 10, 5000, 10,
        message("Rounds of the search. More come nearer the best."),
    ),
    "pc": Control(
        "Pc", message("Crossover"), 0.0, 1.0, 0.05,
        message("The chance that two parents are mixed."),
    ),
    "pm": Control(
        "Pm", message("Mutation"), 0.0, 1.0, 0.05,
        message("The chance that a bred child is mutated."),
    ),
    "seed": Control(
        message("Seed"), "", 0, 999_999, 1, message("The same seed repeats a run exactly.")
    ),
}  # fmt: skip
_IN_URL = {name: name for name in CONTROLS} | {"population": "ps"}
SYMBOLS = {name: control.symbol for name, control in CONTROLS.items()}

# The settings that are words: each value with its name, the default first.
CHOICES: dict[str, dict[str, str]] = {
    "algorithm": {name: ALGORITHMS[name] for name in ("glpea", "glpea-plus")},
    "mixture": dict(zip(MIXTURES, (message("Fast"), message("As printed")), strict=True)),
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
    numbers = {_IN_URL[name]: plain(getattr(settings, name)) for name in CONTROLS}
    words = {"algorithm": algorithm, "mixture": settings.mixture}
    return {name: word for name, word in words.items() if word != PAPER[name]} | numbers


def from_url(parameters: Mapping[str, str]) -> tuple[dict[str, Any], list[str]]:
    """`DEFAULTS` with what the URL gives, and a notice for each part that could not be used."""
    names = {key: name for name, key in _IN_URL.items()} | {n: n for n in PAPER}
    values, notices = dict(DEFAULTS), list[str]()
    for key, text in parameters.items():
        if not (name := names.get(key.lower())):
            notices.append(
                message('There is no setting "{name}", so it was left out.', name=key[:40])
            )
        elif (value := _read(name, text)) is None:
            used = message("{value} is used.", value=plain(PAPER[name]))
            notices.append(paragraph(_refusal(name, text[:40]), used))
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


def _refusal(name: str, text: str) -> str:
    if name in CHOICES:
        one, other = CHOICES[name]
        return message(
            'The {name} must be {one} or {other}, not "{text}".',
            name=name, one=one, other=other, text=text,
        )  # fmt: skip
    symbol, _, low, high, *_ = CONTROLS[name]
    given = {"name": symbol, "low": plain(low), "high": plain(high), "text": text}
    if isinstance(PAPER[name], int):
        return message('{name} must be a whole number from {low} to {high}, not "{text}".', **given)
    return message('{name} must be a number from {low} to {high}, not "{text}".', **given)
