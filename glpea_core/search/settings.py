"""The parameters of a search (Table 2 of the paper), with the paper's defaults."""

import difflib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, Self

from glpea_core.errors import InputError
from glpea_core.messages import message

MIXTURES = ("fast", "scikit-learn")
_WHOLE = {"population": (2, 100_000), "generations": (0, 10_000_000), "seed": (0, 2**64 - 1)}


@dataclass(frozen=True)
class Settings:
    population: int = 200
    """PS: plans kept, and children made, in each generation."""
    generations: int = 1000
    gsr: float = 0.3
    """GSR: the chance that a draw makes one Gaussian child rather than two genetic ones."""
    beta: float = 0.2
    """BETA: how far a perturbed plan moves."""
    dr: float = 0.3
    """DR: the share of elite plans that get a perturbed copy."""
    pc: float = 0.9
    """Pc: the chance that two parents are crossed."""
    pm: float = 0.2
    """Pm: the chance that a genetic child is mutated."""
    seed: int = 0
    mixture: str = "fast"
    """How the paper's GLPEA fits its mixtures: "scikit-learn" is the method as printed."""

    def __post_init__(self) -> None:
        if problems := list(_problems(vars(self))):
            raise InputError(problems)
        for name, value in vars(self).items():
            vars(self)[name] = type(getattr(Settings, name))(value)

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        """As the constructor, but a misspelt option is listed among the problems."""
        if problems := list(_problems(options)):
            raise InputError(problems)
        return cls(**options)


def _problems(options: Mapping[str, Any]) -> Iterator[str]:
    known = [field.name for field in fields(Settings)]
    for name, value in options.items():
        low, high = _WHOLE.get(name, (0, 1))
        facts = {"name": name, "low": low, "high": high, "value": repr(value)}
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        in_range = is_number and low <= value <= high
        if name not in known:
            yield _unknown(name, known)
        elif name == "mixture":
            if not (isinstance(value, str) and value in MIXTURES):
                yield message(
                    "mixture must be 'fast' or 'scikit-learn', not {value}.", value=repr(value)
                )
        elif name in _WHOLE and not (in_range and isinstance(value, Integral)):
            yield message(
                "{name} must be a whole number from {low} to {high:,}, not {value}.", **facts
            )
        elif not in_range:
            yield message("{name} must be a number from {low} to {high:,}, not {value}.", **facts)


def _unknown(name: str, known: list[str]) -> str:
    if near := difflib.get_close_matches(name.lower(), known, 1):
        return message(
            "There is no option {name}. Did you mean {near}?", name=repr(name), near=repr(near[0])
        )
    return message(
        "There is no option {name}. Use {known}.", name=repr(name), known=", ".join(known)
    )
