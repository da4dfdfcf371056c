"""The run that the sliders ask for, and the other work that it is judged by."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import streamlit as st

from glpea_core import Front, Plan, Plant
from glpea_core.model.checks import Array
from glpea_core.study.measures import ReferenceFront
from glpea_core.study.recording import Recording
from glpea_ui.background.pool import Job
from glpea_ui.background.session import forget, pool, watch
from glpea_ui.background.solves import Best, best_call
from glpea_ui.background.tasks import live_call, outcome_call
from glpea_ui.optimize import earlier
from glpea_ui.shared import solver_jobs
from glpea_ui.shared.settings import Setup

SEEDS = 5
"""Runs that show how much a result owes to luck."""
PAIRS = 8
"""Seeds that are run with and without perturbed copies. Five could prove nothing."""
PATIENCE = 0.15
"""Seconds that a new run is given, so that the first drawing already has its front."""
PACE = 0.3
"""Seconds from one drawing to the next, while there is work."""


def finished_front(plant: Plant, setup: Setup) -> Front | None:
    """The search's front for this very plant and setup, if a run has made one."""
    last, call = st.session_state.get("live.job"), live_call(plant, *setup)
    recording = last.result if last and last.call.key == call.key else pool().cached(call)
    return recording and recording.front


@lru_cache(16)
def curve(recording: Recording, reference: ReferenceFront) -> Array:
    """(n, 2) generations, and the share at each."""
    return np.array([(n, reference.share(front)) for n, front in recording.fronts.items()])


def perturbs(setup: Setup) -> bool:
    return min(setup.settings.gsr, setup.settings.beta, setup.settings.dr) > 0


def start(plant: Plant, setup: Setup) -> None:
    """Set a worker going, while the controls are being drawn."""
    last, call = st.session_state.get("live.job"), live_call(plant, *setup)
    if last and last.call.key != call.key:
        forget("batch")  # Checks of the last run would slow this one's start.
    watch("live", [call])


class LiveRun:
    """The state of the work at one drawing. Making it keeps that work going.

    With `weighing`, other seeds are also run with and without perturbed copies.
    """

    def __init__(self, plant: Plant, setup: Setup, weighing: bool) -> None:
        self.plant, self.setup = plant, setup
        self._remember(st.session_state.get("live.job"))
        (self.job,) = watch("live", [live_call(plant, *setup)])
        self.solve = solver_jobs.start(solver_jobs.FRONT, best_call(plant))
        if st.session_state.get("live.job") is not self.job:
            st.session_state["live.job"] = self.job
            self.job.heard.wait(PATIENCE)
        self.over = self.job.over
        self.recording: Recording | None = self.job.result or self.job.update
        self._solving = solver_jobs.is_busy(solver_jobs.FRONT, self.solve)
        self.best: Best | None = self.solve.result
        self.history = self._remember(self.job)
        self.earlier_runs = earlier.beside(self.history, setup)
        self.colour = earlier.colour(self.history, setup)

        weighing = weighing and perturbs(setup)
        seeds = [
            setup.but(seed=setup.settings.seed + n) for n in range(PAIRS if weighing else SEEDS)
        ]
        others = seeds[1:] if self.complete and (self.earlier_runs or weighing) else []
        unperturbed = [each.but(beta=0, dr=0) for each in seeds if self.complete and weighing]
        self.checks = watch("batch", [outcome_call(plant, *each) for each in others + unperturbed])
        self.checking = not all(job.over for job in self.checks)
        self._others, self._unperturbed = self.checks[: len(others)], self.checks[len(others) :]

    @property
    def complete(self) -> bool:
        return bool(self.recording and self.recording.front and not self.recording.front.stopped)

    @property
    def pace(self) -> float | None:
        """Seconds until the run is worth drawing again."""
        return PACE if not self.over or self._solving or self.checking else None

    @property
    def against(self) -> Plan | Plant:
        """Business as usual, once it is known."""
        return self.best.baseline if self.best else self.plant

    def share(self, recording: Recording) -> float:
        assert self.best
        return self.best.reference.share(recording.objectives)

    @property
    def seed_shares(self) -> list[float]:
        """Of this run, and of those with other seeds that have ended."""
        own = [self.share(self.recording)] if self.best and self.recording and self.complete else []
        return own + self._shares(self._others)

    @property
    def unperturbed_shares(self) -> list[float]:
        return self._shares(self._unperturbed)

    def _shares(self, jobs: Sequence[Job]) -> list[float]:
        ended = [job.result for job in jobs if job.result is not None]
        return [self.best.reference.share(each) for each in ended] if self.best else []

    def _remember(self, job: Job | None) -> earlier.EarlierRuns:
        fingerprint, history = st.session_state.get("live.history", (None, ()))
        history = history if fingerprint == self.plant.fingerprint else ()
        if job and job.result and not job.result.front.stopped:
            plant, *setup = job.call.arguments
            if plant.fingerprint == self.plant.fingerprint:
                history = earlier.remembered(history, Setup(*setup), job.result)
        st.session_state["live.history"] = self.plant.fingerprint, history
        return history
