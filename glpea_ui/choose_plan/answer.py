"""What the chosen plan buys, and what a manager should know before running it."""

from collections.abc import Callable, Sequence
from typing import Literal

import streamlit as st

from glpea_core import Plan, Plant
from glpea_core.forecasting import saving_range
from glpea_core.messages import message
from glpea_core.model.formatting import paragraph
from glpea_core.model.violations import cautions
from glpea_io import forecast_sentences, sentences
from glpea_io.i18n import translate
from glpea_io.limits import cost_sentence
from glpea_io.sentences import ComparedFigure
from glpea_ui.background import solves
from glpea_ui.choose_plan import tasks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared import forecast_errors, solver_jobs
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.widgets import bullets, lead

Later = Callable[[], None]
"""Waits for a solve and fills in its place. Call it once the rest of the page is drawn."""

_NEITHER_GOOD_NOR_BAD = {"made", "peak_stock"}
_PLAIN = {"made", "co2_per_tonne", "cost_per_tonne", "late_months"}
"""Their labels say it all."""


def warnings(plant: Plant) -> None:
    """A shortfall comes before anything else on the page."""
    if plant.shortfall or plant.surplus:
        doing = message("Tracing the shortfall")
        if found := solver_jobs.result("shortfall", doing, sentences.shortfall, plant):
            st.warning(markdown(found), icon=":material/warning:")
    if found_cautions := cautions(plant):
        first, *others = found_cautions[:8]
        st.warning(
            bullets([first, *others]) if others else escape(first), icon=":material/warning:"
        )


def headline(chosen: Chosen) -> None:
    plan = chosen.plan
    said = sentences.against_usual(chosen.label, plan, chosen.baseline, chosen.baseline_name)
    text = markdown(said)
    if chosen.exact and plan.proof:
        text += f" :{'gray' if plan.gap else 'green'}-badge[{escape(plan.proof)}]"
    lead(text)


def limit_costs(chosen: Chosen) -> Later:
    """What each limit of the question costs."""
    if not (question := chosen.question) or not question.limits:
        solver_jobs.cancel("limit costs")
        return lambda: None
    call = solves.call(tasks.costs_of_limits, question, chosen.plan, chosen.baseline)
    solver_jobs.start("limit costs", call)
    place = st.container(key="limit-costs")

    def fill() -> None:
        with place:
            if costs := solver_jobs.wait("limit costs", message("Costing each limit"), call):
                st.markdown(markdown(paragraph(*(cost_sentence(question, c) for c in costs))))

    return fill


def real_saving(chosen: Chosen) -> Later:
    """Where the factors are a forecast: what should come of the promise, and what did before."""
    plan, recorded = chosen.plan, chosen.work["doubt"]
    if (errors := forecast_errors.errors_for(recorded, plan.plant)) is None:
        solver_jobs.cancel("backtest")
        return lambda: None
    likely = forecast_sentences.likely_saving(saving_range(plan, chosen.baseline, errors))
    place = st.container(gap="xxsmall")
    line = place.empty()
    line.markdown(note("gray", "query_stats", likely))

    def fill() -> None:
        if call := forecast_errors.backtest_call(recorded, plan, chosen.baseline):
            with place:
                past = solver_jobs.wait("backtest", message("Trying it on past years"), call)
            said = paragraph(likely, forecast_sentences.past_savings(past or ()))
            line.markdown(note("gray", "query_stats", said))

    return fill


def note(colour: str, icon: str, sentence: str) -> str:
    """A line of Markdown below the headline."""
    return f":{colour}[:material/{icon}:] {markdown(sentence)}"


def shown_figures(plan: Plan, other: Plan) -> dict[str, ComparedFigure]:
    """A manager's figures, of those that mean something on this plant."""
    plant = plan.plant
    has = {"cost_per_tonne": plant.has_costs, "restarts": plant.can_stop.any()}
    keys = "co2", "cost", "spread", "made", "co2_per_tonne", "cost_per_tonne", "restarts"
    found = sentences.figures(plan, other)
    return {key: found[key] for key in (*keys, "late_months") if has.get(key, True)}


def colour(key: str, figure: ComparedFigure) -> Literal["gray", "red", "green"]:
    """Of the figure's change."""
    if key in _NEITHER_GOOD_NOR_BAD or not figure.sign:
        return "gray"
    return "red" if figure.sign > 0 else "green"


def metrics(name: str, figures: Sequence[tuple[str, ComparedFigure]]) -> None:
    with st.container(horizontal=True, key=f"figures-{name}", gap="small"):
        for key, figure in figures:
            st.metric(
                escape(figure.label),
                escape(figure.text),
                escape(figure.change) if figure.sign else None,
                colour(key, figure),
                delta_arrow="off",
                help=None if key in _PLAIN else translate(figure.help) or None,
                width="content",
            )


def figures(chosen: Chosen) -> None:
    shown = shown_figures(chosen.plan, chosen.baseline)
    against: str = message(
        "The change below each figure is against {baseline}.",
        baseline=chosen.baseline_name or sentences.USUAL,
    )
    if not chosen.against.is_own:
        against = paragraph(against, sentences.baseline_meaning(chosen.plan, chosen.baseline))
    shown["co2"] = shown["co2"]._replace(help=against)
    metrics("plan", list(shown.items()))
