import re
from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from lxml import html

from glpea_core import Plan
from glpea_core.exact.explain import Saving, Why
from glpea_core.forecasting import PastSaving
from glpea_io import sentences
from glpea_io.approval import Approval
from glpea_io.i18n import language
from glpea_io.writers.board import board_report
from tests.helpers import small_plant, small_smelter, smelters

ABOUT = {"Plant": "North works", "Plan": "Balanced"}
USUAL = [[80, 40], [40, 20]]  # 2,240 t of CO2, on time
LATE = [[40, 60], [50, 30]]  # 2,120 t of CO2, for a penalty of 200


def curve(*figures):
    return SimpleNamespace(spread=np.inf, figures=np.array(figures, float), knee=None)


def report(tonnes=LATE, curves=(), about=ABOUT, presets=None, **changes):
    plant = small_plant(**changes)
    marks = {name: Plan(plant, each) for name, each in (presets or {}).items()}
    data = board_report(Plan(plant, tonnes), about, curves, None, marks, usual=Plan(plant, USUAL))
    return html.fromstring(data.decode())


def reading(page, axis, pixel):
    """The value at a pixel of the chart, as a reader takes it from the grid and its labels."""
    lines = page.xpath(f"(//svg)[1]/text[@class='tick {'middle' if axis == 0 else 'end'}']")
    values = [float(line.text.replace("−", "-").replace(",", "")) for line in lines]
    pixels = [float(re.split("[ ,]", line.getprevious().get("points"))[axis]) for line in lines]
    return np.polyval(np.polyfit(pixels, values, 1), float(pixel))


def test_the_chart_shows_the_plan_where_its_axes_say():
    page = report(curves=[curve([2200, 0, 0], [2100, 300, 0])], presets={"On time": LATE})
    (mark,) = page.xpath("//circle[@class='chosen']")
    assert reading(page, 0, mark.get("cx")) == pytest.approx(200, abs=0.5)
    assert reading(page, 1, mark.get("cy")) == pytest.approx(-120, abs=0.5)
    line, _key = page.xpath("//polyline[contains(@class, 'curve')]/@points")
    points = [reading(page, n % 2, pixel) for n, pixel in enumerate(re.split("[ ,]", line))]
    assert points == pytest.approx([0, -40, 300, -140], abs=0.5)
    assert float(mark.get("cy")) > float(page.xpath("//rect[@class='baseline']/@y")[0])  # Down.
    labels = page.xpath("//text[contains(@class, 'label')]/text()")
    assert labels == ["This plan · On time", "Business as usual"]


def test_business_as_usual_does_not_squeeze_the_chart():
    page = report(curves=[curve([2125, 190, 0], [2115, 210, 0])])
    assert "Business as usual ↖" in page.text_content()
    ticks = page.xpath("(//svg)[1]/text[@class='tick end']/text()")
    assert max(float(tick.replace("−", "-")) for tick in ticks) < -100


def test_a_baseline_of_another_total_is_drawn_per_tonne():
    plan = Plan(small_plant(actual=[[10, 10]], allow_shortfall=True), [[10, 10], [100, 30]])
    data = board_report(plan, ABOUT, [curve([1900, 0, 0])], usual=Plan(small_plant(), USUAL))
    page = html.fromstring(data.decode())
    (mark,) = page.xpath("//circle[@class='chosen']")
    assert reading(page, 1, mark.get("cy")) == pytest.approx(1750 - 2240 * 150 / 180, abs=0.5)
    assert "scaled to this plan's tonnes" in page.text_content()


def test_locks_do_not_move_the_default_baseline():
    for locked in (None, [[40, 60], [None, None]]):
        data = board_report(Plan(small_plant(locked=locked), LATE), ABOUT, [])
        assert b"117 t less CO2" in data


def full_report(code):
    plant = small_smelter(demand=[100, 100, 120, 110], names=["#1", "#2"], assumed=["penalty"])
    plan = Plan(plant, [[100, 50], [0, 60], [0, 60], [100, 60]], 0.02)
    own = Plan(plant, [[80, 45], [80, 0], [80, 45], [100, 0]])
    approval = Approval(2, date(2026, 12, 3), plan, own, "", sentences.OWN_PLAN)
    why = Why(Saving(1000, 1_200_000), 85, np.array([0, 140, 0, 0]), 0, [])
    past = [PastSaving("2025-01", 780, 300)]
    with language(code):
        data = board_report(
            plan, {}, [curve(own.figures)], why, approval=approval, past_savings=past
        )
    return html.fromstring(data.decode())


def test_the_report_has_the_managers_figures_and_one_carbon_price():
    page = full_report("en")
    tiles = {tile[0].text: tile[1].text.strip() for tile in page.xpath("//dl/div")}
    wanted = {"Tonnes made": "430 t", "CO2 per tonne": "12.209 t", "Cost per tonne": "533 CNY"}
    assert tiles.items() >= (wanted | {"Restarts": "1", "Late months": "1"}).items()
    text = page.text_content()
    assert re.findall(r"carbon price \D*([\d,]+)", text) == ["1,200"]
    for words in (
        "105 t less CO2 (2.0%) than your own plan",
        "late in 1 month (Mar 2027), by 10 t",
        "really saved 300 t",
        "not yet confirmed: Penalty 300 CNY/t",
        "Version 2, approved 3 Dec 2026",
    ):
        assert words in text
    assert "usual" not in text


def test_the_report_is_all_in_the_readers_language():
    page = full_report("zh")
    assert page.get("lang") == "zh"
    page.find(".//style").drop_tree()
    assert set(re.findall("[A-Za-z]+", page.text_content())) == {"CO", "GLPEA", "Planner"}
    assert "1号炉" in page.xpath("//svg/text/text()")


def test_the_report_needs_nothing_else_and_users_text_stays_text():
    name = '"><script src=x>'
    page = report(about={"Plant": name, "Plan": name}, names=[name, "<b>"], currency=name)
    assert not page.xpath("//script | //link | //img | //*[@src or @href]")
    assert not re.search(r"url\(|@import", page.findtext(".//style"))
    assert page.findtext(".//h1") == name
    assert "<b>" in page.xpath("//svg/text/text()")


def test_a_plan_with_the_wrong_total_claims_no_saving():
    text = report([[40, 60], [20, 30]]).text_content()
    assert "makes 30 t too little" in text
    assert not re.search("less CO2|CO2 against", text)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(smelters())
def test_any_plant_is_drawn_and_a_shortfall_comes_first(plant):
    plan = Plan(plant, plant.feasible_plan)
    text = board_report(plan, {}, [curve(plan.figures)], usual=plan).decode()
    assert not re.search(r"\b(nan|inf)\b", text)
    first = html.fromstring(text).xpath("//body/p")[0].text_content()
    assert first.startswith("The plant") == bool(plant.shortfall or plant.surplus)
