"""Warnings about figures that a smelter hardly has, each with its one-click answers."""

import hashlib
import json

import streamlit as st

from glpea_core.messages import message
from glpea_core.model.plausibility import Implausible, implausible
from glpea_io.i18n import tr
from glpea_ui.data import field_editor
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.text import escape
from glpea_ui.shared.workspace import Workspace

_MOST = 3
"""At a time. The next one shows when one of these is answered."""


def warnings(work: Workspace) -> None:
    found = [each for each in implausible(work["plant"]) if not _is_accepted(work, each)]
    for finding in found[:_MOST]:
        _warning(work, finding)


def _acceptance(work: Workspace, finding: Implausible) -> tuple[str, str]:
    """A setting and its value. It holds for as long as the unusual figures stay the same."""
    name = finding.field.name
    figures = json.dumps(drafts.array(work["plant"], name)[finding.cells].tolist())
    return f"unusual.{name}", hashlib.sha256(figures.encode()).hexdigest()[:12]


def _is_accepted(work: Workspace, finding: Implausible) -> bool:
    setting, value = _acceptance(work, finding)
    return bool(work.setting(setting, None) == value)


def _warning(work: Workspace, finding: Implausible) -> None:
    name, (setting, value) = finding.field.name, _acceptance(work, finding)
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(f":orange[:material/warning:] {escape(finding.text)}", width="stretch")
        for unit, converted in finding.other_units[:1]:
            st.button(
                escape(message('Convert from "{unit}"', unit=unit.label)),
                f"{setting}.convert",
                on_click=field_editor.saver(work),
                args=(lambda draft, figures=converted: drafts.edited(draft, {name: figures}),),
            )
        st.button(
            tr("It is right"), f"{setting}.accept", on_click=work.set, kwargs={setting: value}
        )
