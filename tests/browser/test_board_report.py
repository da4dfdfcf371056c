import re

import numpy as np
import pytest
from playwright.sync_api import expect

from glpea_core import Plan
from glpea_core.exact.explain import SavedDay, Saving, Why
from glpea_io.i18n import language
from glpea_io.writers.board import board_report
from tests.helpers import reference_plant


@pytest.mark.parametrize(
    ("code", "phrases"),
    [
        ("en", ("t short", "breaks", "no minimum loads", "one more tonne", "assumed")),
        ("zh", ("产量缺口", "违反", "未设最低负荷", "库存上限", "假定值")),
    ],
)
def test_the_fullest_board_report_prints_as_one_page(browser, code, phrases):
    plant = reference_plant("smelter").replace(
        actual=np.zeros((3, 7)),
        demand=np.full(12, 3800),
        min_load=None,
        can_stop=False,
        restart_cost=0,
        allow_shortfall=True,
        currency="CNY",
        assumed=["penalty", "factors", "power_use", "power_price", "holding_cost"],
    )
    tonnes = plant.feasible_plan.copy()
    tonnes[6, :2] = 0, 1
    tonnes[7, 2:] += (plant.total - tonnes.sum()) / 5  # It idles furnaces, and breaks rules.
    plan = Plan(plant, tonnes, gap=0.02)
    why = Why(Saving(1000, 1e6), 85, np.full(12, 140), 30, [SavedDay(8, 0, 1, 70)])
    with language(code):
        report = board_report(plan, {"Plant": "North works", "Plan": "Balanced"}, [], why)
    with browser.new_page() as page:
        page.set_content(report.decode())
        for words in phrases:
            expect(page.locator("body")).to_contain_text(words)
        page.emulate_media(media="print")
        drawing, below = (page.locator(part).bounding_box() for part in (".wide svg", ".pairs"))
        assert drawing["y"] + drawing["height"] <= below["y"] + 1
        assert drawing["height"] >= 150
        printed = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type\s*/Page\b", printed)) == 1
