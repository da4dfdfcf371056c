"""GLPEA Planner. Start it with `streamlit run app.py`."""

from glpea_ui.shared.shell import navigation

navigation().run()
