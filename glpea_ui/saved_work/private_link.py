"""Which workspace a tab opens: the one in a private link, or else the one in the cookie."""

from pathlib import Path
from urllib.parse import urljoin

import streamlit as st

from glpea_core.messages import message
from glpea_ui.shared import workspace
from glpea_ui.shared.workspace import COOKIE, TOKEN, Workspace

PARAMETER = "work"
_SCRIPT = Path(__file__).with_name("cookie.js").read_text(encoding="utf-8")


def url(token: str) -> str:
    return urljoin(st.context.url or "", f"data?{PARAMETER}={token}")


def follow() -> None:
    """Open a link's work. The token leaves the address, which may then be shown or sent on."""
    if (given := st.query_params.pop(PARAMETER, None)) is None:
        return
    before = workspace.current()
    if not TOKEN.fullmatch(token := given.strip().lower()):
        problem = message("It is cut short or mistyped. This browser's own work is shown.")
        st.session_state["outcome.page"] = message("This private link cannot be used."), [problem]
    elif token != before.token:
        work = st.session_state["workspace"] = workspace.opened(token)
        lines = [message("This browser now opens the work of that private link.")]
        if work.is_new and not work.trouble:
            lines = [
                message("That private link has nothing saved here, so it starts from the example.")
            ]
        if not before.is_example:
            lines.append(message("What this browser had before is kept: find it under Saved work."))
        st.session_state["outcome.page"] = None, lines


def earlier(work: Workspace) -> list[Workspace]:
    """The other workspaces that this browser has had, if they hold anything."""
    others = (workspace.opened(token) for token in workspace.remembered() if token != work.token)
    return [other for other in others if not other.is_example]


def remember(work: Workspace) -> None:
    """Have the browser keep the workspace's token in its cookie."""
    data = {"name": COOKIE, "token": work.token, "isNew": work.is_new}
    st.components.v2.component("glpea_cookie", js=_SCRIPT)(data=data)
