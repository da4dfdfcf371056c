"""Re-plan the months that are left: what changing the stops is worth, and the orders for it."""

from functools import partial

import streamlit as st

from glpea_core import InputError, Plan
from glpea_core.messages import message, plural
from glpea_core.model.formatting import money, paragraph
from glpea_core.tracking.what_if import Outlook
from glpea_io import sentences
from glpea_io import tracking_sentences as said
from glpea_io.i18n import tr
from glpea_ui.shared.text import bold, escape, markdown, tonnes
from glpea_ui.shared.widgets import kept, show_problems
from glpea_ui.track_plan import approving, progress, solving, tasks
from glpea_ui.track_plan.solving import Results
from glpea_ui.track_plan.year import TrackedYear

_WAY, _SHOWN = "track.way", 12


def tab(year: TrackedYear) -> None:
    if not year.plant.is_future.any():
        st.caption(escape(said.ALL_OVER))
    elif year.outlook and not year.plant.has_stops:
        _orders(year, year.outlook)
    elif year.outlook:
        cards, selected = st.container(), st.container()
        few, frozen = _limits()
        with cards:
            plan = _choice(year, year.changes(year.outlook), few, frozen)
        with selected:
            if isinstance(plan, InputError):
                show_problems(message("No plan was found within these limits."), plan.problems)
            elif plan:
                _orders(year, plan)


def _limits() -> tuple[int, int]:
    change = message(
        "A change is a month in which a furnace runs instead of standing still, or the reverse."
    )
    frozen = message("So many of the next months keep their approved stops, whatever that costs.")
    with st.popover(tr("Limits on changes"), type="tertiary", key="track.limits"):
        number = partial(kept, st.number_input, max_value=99)
        return (
            number(message("Extra changes to allow"), "track.few", 2, min_value=1, help=change),
            number(message("Frozen months"), "track.frozen", 0, min_value=0, help=frozen),
        )


def _choice(year: TrackedYear, forced: int, few: int, frozen: int) -> Plan | InputError | None:
    """The three plans side by side. Gives the one that is selected, once it is there."""
    plant, approved = year.plant, year.approved
    titles = {
        "same": message("Fewest changes") if forced else message("Same stops"),
        "few": plural("Up to {count} change", "Up to {count} changes", forced + few),
        "free": message("Any changes"),
    }
    calls = {
        "same": tasks.call(tasks.outlook, approved, plant, frozen),
        "few": tasks.call(tasks.replanned, approved, plant, frozen, forced + few),
        "free": tasks.call(tasks.replanned, approved, plant, frozen, None),
    }
    way = next((name for name in titles if name == year.work.setting(_WAY, None)), "same")

    def plans(found: Results) -> Results:
        return {name: x.plan if isinstance(x, Outlook) else x for name, x in found.items()}

    def draw(found: Results) -> None:
        found = plans(found)
        with st.grid(3, min_column_width=220):
            for name, title in titles.items():
                with st.container(border=True, height="stretch", gap="xxsmall"):
                    mark = "radio_button_checked" if name == way else "radio_button_unchecked"
                    label = f":primary[:material/{mark}:] {bold(title)}"
                    if st.button(label, f"way.{name}", type="tertiary"):
                        year.work.set(**{_WAY: name})
                        st.rerun()  # This may be a fragment, and the orders must follow.
                    _card(year, found.get(name), None if name == "same" else found.get("same"))

    return plans(solving.follow(message("Re-planning"), calls, draw)).get(way)


def _card(
    year: TrackedYear, plan: Plan | InputError | None, same: Plan | InputError | None
) -> None:
    if not isinstance(plan, Plan):
        st.caption(tr("No plan was found.") if plan else "…")
        return
    cost = money(round(plan.cost), plan.plant.currency)
    st.markdown(escape(message("{cost} and {co2} of CO2", cost=cost, co2=tonnes(year.co2(plan)))))
    count = year.changes(plan)
    if isinstance(same, Plan):
        note = said.worth(plan, same, count)
    elif count:
        note = plural("It has {count} change.", "It has {count} changes.", count)
    else:
        note = message("Every approved stop and restart is kept.")
    st.caption(markdown(note))


def _orders(year: TrackedYear, plan: Plan) -> None:
    orders = said.orders(year.approved, plan)
    label: str = said.REVISED
    if plan.plant == year.approved.plant and not orders:
        plan, label = year.approved, year.approval.label
    left, right = st.columns([1, 2], gap="large")
    with left:
        approving.button(year.work, plan, year.baseline, label, year.baseline_name, key="next")
        st.markdown(_listed(orders[:_SHOWN]) if orders else escape(said.NO_ORDERS))
        if more := orders[_SHOWN:]:
            st.expander(tr("{count:,} more", count=len(more)), key="more").markdown(_listed(more))
    with right:
        progress.calendar("track-changes", year.approved, plan)
        saving = sentences.headline(label, plan, year.baseline, year.baseline_name)
        st.caption(escape(paragraph(saving, sentences.cold_at_end(plan))))


def _listed(orders: list[str]) -> str:
    return "".join(f"\n- {markdown(order)}" for order in orders)
