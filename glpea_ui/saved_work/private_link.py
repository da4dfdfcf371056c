"""Which workspace a tab opens: the one in a private link, or else the one in the cookie."""

from urllib.parse import urljoin

import streamlit as st

from glpea_ui.shared import workspace
from glpea_ui.shared.workspace import COOKIE, TOKEN

PARAMETER = "work"
EARLIER = 4
"""Workspaces that a browser remembers besides its own, so that following a link loses none."""


def url(token: str) -> str:
    return urljoin(st.context.url or "", f"data?{PARAMETER}={token}")


def follow() -> None:
    """Open a link's work. The token leaves the address, which may then be shown or sent on."""
    if (given := st.query_params.pop(PARAMETER, None)) is None:
        return
    before = workspace.current()
    if not TOKEN.fullmatch(token := given.strip().lower()):
        problem = "It is cut short or mistyped. This browser's own work is shown."
        st.session_state["outcome.page"] = "This private link cannot be used.", [problem]
    elif token != before.token:
        work = st.session_state["workspace"] = workspace.opened(token)
        lines = ["This browser now opens the work of that private link."]
        if work.is_new and not work.trouble:
            lines.append("Nothing is saved under it on this server, so it starts from the example.")
        if not before.is_example:
            lines.append("What this browser had before is kept: find it under Saved work.")
        st.session_state["outcome.page"] = None, lines
        had = [before.token] * (not before.is_example) + workspace.remembered()[1:]
        st.session_state["link.earlier"] = [each for each in had if each != token][:EARLIER]


def earlier() -> list[str]:
    return st.session_state.get("link.earlier", workspace.remembered()[1:])


def cookie(token: str) -> str:
    """It asks for 400 days from the last visit, the most that browsers allow. Safari gives 7."""
    return f"{COOKIE}={'.'.join([token, *earlier()])}; path=/; max-age={400 * 86400}; SameSite=Lax"
