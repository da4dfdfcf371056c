"""Making a `Plant` of a draft. With stops or limits that takes a solve, so results are kept."""

import json
import threading
import time
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache

from glpea_core import InputError, Plant
from glpea_core.errors import SolverError
from glpea_core.messages import message, plural
from glpea_core.model.formatting import furnace_name, paragraph
from glpea_core.progress import on_progress
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.draft import Draft

SMALL = 300
"""Furnace-months up to which the solver reports often enough for `quick_check` to end in time."""
QUICK = 0.1
"""Seconds of processor time."""


class Check(NamedTuple):
    plant: Plant | None
    """If the orders cannot be met, the plant that makes as much as it can."""
    problems: list[str]
    """Why there is no plant."""
    strict_problems: list[str]
    """`problems`, or else why the plant had to be allowed a shortfall or a surplus."""


class _TooSlow(Exception):
    pass


_known: LRUCache[str, Check] = LRUCache(64)
_lock = threading.Lock()


def solve(draft: str) -> Check:
    """The check of a draft in JSON, for a worker."""
    arguments = json.loads(draft)
    if not (missing := missing_factors(arguments)):
        return _solve(arguments)
    stand_ins = [[factor or 0 for factor in row] for row in arguments["factors"]]
    problems = [missing, *_solve(arguments | {"factors": stand_ins}).problems]
    return Check(None, problems, problems)


def missing_factors(draft: Draft) -> str | None:
    """One sentence for them all, where `Plant` has one for each."""
    gaps = np.argwhere(np.isnan(drafts.array(draft, "factors")))
    if not len(gaps):
        return None
    if len(gaps) == len(draft["demand"]) * len(draft["names"]):
        return message("The plant has **no emission factors** yet. Enter or estimate them.")
    month, furnace = gaps[0]
    return plural(
        "**{count:,} emission factor is missing**: that of furnace {furnace} in {month}. Enter or "
        "estimate it.",
        "**{count:,} emission factors are missing**, first that of furnace {furnace} in {month}. "
        "Enter or estimate them.",
        len(gaps),
        furnace=furnace_name(draft["names"][furnace]),
        month=drafts.labels(draft)[month],
    )


def _solve(arguments: Draft) -> Check:
    problems: list[str] = []
    leeways: list[Draft] = [{}, {"allow_shortfall": True}]
    for leeway in leeways:
        try:
            return Check(Plant(**arguments | leeway), [], problems)
        except InputError as error:
            problems = error.problems
        except SolverError as error:
            gave_up = message("The solver gave up. Check the plant for extreme figures.")
            problems = [paragraph(gave_up, *error.args[:1])]
    return Check(None, problems, problems)


def known(draft: str) -> Check | None:
    with _lock:
        return _known.get(draft)


def remember(draft: str, result: Check) -> Check:
    """For all tabs."""
    with _lock:
        _known[draft] = result
    return result


def check(draft: Draft) -> Check:
    """In this thread, however long it takes. Pages use `plant_check`."""
    text = json.dumps(draft)
    return known(text) or remember(text, solve(text))


def quick_check(draft: Draft) -> Check | None:
    """The check if it is known, or takes less time than a worker's answer might. Else None."""
    if len(draft["demand"]) * len(draft["names"]) > SMALL:
        return known(json.dumps(draft))
    deadline = time.thread_time() + QUICK

    def watch_the_time() -> None:
        if time.thread_time() > deadline:
            raise _TooSlow

    try:
        with on_progress(watch_the_time):
            return check(draft)
    except _TooSlow:
        return None
