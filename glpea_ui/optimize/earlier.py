"""Finished runs that stay on the charts, so that a change can be seen."""

from dataclasses import replace
from typing import NamedTuple

from glpea_core.study.recording import Recording
from glpea_ui.shared.charts.style import GREEN, ORANGE, PINK, PURPLE
from glpea_ui.shared.settings import Setup

SHOWN = 3
KEPT = 12
COLOURS = (ORANGE, GREEN, PINK, PURPLE)
"""One more than are shown, since the present run may be any of the latest."""


class Earlier(NamedTuple):
    setup: Setup
    recording: Recording
    colour: str


History = tuple[Earlier, ...]
"""The latest first."""


def remembered(history: History, setup: Setup, recording: Recording) -> History:
    """With this run as the latest. No run changes its colour while it is on the charts."""
    others = [run for run in history if run.setup != setup]
    light = Earlier(setup, replace(recording, frames=(), front=None), COLOURS[0])
    run = next((run for run in history if run.setup == setup), light)
    if run.colour in (taken := [other.colour for other in others[:SHOWN]]):
        run = run._replace(colour=next(colour for colour in COLOURS if colour not in taken))
    return run, *others[: KEPT - 1]


def beside(history: History, setup: Setup) -> list[Earlier]:
    """The runs to show beside one with this setup."""
    return [run for run in history if run.setup != setup][:SHOWN]
