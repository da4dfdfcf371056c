import re

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.dashboard import chart, move_slider, traces
from glpea_core import optimize
from tests.browser.actions import go, lead, settled, tab
from tests.helpers import reference_plant, until

SMALL = "optimize?ps=40&generations=50"


def shows(page, **settings):
    """Whether the chart has the very front that the core gives for these settings."""
    front = optimize(reference_plant(), **{"population": 40, "generations": 50} | settings)

    def matches():
        drawn = np.unique(traces(page, "front")["This run"]["customdata"], axis=0)
        return np.array_equal(drawn, np.unique(front.figures.round(1), axis=0))

    return until(matches)


def test_a_slider_redraws_the_same_chart_and_keeps_its_zoom(server, visit):
    page = visit(server, f"{SMALL}&dr=lots")
    expect(page.get_by_text('DR must be a number from 0 to 1, not "lots"')).to_be_visible()
    assert shows(page)
    expect(lead(page)).to_contain_text("GLPEA reached")
    front = chart(page, "front")
    whole = front.evaluate("chart => (chart.marked = true, chart._fullLayout.xaxis.range)")
    box = front.bounding_box()
    page.mouse.move(box["x"] + 150, box["y"] + 120)
    page.mouse.down()
    page.mouse.move(box["x"] + 300, box["y"] + 250, steps=4)
    page.mouse.up()
    zoomed = until(
        lambda: (now := front.evaluate("c => c._fullLayout.xaxis.range")) != whole and now
    )

    entries = page.evaluate("history.length")
    move_slider(page, "GSR")
    expect(lead(page)).to_contain_text("Moving GSR from 0.3 to 0.35")
    expect(lead(page)).to_contain_text("5 seeds differ by")
    assert shows(page, gsr=0.35)
    assert list(traces(page, "front")) == ["Best possible", "GSR 0.3", "This run"]
    assert front.evaluate("chart => [chart.marked, chart._fullLayout.xaxis.range]") == [
        True,
        zoomed,
    ]
    assert shows(visit(server, page.url.removeprefix(f"{server.url}/")), gsr=0.35)

    move_slider(page, "GSR", ["ArrowLeft"])
    assert shows(page)
    expect(page).to_have_url(re.compile("gsr=0.3&"))
    assert page.evaluate("history.length") == entries


def test_the_camera_stays_and_a_run_can_be_replayed(server, visit):
    page = visit(server, SMALL)
    expect(lead(page)).to_contain_text("GLPEA reached")
    tab(page, "In 3-D")
    space, eye = (
        chart(page, "space"),
        "c => Object.values(c._fullLayout.scene._scene.getCamera().eye)",
    )
    expect(space.locator("canvas").first).to_be_attached()
    settled(page)
    start, box = space.evaluate(eye), space.bounding_box()
    page.mouse.move(box["x"] + 400, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 500, box["y"] + 220, steps=4)
    page.mouse.up()
    page.wait_for_timeout(500)
    turned = space.evaluate(eye)
    move_slider(page, "BETA")
    until(lambda: "BETA 0.2" in traces(page, "space"))
    assert space.evaluate(eye) == pytest.approx(turned, abs=0.05) != start

    tab(page, "How it works")
    expect(lead(page)).to_contain_text("seeds differ by")
    expect(page.get_by_text("Generation 50:")).to_be_visible()
    move_slider(page, "Replay", ["Home"])
    expect(page.get_by_text("Generation 1:")).to_be_visible()


def test_two_browsers_each_get_their_own_front(server, visit):
    pages = [visit(server, f"{SMALL}&seed={seed}") for seed in (1, 2)]
    for page in pages:
        expect(lead(page)).to_be_visible()
    for page in pages:
        move_slider(page, "DR")
    for seed, page in enumerate(pages, 1):
        assert shows(page, seed=seed, dr=0.35)
    assert len(server.workers) <= 7


def test_a_killed_worker_gives_a_message_and_the_next_run_works(server, visit):
    page = visit(server, "optimize?ps=400&generations=5000")
    expect(lead(page)).to_contain_text("Searching")
    for worker in server.workers:
        worker.kill()
    expect(page.get_by_text("stopped unexpectedly").first).to_be_visible()
    page.locator(".st-key-retry-live button").click()
    expect(lead(page)).to_contain_text("Searching")
    page.locator(".st-key-progress").get_by_role("button", name="Stop").click()
    expect(lead(page)).to_contain_text("Stopped at generation")


def test_a_search_takes_a_slider_and_lets_the_user_leave_at_any_moment(server, visit):
    page = visit(server, "optimize?ps=400&generations=5000")
    expect(lead(page)).to_contain_text("Searching")
    move_slider(page, "GSR")
    expect(page).to_have_url(re.compile("gsr=0.35&"))
    # A slow link, so that a frame falls due between the click and the next page's first word.
    page.evaluate(
        """() => {
            const { send } = WebSocket.prototype;
            WebSocket.prototype.send = function (data) {
                setTimeout(() => send.call(this, data), 700);
            };
        }"""
    )
    go(page, "Data")
    expect(page.get_by_role("tab", name="Furnaces")).to_be_visible()
    settled(page)
    expect(page).to_have_url(f"{server.url}/data")
