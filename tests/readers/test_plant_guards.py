"""A plant's column in another unit, language or meaning gives its truth, or one question."""

import io

import openpyxl
import pytest

from glpea_core import InputError, Plant, read_actual, read_plan, read_plant, write_plant
from glpea_io.readers.questions import Question
from glpea_io.readers.workbook import read_plant_fields
from tests.readers.sheets import saved, sheets_of, text, xlsx

PLANT = Plant(
    capacity=[1000, 500],
    days=[31, 28, 31],
    maintenance=[[0, 0]] * 3,
    demand=[1200, 1300, 1000],
    penalty=[900] * 3,
    factors=[[12, 11]] * 3,
    min_load=[800, 400],
    can_stop=True,
    power_use=[13, 12],
    power_price=[480, 310, 310],
    power_limit=[19_000, 19_000, 14_000],
    currency="CNY",
)
SHEETS = sheets_of(write_plant(PLANT))
LOAD, USE = "Minimum load (t/month)", "Power use (MWh/t)"
PRICE, LIMIT = "Power price (per MWh)", "Power limit (MWh)"
OURS = "Instructions", "Locked output"


def with_columns(old, new, is_template=True):
    """The workbook, with other columns in place of the one headed `old`."""
    name = next(name for name, rows in SHEETS.items() if old in rows[0])
    columns = [column for column in zip(*SHEETS[name], strict=True) if column[0] != old]
    columns += [(header, *cells) for header, cells in new.items()]
    sheets = SHEETS | {name: [*zip(*columns, strict=True)]}
    return xlsx(**{k: rows for k, rows in sheets.items() if is_template or k not in OURS})


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (USE, {"kWh per tonne": [13_000, 12_000]}),
        (USE, {"Stromverbrauch (kWh/t)": [13_000, 12_000]}),
        (USE, {"吨硅耗电（度/吨）": [13_000, 12_000]}),
        (PRICE, {"Tarif (CNY/kWh)": [0.48, 0.31, 0.31]}),
        (PRICE, {"电价（分/千瓦时）": [48, 31, 31]}),
        (LOAD, {"Minimum load (%)": [80, 80]}),
        (LOAD, {"Min load (% of capacity)": [0.8, 0.8]}),
        (LOAD, {"Minimum load (fraction)": [0.8, 0.8]}),
        (LOAD, {"最低负荷": ["80%", "80 %"]}),
    ],
)
def test_a_unit_says_what_a_column_holds(old, new):
    assert read_plant(with_columns(old, new, is_template=False)) == PLANT


@pytest.mark.parametrize(
    ("old", "new", "gives"),
    [
        (PRICE, {"Power price": [0.48, 0.31, 0.31]}, "480 CNY/MWh"),
        (PRICE, {PRICE: [0.48, 0.31, 0.31]}, "480 CNY/MWh"),
        (PRICE, {PRICE: [480, 310, None]}, "310 CNY/MWh"),
        (PRICE, {"Xyzzy": [480, 310, 310]}, "Power price"),
        (USE, {"电耗": [13_000, 12_000]}, "13 MWh/t"),
        (USE, {"Xyzzy": [13, 12]}, "Power use"),
        (LOAD, {"Minimum load": [0.8, 0.8]}, "800 t/month"),
        (LOAD, {"最低负荷": [80, 80]}, "800 t/month"),
        (LOAD, {"Minimum load": [800_000, 400_000]}, "800 t/month"),
        (LIMIT, {"正常供电量(MWh)": [19_000] * 3, "限电量(MWh)": [None, None, 5000]}, "14,000 MWh"),
        (LIMIT, {LIMIT: [19_000] * 3, "Xyzzy (GWh)": [0, 0, 5]}, "14,000 MWh"),
        (LIMIT, {"Kontingent (GWh)": [19, 19, 14]}, "14,000 MWh"),
    ],
)
def test_the_likeliest_answer_comes_first_and_says_what_it_gives(old, new, gives):
    data = with_columns(old, new)
    with pytest.raises(Question) as asked:
        read_plant(data)
    answer, label = next(iter(asked.value.options.items()))
    assert gives in label
    assert read_plant(data, answers={asked.value.key: answer}) == PLANT


def test_a_cut_alone_is_taken_from_full_power():
    data = with_columns(LIMIT, {"限电量": [0, None, 5000]})
    with pytest.raises(Question, match=r"power_limit=cut.*power_limit=none"):
        read_plant(data)
    assert read_plant_fields(data, answers={"power_limit": "cut"})["power_limit"] == [
        None,
        None,
        1000 * 13 + 500 * 12 - 5000,
    ]


def test_a_percent_format_is_a_share_and_power_used_last_year_is_no_cut():
    workbook = openpyxl.load_workbook(io.BytesIO(write_plant(PLANT)))
    for cell in workbook["Furnaces"]["C"][1:]:
        cell.value, cell.number_format = 0.8, "0%"
    for row, value in enumerate(["Billed (MWh)", 15_000, 16_000, 13_000], 1):
        workbook["Months"].cell(row, 8, value)
    assert read_plant(saved(workbook)) == PLANT


def test_an_unused_column_is_named_with_its_likeliest_role_and_asks_nothing():
    data = with_columns(
        USE, {"SEC": [13_000, 12_000], "Fans (kWh/t)": [300, 300]}, is_template=False
    )
    assert "power_use" not in read_plant_fields(data, notes=(notes := []))
    assert any('"SEC" may be the power use' in note for note in notes)
    assert read_plant(data, columns={"power_use": ("SEC", "kWh/t")}) == PLANT


def test_odd_figures_that_we_wrote_come_back_with_a_warning():
    odd = PLANT.replace(power_price=[0.48, 0.31, 0.31])
    assert read_plant(write_plant(odd), notes=(notes := [])) == odd
    assert sum(note.startswith("Warning: Sheet Months: Power price") for note in notes) == 1


@pytest.mark.parametrize("read", [read_plan, read_actual])
def test_output_in_kilograms_is_a_question(read):
    data = text([["Month", "#1", "#2"], *([month, 800_000, 400_000] for month in (1, 2, 3))])
    with pytest.raises(Question, match=r"=kg \(Kilograms: 800 t\)") as asked:
        read(data, PLANT)
    assert read(data, PLANT, answers={asked.value.key: "kg"}).tolist() == [[800, 400]] * 3


@pytest.mark.parametrize("rows", [5, 6, 0])
def test_blank_factors_are_one_problem_or_none(rows):
    grid = [row if r < 3 else row[:1] for r, row in enumerate(SHEETS["Emission factors"][:rows])]
    data = xlsx(**SHEETS | {"Emission factors": grid})
    with pytest.raises(InputError, match="estimate_factors") as caught:
        read_plant(data)
    assert len(caught.value.problems) == 1
    draft = read_plant_fields(data, needs_factors=False)
    assert (draft["factors"], draft["demand"]) == ([[None, None]] * 3, [1200, 1300, 1000])
    assert read_plant_fields(write_plant(draft), needs_factors=False) == draft
