"""Have a worker make a plant, while the page shows progress and Stop."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from glpea_core import InputError
from glpea_core.messages import message
from glpea_ui.saved_work.parts import with_plant
from glpea_ui.saved_work.source import Origin
from glpea_ui.shared import solver_jobs
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.widgets import show_problems
from glpea_ui.shared.workspace import Workspace

SLOT = "making"


class _Request(NamedTuple):
    replaces: Draft
    source: Origin
    task: Callable[..., Draft]
    arguments: tuple[Any, ...]


def request(work: Workspace, source: Origin, task: Callable[..., Draft], *arguments: Any) -> None:
    solver_jobs.cancel(SLOT)
    st.session_state.pop(f"stopped.{SLOT}", None)
    st.session_state[SLOT] = _Request(work["plant"], source, task, arguments)


def carry_out(work: Workspace) -> None:
    """The request, if there is one. It lapses if the user goes on with the present plant."""
    if not (wanted := st.session_state.get(SLOT)):
        return
    if wanted.replaces is not work["plant"]:
        del st.session_state[SLOT]
        solver_jobs.cancel(SLOT)
        return
    try:
        draft = solver_jobs.result(
            SLOT, message("Making the plant"), wanted.task, *wanted.arguments
        )
    except InputError as error:
        del st.session_state[SLOT]
        show_problems(message("The plant could not be made."), error.problems)
        return
    if draft:
        del st.session_state[SLOT]
        work.replace(message("starting a new plant"), **with_plant(draft, wanted.source))
        st.rerun()
