"""The run that the sliders ask for, the runs before it, and what the change did."""

from dataclasses import replace

import numpy as np
import streamlit as st

from glpea_core import Front, Plant
from glpea_core.search.settings import Settings
from glpea_core.study.recording import Recording
from glpea_ui.background.pool import Job
from glpea_ui.background.session import pool, watch
from glpea_ui.background.tasks import live_call, trial_call
from glpea_ui.shared import cached
from glpea_ui.shared.settings import SYMBOLS, differences
from glpea_ui.shared.text import plain

GHOSTS = 3
OTHER_SEEDS = 4


def finished_front(plant: Plant, settings: Settings) -> Front | None:
    """GLPEA's front for this very plant and these settings, if a run has made one."""
    last = st.session_state.get("live.job")
    call = live_call(plant, cached.yardstick(plant), settings)
    recording = last.result if last and last.call.key == call.key else pool().cached(call)
    return recording and recording.front


class LiveRun:
    def __init__(self, plant: Plant, settings: Settings) -> None:
        self.plant, self.settings, self._exact = plant, settings, cached.yardstick(plant)
        self._remember(st.session_state.get("live.job"))
        self.seeds: list[Job] = []
        self.pace()
        self.job.heard.wait(0.15)  # So that the first drawing already has the new front.

    def pace(self) -> float | None:
        """Keep the runs going, and give the seconds until they are worth drawing again."""
        (self.job,) = watch("live", [live_call(self.plant, self._exact, self.settings)])
        st.session_state["live.job"] = self.job
        # The sentence needs other seeds, but only once there is a change to judge.
        judged = self.job.result and not self.job.finishing and self.ghosts
        others = [
            replace(self.settings, seed=self.settings.seed + n + 1) for n in range(OTHER_SEEDS)
        ]
        calls = [trial_call(self.plant, self._exact, "glpea", each) for each in others]
        self.seeds = watch("batch", calls if judged else [])
        if not self.job.over:
            return 0.2
        return None if all(job.over for job in self.seeds) else 0.7

    @property
    def recording(self) -> Recording | None:
        return self.job.result or self.job.update

    @property
    def ghosts(self) -> list[Recording]:
        """Earlier finished runs on this plant, the latest first."""
        earlier = st.session_state.get("live.earlier", {}).get(self.plant.fingerprint, [])
        return [run for run in earlier if run.settings != self.settings][:GHOSTS]

    def _remember(self, job: Job | None) -> None:
        if job and (run := job.result) and not run.front.stopped and run.front.plant == self.plant:
            earlier = st.session_state.get("live.earlier", {}).get(self.plant.fingerprint, [])
            others = [each for each in earlier if each.settings != run.settings]
            light = replace(run, frames=(), front=None)
            st.session_state["live.earlier"] = {self.plant.fingerprint: [light, *others[:GHOSTS]]}

    def label(self, ghost: Recording) -> str:
        """What was different in an earlier run."""
        names = differences(ghost.settings, self.settings)
        return ", ".join(
            f"{SYMBOLS[name]} {plain(getattr(ghost.settings, name))}" for name in names
        )

    def sentence(self) -> str:
        run = self.recording
        if run is None:
            return "Starting the search…" if self.job.started else "Waiting for a free worker…"
        share = f"**{run.share:.1%} of the best possible**"
        if run.front is None:
            return f"Searching: so far GLPEA has reached {share}."
        if run.front.stopped:
            return f"Stopped at generation {run.generation:,}, with {share}."
        if not self.ghosts:
            return f"GLPEA reached {share}. Move a slider to see what it changes."
        before = self.ghosts[0]
        changes = " and ".join(
            f"{SYMBOLS[n]} from {plain(getattr(before.settings, n))} "
            f"to {plain(getattr(self.settings, n))}"
            for n in differences(before.settings, self.settings)
        )
        gain = round(100 * run.share, 1) - round(100 * before.share, 1)
        effect = (
            f"{'gained' if gain > 0 else 'lost'} **{abs(gain):.1f} points**"
            if gain
            else "changed nothing"
        )
        return f"GLPEA reached {share}. Moving {changes} {effect}. {self._noise(run, gain)}"

    def _noise(self, run: Recording, gain: float) -> str:
        if not all(job.result for job in self.seeds):
            return (
                "" if all(job.over for job in self.seeds) else "Checking that against other seeds…"
            )
        noise = round(100 * np.ptp([run.share, *(j.result.scores["share"] for j in self.seeds)]), 1)
        seeds = f"{noise:.1f} points that {OTHER_SEEDS + 1} seeds differ by"
        if abs(gain) > noise:
            return f"That is more than the {seeds}."
        return f"That is within the {seeds}, so it may be luck."
