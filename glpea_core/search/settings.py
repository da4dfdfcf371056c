"""The parameters of a search (Table 2 of the paper), with the paper's defaults."""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import Any, Self

from glpea_core.errors import InputError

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
        if problems := self._problems(vars(self)):
            raise InputError(problems)
        for name, value in vars(self).items():
            vars(self)[name] = type(getattr(Settings, name))(value)

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        """As the constructor, but a misspelt option is listed among the problems."""
        if problems := cls._problems(options):
            raise InputError(problems)
        return cls(**options)

    @classmethod
    def _problems(cls, options: Mapping[str, Any]) -> list[str]:
        known = [field.name for field in fields(cls)]
        problems = []
        for name, value in options.items():
            low, high = _WHOLE.get(name, (0, 1))
            kind, words = (Integral, "a whole number") if name in _WHOLE else (Real, "a number")
            if name not in known:
                near = difflib.get_close_matches(name.lower(), known, 1)
                hint = f"Did you mean {near[0]!r}?" if near else f"Use {', '.join(known)}."
                problems.append(f"There is no option {name!r}. {hint}")
            elif name == "mixture":
                if not (isinstance(value, str) and value in MIXTURES):
                    choices = " or ".join(map(repr, MIXTURES))
                    problems.append(f"mixture must be {choices}, not {value!r}.")
            elif isinstance(value, bool) or not (isinstance(value, kind) and low <= value <= high):  # type: ignore[operator]
                problems.append(f"{name} must be {words} from {low} to {high:,}, not {value!r}.")
        return problems
