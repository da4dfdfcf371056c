from playwright.sync_api import expect

from benchmarks.dashboard import chart
from tests.browser.actions import press, retried, settled

PIXELS = """(chart, [x, y]) => {
    const {xaxis, yaxis} = chart._fullLayout;
    return {x: xaxis.d2p(x) + xaxis._offset, y: yaxis.d2p(y) + yaxis._offset};
}"""


def test_the_plan_is_on_a_laptops_first_screen_and_is_locked_from_a_phone(server, visit):
    page = visit(server, "choose_plan")
    page.set_viewport_size({"width": 1366, "height": 768})
    calendar = chart(page, "calendar")
    expect(calendar).to_be_in_viewport(ratio=0.95)

    page.set_viewport_size({"width": 390, "height": 844})
    for drawn in calendar, chart(page, "choice"):
        page.wait_for_function("chart => chart._fullLayout.width < 390", arg=drawn.element_handle())
        assert drawn.evaluate("chart => chart._fullLayout.xaxis._length") > 250
    expect(page.get_by_role("progressbar")).to_have_count(0)
    settled(page)
    retried(
        lambda: calendar.click(position=calendar.evaluate(PIXELS, ["Feb 2027", 1]), delay=100),
        page.locator("[class*='st-key-lock-'][class*='-1-1-'] input"),  # Of month 1, furnace 1.
    )
    settled(page)
    page.get_by_role("spinbutton", name="Output").fill("12")
    press(page, "Lock it")
    expect(page.get_by_role("button", name="#2, Feb 2027: 12 t").first).to_be_attached()
