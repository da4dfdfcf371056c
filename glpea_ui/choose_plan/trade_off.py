"""What a cleaner plan costs: in a sentence, as curves, and as a scatter plot of all plans."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import streamlit as st

from glpea_core import ALGORITHMS, Front, Plan, Plant
from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_ui.background import solves
from glpea_ui.background.pool import Job
from glpea_ui.background.session import redraw, show_failure
from glpea_ui.choose_plan import choice, decision, picks, tasks
from glpea_ui.choose_plan.baseline import Baseline
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.optimize import sliders
from glpea_ui.optimize.live_run import finished_front
from glpea_ui.shared import solver_jobs
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.fronts import Layer, flat, shaded
from glpea_ui.shared.charts.style import ALGORITHM_COLOURS, GREY, RED
from glpea_ui.shared.text import markdown
from glpea_ui.shared.widgets import view_control
from glpea_ui.shared.workspace import Workspace

HEIGHT = 315
HOW_TO_READ = message("Lower is cleaner, and farther left is cheaper. Click a plan to choose it.")
PICKED = message("The plan that you picked")
_DOING = {
    solver_jobs.FRONT: solver_jobs.FINDING_THE_FRONT,
    "curves": message("Tracing the curves"),
    "presets": message("Solving the presets"),
    "trade": message("Pricing the next saving"),
}


class Scene(NamedTuple):
    work: Workspace
    plant: Plant
    against: Baseline
    chosen: Chosen | None


def make_way(plant: Plant) -> None:
    """End what is still being solved for an earlier plant, so that the chosen plan comes first."""
    if st.session_state.get("choose.plant", plant) != plant:
        solver_jobs.cancel(*_DOING, *choice.ABOUT_THE_CHOICE)
    st.session_state["choose.plant"] = plant


def _jobs(scene: Scene) -> dict[str, Job]:
    """Keep the solves behind the charts going. The curves follow the front."""
    calls = {
        solver_jobs.FRONT: solves.best_call(scene.plant),
        "presets": tasks.presets_call(scene.plant),
    }
    if scene.chosen and scene.chosen.exact:
        calls = {"trade": solves.call(tasks.trade, scene.chosen.plan)} | calls
    jobs = {slot: solver_jobs.start(slot, call) for slot, call in calls.items()}
    if best := jobs[solver_jobs.FRONT].result:
        jobs["curves"] = solver_jobs.start("curves", tasks.curves_call(best.front))
    return jobs


def _follow(scene: Scene, draw: Callable[[dict[str, Job]], object]) -> None:
    """Draw what there is, with progress below it, and again until all is solved or stopped."""
    if trade := _jobs(scene).get("trade"):
        trade.ended.wait(0.25)  # It is usually quick, and then the page is drawn only once.

    def pace() -> float | None:
        busy = any(solver_jobs.is_busy(slot, job) for slot, job in _jobs(scene).items())
        return 0.5 if busy else None

    def everything() -> None:
        jobs = _jobs(scene)
        draw(jobs)
        if left := {slot: jobs[slot] for slot in _DOING if slot in jobs and not jobs[slot].over}:
            solver_jobs.show_progress(_DOING[next(iter(left))], left)
        for slot, job in jobs.items():
            show_failure(slot, [job])

    with st.container(key="live", gap="xsmall"):
        redraw(everything, pace)


def _found(front: Job) -> Array:
    """The figures of the front, as far as it has come."""
    if front.result:
        return front.result.front.figures
    return front.update.figures if front.update else np.empty((0, 3))


def _take(work: Workspace, pick: picks.Pick) -> None:
    picks.take(work, pick)
    st.rerun()  # The chart is a fragment, and the rest of the page must follow.


def curves(scene: Scene) -> None:
    work, plant, against, chosen = scene

    def draw(jobs: dict[str, Job]) -> None:
        curves = ("curves" in jobs and jobs["curves"].result) or []
        presets = jobs["presets"].result or jobs["presets"].update or {}

        def clicked(pick: str, row: int) -> None:
            match pick.split():
                case ["preset", name]:
                    choice.take_preset(work, name)
                    st.rerun()
                case ["curve", scene.plant.fingerprint, n] if curves:
                    _take(work, picks.picked(curves[int(n)].plans[row], PICKED))

        trade = jobs["trade"].result if "trade" in jobs else None
        found = _found(jobs[solver_jobs.FRONT])[: 0 if curves else None]
        plan, preset = (chosen.plan, chosen.preset) if chosen else (None, None)
        figure = decision.chart(plant, against, plan, curves, presets, found, preset)
        label = message("CO2 against cost. Click a plan to choose it.")
        show("choice", label, figure, HEIGHT, clicked)
        lines = [HOW_TO_READ, trade]
        if abs(against.scale(plant) - 1) > 1e-4:
            text = message("{baseline} is scaled to the same tonnes.", baseline=against.label)
            lines.append(text)
        st.caption("  \n".join(markdown(line) for line in lines if line))

    _follow(scene, draw)


def _tag(front: Front) -> str:
    """Ties a click to the front that was on the screen, so its row cannot mean another plan."""
    return f"{front.plant.fingerprint} {hash(front.objectives.tobytes())}"


def scatter(scene: Scene) -> None:
    work, plant, against, chosen = scene
    searched = finished_front(plant, sliders.saved(work))
    usual = Plan(plant, against.plan.tonnes * against.scale(plant))  # CO2 is shown against it.
    place = st.container()
    view = view_control("choose.view")

    def draw(jobs: dict[str, Job]) -> None:
        exact = jobs[solver_jobs.FRONT].result and jobs[solver_jobs.FRONT].result.front
        name: str = message("Best known") if plant.has_stops else message("Best possible")
        marker = {"size": 8, "opacity": 0.85}
        best = Layer(name, _found(jobs[solver_jobs.FRONT]), marker, exact and _tag(exact))
        layers = [shaded(best, view, usual)] if len(best.figures) else []
        if searched:
            colour = ALGORITHM_COLOURS[searched.algorithm]
            ring = {"color": colour, "size": 7, "symbol": "diamond-open", "line": {"width": 1.5}}
            name = ALGORITHMS[searched.algorithm]
            layers.append(Layer(name, searched.figures, ring, _tag(searched)))
        rim = {"line": {"color": "white", "width": 1}}
        cross = {"color": GREY, "size": 14, "symbol": "x"} | rim
        layers.append(Layer(against.label, against.figures(plant)[None], cross))
        if chosen:
            star = {"color": RED, "size": 20, "symbol": "star"} | rim
            layers.append(Layer(decision.CHOICE, chosen.plan.figures[None], star))

        def clicked(pick: str, row: int) -> None:
            if exact and pick == _tag(exact):
                _take(work, picks.picked(exact[row], PICKED))
            elif searched and pick == _tag(searched):
                algorithm = ALGORITHMS[searched.algorithm]
                label = message("The {algorithm} plan that you picked", algorithm=algorithm)
                settings = {"Found by": algorithm, **searched.settings}
                _take(work, picks.picked(searched[row], label, False, settings))

        figure = flat(layers, view, usual, co2_title=decision.co2_title(against))
        show("cloud", message("All plans. Click one to choose it."), figure, 340, clicked)

    with place:
        _follow(scene, draw)
