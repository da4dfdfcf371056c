from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest

from glpea_core import InputError, read_history
from tests.helpers import real_data
from tests.readers.sheets import ods, text, xls, xlsx

HEADER = ["month", "furnace", "production", "co2"]
MONTHS = [date(2023, 11, 1), date(2023, 12, 1), date(2024, 1, 1)]
OUTPUT = {"#1": [1200.5, 980.0, 1100.0], "#2": [640.0, 1500.25, 700.0]}
FACTOR = {"#1": [12.0, 12.5, 11.0], "#2": [11.5, 12.0, 13.0]}
ROWS = [
    [f"{month:%Y-%m}", name, OUTPUT[name][i], OUTPUT[name][i] * FACTOR[name][i]]
    for name in OUTPUT
    for i, month in enumerate(MONTHS)
]
TABLE = [HEADER, *ROWS]
CHINESE = [["月份", "炉号", "产量（吨）", "碳排放量（吨）"], *ROWS]


def assert_clean(history):
    assert list(history) == [*HEADER, "factor"]
    assert list(history["month"].dt.date) == MONTHS * 2
    assert list(history["furnace"]) == ["#1"] * 3 + ["#2"] * 3
    expected = [[*row[2:], row[3] / row[2]] for row in ROWS]
    np.testing.assert_allclose(history[["production", "co2", "factor"]], expected)


def numbers(write):
    return [HEADER, *([*row[:2], *map(write, row[2:])] for row in ROWS)]


def wide(values):
    return [
        ["Month", *values],
        *([m, *(v[i] for v in values.values())] for i, m in enumerate(MONTHS)),
    ]


def across(values):
    return [list(column) for column in zip(*wide(values), strict=True)]


def german(value):
    return f"{value:,.2f}".translate(str.maketrans(",.", ".,"))


FORMS = {
    "csv": text(TABLE),
    "tsv": text(TABLE, "\t"),
    "byte-order mark": text(TABLE, encoding="utf-8-sig"),
    "utf-16": text(CHINESE, "\t", "utf-16"),
    "utf-16 without a mark": text(TABLE, "\t", "utf-16-le"),
    "gbk": text(CHINESE, encoding="gbk"),
    "windows-1252": text([["Übersicht für März"], *TABLE], ";", "cp1252"),
    "decimal commas": text(numbers(german), ";"),
    "thousands": text(numbers("{:,.2f}".format)),
    "spaces in numbers": text(numbers(lambda x: f"{x:,.2f}".replace(",", "\u00a0"))),
    "xlsx": xlsx(Data=TABLE),
    "xls": xls(Data=TABLE),
    "ods": ods(Data=TABLE),
    "numbers as text": xlsx(Data=numbers(lambda x: f" {x} ")),
    "columns in any order": text([row[::-1] for row in TABLE]),
    "rows in any order": text([HEADER, *ROWS[::-1]]),
    "other headers": text([[" MONTH ", "Furnace No.", "Output [t]", "CO₂ emissions (t)"], *ROWS]),
    "kilograms": text(
        [[*HEADER[:2], "production (kg)", "co2, kg"], *numbers(lambda x: x * 1000)[1:]]
    ),
    "ten thousand tonnes": text(
        [["月份", "炉号", "产量/万吨", "碳排放量(万吨)"], *numbers(lambda x: x / 1e4)[1:]]
    ),
    "factor and output": text(
        [[*HEADER[:3], "碳排放因子"], *([*r[:3], r[3] / r[2]] for r in ROWS)]
    ),
    "factor and co2": text(
        [[*HEADER[:2], "Factor (t CO2/t)", "co2"], *([*r[:2], r[3] / r[2], r[3]] for r in ROWS)]
    ),
    "title, gaps and total": xlsx(
        Data=[
            ["Plant report"],
            [],
            *([None, *row[:2], None, *row[2:]] for row in TABLE),
            [],
            [None, "Total", None, None, 6120.75, 73298],
        ]
    ),
    "merged furnaces": xlsx(["B2:B4", "B5:B7"], Data=TABLE),
    "wide, a sheet each": xlsx(
        Production=wide(OUTPUT), Factor=wide(dict(reversed(FACTOR.items())))
    ),
    "months across": xlsx(Production=across(OUTPUT), Factor=across(FACTOR)),
    "a sheet for each furnace": xlsx(
        **{n: [[r[0], *r[2:]] for r in TABLE if r[1] in (n, "furnace")] for n in OUTPUT}
    ),
    "year and month": text(
        [["Year", *HEADER], *([*map(int, r[0].split("-")), *r[1:]] for r in ROWS)]
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_file_reads_as_a_clean_one(form):
    assert_clean(read_history(FORMS[form]))


@pytest.mark.parametrize(
    "write",
    [
        lambda m: m,
        lambda m: datetime(m.year, m.month, 15, 8, 30),
        lambda m: (m - date(1899, 12, 30)).days,
        lambda m: m.year * 100 + m.month,
        lambda m: f"{m.year}年{m.month}月",
        *(f"{{:{style}}}".format for style in ("%Y%m", "%b-%y", "%B %Y", "%Y/%m/%d", "%m/%Y")),
        *(f"{{:{style}}}".format for style in ("28.%m.%Y", "%m/28/%Y", "01/%m/%Y", "%m/01/%Y")),
    ],
)
def test_forms_of_months(write):
    rows = [[write(month), *row[1:]] for month, row in zip(MONTHS * 2, ROWS, strict=True)]
    assert_clean(read_history(xlsx(Data=[HEADER, *rows])))


def test_numbered_months_start_where_the_user_says():
    data, notes = text([HEADER, *([n % 3 + 1, *row[1:]] for n, row in enumerate(ROWS))]), []
    assert_clean(read_history(data, start="2023-11"))
    assert read_history(data, notes=notes)["month"][0] == pd.Timestamp("2020-01")
    assert "Month 1 was taken to be Jan 2020." in notes


def test_an_idle_month_is_a_gap():
    history = read_history(text([*TABLE, ["2024-02", "#2", 0, 35]]))
    assert history["factor"].isna().tolist() == [False] * 6 + [True]


def test_an_exact_duplicate_is_counted_once_and_reported():
    notes = []
    assert_clean(read_history(text([*TABLE, ROWS[0]]), notes=notes))
    assert any("Duplicates" in note and "C8" in note for note in notes)


def test_swapped_headers_are_proved_by_the_factor():
    notes = []
    table = [[*HEADER[:2], "co2", "production", "factor"], *([*r, r[3] / r[2]] for r in ROWS)]
    assert_clean(read_history(text(table), notes=notes))
    assert any("swapped" in note for note in notes)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (text([*TABLE, [*ROWS[0][:2], 5, 60]]), ["C8", "C2", "duplicate"]),
        (text([HEADER, ["03/04/2024", "#1", 5, 60]]), ["A2", "Apr 2024", "Mar 2024"]),
        (text([HEADER, ["2024-03", "#1", "1,234", 60]], ";"), ["C2", "decimals or thousands"]),
        (text([[*HEADER[:2], "production (MWh)", "co2"], *ROWS]), ["C1", "MWh"]),
        (text([[*HEADER[:2], "production (bags)", "co2"], *ROWS]), ["C1", "bags"]),
        (text([row[:3] for row in TABLE]), ["two of Production, CO2 and Factor"]),
        (xlsx(Data=[HEADER, ["2024-03", "#1", 5, "=C2*12"]]), ["Data, cell D2", "saved value"]),
        (xlsx(Data=[HEADER, ["2024-03", "#1", 5, "#DIV/0!"]]), ["Data, cell D2", "error"]),
        (text([HEADER, ["2024-13", "#1", "lots", -1]]), ["A2", "C2", "D2", "3 problems"]),
        (b"month,furnace,production,co2\n2024-03,#1,1,200,14,400\n", ["no header"]),
        (b"", ["empty"]),
        (b"%PDF-1.7 ...", ["not a workbook"]),
        (xlsx(Data=TABLE)[:900], ["damaged"]),
    ],
)
def test_what_cannot_be_read_is_named(data, words):
    with pytest.raises(InputError) as caught:
        read_history(data)
    assert [word for word in words if word not in str(caught.value)] == []


def test_the_authors_history_loads_as_it_is():
    notes = []
    history = read_history(real_data("silicon-furnaces.xlsx"), notes=notes)
    assert len(history) == 420
    assert history["factor"].between(10, 14).all()
    np.testing.assert_allclose(history["co2"] / history["production"], history["factor"], 1e-3)
    assert any("swapped" in note for note in notes)


@pytest.mark.parametrize("name", ["aemo-regions.csv", "epa-plants.csv"])
def test_the_other_real_histories_load(name):
    history, plain = read_history(real_data(name)), pd.read_csv(real_data(name))
    assert len(history) == len(plain)
    assert history["co2"].sum() == pytest.approx(plain["co2"].sum())
    assert history["factor"].isna().sum() == (plain["production"] == 0).sum()


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "cp1252") for name in ("Süd", "Größe", "Éole", "Forno nº 1")),
        *((name, "gbk") for name in ("一号炉", "1#炉", "A号", "1號爐")),
    ],
)
def test_names_in_legacy_encodings(name, encoding):
    history = read_history(text([HEADER, ["2024-03", name, 5, 60]], encoding=encoding))
    assert history["furnace"].tolist() == [name]


def test_a_stray_byte_in_utf_8_is_refused():
    data = text([HEADER, ["2024-03", "Süd Éole", 5, 60]]) + b"2024-04,S\xff,5,60"
    with pytest.raises(InputError, match="Row 3 has a damaged character"):
        read_history(data)
