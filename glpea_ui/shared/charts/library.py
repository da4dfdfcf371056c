"""Plotly's script, served without the internet. This module imports only Streamlit, to be quick."""

import json
from functools import cache
from importlib.resources import files
from pathlib import Path

import streamlit as st
import streamlit.components.v1 as components


def preload() -> None:
    """Have the browser fetch and compile it, which takes a second, ahead of any chart."""
    script = f"<script>import(new URL({json.dumps(path())}, document.baseURI))</script>"
    st.container(key="preload").html(script, unsafe_allow_javascript=True)


def path() -> str:
    """From the dashboard's address."""
    if bundled := _bundled():
        return bundled[0]
    # Declaring a component is the one way to have Streamlit serve a folder that is not the app's.
    folder = components.declare_component("plotly", path=str(files("plotly") / "package_data"))
    return f"component/{folder.name}/plotly.min.js"


@cache
def _bundled() -> list[str]:
    """Streamlit's own copy. Any other file it compresses anew for every visitor."""
    folder = Path(st.__file__).parent / "static"
    return [
        file.relative_to(folder).as_posix() for file in folder.glob("static/js/PlotlyChart.*js")
    ]
