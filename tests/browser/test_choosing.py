from playwright.sync_api import expect

from benchmarks.dashboard import chart
from glpea_core import write_plant
from tests.browser.actions import go, lead, press, retried, settled, upload
from tests.helpers import small_plant

PIXELS = """(chart, [x, y]) => {
    const {xaxis, yaxis} = chart._fullLayout;
    return {x: xaxis.d2p(x) + xaxis._offset, y: yaxis.d2p(y) + yaxis._offset};
}"""


def test_the_plan_is_on_a_laptops_first_screen_and_is_locked_from_a_phone(server, visit):
    page = visit(server, "data")
    upload(page, "your plant", "mine.xlsx", write_plant(small_plant()))
    expect(lead(page)).to_contain_text("mine.xlsx")
    page.set_viewport_size({"width": 1366, "height": 768})
    go(page, "Choose plan")
    calendar = chart(page, "calendar")
    expect(calendar).to_be_in_viewport(ratio=1)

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
    expect(page.get_by_role("button", name="B, Feb 2027: 12 t").first).to_be_attached()
