import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Keep every test away from the user's own saved work."""
    monkeypatch.setenv("GLPEA_HOME", str(tmp_path / "home"))
    return tmp_path / "home"
