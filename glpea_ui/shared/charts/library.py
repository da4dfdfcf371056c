"""Plotly's script, served without the internet. This module imports only Streamlit, to be quick."""

import json
from importlib.resources import files

import streamlit as st
import streamlit.components.v1 as components


def preload(key: str) -> None:
    """Have the browser fetch and compile it, which takes a second, ahead of any chart."""
    script = f"<script>import(new URL({json.dumps(path())}, document.baseURI))</script>"
    st.container(key=f"unseen-{key}").html(script, unsafe_allow_javascript=True)


@st.cache_resource(show_spinner=False)
def path() -> str:
    """Of the plotly package's copy, from the dashboard's address."""
    # Declaring a component is the one way to have Streamlit serve a folder that is not the app's.
    folder = components.declare_component("plotly", path=str(files("plotly") / "package_data"))
    return f"component/{folder.name}/plotly.min.js"
