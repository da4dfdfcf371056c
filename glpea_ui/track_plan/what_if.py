"""What if: the answers. Nothing touches the plant until the user says so."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from glpea_core import InputError, Plan, Plant
from glpea_core.messages import message
from glpea_core.model.fields import FIELDS, with_defaults
from glpea_core.model.formatting import furnace_name, listed, paragraph
from glpea_core.model.months import month_label
from glpea_core.tracking.what_if import Outcome
from glpea_io import sentences
from glpea_io import what_if_sentences as said
from glpea_io.i18n import tr
from glpea_io.tracking_sentences import ALL_OVER
from glpea_ui.background.pool import Call
from glpea_ui.shared import shell, solver_jobs
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.widgets import bound, kept, show_problems
from glpea_ui.track_plan import charts, overview, solving, tasks
from glpea_ui.track_plan.questions import QUESTIONS, WhatIfQuestion
from glpea_ui.track_plan.solving import Results
from glpea_ui.track_plan.year import TrackedYear

HEIGHT = 320
_WHY_DEARER = message(
    "A re-plan minds all that the approved plan did, so it can be the dearer one."
)


def tab(year: TrackedYear) -> None:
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
    answer = {"overhaul": _overhaul, "extra": _extra_order}.get(name, _once)
    with right:
        answer(year, now, question, arguments)


def _once(
    year: TrackedYear, now: Plan, question: WhatIfQuestion, arguments: tuple[Any, ...]
) -> None:
    def draw(found: Results) -> None:
        if outcome := _answers(found, 1).get("once"):
            st.markdown(markdown(said.shock(year.approved, now, outcome)))
            label = message("Output by month, with the stops kept and re-planned")
            show("what-if", label, charts.shock(now, outcome), HEIGHT)

    call = tasks.call(tasks.outcome, year.approved, year.plant, question.shock, *arguments)
    outcome = solving.follow(message("Planning for that"), {"once": call}, draw).get("once")
    if isinstance(outcome, Outcome):
        _apply_button(year, outcome.kept.plant)


def _overhaul(
    year: TrackedYear, now: Plan, question: WhatIfQuestion, arguments: tuple[Any, ...]
) -> None:
    def call(month: str) -> Call:
        shock = question.shock, *arguments, month
        return tasks.call(tasks.outcome, year.approved, year.plant, *shock)

    def chart(outcomes: Results) -> None:
        label = message("What the overhaul costs in each month")
        show("what-if-overhaul", label, charts.overhaul(now, outcomes), HEIGHT)
        if any(each.replanned.cost > each.kept.cost * 1.0001 + 1 for each in outcomes.values()):
            st.caption(escape(_WHY_DEARER))

    if outcomes := _every_month(year.plant, call, partial(said.overhaul, now), chart):
        _apply_in_month(year, outcomes, said.ranked(outcomes)[0], arguments)


def _extra_order(
    year: TrackedYear, now: Plan, question: WhatIfQuestion, arguments: tuple[Any, ...]
) -> None:
    plant, (tonnes,) = year.plant, arguments
    without = tasks.call(tasks.outcome, year.approved, plant, None)
    before = solver_jobs.wait("without the order", message("Re-planning"), without)
    if before is None or not _answers({"before": before}, 1):
        return

    def call(month: str) -> Call:
        return tasks.call(tasks.quote, year.approved, tonnes, month, *before)

    def chart(quotes: Results) -> None:
        label = message("What a tonne of the order costs in each month")
        show("what-if-order", label, charts.extra_order(plant, quotes), HEIGHT)

    if quotes := _every_month(plant, call, partial(said.extra_order, plant, tonnes), chart):
        best = min(quotes, key=lambda month: (quotes[month].unmade, quotes[month].cost))
        _apply_in_month(year, {m: each.outcome for m, each in quotes.items()}, best, arguments)


def _every_month(
    plant: Plant,
    call: Callable[[str], Call],
    sentence: Callable[[Results], str],
    chart: Callable[[Results], None],
) -> Results:
    """The chart fills in, and the sentence follows. Gives the answers once all have come."""
    # As a batch, so that a worker stays free for what the user does meanwhile.
    calls = {month: call(month)._replace(batch=True) for month in plant.months[len(plant.actual) :]}

    def draw(found: Results) -> None:
        if not (answers := _answers(found, len(calls))):
            return
        text = message("The best month is named once all have been tried.")
        st.markdown(markdown(sentence(answers) if len(found) == len(calls) else text))
        chart(answers)
        if refused := [month for month in found if month not in answers]:
            months = sentences.months(plant, map(plant.months.index, refused))
            text = message("No plan was found for {months}.", months=months)
            st.caption(escape(paragraph(text, found[refused[0]].problems[0])))

    found = solving.follow(message("Trying each month"), calls, draw)
    return _without_errors(found) if len(found) == len(calls) else {}


def _without_errors(found: Results) -> Results:
    return {name: each for name, each in found.items() if not isinstance(each, InputError)}


def _answers(found: Results, expected: int) -> Results:
    """Without the errors. If all are errors, the first is shown."""
    answers = _without_errors(found)
    if not answers and len(found) == expected:
        show_problems(message("No plan was found for that."), next(iter(found.values())).problems)
    return answers


def _apply_in_month(
    year: TrackedYear, outcomes: Mapping[str, Outcome], best: str, asked: object
) -> None:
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


def _apply_button(year: TrackedYear, after: Plant) -> None:
    def apply() -> None:
        work = year.work
        if work.plant != year.plant:  # The second half of a double click.
            return
        old, new = (with_defaults(plant.to_dict()) for plant in (year.plant, after))
        changed = {name: new[name] for name in FIELDS if new[name] != old[name]}
        changed.pop("allow_shortfall", None)
        if work.replace(message("the what-if"), plant=work["plant"] | changed):
            figures = [_change(after, name, old[name], new[name]) for name in changed]
            st.session_state[overview.NEWS] = _applied(figures)
            shell.show_tab("track", "replan")

    text = tr("Until you do, nothing has changed. The approved plan stays as it is.")
    st.button(tr("Apply it to the plant"), "apply", text, apply, icon=":material/input:")


def _applied(figures: list[str]) -> str:
    if not figures:
        return message("The plant already has these figures.")
    return message("Changed in the plant: {figures}. Undo takes it back.", figures=listed(figures))


def _change(plant: Plant, name: str, old: object, new: object) -> str:
    """Like "Power price in Mar 2027"."""
    field = FIELDS[name]
    if not field.axes.startswith("i"):
        return field.label
    rows, *columns = np.nonzero(np.array(old, object) != np.array(new, object))
    places = {"figure": field.label, "months": sentences.months(plant, sorted({*rows.tolist()}))}
    if columns and len({*columns[0]}) == 1:
        furnace = furnace_name(plant.names[columns[0][0]])
        return message("{figure} of {furnace} in {months}", furnace=furnace, **places)
    return message("{figure} in {months}", **places)
