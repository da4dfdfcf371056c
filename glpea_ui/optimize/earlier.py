"""Finished runs that stay on the charts, so that a change can be seen."""

from dataclasses import replace
from typing import NamedTuple

from glpea_core.study.recording import Recording
from glpea_ui.shared.charts.style import ALGORITHM_COLOURS, GREEN, OLIVE, PINK
from glpea_ui.shared.settings import Setup

SHOWN = 3
KEPT = 12
SPARE = (PINK, GREEN, OLIVE)
"""Colours for a run whose algorithm's own is taken."""


class Earlier(NamedTuple):
    setup: Setup
    recording: Recording
    colour: str


EarlierRuns = tuple[Earlier, ...]
"""The latest first."""


def remembered(history: EarlierRuns, setup: Setup, recording: Recording) -> EarlierRuns:
    """With this run as the latest."""
    others = [run for run in history if run.setup != setup]
    light = next((run.recording for run in history if run.setup == setup), None)
    light = light or replace(recording, snapshots=(), front=None)
    return Earlier(setup, light, colour(history, setup)), *others[: KEPT - 1]


def colour(history: EarlierRuns, setup: Setup) -> str:
    """A run has it from its start, and for as long as it stays on the charts."""
    had = [run.colour for run in history if run.setup == setup]
    taken = [run.colour for run in beside(history, setup)]
    return next(c for c in (*had, ALGORITHM_COLOURS[setup.algorithm], *SPARE) if c not in taken)


def beside(history: EarlierRuns, setup: Setup) -> list[Earlier]:
    """The runs to show beside one with this setup."""
    return [run for run in history if run.setup != setup][:SHOWN]
