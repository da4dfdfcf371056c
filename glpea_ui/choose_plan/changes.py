"""Changes to the plant that this page offers. One is saved only if it leaves a plan.

A click proposes a change, and the page's next run checks it, in a worker if that is slow.
"""

from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

from glpea_core import InputError, Plant
from glpea_ui.choose_plan import picks
from glpea_ui.shared import feasibility, plant_check, solver_jobs
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import news, show_problems
from glpea_ui.shared.workspace import Workspace

_PROPOSED, _REFUSED, _SLOT = "choose.proposed", "choose.refused", "change"


class Change(NamedTuple):
    what: str
    """Its name for Undo."""
    draft: Draft
    refusal: str
    """The heading over the reasons, if it leaves no plan."""
    may_fall_short: bool = True
    """Whether it may bring a shortfall or a surplus, which would hide that a rule is not met."""
    alternatives: Sequence[tuple[str, Draft]] = ()
    """Buttons' labels and their drafts. If it is refused, the first that works is offered."""


def propose(work: Workspace, change: Change) -> None:
    if work.replace(change.what, plant=work["plant"]):  # Refused if the tab is out of date.
        st.session_state[_PROPOSED] = work["plant"], change


def settle(work: Workspace, plant: Plant) -> None:
    """Save the proposed change and draw the page anew, or say why it cannot be made."""
    before, change = st.session_state.get(_PROPOSED, (None, None))
    if before is work["plant"]:
        _check(work, plant, change)
    st.session_state.pop(_PROPOSED, None)
    solver_jobs.cancel(_SLOT)
    if refused := news(_REFUSED):
        change, problems, alternative = refused
        show_problems(change.refusal, problems)
        if alternative:
            label, draft = alternative
            lesser = change._replace(draft=draft, alternatives=())
            st.button(escape(label), "alternative", on_click=propose, args=(work, lesser))


def _check(work: Workspace, plant: Plant, change: Change) -> None:
    try:
        changed = _planned(change.draft, plant, change.may_fall_short)
    except InputError as error:
        works = (each for each in change.alternatives if _works(each[1], plant))
        st.session_state[_REFUSED] = change, error.problems, next(works, None)
        return
    if changed:
        del st.session_state[_PROPOSED]
        pick = picks.carried_over(work["pick"], plant, changed)
        work.replace(change.what, plant=change.draft, pick=pick)
        st.rerun()


def _planned(draft: Draft, before: Plant, may_fall_short: bool) -> Plant | None:
    """None if the user has stopped the check."""
    after = plant_check.plant(_SLOT, draft)
    if after and not may_fall_short:
        missed = abs(after.total - after.wanted) - abs(before.total - before.wanted)
        if missed > 1e-6 * after.total:
            raise InputError(feasibility.check(draft).strict_problems)
    return after


def _works(draft: Draft, before: Plant) -> bool:
    try:
        return _planned(draft, before, may_fall_short=False) is not None
    except InputError:
        return False
