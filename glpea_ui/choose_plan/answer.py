"""What the chosen plan buys, and what a manager should know before running it."""

from collections.abc import Sequence

import streamlit as st

from glpea_core import Plan, Plant
from glpea_core.forecasting import saving_range
from glpea_core.model.violations import cautions
from glpea_io import sentences
from glpea_io.sentences import Figure
from glpea_ui.choose_plan import picks, tasks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared import forecast_errors, solver_jobs
from glpea_ui.shared.text import escape, number, tonnes
from glpea_ui.shared.widgets import bullets, lead


def warnings(plant: Plant) -> None:
    """A shortfall comes before anything else on the page."""
    if plant.shortfall or plant.surplus:
        found = solver_jobs.result("shortfall", "Tracing the shortfall", sentences.shortfall, plant)
        if found:
            st.warning(found.marked(escape), icon=":material/warning:")
    if doubts := cautions(plant):
        text = escape(doubts[0]) if len(doubts) == 1 else bullets(doubts[:8])
        st.warning(text, icon=":material/warning:")


def colour(figure: Figure) -> str:
    """Less is better, though more stock is not worse in itself."""
    if figure.label == "Peak stock" or not figure.change.startswith(("+", "−")):
        return "gray"
    return "red" if figure.value > figure.usual else "green"


def metrics(figures: Sequence[Figure], other: str = "usual") -> None:
    with st.grid(4, min_column_width=165, gap=("small", "xsmall")):
        for figure in figures:
            st.metric(
                figure.label,
                escape(figure.text),
                escape(figure.change) or None,
                colour(figure),  # type: ignore[arg-type]
                delta_arrow="off",
                delta_description=f"against {other}" if figure.change else None,
                help=figure.help or None,
            )


def headline(chosen: Chosen) -> None:
    plan = chosen.plan
    sentence = sentences.against_usual(chosen.label, plan, chosen.usual).marked(escape)
    badge = f" :{'gray' if plan.gap else 'green'}-badge[{plan.proof}]"
    lead(sentence + badge * bool(chosen.exact and plan.proof))
    metrics(sentences.key_figures(plan, chosen.usual))
    if (errors := forecast_errors.errors_for(chosen.work["doubt"], plan.plant)) is not None:
        low, high, chance = saving_range(plan, chosen.usual, errors)
        odds = "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"
        st.markdown(
            f"The factors are a forecast. Four times in five, the real saving should be from "
            f"**{number(low)} to {tonnes(high)}**. The chance that it is a saving at all is "
            f"**{odds}**."
        )


def improved(slot: str, plan: Plan) -> Plan | None:
    return solver_jobs.result(slot, "Looking for a plan that beats it", tasks.improved, plan)


def kind(plan: Plan) -> str:
    """What the solver's plan may be called."""
    return "better" if plan.gap else "optimal"


def offer_the_optimum(chosen: Chosen) -> None:
    """For a plan that a search found."""
    plan, name = chosen.plan, chosen.plan.plant.cost_name
    if chosen.exact or not (best := improved("improved", plan)):
        return
    if (gain := round(plan.co2) - round(best.co2)) <= 0:
        none = "No plan was found that emits" if best.gap else "No plan emits"
        st.markdown(f"{none} less CO2 at this {name} and load spread.")
        return
    st.markdown(
        f"The solver's plan emits **{tonnes(gain)} less CO2**, at no more {name} or spread."
    )
    st.button(
        f"Take the {kind(best)} plan",
        type="primary",
        width="stretch",
        on_click=picks.take,
        args=(chosen.work, picks.picked(best, "The improved plan", whole=True)),
    )
