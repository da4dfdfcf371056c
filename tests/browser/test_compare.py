from playwright.sync_api import expect

from benchmarks.dashboard import traces
from tests.browser.actions import lead, press


def enter(page, label, value):
    field = page.get_by_label(label, exact=True)
    field.fill(str(value))
    field.press("Enter")


def test_runs_arrive_by_themselves_and_can_be_stopped(server, visit):
    page = visit(server, "compare")
    enter(page, "Generations", 50)
    enter(page, "Seeds", 50)
    expect(page.get_by_text("of 200 runs")).to_be_visible()
    expect(lead(page)).to_contain_text("GLPEA+")
    press(page, "Stop")
    press(page, "Go on")
    expect(page.get_by_role("button", name="Stop")).to_be_enabled()
    enter(page, "Seeds", 2)
    expect(page.get_by_text("8 of 8 runs")).to_be_visible()
    expect(lead(page)).to_contain_text("GLPEA+ leads, and was best on 2 of 2 seeds")
    assert {"Best possible", "GLPEA", "GLPEA+", "NSGA-II", "MOEA/D"} == set(traces(page, "fronts"))
