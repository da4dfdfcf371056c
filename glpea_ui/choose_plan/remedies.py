"""What is wrong with the chosen plan or rests on a guess, each with the click that mends it."""

from collections.abc import Callable, Iterator

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from glpea_core import Plan
from glpea_core.messages import message, plural
from glpea_core.model.calendar import running_at_end
from glpea_core.model.formatting import money, paragraph, tonnes
from glpea_core.model.months import month_label
from glpea_core.model.results import TradeOff
from glpea_io import approval, sentences
from glpea_ui.choose_plan import baseline, changes, picks, tasks
from glpea_ui.choose_plan.answer import note
from glpea_ui.choose_plan.changes import Change
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.data import assumed, estimate
from glpea_ui.data import dialogs as forms
from glpea_ui.shared import shell, solver_jobs
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.text import escape
from glpea_ui.shared.workspace import Workspace
from glpea_ui.track_plan import approving

MIN_LOAD = 0.8
"""The share of capacity that is offered."""
_TRIES = 8
"""The most counts of running furnaces that are tried, where not all can run."""
_BEFORE = "choose.before_running_at_end"


def notes(chosen: Chosen) -> None:
    for each in (
        _late,
        _not_the_approved,
        _rounding,
        _beaten,
        _cold_at_end,
        _idling,
        _assumed,
        _little_to_choose,
        _own_plan_unfit,
    ):
        each(chosen)


def _row(text: str) -> DeltaGenerator:
    """A note, with room for a button after it."""
    row = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
    row.markdown(text, width="content")
    return row


def _offer(text: str, key: str, label: str, action: Callable[[], None], help: str = "") -> None:
    with _row(text):
        st.button(escape(label), key, escape(help) or None, action, type="tertiary")


def improved(slot: str, plan: Plan) -> Plan | None:
    doing = message("Looking for a plan that beats it")
    return solver_jobs.result(slot, doing, tasks.improved, plan)


def _late(chosen: Chosen) -> None:
    """Those who do not know their penalty type 0, and the cost then hides the lateness."""
    if not (late := sentences.late(chosen.plan)):
        return
    free = None
    if not chosen.plan.plant.penalty.any():
        free = message("The penalty is 0, so the cost leaves that out.")
    st.markdown(note("orange", "schedule", paragraph(late, free)))


def _not_the_approved(chosen: Chosen) -> None:
    """This page plans afresh, so approving here can move stops that the shop floor counts on."""
    plan, plant = chosen.plan, chosen.plan.plant
    if not (last := approving.latest(chosen.work)):
        return
    approved = approval.tonnes_for(last, plant)
    is_open = plant.is_future[:, None] & ~np.isnan(approved)
    switched = is_open & ((plan.tonnes > 0) != (approved > 0))
    if not (plant.has_stops and switched.any()):
        return
    text = plural(
        "This plan **changes the stops of {count} furnace** from approved version {version}.",
        "This plan **changes the stops of {count} furnaces** from approved version {version}.",
        int(switched.any(axis=0).sum()),
        version=last["version"],
    )
    with _row(note("orange", "swap_horiz", text)):
        shell.link("track_plan", message("Re-plan with fewer changes"))


def _rounding(chosen: Chosen) -> None:
    """A proven cheapest plan can be dearer than a feasible baseline only by its whole tonnes."""
    plan, other = chosen.plan, chosen.baseline
    is_cheapest = chosen.exact and plan.gap == 0 and plan.trade_off == TradeOff({"cost": 1.0})
    if (
        is_cheapest
        and round(plan.cost) > round(other.cost)
        and plan.plant.is_feasible(other.tonnes)
    ):
        text = message("The extra cost comes from rounding the plan to whole tonnes.")
        st.markdown(note("gray", "info", text))


def _beaten(chosen: Chosen) -> None:
    """For a plan that a search found, or that was made for an earlier plant."""
    plan = chosen.plan
    if chosen.exact or not (best := improved("improved", plan)):
        return
    if (gain := round(plan.co2) - round(best.co2)) <= 0:
        if best.gap:
            none = message("No plan was found that emits less CO2 at this cost and load spread.")
        else:
            none = message("No plan emits less CO2 at this cost and load spread.")
        st.markdown(note("green", "check", none))
        return
    better = message(
        "The solver's plan emits **{amount} less CO2**, at no more cost or load spread.",
        amount=tonnes(gain),
    )
    pick = picks.picked(best, message("The improved plan"), whole=True)
    _offer(
        note("blue", "lightbulb", paragraph(better, sentences.later_than(best, plan))),
        "improve",
        message("Take the better plan") if best.gap else message("Take the optimal plan"),
        lambda: picks.take(chosen.work, pick),
    )


def _cold_at_end(chosen: Chosen) -> None:
    work, plan, plant = chosen.work, chosen.plan, chosen.plan.plant
    if not plant.has_stops or not plant.is_future.any():
        return
    wanted = np.array(running_at_end(plant))
    if not (cold := sentences.cold_at_end(plan)):
        _what_it_cost(chosen)
        return
    if (wanted <= plant.min_running).all():  # Only locks or maintenance keep them cold.
        st.markdown(note("orange", "ac_unit", cold))
        return
    change = Change(
        message("forbidding cold furnaces at the end"),
        work["plant"] | {"min_running": wanted.tolist()},
        message(
            "Not every furnace can run in {month}, so nothing has changed.",
            month=month_label(plant.months[-1]),
        ),
        may_fall_short=False,
        alternatives=list(_fewer_running(work["plant"], plan, int(wanted[-1]))),
    )

    def forbid() -> None:
        st.session_state[_BEFORE] = chosen, change.draft
        changes.propose(work, change)

    text = message("Every furnace must then run in the last month. Undo takes the rule back.")
    _offer(note("orange", "ac_unit", cold), "forbid", message("Forbid that"), forbid, text)


def _fewer_running(draft: Draft, plan: Plan, most: int) -> Iterator[tuple[str, Draft]]:
    """From one fewer than `most`, down to one more than run in the plan's last month."""
    counts = range(most - 1, int(np.count_nonzero(plan.tonnes[-1])), -1)
    for count in counts[:: -(-len(counts) // _TRIES) or 1]:
        label = plural("Keep {count} furnace running", "Keep {count} furnaces running", count)
        yield label, draft | {"min_running": [*plan.plant.min_running[:-1].tolist(), count]}


def _what_it_cost(chosen: Chosen) -> None:
    """For as long as the plant and the choice are those that the click left."""
    earlier, draft = st.session_state.get(_BEFORE, (None, {}))
    if not earlier or not _is_same(draft, chosen.work["plant"]):
        return
    if (earlier.name, earlier.baseline_name) != (chosen.name, chosen.baseline_name):
        return
    plan, plant, before = chosen.plan, chosen.plan.plant, earlier.plan
    text = message(
        "No furnace is cold in {month} now. That changed the cost by **{cost}** and CO2 by "
        "**{co2}**.",
        month=month_label(plant.months[-1]),
        cost=money(round(plan.cost) - round(before.cost), plant.currency, signed=True),
        co2=sentences.figures(plan, before)["co2"].change,
    )
    moved = None
    if (usual := sentences.figures(chosen.baseline, earlier.baseline)["co2"]).sign:
        moved = message(
            "Business as usual keeps the rule too, which changed its CO2 by {co2}.",
            co2=usual.change,
        )
    st.markdown(note("green", "check", paragraph(text, moved)))


def _is_same(draft: Draft, other: Draft) -> bool:
    return draft | {"assumed": None} == other | {"assumed": None}


def _idling(chosen: Chosen) -> None:
    """Without minimum loads the best plans idle furnaces freely."""
    work, plant = chosen.work, chosen.plan.plant
    if not (idling := sentences.idling(chosen.plan)):
        return
    draft = work["plant"] | {"min_load": (MIN_LOAD * plant.capacity).round(6).tolist()}
    stopping = draft | {"can_stop": [True] * len(plant.names)}
    change = Change(
        message("setting minimum loads"),
        draft,
        message("Minimum loads of {share:.0%} cannot be met. Nothing has changed.", share=MIN_LOAD),
        may_fall_short=False,
        alternatives=[(message("Set them, and let furnaces stop"), stopping)],
    )
    _offer(
        note("orange", "warning", idling),
        "min_load",
        message("Set minimum loads to {share:.0%}", share=MIN_LOAD),
        lambda: changes.propose(work, change),
        message("Of each furnace's capacity. The minimum shrinks with maintenance."),
    )


def _assumed(chosen: Chosen) -> None:
    if said := assumed.summary(chosen.work["plant"]):
        with _row(note("orange", "help", said)):
            forms.button(assumed.NAME, message("Check them"), type="tertiary")


def _little_to_choose(chosen: Chosen) -> None:
    if said := estimate.little_to_choose(chosen.work["plant"]):
        with _row(note("gray", "info", said)):
            forms.button(estimate.NAME, estimate.TITLE, type="tertiary")


def dialogs(work: Workspace) -> None:
    """The forms that the notes open."""
    assumed.dialog(work)
    estimate.dialog(work)


def _own_plan_unfit(chosen: Chosen) -> None:
    if baseline.is_wanted(chosen.work) and not chosen.against.is_own:
        text = message(
            "Your own plan is for other months or furnaces, so business as usual is the yardstick."
        )
        st.markdown(note("orange", "warning", text))
