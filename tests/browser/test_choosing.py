from playwright.sync_api import expect

from benchmarks.dashboard import chart
from glpea_core import write_plant
from tests.browser.actions import arrived, go, lead, press, retried, settled, tab, upload
from tests.helpers import small_plant

PIXELS = """(chart, [x, y]) => {
    const {xaxis, yaxis} = chart._fullLayout;
    return {x: xaxis.d2p(x) + xaxis._offset, y: yaxis.d2p(y) + yaxis._offset};
}"""


def test_on_a_phone_the_chart_is_wide_and_a_cell_is_locked_from_the_calendar(server, visit):
    page = visit(server, "data")
    upload(page, "your plant", "mine.xlsx", write_plant(small_plant()))
    expect(lead(page)).to_contain_text("mine.xlsx")
    go(page, "Choose plan")
    arrived(page)
    page.set_viewport_size({"width": 390, "height": 844})
    page.wait_for_function(
        "chart => chart._fullLayout.width < 390", arg=chart(page, "choice").element_handle()
    )
    assert chart(page, "choice").evaluate("chart => chart._fullLayout.xaxis._length") > 250

    tab(page, "Steer")
    calendar = chart(page, "steering")
    expect(calendar).to_be_visible()
    expect(page.get_by_role("progressbar")).to_have_count(0)
    settled(page)
    retried(
        lambda: calendar.click(position=calendar.evaluate(PIXELS, ["Feb 2027", 1]), delay=100),
        page.locator("[class*='st-key-steer-'][class*='-1-1-'] input"),  # Of month 1, furnace 1.
    )
    settled(page)
    page.get_by_role("spinbutton", name="Output").fill("12")
    press(page, "Lock and solve again")
    expect(page.get_by_role("button", name="B, Feb 2027: 12 t").first).to_be_attached()
