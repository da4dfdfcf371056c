"""GLPEA Planner. Start it with `streamlit run app.py`."""

from glpea_ui.shared.charts import library

library.preload()  # On a fresh server, the browser does this while the rest is imported.

from glpea_ui.shared.shell import navigation  # noqa: E402

navigation().run()
