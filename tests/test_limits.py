"""On `small_plant`, business as usual emits 2,237.3 t and is never late. The on-time optimum emits
2,160 t, and each tonne that moves from January to February saves 2 t of CO2 for a penalty of 10."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from glpea_core import InputError, Plan, business_as_usual, choose, read_plant
from glpea_core.errors import LimitError
from glpea_core.model.baseline import baseline_plan
from glpea_io.i18n import language, translate
from glpea_io.limits import Criteria, Limit, cost_sentence, limit_costs, read_criteria, read_limit
from tests.helpers import ROOT, small_plant

PLANT = small_plant(currency="CNY")
USUAL = business_as_usual(PLANT)


@pytest.mark.parametrize(
    ("figure", "text", "read"),
    [
        ("co2", "414,727 t", (414_727, "amount")),
        ("co2", "-1.5%", (-1.5, "percent")),
        ("co2", "－１.５％", (-1.5, "percent")),
        ("co2", "1,5 % less", (-1.5, "percent")),
        ("co2", "-1.5% a tonne", (-1.5, "percent")),
        ("co2", "−7,013 t", (-7013, "change")),
        ("co2", "11.8 t CO2 per tonne", (11.8, "per_tonne")),
        ("co2", "11.800/吨", (11.8, "per_tonne")),
        ("co2", "11.8", (11.8, "per_tonne")),
        ("co2", "11.8 t", (11.8, "amount")),
        ("cost", "184.5 M CNY", (184_500_000, "amount")),
        ("cost", "1.005m", (1_005_000, "amount")),
        ("cost", "1,5 k", (1500, "amount")),
        ("cost", "1.8亿元", (180_000_000, "amount")),
        ("cost", "+2 M", (2_000_000, "change")),
        ("cost", "5,200 CNY/t", (5200, "per_tonne")),
        ("cost", "1e8", (1e8, "amount")),
        ("late", "Never late", (0, "amount")),
        ("restarts", "4 restarts", (4, "amount")),
        ("spread", " ", None),
        ("spread", "inf", None),
    ],
)
def test_a_limit_is_read_as_people_type_it(figure, text, read):
    assert read_limit(figure, text, PLANT) == (read and Limit(figure, *read))


@pytest.mark.parametrize(
    ("figure", "text"),
    [
        *(("co2", x) for x in ("soon", "-5", "M", "t", "1e400", "5 kg", "1 M M", "n/a", "never")),
        *(("co2", x) for x in ("1.5%", "-101%", "-1% more", "-11/t", "nan", "1,2,3")),
        *(("restarts", x) for x in ("2.5", "-50%", "+1")),
        ("cost", "5 EUR"),
        ("spread", "3/t"),
    ],
)
def test_what_could_be_misread_is_refused_with_examples(figure, text):
    with pytest.raises(InputError, match=r"is not a limit on .* Examples are"):
        read_limit(figure, text, PLANT)


@given(
    st.sampled_from(["co2", "cost"]),
    st.integers(0, 10**12),
    st.sampled_from([1, 10, 1000]),
    st.sampled_from(["amount", "percent", "change", "per_tonne"]),
)
def test_a_saved_limit_reads_back_in_any_language(figure, digits, divisor, basis):
    value = digits / divisor
    limit = Limit(figure, -value if basis == "change" and digits % 2 else value, basis)
    with language("zh"):
        assert read_limit(figure, limit.typed, PLANT) == limit


def test_an_amount_of_the_size_of_a_factor_stays_an_amount_when_it_is_saved():
    assert read_limit("co2", Limit("co2", 12).typed, PLANT) == Limit("co2", 12)


def test_a_limit_against_a_baseline_of_another_total_is_per_tonne():
    half = Plan(PLANT, [[45, 0], [45, 0]])  # 13 t of CO2 a tonne.
    assert Limit("co2", -10, "percent").most(PLANT, half) == pytest.approx(11.7 * 180)
    assert Limit("co2", 11.5, "per_tonne").most(PLANT, half) == 2070
    assert Limit("spread", -50, "percent").most(PLANT, half) == 22.5


def answered(plant, minimize=None, carbon_price=None, **limits):
    question, baseline = read_criteria(plant, limits, minimize, carbon_price), baseline_plan(plant)
    plan = choose(plant, whole=True, **question.keywords(plant, baseline))
    return plan, [cost_sentence(question, c) for c in limit_costs(question, plan, baseline)]


def test_each_limit_is_costed_in_what_is_minimised():
    assert answered(PLANT, "cost", max_co2="-5%", max_spread=1000)[1] == [
        "Asking for CO2 5% below business as usual costs 180 CNY more than without that limit.",
        "Asking for load spread at most 1,000 t costs nothing.",
    ]
    assert answered(PLANT, "co2", max_late="never")[1] == [
        "Asking for no late delivery adds 120 t of CO2."
    ]
    # 60 t would move, and each save 2 × 20 for a penalty of 10.
    (said,) = answered(PLANT, carbon_price=20, max_late="never")[1]
    assert said == "Asking for no late delivery costs 1,800 CNY more than without that limit."
    with language("zh"):
        assert translate(said) == "要求从不拖期，比不设此限值多花1,800元。"


@pytest.mark.parametrize(
    ("text", "offered"), [("-20%", "-8.81%"), ("11/t", "11.334/t"), ("-500 t", "-197 t")]
)
def test_the_nearest_limit_is_offered_in_the_terms_that_were_asked(text, offered):
    question = read_criteria(PLANT, {"max_co2": text})
    with pytest.raises(LimitError) as refusal:  # The least is 2,040 t.
        choose(PLANT, **question.keywords(PLANT, USUAL))
    (nearest,) = question.nearest(refusal.value, PLANT, USUAL)
    assert nearest.typed == offered
    assert choose(PLANT, **Criteria("cost", (nearest,)).keywords(PLANT, USUAL)).co2 < 2041


def test_every_bad_limit_is_named_at_once():
    with pytest.raises(InputError, match="2 problems"):
        read_criteria(PLANT, {"max_co2": "low", "max_cost": "1 M", "max_restarts": "few"})


@pytest.mark.slow
def test_what_a_cleaner_year_costs_the_smelter():
    smelter = read_plant(ROOT / "tests" / "fixtures" / "smelter-v2.xlsx")
    plan, (said,) = answered(smelter, "cost", max_co2="-1.5%")
    assert plan.cost == pytest.approx(181.8e6, abs=0.06e6)
    assert said.startswith("Asking for CO2 1.5% below business as usual costs 1.4")
