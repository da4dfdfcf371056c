"""Exact solves as calls for the workers. Each is keyed by its plant, so none outlives a change."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from glpea_core import Front, Plan, Plant
from glpea_core.exact.front import exact_front
from glpea_core.model.baseline import baseline_plan
from glpea_core.model.checks import Array
from glpea_core.progress import on_progress
from glpea_core.study.measures import ReferenceFront
from glpea_ui.background.pool import Call
from glpea_ui.background.worker import Channel

EXACT_PLANS = 300


@dataclass(frozen=True)
class Best:
    """What a plant's plans are measured against."""

    front: Front
    reference: ReferenceFront
    baseline: Plan
    """Business as usual, without locks and actual output."""


@dataclass(frozen=True)
class Filling:
    """A front so far."""

    share: float
    figures: Array


def call(function: Callable[..., Any], *arguments: Any) -> Call:
    """`function(*arguments)`, for a function that a worker can import."""
    key = (function.__module__, function.__name__, *map(_key, arguments))
    return Call(key, _solve, (function, *arguments), batch=False, shared=True)


def _key(argument: Any) -> Hashable:
    if isinstance(argument, Plan):
        return argument.plant.fingerprint, argument.tonnes.tobytes()
    if isinstance(argument, Front):
        return argument.plant.fingerprint, hash(argument.objectives.tobytes())
    return argument.fingerprint if isinstance(argument, Plant) else argument


def _solve(channel: Channel, function: Callable[..., Any], *arguments: Any) -> Any:
    with on_progress(channel.send):
        return function(*arguments)


def best_call(plant: Plant) -> Call:
    """Gives a `Best`, and a `Filling` for each update."""
    return Call(("best", plant.fingerprint), _best, (plant,), shared=True)


def _best(channel: Channel, plant: Plant) -> Best:
    share, plans = 0.0, list[Plan]()

    def found(done: float, so_far: Sequence[Plan]) -> None:
        nonlocal share
        share, plans[:] = done, so_far

    def report() -> None:
        if channel.due:
            objectives = np.reshape([plan.objectives for plan in plans], (-1, 3))
            channel.send(Filling(share, plant.figures(objectives)))

    with on_progress(report):
        front = exact_front(plant, EXACT_PLANS, found=found)
        return Best(front, ReferenceFront.of(plant, front.objectives), baseline_plan(plant))
