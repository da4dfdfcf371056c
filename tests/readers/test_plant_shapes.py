"""The kinds of `test_shapes` in plants, plans and actual output."""

from datetime import date

import pytest

from glpea_core import InputError, read_actual, read_plan, read_plant
from glpea_io.readers.questions import MappingNeeded, Question
from tests.helpers import small_plant
from tests.readers.shapes import beside, days, html, xml
from tests.readers.sheets import edited, text, xlsx

JAN, FEB, MAR = (date(2027, month, 1) for month in (1, 2, 3))
SHEETS = {
    "Furnaces": [["Furnace", "Capacity"], ["A", 100], ["B", 60]],
    "Months": [["Month", "Days", "Demand", "Penalty"], [JAN, 30, 120, 10], [FEB, 30, 60, 20]],
    "Maintenance": [["Month", "A", "B"], [JAN, 0, 0], [FEB, 0, 15]],
    "Factors": [["Month", "A", "B"], [JAN, 14, 11], [FEB, 12, 10]],
}
TITLED = [[[name], *table] for name, table in SHEETS.items()]
NO_DEMAND = [[row[0], row[1], row[3]] for row in SHEETS["Months"]]
ORDERS = [
    ["Order", "Customer", "Order date", "Due date", "Quantity (t)", "Price"],
    [1001, "Acme", date(2026, 11, 3), date(2027, 1, 15), 60, 900],
    [1002, "Acme", date(2026, 11, 3), date(2027, 1, 15), 60, 900],
    [1003, "Borealis", date(2026, 12, 9), date(2027, 2, 27), 60, 950],
]


def plant_with(**sheets):
    return xlsx(**SHEETS | sheets)


PLANTS = {
    "side by side": lambda: text(beside(*TITLED)),
    "stacked": lambda: text([row for table in TITLED for row in [*table, []]]),
    "HTML": lambda: "".join(html(t, f"<h2>{name}</h2>") for name, t in SHEETS.items()).encode(),
    "XML": lambda: xml(**SHEETS).encode(),
    "an order book": lambda: plant_with(Months=NO_DEMAND, Sales=ORDERS),
    "an order book in Chinese": lambda: plant_with(
        Months=NO_DEMAND,
        订单=[
            ["客户", "交货日期", "数量（千克）"],
            *([o[1] + str(o[0]), o[3], 6e4] for o in ORDERS[1:]),
        ],
    ),
    "demand by customer, months across": lambda: plant_with(
        Months=NO_DEMAND,
        Demand=[
            ["Customer", JAN, FEB],
            ["Acme", 60, 60],
            ["Borealis", 60, None],
            ["Total", 120, 60],
        ],
    ),
    "a list of outages": lambda: plant_with(
        Maintenance=[
            ["Furnace", "Start", "End", "Reason"],
            ["B", date(2027, 2, 1), date(2027, 2, 5), "Electrode"],
            ["B", date(2027, 2, 19), date(2027, 3, 4), "Planned"],
        ]
    ),
    "outages in hours": lambda: plant_with(
        Maintenance=[
            ["Date", "Furnace", "Downtime (h)"],
            *([day, "B", 24] for day in days(FEB)[:15]),
        ]
    ),
    "a unit in a footnote": lambda: plant_with(
        Furnaces=[["Furnace", "Capacity"], ["A", 1.2], ["B", 0.72], ["Capacity is in kt/year."]]
    ),
    "factors in kg by a footnote": lambda: plant_with(
        Factors=[["Month", "A", "B"], [JAN, 14e3, 11e3], [FEB, 12e3, 10e3], ["* in kg CO2/t"]]
    ),
    "a furnace's own date": lambda: plant_with(
        Furnaces=[["Furnace", "Start date", "Capacity"], ["A", None, 100], ["B", "unknown", 60]]
    ),
    "power factors": lambda: plant_with(**{"Power factor": [["Month", "A", "B"], [JAN, 0.9, 0.8]]}),
    "demand to date": lambda: plant_with(
        Months=[["Month", "Days", "Demand YTD", "Penalty"], [JAN, 30, 120, 10], [FEB, 30, 180, 20]]
    ),
    "a quarter's subtotal": lambda: plant_with(Months=[*SHEETS["Months"], ["Q1", 60, 180, None]]),
    "zeros for actual output": lambda: plant_with(
        Actuals=[["Month", "A", "B"], [JAN, 0, 0], [FEB, 0, 0]]
    ),
    "a budget is no actual output": lambda: plant_with(Budget=[["Month", "A", "B"], [JAN, 7, 8]]),
}


@pytest.mark.parametrize("shape", PLANTS)
def test_a_plant_in_another_shape(shape):
    assert read_plant(PLANTS[shape]()) == small_plant()


def test_a_month_without_an_order_has_no_demand():
    assert read_plant(plant_with(Months=NO_DEMAND, Orders=ORDERS[:3])).demand.tolist() == [120, 0]


def test_budget_and_actual_demand_are_a_question():
    demand = [["Month", "Budget", "Actual"], [JAN, 120, 100], [FEB, 60, None]]
    data = plant_with(Months=NO_DEMAND, Demand=demand)
    with pytest.raises(Question, match="demand is given twice"):
        read_plant(data)
    assert read_plant(data, answers={"figures": "plan"}) == small_plant()


def test_a_plant_takes_a_mapping():
    data = plant_with(Furnaces=[["EQ", "NAMEPLATE"], ["A", 1200], ["B", 720]])
    with pytest.raises(MappingNeeded, match="capacity"):
        read_plant(data)
    columns = {"furnace": "EQ", "capacity": ("NAMEPLATE", "t/year")}
    assert read_plant(data, columns=columns) == small_plant()


def test_the_smelters_rules_in_chinese_and_in_kwh():
    data = plant_with(
        Furnaces=[
            [
                "炉号",
                "产能",
                "最低负荷",
                "电耗(kWh/t)",
                "可停炉",
                "重启成本(万元)",
                "最短停炉时间(月)",
            ],
            ["A", 100, 10, 12500, "是", 8, 2],
            ["B", 60, 20, 13000, "否", None, None],
        ],
        电力=[["月份", "电价(元/度)", "用电上限(万千瓦时)"], [JAN, 0.31, None], [FEB, 0.42, 250]],
        参数=[["期初库存", 5], ["库存上限", 0.09, "kt"], ["均衡方式", "利用率"], ["币种", "CNY"]],
    )
    assert read_plant(data) == small_plant(
        min_load=[10, 20],
        power_use=[12.5, 13],
        can_stop=[True, False],
        restart_cost=[80_000, 0],
        min_stop=[2, 1],
        power_price=[310, 420],
        power_limit=[None, 2500],
        opening_stock=5,
        max_stock=90,
        balance="utilisation",
        currency="CNY",
    )


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"Plant_B2": -1}, "Plant, cell B2: -1 is negative"),
        ({"Plant_B6": "weight"}, "Plant, cell B6.*tonnes or utilisation"),
        ({"Furnaces_E2": "perhaps"}, "Furnaces, cell E2.*Yes or No"),
        ({"Furnaces_D1": "Power use (MW)", "Furnaces_D2": 25}, '"MW" cannot be converted'),
    ],
)
def test_a_bad_rule_is_named_by_its_cell(cells, words):
    with pytest.raises(InputError, match=words):
        read_plant(edited(small_plant(), **cells))


@pytest.mark.parametrize("names", [["North", "South"], ["A", "2号炉"]])
def test_the_other_sheets_follow_renamed_furnaces(names):
    data = edited(
        small_plant(locked=[[None, 7], [None, None]], demand=[100, 60]),
        Furnaces_A2=names[0],
        Furnaces_A3=names[1],
    )
    expected = small_plant(names=names, locked=[[None, 7], [None, None]], demand=[100, 60])
    assert read_plant(data, notes=(notes := [])) == expected
    assert sum("By position" in note for note in notes) == 1


@pytest.mark.parametrize(
    "cells",
    [
        {"Furnaces_A2": "B", "Furnaces_A3": "C"},
        {"Furnaces_A3": None, "Furnaces_B3": None, "Furnaces_C3": None},
    ],
)
def test_furnaces_that_cannot_be_followed_are_one_problem(cells):
    with pytest.raises(InputError, match="the plant's furnaces are") as caught:
        read_plant(edited(small_plant(), **cells))
    assert len(caught.value.problems) == 1


LONG = ["Month", "Furnace"]
CELLS = [(JAN, "A", 40), (JAN, "B", 60), (FEB, "A", 50), (FEB, "B", 30)]
TONNES = [[40, 60], [50, 30]]
LOG = [[day, name, x / len(days(m))] for m, name, x in CELLS for day in days(m)]


@pytest.mark.parametrize("read", [read_plan, read_actual])
@pytest.mark.parametrize(
    "table",
    [
        [["Date", "Furnace", "Output"], *LOG],
        [[*LONG, "Tonnes", "Shift"], *([m, f, x / 2, s] for m, f, x in CELLS for s in (1, 2))],
        [["Month", "A", "B"], [JAN, 4e4, 6e4], [FEB, 5e4, 3e4], ["Q1", 9e4, 9e4], ["In kg"]],
        [["Cumulative output"], ["Month", "A YTD", "B YTD"], [JAN, 40, 60], [FEB, 90, 90]],
        [["Month", "A", "B", "Power (MWh)"], ["janv. 27", 40, 60, 9], ["févr. 27", 50, 30, 9]],
        [["Furnace", "Year", "Jan", "Feb"], ["A", 2027, 40, 50], ["B", 2027, 60, 30]],
        [["Month", "A", "B"], ["2026-12-31T16:00Z", 40, 60], ["2027-01-31T16:00Z", 50, 30]],
    ],
)
def test_output_in_another_shape(read, table):
    assert read(text(table), small_plant()).tolist() == [pytest.approx(row) for row in TONNES]


@pytest.mark.parametrize(
    "table",
    [
        [[*LONG, "Budget", "Actual"], *([m, f, x, x + 1] for m, f, x in CELLS)],
        [
            [*LONG, "Output", "Scenario"],
            *([m, f, x + n, s] for m, f, x in CELLS for n, s in enumerate(("Plan", "Actual"))),
        ],
        [
            [None, "A", None, "B", None],
            ["Month", *["计划", "实际"] * 2],
            [JAN, 40, 41, 60, 61],
            [FEB, 50, 51, 30, 31],
        ],
    ],
)
def test_one_file_gives_the_plan_and_the_actual_output(table):
    assert read_plan(text(table), small_plant()).tolist() == TONNES
    assert (read_actual(text(table), small_plant()) - 1).tolist() == TONNES


def test_a_budget_is_actual_output_only_if_the_user_says_so():
    data = text([[*LONG, "Budget"], *CELLS])
    with pytest.raises(Question, match="only the planned or budget"):
        read_actual(data, small_plant())
    assert read_actual(data, small_plant(), answers={"figures": "plan"}).tolist() == TONNES


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ([["Month", "A", "B"], [JAN, 40, 60], [FEB, 0, 0]], [[40, 60]]),
        ([["Month", "A", "B"], [JAN, 40, "停产"], [FEB, "Stopped", "idle"]], [[40, 0], [0, 0]]),
        ([["Date", "Furnace", "Output"], *(r for r in LOG if r[0] < date(2027, 2, 9))], [[40, 60]]),
    ],
)
def test_a_month_that_is_not_over_is_no_actual_output(table, expected):
    assert read_actual(text(table), small_plant()).round(6).tolist() == expected


def test_zeros_before_the_plants_last_month_are_a_question():
    data = text([["Month", "A", "B"], [JAN, 0, 0]])
    with pytest.raises(Question, match="zeros=stopped"):
        read_actual(data, small_plant())
    assert read_actual(data, small_plant(), answers={"zeros": "stopped"}).tolist() == [[0, 0]]


def test_output_takes_a_mapping():
    data = text([["PER", "EQ", "Q1", "Q2"], *([m, f, 1, x * 1000] for m, f, x in CELLS)])
    columns = {"month": "PER", "furnace": "EQ", "production": ("Q2", "kg")}
    assert read_plan(data, small_plant(), columns=columns).tolist() == TONNES
