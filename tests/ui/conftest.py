import plotly.graph_objects as go
import pytest

from glpea_ui.shared.charts import canvas


@pytest.fixture
def valid_figures(monkeypatch):
    """Charts are plain dicts, so let plotly check each for misspelt properties."""
    encode = canvas.to_json_plotly
    monkeypatch.setattr(canvas, "to_json_plotly", lambda f, **o: go.Figure(f) and encode(f, **o))
