import re

import pytest
from playwright.sync_api import expect

from benchmarks.dashboard import chart, traces
from glpea_core import forecast, generate_plant, read_history, read_plan, read_plant, write_plant
from tests.browser.actions import (
    arrived,
    click_point,
    download,
    figure,
    go,
    lead,
    press,
    select_cell,
    settled,
    tab,
    type_in_cell,
    upload,
)
from tests.forecasting.histories import factors, history
from tests.helpers import assert_feasible, reference_plant, small_plant
from tests.readers.sheets import edited, sheets_of

NAMES = ["<b>", "*A*", "一号炉"]


def test_from_upload_to_download_with_awkward_names(server, visit):
    plant = generate_plant("m3i6").replace(names=NAMES)
    past = history(factors(60, 3), NAMES).to_csv(index=False).encode()
    page = visit(server)
    upload(page, "your plant", "*mine*.xlsx", write_plant(plant))
    expect(lead(page)).to_contain_text(re.compile(r"\*mine\*\.xlsx.?: 3 furnaces"))
    expect(chart(page, "factors").locator("g.ytick")).to_have_text(NAMES)

    go(page, "Forecast")
    tab(page, "Your history")
    upload(page, "your history", "past.csv", past)
    expect(page.get_by_text("Learnt from past.csv.")).to_be_visible()
    press(page, "Use these factors")
    expect(page.get_by_text("The plant does not plan Jul 2027")).to_be_visible()

    page.goto("/optimize?ps=10&generations=10")
    expect(lead(page)).to_contain_text("GLPEA reached")

    go(page, "Choose plan")
    expect(page.get_by_text("The chance that it is a saving")).to_be_visible()
    tab(page, "Details")
    expect(chart(page, "loads").locator("g.xtick")).to_have_text(NAMES)
    page.get_by_text("All plans, with").click()
    picked = lead(page).get_by_text("The GLPEA plan that you picked")
    click_point(page, "cloud", "GLPEA", picked)
    # Where the search has ended is left open, and so is whether its plan can be beaten.
    expect(
        page.get_by_text(re.compile("The solver's plan emits|No plan emits less"))
    ).to_be_visible()
    data = download(page, "Download the plan")

    tonnes = read_plan(data, plant)
    expected = forecast(read_history(past), method="quick").factors[NAMES][:6].to_numpy()
    assert any(row[1:4] == NAMES for row in sheets_of(data)["Plan"])
    assert_feasible(plant, tonnes)
    shown = [figure(page, "CO2"), figure(page, "Load spread")]
    assert shown == pytest.approx([(tonnes * expected).sum(), tonnes.sum(axis=0).std()], abs=0.51)

    page.reload()
    expect(picked).to_be_visible()
    assert [figure(page, "CO2"), figure(page, "Load spread")] == shown


def test_edits_in_a_row_a_paste_and_a_refresh_lose_nothing(server, visit):
    page = visit(server, "data")
    arrived(page)
    tab(page, "Months and demand")
    select_cell(page, "months", 0, 0.25)
    type_in_cell(page, "20000")
    expect(page.get_by_text("t short").first).to_be_visible()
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


def test_a_new_plant_in_four_clicks_and_a_double_click_on_undo_is_two_steps(server, visit):
    page = visit(server, "data")
    press(page, "New plant")
    page.get_by_role("textbox", name="Capacity of each furnace").click()
    page.keyboard.type("900, 600")
    page.keyboard.press("Tab")
    page.keyboard.type("1,300")
    press(page, "Create the plant")
    expect(lead(page)).to_contain_text("2 furnaces")
    tab(page, "Furnaces")
    for furnaces in (3, 4):
        press(page, "Add a furnace")
        expect(lead(page)).to_contain_text(f"{furnaces} furnaces")
    for way, furnaces in (("Undo", 2), ("Redo", 4), ("Undo", 2)):
        settled(page)
        page.get_by_role("button", name=way).locator("visible=true").first.dblclick()
        expect(lead(page)).to_contain_text(f"{furnaces} furnaces")
    go(page, "Choose plan")
    expect(page.get_by_text("until you change or confirm them").first).to_be_visible()
