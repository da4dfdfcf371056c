"""The language of a browser tab: the address's, the last chosen, the server's or the browser's."""

import os
from collections.abc import Callable
from functools import cache
from typing import ParamSpec, TypeVar

import streamlit as st
from babel import Locale
from streamlit.runtime.scriptrunner import get_script_run_ctx

from glpea_io import i18n

P = ParamSpec("P")
T = TypeVar("T")

PARAMETER = "lang"
COOKIE = "glpea_language"


def follow() -> None:
    """Settle the language, when a tab opens."""
    if "language" in st.session_state:
        return
    asked = _offered(st.query_params.get(PARAMETER))
    st.session_state["language.chosen"] = asked in i18n.LANGUAGES
    others = st.context.cookies.get(COOKIE), os.environ.get("GLPEA_LANG"), st.context.locale
    offered = filter(None, map(_offered, others))
    st.session_state["language"] = asked or next(offered, i18n.ENGLISH)


def _offered(tag: object) -> str | None:
    """The language of ours that a tag such as zh-CN asks for."""
    code = str(tag).replace("_", "-").partition("-")[0].lower()
    return code if code in (*i18n.LANGUAGES, i18n.PSEUDO) else None


def switch() -> None:
    """A button for each other language, under the name that its readers know."""
    for code in i18n.LANGUAGES:
        if code != i18n.current_language():
            st.button(
                _own_name(code),
                f"language.{code}",
                on_click=st.session_state.update,
                args=({"language": code, "language.chosen": True},),
                type="tertiary",
                icon=":material/language:",
            )


@cache
def _own_name(code: str) -> str:
    return Locale(code).language_name or code


def tag() -> str:
    """The language, as a browser knows it."""
    code = i18n.current_language()
    return code if code in i18n.LANGUAGES else i18n.ENGLISH


def for_browser() -> dict[str, object]:
    """What assets/page.js needs. Only a language that the user chose is remembered."""
    chosen = st.session_state.get("language.chosen")
    return {
        "lang": tag(),
        "parameter": PARAMETER,
        "cookie": f"{COOKIE}={tag()}" if chosen else None,
    }


def pinned(make: Callable[P, T]) -> Callable[P, T]:
    """`make` in this tab's language, for a thread that knows no tab, as a download's does not."""
    code = i18n.current_language()

    def in_language(*arguments: P.args, **keywords: P.kwargs) -> T:
        with i18n.language(code):
            return make(*arguments, **keywords)

    return in_language


def _of_tab() -> str | None:
    if get_script_run_ctx(suppress_warning=True):
        return st.session_state.get("language")
    return None


i18n.set_fallback(_of_tab)  # Callbacks and fragments run outside any block of a page.
