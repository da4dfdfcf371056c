import re

import numpy as np
from playwright.sync_api import expect

from benchmarks.dashboard import chart
from glpea_core import Plan, write_plant
from glpea_core.exact.explain import SavedDay, Saving, Why
from glpea_io.writers.board import board_report
from tests.browser.actions import arrived, go, lead, press, retried, settled, tab, upload
from tests.helpers import reference_plant, small_plant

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


def test_the_fullest_board_report_prints_as_one_page(browser):
    names = [f"Submerged-arc furnace number {j} of the north hall" for j in range(7)]
    plant = reference_plant("smelter").replace(
        names=names,
        actual=np.zeros((3, 7)),
        demand=np.full(12, 3800),
        min_load=None,
        can_stop=False,
        restart_cost=0,
        allow_shortfall=True,
        currency="CNY",
    )
    tonnes = plant.feasible_plan.copy()
    tonnes[6, :2] = 0, 1
    tonnes[7, 2:] += (plant.total - tonnes.sum()) / 5  # It idles furnaces, and breaks rules.
    plan = Plan(plant, tonnes, gap=0.02)
    why = Why(Saving(1000, 1e6), 85, np.full(12, 140), 30, [SavedDay(8, 0, 1, 70)])
    about = {"Plant": "North works", "Plan": "The cleanest plan within your limits"}
    with browser.new_page() as page:
        page.set_content(board_report(plan, about, [], why, usual=plan).decode())
        for words in ("t short", "breaks", "no minimum loads", "one more tonne"):
            expect(page.locator("body")).to_contain_text(words)
        page.emulate_media(media="print")
        drawing, below = (page.locator(part).bounding_box() for part in (".wide svg", ".pairs"))
        assert drawing["y"] + drawing["height"] <= below["y"] + 1
        printed = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type\s*/Page\b", printed)) == 1
