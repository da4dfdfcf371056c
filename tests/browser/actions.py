"""What a user does in the browser."""

import re
from contextlib import suppress

from playwright.sync_api import expect

from benchmarks.dashboard import chart, traces
from tests.helpers import until


def settled(page):
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
    expect(page.locator("[data-stale=true]")).to_have_count(0)


def go(page, title):
    page.locator("header").get_by_role("link", name=title).click()
    expect(page.get_by_role("heading", name=title)).to_be_visible()


def tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name).locator("visible=true").first.click()


def upload(page, label, name, data):
    field = page.get_by_test_id("stFileUploader").filter(has_text=label).locator("input")
    field.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})


def download(page, name):
    settled(page)
    with page.expect_download() as arriving:
        press(page, name)
    return arriving.value.path().read_bytes()


def lead(page):
    return page.locator(".st-key-lead")


def figure(page, label):
    """A key figure that is shown in tonnes."""
    value = page.get_by_test_id("stMetric").filter(has_text=label).get_by_test_id("stMetricValue")
    return int(re.sub(r"\D", "", value.first.inner_text()))


def arrived(page):
    """Wait for the tabs below the first chart."""
    expect(
        page.get_by_role("tabpanel").last.get_by_test_id("stElementContainer").first
    ).to_be_attached()
    settled(page)


def retried(action, done):
    """Until `done` is there. A chart or a table that is being redrawn can miss a click."""

    def tried():
        action()
        with suppress(AssertionError):
            expect(done).to_be_attached(timeout=5000)
            return True
        return False

    until(tried)


def click_point(page, key, name, done):
    """Click a point of a trace, the one that lies farthest from all others."""
    script = """(chart, name) => {
        const {xaxis, yaxis} = chart._fullLayout;
        const pixels = t => t.x.map((x, n) =>
            [xaxis.d2p(x) + xaxis._offset, yaxis.d2p(t.y[n]) + yaxis._offset]);
        const own = pixels(chart.data.find(t => t.name == name)), all = chart.data.flatMap(pixels);
        const room = own.map(([x, y]) =>
            all.map(([u, v]) => Math.hypot(x - u, y - v)).sort((a, b) => a - b)[1]);
        const [x, y] = own[room.indexOf(Math.max(...room))];
        return {x, y};
    }"""
    drawn = chart(page, key)
    until(lambda: name in traces(page, key))
    retried(lambda: drawn.click(position=drawn.evaluate(script, name), delay=100), done)


def select_cell(page, editor, row, across):
    """Click a table's cell: `across` is a share of the table's width."""
    canvas = page.locator(f"[class*='st-key-{editor}-'] .dvn-scroller")
    canvas.scroll_into_view_if_needed()
    selected = page.locator(f"[role=gridcell][aria-selected=true][id$='-{row}']")
    position = {"x": across * canvas.bounding_box()["width"], "y": 52 + 35 * row}

    def click():
        page.keyboard.press("Escape")
        canvas.click(position=position)

    retried(click, selected)


def type_in_cell(page, text):
    page.keyboard.press("Enter")
    field = page.locator("#portal input, #portal textarea")
    field.fill(text)
    field.press("Enter")
    expect(field).to_have_count(0)
    page.wait_for_timeout(200)  # Streamlit sends the edit 150 ms after the key.
