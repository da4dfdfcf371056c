import pytest

from glpea_core import generate_plant, new_plant
from glpea_core.model.fields import FIELDS
from glpea_core.model.plausibility import implausible
from glpea_io.i18n import language, translate
from tests.helpers import released_smelter

PLANT = {
    "names": ["#1", "#2"],
    "start": "2027-01",
    "capacity": [1000, 500],
    "days": [31, 28, 31],
    "demand": [1200, 0, 1300],
    "penalty": [900, 900, 900],
    "power_use": [13, 12.8],
    "currency": "CNY",
}


def test_ordinary_plants_have_no_finding():
    plants = released_smelter(), new_plant([900, 700], 1200), generate_plant("s7i12")
    assert [implausible(plant.to_dict()) for plant in plants] == [[], [], []]
    assert implausible(PLANT | {"factors": [[None, None]] * 3, "actual": []}) == []


@pytest.mark.parametrize(
    ("name", "typed", "unit", "meant"),
    [
        ("power_price", [0.48, 0.52, 0.31], "per kWh", [480, 520, 310]),
        ("power_price", [48, 52, 31], "cents per kWh", [480, 520, 310]),
        ("power_use", [13000, 12800], "kWh/t", [13, 12.8]),
        ("min_load", [0.8, 0.7], "share", [800, 350]),
        ("min_load", [80, 70], "percent", [800, 350]),
        ("power_limit", [None, 1500, 1200], "10,000 kWh", [None, 15000, 12000]),
        ("power_limit", [20, 20, None], "MW", [14880, 13440, None]),
        ("restart_cost", [40, 20], "ten thousands", [400_000, 200_000]),
        ("opening_stock", 1_500_000, "kg", 1500),
    ],
)
def test_a_field_in_another_unit_is_offered_converted(name, typed, unit, meant):
    (finding,) = implausible(PLANT | {name: typed})
    likeliest, converted = finding.other_units[0]
    assert (finding.field.name, likeliest.key, converted) == (name, unit, meant)
    assert implausible(PLANT | {name: converted}) == []


def test_one_slip_is_named_and_converts_nothing():
    (finding,) = implausible(PLANT | {"power_price": [480, 0.52, 450]})
    assert (finding.cells.tolist(), finding.other_units) == ([False, True, False], [])
    assert finding.text.startswith("Power price in Feb 2027 is 0.52 CNY/MWh, and less than 100 ")
    (free,) = implausible(PLANT | {"power_price": [480, 0, 0]})
    assert free.text.startswith("Power price in Feb 2027 is 0, ")
    assert free.text.endswith("Check 1 other figure for the same reason.")


def test_money_is_judged_in_its_currency_and_assumed_figures_not_at_all():
    assert implausible(PLANT | {"power_price": [48] * 3, "currency": "EUR"}) == []
    assert implausible(PLANT | {"power_price": [1_100_000] * 3, "currency": "IDR"}) == []
    assert implausible(PLANT | {"min_load": [10, 5], "assumed": {"min_load": ["#1", "#2"]}}) == []


def test_a_title_names_the_currency_in_each_language():
    price = FIELDS["power_price"]
    assert (price.title(), price.title("CNY")) == ("Power price (per MWh)", "Power price (CNY/MWh)")
    with language("zh"):
        assert translate(price.title("CNY")) == "电价（元/兆瓦时）"
