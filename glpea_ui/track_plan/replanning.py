"""Re-plan the months that are left: what changing the stops is worth, and the orders for it."""

import streamlit as st

from glpea_core import InputError, Plan
from glpea_core.messages import message, plural
from glpea_core.model.formatting import money, paragraph
from glpea_io import sentences
from glpea_io import tracking_sentences as said
from glpea_io.i18n import tr
from glpea_ui.shared.text import bold, escape, markdown, tonnes
from glpea_ui.shared.widgets import kept, show_problems
from glpea_ui.track_plan import approving, progress, solving, tasks
from glpea_ui.track_plan.solving import Results
from glpea_ui.track_plan.year import Year

_SHOWN = 12


def tab(year: Year) -> None:
    if not year.plant.is_future.any():
        st.caption(tr("Every month is over. Move the plan on to plan the next ones."))
    elif year.outlook:
        plan = _choice(year, year.outlook) if year.plant.has_stops else year.outlook
        if isinstance(plan, InputError):
            show_problems(message("No plan was found within these limits."), plan.problems)
        elif plan:
            _orders(year, plan)


def _choice(year: Year, outlook: Plan) -> Plan | InputError | None:
    """The three plans side by side, and the one that is selected, once it is there."""
    plant, approved, forced = year.plant, year.approved, year.changes(outlook)
    cards, row = st.container(), st.container(horizontal=True, vertical_alignment="center")
    with row:
        ways = st.container(width="content")
        with st.popover(tr("Limits on changes"), type="tertiary", key="track.limits"):
            text = message(
                "A change is a month in which a furnace runs instead of standing still, or the "
                "reverse."
            )
            few = kept(
                st.number_input,
                message("Extra changes to allow"),
                "track.few",
                2,
                min_value=1,
                max_value=99,
                help=text,
            )
            text = message(
                "So many of the next months keep their approved stops, whatever that costs."
            )
            frozen = kept(
                st.number_input,
                message("Frozen months"),
                "track.frozen",
                0,
                min_value=0,
                max_value=36,
                help=text,
            )
    frozen = min(frozen, int(plant.is_future.sum()))
    titles = {
        "same": message("Fewest changes") if forced else message("Same stops"),
        "few": plural("Up to {count} change", "Up to {count} changes", forced + few),
        "free": message("Any changes"),
    }
    with ways:
        options = {"options": list(titles), "format_func": titles.get, "required": True}
        way = kept(
            st.segmented_control,
            message("Plan to show"),
            "track.way",
            "same",
            **options,
            label_visibility="collapsed",
        )
    calls = {
        "same": tasks.call(tasks.outlook, approved, plant, frozen),
        "few": tasks.call(tasks.replanned, approved, plant, frozen, forced + few),
        "free": tasks.call(tasks.replanned, approved, plant, frozen, None),
    }

    def draw(found: Results) -> None:
        with st.grid(3, min_column_width=220):
            for name, title in titles.items():
                with st.container(border=True, height="stretch", gap="xxsmall"):
                    st.markdown(f":primary[{bold(title)}]" if name == way else bold(title))
                    _card(year, found.get(name), None if name == "same" else found.get("same"))

    with cards:
        return solving.follow(message("Re-planning"), calls, draw).get(way)


def _card(year: Year, plan: Plan | InputError | None, same: Plan | InputError | None) -> None:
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


def _orders(year: Year, plan: Plan) -> None:
    orders = said.orders(year.approved, plan)
    left, right = st.columns([2, 5], gap="large")
    with left:
        if orders:
            st.markdown("".join(f"\n- {markdown(order)}" for order in orders[:_SHOWN]))
        else:
            st.markdown(escape(said.NO_ORDERS))
        if more := orders[_SHOWN:]:
            with st.expander(tr("{count:,} more", count=len(more)), key="track.more"):
                st.markdown("".join(f"\n- {markdown(order)}" for order in more))
        is_same = plan.plant == year.approved.plant and not orders
        details = (
            (year.approved, year.baseline, year.approval.label)
            if is_same
            else (plan, year.baseline, said.REVISED)
        )
        approving.button(year.work, *details, year.baseline_name, key="approve.next")
        notes = paragraph(
            sentences.headline(details[2], plan, year.baseline, year.baseline_name),
            sentences.cold_at_end(plan),
        )
        st.caption(escape(notes))
    with right:
        progress.calendar("track-changes", year.approved, plan)
