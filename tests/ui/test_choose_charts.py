import numpy as np
import plotly.graph_objects as go
import pytest

from glpea_core import Plan, business_as_usual, generate_plant, optimize, preset
from glpea_core.exact.curves import curves
from glpea_ui.choose_plan import charts, decision
from glpea_ui.choose_plan.baseline import Baseline
from tests.helpers import awkward_plants, reference_plant, small_plant, small_smelter

NOTHING = np.empty((0, 3))


def trade_off(plant, usual, chosen, found=(), presets=None):
    return decision.chart(plant, Baseline(usual, usual), chosen, found, presets or {}, NOTHING)


def test_business_as_usual_does_not_squeeze_the_curves():
    plant = reference_plant()
    usual, plan = business_as_usual(plant), preset(plant, "balanced")
    found = curves(optimize(plant, "exact", population=12))
    figure = trade_off(plant, usual, plan, found, {"balanced": plan})
    traces = {trace["name"]: trace for trace in figure["data"]}
    change = np.concatenate([curve.figures[:, 0] for curve in found]) - usual.co2
    low, high = figure["layout"]["yaxis"]["range"]
    assert low < change.min() < change.max() < high < 0
    assert np.ptp(change) > 0.7 * (high - low)
    arrow = traces["Business as usual"]["marker"]
    assert (arrow["symbol"], arrow["angle"]) == ("arrow", pytest.approx(0))
    star = traces["Your choice"]
    assert [*star["x"], *star["y"]] == pytest.approx([plan.cost, plan.co2 - usual.co2])
    texts = {note["text"] for note in figure["layout"]["annotations"]}
    assert texts == {"Your choice", "Business as usual"}


def test_making_less_is_not_drawn_as_a_saving():
    usual = Plan(small_plant(), [[60, 60], [30, 30]])  # 12 t of CO2 a tonne.
    short = small_plant(actual=[[10, 20]], allow_shortfall=True)
    plan = Plan(short, [[10, 20], [100, 30]])  # 1,860 t of CO2 for 160 t.
    *_, star = trade_off(short, usual, plan)["data"]
    assert star["y"] == pytest.approx([1860 - 12 * 160])


@pytest.mark.parametrize("name", awkward_plants())
def test_a_chart_without_a_front_has_a_frame(name):
    usual = business_as_usual(awkward_plants()[name])
    layout = trade_off(usual.plant, usual, usual)["layout"]
    assert layout["xaxis"]["range"][0] < usual.cost < layout["xaxis"]["range"][1]
    assert layout["yaxis"]["range"][0] < 0 < layout["yaxis"]["range"][1]


def test_the_calendar_gives_each_cell_one_kind():
    plant = small_smelter(
        actual=[[215, 0]],
        maintenance=[[0, 0], [0, 0], [0, 30], [0, 0]],
        locked=[[None] * 2, [85, None], [None] * 2, [None] * 2],
        allow_shortfall=True,
        max_stock=None,
    )
    figure = charts.calendar(Plan(plant, [[215, 0], [85, 0], [100, 0], [0, 50]]))
    cells = {
        trace["name"]: np.argwhere(~np.isnan(trace["z"].T)).tolist()
        for trace in figure["data"]
        if "z" in trace
    }
    assert cells == {
        "Month is over": [[0, 0], [0, 1]],
        "Locked": [[1, 0]],
        "In maintenance": [[2, 1]],
        "Stopped": [[1, 1], [3, 0]],
        "Full load": [[2, 0]],
        "Part load": [[3, 1]],
    }
    assert "215%" not in go.Figure(figure["data"]).to_json()


def test_the_calendar_shows_a_fraction_as_the_printed_sheet_does():
    plant = small_plant(locked=[[70.4, None], [None, None]])
    texts = [
        trace.get("text") for trace in charts.calendar(Plan(plant, plant.feasible_plan))["data"]
    ]
    assert [["70.4", ""], ["", ""]] in texts


def test_long_names_are_cut_in_the_middle():
    names = [f"Submerged-arc furnace number {n}" for n in (11, 12)]
    layout = charts.calendar(business_as_usual(small_plant(names=names)))["layout"]
    assert layout["yaxis"]["ticktext"] == ["Submerged…number 11", "Submerged…number 12"]
    plant = small_plant(names=[f"{name} of the north hall" for name in names])
    first, second = charts.calendar(business_as_usual(plant))["layout"]["yaxis"]["ticktext"]
    assert (first[:2], second[:2]) == ("11", "12")


def test_many_furnaces_are_not_stacked():
    plan = business_as_usual(generate_plant("m20i12"))
    output, *_ = charts.output_and_demand(plan)["data"]
    assert output["y"] == pytest.approx(plan.tonnes.sum(axis=1))
