"""No solve that takes time runs in the page's thread."""

import pytest

from glpea_core import generate_plant
from glpea_ui.shared import feasibility, plant_check, solver_jobs
from glpea_ui.shared.workspace import opened
from tests.helpers import small_smelter
from tests.ui.pages import press, run, start, words


@pytest.fixture
def no_solve_here(monkeypatch):
    """Workers have their own `Plant`, so only this process loses the means to make one."""
    feasibility._known.clear()
    monkeypatch.setattr(feasibility, "SMALL", 0)
    monkeypatch.delattr(feasibility, "Plant")


def test_a_small_plant_is_checked_at_once_unless_that_takes_too_long(monkeypatch):
    feasibility._known.clear()
    draft = small_smelter().to_dict()
    monkeypatch.setattr(feasibility, "QUICK", -1)
    assert feasibility.quick_check(draft) is None
    monkeypatch.setattr(feasibility, "QUICK", 60)
    assert feasibility.quick_check(draft).plant == small_smelter()


def test_a_large_plant_and_a_generated_one_come_from_a_worker(no_solve_here):
    app = start("data", small_smelter(), **{"generated.size": "m3i4", "generated.rules": True})
    work = app.session_state["workspace"]
    assert work.plant == small_smelter()
    assert "Synthetic plant s3i4" in words(press(app, "generate"))
    assert work.plant == generate_plant("s3i4")


def test_after_stop_the_plant_can_be_undone_or_checked_after_all(no_solve_here, monkeypatch):
    with monkeypatch.context() as stopped:
        stopped.setattr(solver_jobs, "result", lambda *_: None)
        app = start("data", small_smelter())
        assert plant_check.STOPPED in words(app)
        assert not app.button(key="undo").disabled
    assert not run(app).error
    assert opened("test").plant == small_smelter()
