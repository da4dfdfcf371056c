"""Exact solves as calls for the workers. Each is keyed by its plant, so none outlives a change."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

from glpea_core import Front, Plan, Plant, business_as_usual, optimize
from glpea_core.study.measures import Yardstick
from glpea_ui.background.pool import Call
from glpea_ui.background.worker import Channel

EXACT_PLANS = 300


@dataclass(frozen=True)
class Best:
    """What a plant's plans are measured against."""

    front: Front
    yardstick: Yardstick
    usual: Plan
    """Business as usual."""


def call(function: Callable[..., Any], *arguments: Any) -> Call:
    """`function(*arguments)`, which must not give None."""
    key = (function.__module__, function.__name__, *map(_key, arguments))
    return Call(key, _solve, (function, *arguments), batch=False)


def _key(argument: Any) -> Hashable:
    if isinstance(argument, Plan):
        return argument.plant.fingerprint, argument.tonnes.tobytes()
    return argument.fingerprint if isinstance(argument, Plant) else argument


def _solve(channel: Channel, function: Callable[..., Any], *arguments: Any) -> Any:
    return function(*arguments)


def best_call(plant: Plant) -> Call:
    return Call(("best", plant.fingerprint), _best, (plant,))


def _best(channel: Channel, plant: Plant) -> Best:
    front = optimize(plant, "exact", population=EXACT_PLANS, stop=lambda: bool(channel.send()))
    return Best(front, Yardstick.of(plant, front.objectives), business_as_usual(plant))
