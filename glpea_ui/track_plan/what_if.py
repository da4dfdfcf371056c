"""What if: the answers. Nothing touches the plant until the user says so."""

from collections.abc import Iterable, Mapping
from typing import Any

import streamlit as st

from glpea_core import InputError, Plan, Plant
from glpea_core.messages import message
from glpea_core.model.fields import FIELDS, with_defaults
from glpea_core.model.formatting import paragraph
from glpea_core.model.months import month_label
from glpea_core.tracking.what_if import Outcome, Quote
from glpea_io import sentences
from glpea_io import what_if_sentences as said
from glpea_io.i18n import tr
from glpea_io.tracking_sentences import ALL_OVER
from glpea_ui.background.pool import Call
from glpea_ui.shared import shell, solver_jobs
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.widgets import bound, kept, show_problems
from glpea_ui.track_plan import charts, solving, tasks
from glpea_ui.track_plan.questions import QUESTIONS, Question
from glpea_ui.track_plan.solving import Results
from glpea_ui.track_plan.year import Year

HEIGHT = 320
_DOING, _EACH_MONTH = message("Planning for that"), message("Trying each month")
_NO_PLAN = message("No plan was found for that.")


def tab(year: Year) -> None:
    plant = year.plant
    if not plant.is_future.any():
        st.caption(escape(ALL_OVER))
        return
    if not (now := year.outlook):
        return
    left, right = st.columns([2, 5], gap="large")
    with left:
        names = [name for name, question in QUESTIONS.items() if question.fits(plant)]
        options = {"options": names, "format_func": lambda name: QUESTIONS[name].label}
        name = kept(st.selectbox, message("What if"), "what_if.question", names[0], **options)
        question = QUESTIONS[name]
        arguments = question.controls(plant)
        st.caption(escape(question.meaning))
    with right:
        {"overhaul": _overhaul, "extra": _extra_order}.get(name, _once)(
            year, now, question, arguments
        )


def _once(year: Year, now: Plan, question: Question, arguments: tuple[Any, ...]) -> None:
    def draw(found: Results) -> None:
        if outcome := _answers(found, 1).get("once"):
            st.markdown(markdown(said.shock(year.approved, now, outcome)))
            label = message("Output by month, with the stops kept and re-planned")
            show("what-if", label, charts.shock(now, outcome), HEIGHT)

    call = tasks.call(tasks.outcome, year.approved, year.plant, question.shock, *arguments)
    if isinstance(outcome := solving.follow(_DOING, {"once": call}, draw).get("once"), Outcome):
        _apply_button(year, outcome.kept.plant)


def _overhaul(year: Year, now: Plan, question: Question, arguments: tuple[Any, ...]) -> None:
    plant = year.plant
    future = plant.months[len(plant.actual) :]

    def draw(found: Results) -> None:
        if outcomes := _answers(found, len(future)):
            if len(found) == len(future):
                st.markdown(markdown(said.overhaul(now, outcomes)))
                _refused(plant, found)
            else:
                st.caption(tr("The best month is named once all have been tried."))
            label = message("What the overhaul costs in each month")
            show("what-if-overhaul", label, charts.overhaul(now, outcomes), HEIGHT)
            _why_dearer((each.kept.cost, each.replanned.cost) for each in outcomes.values())

    calls = {
        month: tasks.call(tasks.outcome, year.approved, plant, question.shock, *arguments, month)
        for month in future
    }
    found = solving.follow(_EACH_MONTH, _as_batch(calls), draw)
    if outcomes := {m: each for m, each in found.items() if isinstance(each, Outcome)}:
        _apply_in_month(year, outcomes, said.ranked(outcomes)[0], (question.shock, arguments))


def _extra_order(year: Year, now: Plan, question: Question, arguments: tuple[Any, ...]) -> None:
    plant, (tonnes,) = year.plant, arguments
    future = plant.months[len(plant.actual) :]
    call = tasks.call(tasks.outcome, year.approved, plant, None)
    before = solver_jobs.wait("without the order", message("Re-planning"), call)
    if not (before := _answers({"before": before} if before else {}, 1).get("before")):
        return

    def draw(found: Results) -> None:
        if quotes := _answers(found, len(future)):
            if len(found) == len(future):
                st.markdown(markdown(said.extra_order(plant, tonnes, quotes)))
                _refused(plant, found)
            else:
                st.caption(tr("The best month is named once all have been tried."))
            label = message("What a tonne of the order costs in each month")
            show("what-if-order", label, charts.extra_order(plant, quotes), HEIGHT)

    calls = {
        month: tasks.call(tasks.quote, year.approved, tonnes, month, *before) for month in future
    }
    found = solving.follow(_EACH_MONTH, _as_batch(calls), draw)
    if quotes := {m: each for m, each in found.items() if isinstance(each, Quote)}:
        best = min(quotes, key=lambda month: (quotes[month].unmade, quotes[month].cost))
        outcomes = {month: each.outcome for month, each in quotes.items()}
        _apply_in_month(year, outcomes, best, (question.shock, arguments))


def _why_dearer(costs: Iterable[tuple[float, float]]) -> None:
    if any(round(replanned) > kept * (1 + 1e-4) + 1 for kept, replanned in costs):
        text = tr("A re-plan minds all that the approved plan did, so it can be the dearer one.")
        st.caption(text)


def _as_batch(calls: Mapping[str, Call]) -> dict[str, Call]:
    """So that a worker stays free for what the user does meanwhile."""
    return {name: call._replace(batch=True) for name, call in calls.items()}


def _answers(found: Results, expected: int) -> Results:
    """Without the errors. If all are errors, the first is shown."""
    answers = {name: each for name, each in found.items() if not isinstance(each, InputError)}
    if not answers and len(found) == expected:
        show_problems(_NO_PLAN, next(iter(found.values())).problems)
    return answers


def _refused(plant: Plant, found: Results) -> None:
    if refused := {m: each for m, each in found.items() if isinstance(each, InputError)}:
        months = sentences.months(plant, map(plant.months.index, refused))
        text = message("No plan was found for {months}.", months=months)
        st.caption(escape(paragraph(text, next(iter(refused.values())).problems[0])))


def _apply_in_month(year: Year, outcomes: Mapping[str, Outcome], best: str, asked: object) -> None:
    """The best month is selected, until the user selects another for this very question."""
    asked = year.plant.fingerprint, asked
    earlier, month = st.session_state.get("what_if.selected", (None, None))
    with st.container(horizontal=True, vertical_alignment="center"):
        month = bound(
            st.selectbox,
            message("Month"),
            "what_if.month",
            month if earlier == asked and month in outcomes else best,
            lambda new: st.session_state.update({"what_if.selected": (asked, new)}),
            options=list(outcomes),
            format_func=month_label,
            label_visibility="collapsed",
            width=150,
        )
        _apply_button(year, outcomes[month].kept.plant)


def _apply_button(year: Year, after: Plant) -> None:
    def apply() -> None:
        work = year.work
        if work.plant != year.plant:  # The second half of a double click.
            return
        old, new = (with_defaults(plant.to_dict()) for plant in (year.plant, after))
        changed = {name: new[name] for name in FIELDS if new[name] != old[name]}
        changed.pop("allow_shortfall", None)
        if work.replace(message("the what-if"), plant=work["plant"] | changed):
            shell.show_tab("track", "replan")

    text = tr("Until you do, nothing has changed. The approved plan stays as it is.")
    st.button(tr("Apply it to the plant"), "apply", text, apply, icon=":material/input:")
