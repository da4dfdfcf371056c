import io
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

from glpea_core import InputError, read_history
from glpea_io.readers.questions import MappingNeeded, Question, Understood
from tests.helpers import ROOT
from tests.readers import shapes
from tests.readers.shapes import CO2, HEADER, MADE, ROWS, SHAPES, daily, many, months, rows, so_far
from tests.readers.sheets import saved, text, xlsx

RECORDS = ROOT / "tests" / "fixtures" / "records"
OWN = {"month": "PER", "furnace": "EQUIP_ID", "production": "QTY_OUT", "co2": "GHG_S1"}


def assert_history(history, expected=ROWS):
    keys = list(zip(history["month"].dt.date, history["furnace"], strict=True))
    assert keys == [tuple(row[:2]) for row in expected]
    np.testing.assert_allclose(history[["production", "co2"]], [r[2:] for r in expected], 1e-6)


def notes_on(data, **options):
    read_history(data, notes=(notes := []), **options)
    return " ".join(notes)


@pytest.mark.parametrize("path", sorted(RECORDS.iterdir()), ids=lambda path: path.name)
def test_each_sample_gives_the_clean_history(path):
    clean = pd.read_csv(RECORDS / "clean.csv")
    clean["Month"] = pd.to_datetime(clean["Month"]).dt.date
    if path.stem == "a-word-for-a-stopped-month":
        clean.loc[3, ["Production", "CO2"]] = 0
    if path.stem == "unit-missing-and-implausible":
        clean["CO2"] *= 1000
    columns = OWN if path.stem == "headers-of-our-own" else None
    assert_history(read_history(path, columns=columns), clean.to_numpy().tolist())


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("a-furnace-respelt-midway.csv", '"2号炉" was taken to be furnace #2'),
        ("a-word-for-a-stopped-month.xlsx", "no output: #1 in Apr 2024"),
        ("budget-and-actual-rows.csv", "Left out the planned or budget figures"),
        ("daily-rows-all-equal.csv", "summed to months"),
        ("month-starts-in-utc.csv", "stamped in UTC"),
        ("unit-by-number-format.xlsx", "as its number format shows"),
        ("unit-missing-and-implausible.csv", "a thousand times too large"),
        ("year-to-date.csv", "running total"),
        ("zeros-for-months-to-come.xlsx", "from Apr 2025 on"),
    ],
)
def test_what_was_done_to_a_sample_is_said(name, words):
    assert words in notes_on(RECORDS / name)


def test_a_clean_file_needs_no_remark():
    assert notes_on(RECORDS / "clean.csv") == "Read 30 rows for 2 furnaces, Jan 2024 to Mar 2025."


@pytest.mark.parametrize("shape", SHAPES)
def test_other_shapes_give_the_clean_history(shape):
    assert_history(read_history(SHAPES[shape]()))


def _fiscal_periods(m, *rest):
    return [shapes.fiscal(m), f"P{(m.month - 4) % 12 + 1:02}", *rest]


@pytest.mark.parametrize(
    ("table", "answers"),
    [
        (months(lambda m: datetime(m.year, m.month, 1) - timedelta(hours=8)), {"stamps": "utc"}),
        (months(lambda m: f"{shapes.last_day(m)} 18:00"), {"stamps": "local"}),
        (months(lambda m: date(2026, m.month, m.year % 100)), {"excel": "changed"}),
        (months(lambda m: shapes.last_day(m) + timedelta(1), "Period end"), {"ends": "before"}),
        (
            months(
                lambda m: f"{shapes.fiscal(m, 7)[:4]}-{(m.month - 7) % 12 + 1:02}", "Fiscal period"
            ),
            {"fiscal": "7", "year": "starts"},
        ),
        (months(lambda m: date(m.year, 1, m.month)), {"excel": "changed"}),
        (rows(_fiscal_periods, ["Fiscal year", "Period", *HEADER[1:]]), {"fiscal": "4"}),
        (
            rows(lambda m, *r: [m.year + (m.month > 6), f"{m:%b}", *r], ["Year", *HEADER]),
            {"year": "ends"},
        ),
        (many(lambda m, f, a, b: [[m, f, a - 9, b - 99], [m, f, 9, 99]]), {"repeats": "add"}),
        ([HEADER, [*ROWS[0][:2], 9, 99], *ROWS], {"repeats": "last"}),
        ([[*HEADER, "Note"], [*ROWS[0], "resent"], *ROWS], {"repeats": "first"}),
        (
            many(lambda m, f, *r: [[m, f, 9, 99, "v1"], [m, f, *r, "v2"]], [*HEADER, "Version"]),
            {"version": "v2"},
        ),
        (rows(lambda m, f, *_: [m, f, so_far(MADE)[m, f], so_far(CO2)[m, f]]), {"running": "year"}),
        ([[*HEADER[:2], "Budget output", "CO2"], *ROWS], {"figures": "plan"}),
        (rows(lambda m, f, a, b: [m, f, f"{a:,}".replace(",", "."), b]), {"point": "thousands"}),
    ],
    ids=lambda each: str(each) if isinstance(each, dict) else "",
)
def test_an_ambiguity_is_one_question(table, answers):
    data = xlsx(Data=table)
    with pytest.raises(Question) as caught:
        read_history(data)
    assert answers[caught.value.key] in caught.value.options
    assert_history(read_history(data, answers=answers))


@pytest.mark.parametrize(("order", "expected"), [("dmy", [3]), ("mdy", [1, 2, 3, 4, 5])])
def test_five_dates_may_be_days_or_months(order, expected):
    data = text([HEADER, *([f"0{n}/03/2024", "A", 10, 120] for n in range(1, 6))])
    with pytest.raises(Question, match="dates=dmy"):
        read_history(data)
    assert read_history(data, answers={"dates": order})["month"].dt.month.tolist() == expected


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ([HEADER, *ROWS, ["CO2 in Mt"]], "mt"),
        ([[*HEADER, "CO2 unit"], [*ROWS[0], "bags"]], "bags"),
        ([[*HEADER[:3], "CO2 (t)", "CO2 unit"], [*ROWS[0], "kg"]], "Several units"),
        ([[*HEADER[:3], "Power factor"], [*ROWS[0][:3], 0.9]], "only production"),
        ([HEADER, ["Q1 2024", "#1", 5, 60]], "Q1 2024"),
        ([["From", "To", *HEADER[1:]], ["2024-01-01", "2024-03-31", "#1", 5, 60]], "each month"),
        ([[*HEADER[:2], "Output YTD", "CO2"], *ROWS], "running total, but it falls"),
    ],
)
def test_what_would_be_misread_is_refused_by_name(table, words):
    with pytest.raises(InputError, match=words):
        read_history(text(table))


H = ",".join(HEADER)


@pytest.mark.parametrize(
    "lines",
    [
        f"{H}|2024-01,A,100000,1200000|Quantities are kg unless stated otherwise",
        f"{H}|2024-01,A,0.1,1.2|(figures in '000 tonnes)",
        f"{H}|2024-01,A,100,1200|Note: electrodes took 120 kg per tonne",
        "产量及排放统计表,,,单位：万吨|月份,炉号,产量,排放量|2024年1月,A,0.01,0.12",
        f"{H},Status|2024-01,A,100,1200,Actual|2024-02,A,9,99,Outlook",
        f"{H},Period type|2024-01,A,100,1200,Month|2024-01,A,900,9900,YTD",
        f"{H}|2024-01,A,100,1200|Jan-Feb 2024,A,9,99|Total Q1 2024,A,9,99|YTD Feb,A,9,99",
        f"{H}|2024-01,A,60,720|2024-01,B,40,480|2024-01,Plant,100,1200",
        ",,Production,,,CO2|Month,Furnace,441,553,Total,|2024-01,A,30,70,100,1200",
        "Sum of Output,Column Labels|Row Labels,A|2024-01,100|Grand Total,100||"
        "Sum of CO2,Column Labels|Row Labels,A|2024-01,1200|Grand Total,1200",
        f"{H},Business unit|2024-01,A,100,1200,North",
        "Month,Production unit,Production,CO2|2024-01,#1,60,720|2024-01,#2,40,480",
        "Date,Furnace,Production,CO2,Delivery|2024-01-31,A,100,1200,95",
        f"{H},Hours,Energy unit|2024-01,A,100,1200,700,MWh",
        "Output|Month,202401|P1,60|P2,40||CO2|Month,202401|P1,720|P2,480",
        f"{H},% of budget|2024-01,A,100,1200,98%",
        f"{H},Note|2024-01-30,A,40,480|2024-01-31,A,60,720|2024-01-31,A,100,1200,Month total",
        f"{H},,Year,Production|2024-01,A,100,1200,,2024,900",
        "Furnace,Item,Jan-24 Actual,Budget Jan-24|A,Output,100,9|A,CO2,1200,99",
        """Month,"('Production', 'A')","('CO2', 'A')"|2024-01,100,1200""",
    ],
)
def test_one_month_among_other_things(lines):
    history = read_history(lines.replace("|", "\n").encode())
    assert set(history["month"].dt.date) == {date(2024, 1, 1)}
    assert history[["production", "co2"]].sum().tolist() == pytest.approx([100, 1200])


def test_dots_that_may_be_for_thousands_are_pointed_out():
    with pytest.raises(Question, match="point=thousands"):
        read_history(text([HEADER, ["2024-01", "A", "1.240", "14.570"]]))
    log = [HEADER, *([f"2024-01-0{day}", "A", "1.240", "14.570"] for day in (1, 2))]
    assert "If 1240 is meant" in notes_on(text(log))
    table = [HEADER, ["2024-01", "A", 1.24, 14.57], ["2024-02", "A", 980, 11.76]]
    assert "1.24 stands beside 980" in notes_on(xlsx(Data=table))


def test_a_week_across_two_months_is_shared_out():
    table = [["From", "To", *HEADER[1:]], ["2024-01-29", "2024-02-04", "A", 70, 840]]
    assert read_history(text(table))["production"].tolist() == [30, 40]


@pytest.mark.parametrize("first", [1, 5])
def test_a_running_total_that_began_earlier_has_no_first_month(first):
    totals = [[f"2024-0{first + n}", total] for n, total in enumerate((500, 610, 700))]
    history = read_history(text([["Month", "Output YTD", "Factor"], *([*r, 12] for r in totals)]))
    np.testing.assert_array_equal(history["production"], [np.nan, 110, 90])


def test_an_incomplete_last_month_is_pointed_out():
    header, *log = daily()
    short = [row for row in log if row[0] <= date(2025, 2, 11)]
    assert "Feb 2025 is incomplete: its rows end on day 11" in notes_on(text([header, *short]))
    weekdays = [row for row in log if row[0].weekday() < 5 and row[0] < date(2024, 12, 1)]
    assert "incomplete" not in notes_on(text([header, *weekdays]))


def test_a_day_with_output_but_no_co2_is_warned_of():
    log = daily()
    log[3][3], log[4][2:] = None, [None, None]
    assert "Warning: The CO2 is empty in cell D4, so" in notes_on(text(log))


def test_hidden_rows_are_read_and_pointed_out():
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Data=[HEADER, *ROWS])))
    book.active.row_dimensions[5].hidden = True
    assert_history(read_history(saved(book)))
    assert "hidden was read too: row 5" in notes_on(saved(book))


def test_furnaces_that_run_together_stay_apart():
    table = [[*HEADER, "Site"], *(["2024-01", f, 5, 60, s] for f in ("#1", "F1") for s in "NS")]
    assert read_history(text(table))["furnace"].tolist() == ["N #1", "N F1", "S #1", "S F1"]


def test_unknown_names_are_not_added_up_as_one_furnace():
    data = text(
        rows(lambda m, f, *r: [m, "NSW"[int(f[1]) - 1] * 3, *r], ["Month", "Asset", *HEADER[2:]])
    )
    with pytest.raises(MappingNeeded, match=r'"Asset".*--columns'):
        read_history(data)
    assert len(read_history(data, columns={"furnace": "Asset"})) == len(ROWS)
    assert len(read_history(data, columns={"furnace": None})) == len(shapes.MONTHS)


def test_plain_keys_are_guessed_so_that_two_columns_are_left_to_choose():
    columns, understood = {"production": "QTY_OUT", "co2": "GHG_S1"}, Understood()
    read_history(RECORDS / "headers-of-our-own.csv", columns=columns, understood=understood)
    assert understood.columns == OWN


def test_a_mapping_overrules_headers_and_gives_units():
    table = rows(lambda m, f, a, b: [m, f, 7, a, b * 1000], [*HEADER[:3], "Net", "GHG"])
    columns, understood = {"production": "net", "co2": ("GHG", "kg")}, Understood()
    assert_history(read_history(text(table), columns=columns, understood=understood))
    assert understood.columns == dict(zip(OWN, ["Month", "Furnace", "Net", "GHG"], strict=True))
    assert understood.left_out == ["Production"]
    assert understood.totals[2023]["Production (t)"] == sum(r[2] for r in ROWS if r[0].year == 2023)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (None, "--columns"),
        (OWN | {"co2": "GHG"}, 'no column "ghg"'),
        (OWN | {"colour": "Site"}, "no role"),
        (OWN | {"co2": ("GHG_S1", "bags")}, "bags"),
        (OWN | {"co2": "QTY_OUT"}, "two things"),
    ],
)
def test_a_mapping_that_is_missing_or_wrong_is_named(columns, words):
    with pytest.raises(InputError, match=words):
        read_history(RECORDS / "headers-of-our-own.csv", columns=columns)
