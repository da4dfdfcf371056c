"""GLPEA Planner. Start it with `streamlit run app.py`."""

import glpea_ui.head_start  # noqa: F401
from glpea_ui.shared.shell import navigation

navigation().run()
