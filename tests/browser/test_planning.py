import re

import numpy as np
import pytest
from playwright.sync_api import expect

from benchmarks.dashboard import chart, traces
from glpea_core import forecast, generate_plant, read_history, read_plant, write_plant
from tests.browser.actions import (
    download,
    figures,
    go,
    lead,
    press,
    select_cell,
    settled,
    tab,
    type_in_cell,
    upload,
)
from tests.files.sheets import edited, sheets_of
from tests.forecasting.histories import factors, history
from tests.helpers import assert_feasible, reference_plant, small_plant

NAMES = ["<b>", "*A*", "一号炉"]


def click_point(page, key, name):
    """Click the point of a trace that lies farthest from those of all others, and give its data."""
    script = """(chart, name) => {
        const {xaxis, yaxis} = chart._fullLayout;
        const pixels = t => t.x.map((x, n) =>
            [xaxis.d2p(x) + xaxis._offset, yaxis.d2p(t.y[n]) + yaxis._offset]);
        const own = chart.data.find(t => t.name == name), all = chart.data.flatMap(pixels);
        const room = pixels(own).map(([x, y]) =>
            all.map(([u, v]) => Math.hypot(x - u, y - v)).sort((a, b) => a - b)[1]);
        const n = room.indexOf(Math.max(...room));
        return [pixels(own)[n], own.customdata[n]];
    }"""
    (x, y), data = chart(page, key).evaluate(script, name)
    chart(page, key).hover(position={"x": x, "y": y})
    expect(chart(page, key).locator(".hovertext")).to_be_visible()
    chart(page, key).click(position={"x": x, "y": y})
    return data


def test_from_upload_to_download_with_awkward_names(server, visit):
    plant = generate_plant("m3i6").replace(names=NAMES)
    past = history(factors(60, 3), NAMES).to_csv(index=False).encode()
    page = visit(server)
    upload(page, "your plant", "*mine*.xlsx", write_plant(plant))
    expect(lead(page)).to_contain_text("*mine*.xlsx: 3 furnaces")
    expect(chart(page, "factors").locator("g.ytick")).to_have_text(NAMES)

    go(page, "Forecast")
    tab(page, "Your history")
    upload(page, "your history", "past.csv", past)
    expect(page.get_by_text("From past.csv.")).to_be_visible()
    press(page, "Use these factors")
    expect(page.get_by_text("The plant does not plan Jul 2027")).to_be_visible()

    go(page, "Optimize")
    expect(lead(page)).to_contain_text("GLPEA reached")

    go(page, "Choose plan")
    expect(page.get_by_text("The chance that it is a saving")).to_be_visible()
    expect(chart(page, "loads").locator("g.xtick")).to_have_text(NAMES)
    clicked = click_point(page, "choice", "GLPEA")
    expect(lead(page)).to_contain_text("The GLPEA plan that you picked")
    settled(page)
    searched = figures(page)
    assert searched[0] == pytest.approx(clicked[0], abs=20)
    press(page, "Take the optimal plan")
    expect(lead(page)).to_contain_text("The improved plan")
    data = download(page, "Download the plan")

    rows = sheets_of(data)["Plan"]
    tonnes = np.array([row[1:4] for row in rows[3:9]])
    expected = forecast(read_history(past), method="quick").factors[NAMES][:6].to_numpy()
    backlog = np.cumsum(plant.demand - tonnes.sum(axis=1))
    by_hand = [(tonnes * expected).sum(), backlog.clip(0) @ plant.penalty, tonnes.sum(axis=0).std()]
    assert rows[2][1:4] == NAMES
    assert_feasible(plant, tonnes)
    assert figures(page)[:3] == pytest.approx(by_hand, abs=0.51)
    assert figures(page)[0] < searched[0]

    shown = figures(page)
    page.reload()
    expect(lead(page)).to_contain_text("The improved plan")
    expect(page.get_by_test_id("stMetricValue")).to_have_count(4)
    assert figures(page) == shown


def test_edits_in_a_row_a_paste_and_a_refresh_lose_nothing(server, visit):
    page = visit(server, "data")
    tab(page, "Months and demand")
    select_cell(page, "months", 0, 0.25)
    type_in_cell(page, "20000")
    expect(page.get_by_text("t short")).to_be_visible()
    type_in_cell(page, "3001")
    expect(lead(page)).to_contain_text("61,501 t")
    select_cell(page, "months", 0, 0.25)
    type_in_cell(page, "3000")
    expect(lead(page)).to_contain_text("44,501 t")
    select_cell(page, "months", 2, 0.25)
    page.evaluate("navigator.clipboard.writeText('4,100\\t7\\r\\n4200.5\\t8\\r\\n')")
    page.keyboard.press("Control+v")
    expect(lead(page)).to_contain_text("44,102 t")
    tab(page, "Furnaces")
    select_cell(page, "furnaces", 0, 0.1)
    type_in_cell(page, "<b>")
    press(page, "Add a furnace")
    expect(lead(page)).to_contain_text("8 furnaces")

    page.reload()
    expect(lead(page)).to_contain_text("8 furnaces")
    plant = read_plant(download(page, "This plant"))
    assert plant.demand[:5].tolist() == [3000, 3001, 4100, 4200.5, 4300]
    assert plant.penalty[2:4].tolist() == [7, 8]
    assert plant.names[:2] == ("<b>", "#2")
    expect(lead(visit(server, "data"))).to_contain_text("7 furnaces")


def test_a_bad_upload_names_its_cells_and_changes_nothing(server, visit):
    page = visit(server, "data")
    upload(
        page, "your plant", "bad.xlsx", edited(small_plant(), Months_C2="*soon*", Furnaces_B3=-1)
    )
    alert = page.get_by_test_id("stAlertContentError")
    expect(alert).to_contain_text(
        re.compile(r'Sheet Furnaces, cell B3.*Sheet Months, cell C2.*"\*soon\*"', re.S)
    )
    assert read_plant(download(page, "This plant")) == reference_plant()
    assert traces(page, "demand")["Demand"]["customdata"] == reference_plant().demand.tolist()
