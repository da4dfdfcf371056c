import re
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from lxml import html

from glpea_core import Plan
from glpea_io.writers.board import board_report
from tests.helpers import small_plant, smelters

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
    assert reading(page, 1, mark.get("cy")) == pytest.approx(120, abs=0.5)
    line, _key = page.xpath("//polyline[contains(@class, 'curve')]/@points")
    points = [reading(page, n % 2, pixel) for n, pixel in enumerate(re.split("[ ,]", line))]
    assert points == pytest.approx([0, 40, 300, 140], abs=0.5)
    labels = page.xpath("//text[contains(@class, 'label')]/text()")
    assert labels == ["This plan · On time", "Business as usual"]


def test_business_as_usual_does_not_squeeze_the_chart():
    page = report(curves=[curve([2125, 190, 0], [2115, 210, 0])])
    assert "Business as usual ↙" in page.text_content()
    assert min(map(float, page.xpath("(//svg)[1]/text[@class='tick end']/text()"))) > 100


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
    assert not re.search("less CO2|CO2 saved|against usual", text)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(smelters())
def test_any_plant_is_drawn_and_a_shortfall_comes_first(plant):
    plan = Plan(plant, plant.feasible_plan)
    text = board_report(plan, {}, [curve(plan.figures)], usual=plan).decode()
    assert not re.search(r"\b(nan|inf)\b", text)
    first = html.fromstring(text).xpath("//body/p")[0].text_content()
    assert first.startswith("The plant") == bool(plant.shortfall or plant.surplus)
