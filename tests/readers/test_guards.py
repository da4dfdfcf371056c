"""What a reader does with things that it does not know: the truth, or a question."""

import csv
import gc
import io
import pickle
import re
from collections import Counter
from datetime import date, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.styles import Font

from glpea_core import InputError, read_actual, read_history, read_plant
from glpea_io.i18n import language, translate
from glpea_io.readers import history, pipeline
from glpea_io.readers.parsers.names import core
from glpea_io.readers.questions import Question, Understood, parse_answers, parse_rows
from glpea_io.readers.records import figures
from tests.helpers import ROOT, small_plant
from tests.readers import shapes
from tests.readers.shapes import HEADER, MONTHS, ROWS, daily, many, months, rows
from tests.readers.sheets import saved, text, xlsx
from tests.readers.test_plant_shapes import SHEETS, plant_with
from tests.readers.test_shapes import RECORDS, assert_history

EXPORTS = ROOT / "tests" / "fixtures" / "exports"
CLEAN = [
    [date.fromisoformat(f"{month}-01"), *rest]
    for month, *rest in pd.read_csv(RECORDS / "clean.csv").to_numpy().tolist()
]
QUESTIONS = {
    "a-begun-month.csv": [],
    "a-total-among-the-furnaces.csv": [],
    "by-product.csv": ["material"],
    "cancelled-rows.csv": [],
    "daily-and-running-total.csv": [],
    "erp-periods.csv": [],
    "filtered-rows.xlsx": ["filter"],
    "meter-readings.csv": ["running"],
    "no-header-over-the-dates.csv": [],
    "one-fall-in-a-running-total.csv": ["fall"],
    "outlook-columns.xlsx": [],
    "output-merged-per-source.xlsx": [],
    "output-repeated-per-source.csv": [],
    "posting-date-and-period.csv": [],
    "rate-in-the-title.xlsx": ["rate"],
    "reversals.csv": ["movement_type"],
    "starred-totals.xlsx": [],
    "struck-through-rows.xlsx": [],
    "two-options.csv": ["method"],
    "two-plants.csv": [],
}


def likeliest(data, **options):
    """The history that the first answer to each question gives, and those questions."""
    asked = []
    while True:
        answers = {question.key: next(iter(question.options)) for question in asked}
        try:
            return read_history(data, answers=answers, **options), asked
        except Question as question:
            assert question.key not in answers
            asked.append(question)


def question_on(data, **options):
    with pytest.raises(Question) as caught:
        read_history(data, **options)
    return caught.value


def assert_truth(name, found):
    if name.startswith("two-plants"):
        assert found["furnace"].nunique() == 4
        found = found[found["production"].isin([row[2] for row in CLEAN])].copy()
        found["furnace"] = found["furnace"].str[-2:]
    year = [row for row in CLEAN if row[0].year == 2024]
    expected = year if name.startswith("one-fall") else CLEAN
    assert [*zip(found["month"].dt.date, found["furnace"], strict=True)] == [
        tuple(row[:2]) for row in expected
    ]
    np.testing.assert_allclose(found[["production", "co2"]], [row[2:] for row in expected], 1e-5)


@pytest.mark.parametrize("name", QUESTIONS)
def test_each_export_gives_its_truth_at_most_one_click_away(name):
    found, asked = likeliest(EXPORTS / name)
    assert [question.key for question in asked] == QUESTIONS[name]
    assert_truth(name, found)


def cells_of(name):
    if name.endswith(".csv"):
        return list(csv.reader(io.StringIO((EXPORTS / name).read_text())))
    return [list(row) for row in openpyxl.load_workbook(EXPORTS / name).active.values]


TELLING = {
    "a-total-among-the-furnaces.csv": ["Riverside"],
    "by-product.csv": ["Material", "Silicon metal", "Microsilica"],
    "cancelled-rows.csv": ["Status", "Posted", "Cancelled"],
    "meter-readings.csv": ["Remark", "Opening meter reading"],
    "outlook-columns.xlsx": ["Actual", "Outlook"],
    "output-merged-per-source.xlsx": ["Emission source", "Reductants", "Electricity"],
    "output-repeated-per-source.csv": ["Emission source", "Reductants", "Electricity"],
    "posting-date-and-period.csv": ["Period"],
    "reversals.csv": ["Movement type", "101 Goods receipt", "102 Receipt reversal", "Document"],
    "starred-totals.xlsx": ["*", "**"],
    "two-options.csv": ["Method", "Option A", "Option B"],
    "two-plants.csv": ["Location", "North works", "South works"],
}
NONSENSE = st.text("bqvxzjwkž", min_size=4, max_size=9) | st.text(
    "鼙鼬齉龘", min_size=2, max_size=4
)


@pytest.mark.parametrize("name", TELLING)
@settings(max_examples=4)
@given(words=st.lists(NONSENSE, min_size=4, max_size=4, unique=True))
def test_words_renamed_to_nonsense_give_the_truth_or_a_question(name, words):
    renamed = dict(zip(TELLING[name], words, strict=False))
    found, asked = likeliest(text([[renamed.get(x, x) for x in row] for row in cells_of(name)]))
    assert all(re.match(r"Cell [A-Z]+\d+: ", question.text) for question in asked)
    assert len(asked) < 2
    assert_truth(name, found)


def tagged(change, *headers):
    return text(many(change, [*HEADER, *headers]))


def with_wrong_entries(table, right, wrong, *headers):
    """Every ninth row has a wrong entry before it."""
    found = [[*table[0], *headers]]
    for n, row in enumerate(table[1:]):
        if n % 9 == 0:
            found.append([*row[:2], row[2] + 9, row[3] + 99, *wrong(n)])
        found.append([*row, *right(n)])
    return text(found)


def so_far(table, start):
    totals = {}
    for *_, name, made, co2 in table[1:]:
        totals.setdefault(name, [np.array([start, 12 * start])])
        totals[name].append(totals[name][-1] + (made, co2))
    return [table[0], *([*row[:2], *totals[row[1]].pop(1)] for row in table[1:])]


def across(marks):
    return text(
        [[None, None, *marks], ["Furnace", "Item", *MONTHS, date(2025, 3, 1)]]
        + [
            [f, name, *(values[m, f] for m in MONTHS), 999]
            for f in shapes.NAMES
            for name, values in shapes.BOTH.items()
        ]
    )


PLAIN, LATER = [HEADER, *ROWS], [[date(2025, 3, 1), f, 999, 9999] for f in shapes.NAMES]
OPENING = [[date(2023, 10, 31), f, 0, 0] for f in shapes.NAMES]
KINDS = {
    "cancelled in Chinese": (
        "",
        lambda: with_wrong_entries(PLAIN, lambda n: ["已过账"], lambda n: ["作废"], "状态"),
    ),
    "a flag on wrong rows": (
        "weg",
        lambda: with_wrong_entries(PLAIN, lambda n: [None], lambda n: ["x"], "Weg"),
    ),
    "a status beside a batch number": (
        "tila",
        lambda: with_wrong_entries(
            PLAIN, lambda n: [n, "Ok"], lambda n: [-n - 1, "Peruttu"], "Batch", "Tila"
        ),
    ),
    "only a number tells": (
        "repeats",
        lambda: with_wrong_entries(PLAIN, lambda n: [f"E{n}"], lambda n: [f"D{n}"], "Beleg"),
    ),
    "signed reversals": (
        "",
        lambda: text(many(lambda m, f, a, b: [[m, f, 9, 99], [m, f, -9, -99], [m, f, a, b]])),
    ),
    "unknown parts": (
        "kopf",
        lambda: tagged(lambda m, f, a, b: [[m, f, a / 2, b / 2, x] for x in (7, 8)], "Kopf"),
    ),
    "a by-product among products": (
        "product",
        lambda: tagged(
            lambda m, f, a, b: [[m, f, a, b, "Silicon"], [m, f, 99, None, "Slag"]], "Product"
        ),
    ),
    "a by-product among grades": (
        "grade",
        lambda: tagged(
            lambda m, f, a, b: [
                [m, f, 9, 99, 441],
                [m, f, a - 9, b - 99, 553],
                [m, f, 70, 0, "Fume"],
            ],
            "Grade",
        ),
    ),
    "an unknown word for the total of grades": (
        "",
        lambda: tagged(
            lambda m, f, a, b: [
                [m, f, 9, 99, 441],
                [m, f, a - 9, b - 99, 553],
                [m, f, a, b, "Yht"],
            ],
            "Grade",
        ),
    ),
    "the CO2 repeated for each grade": (
        "",
        lambda: tagged(lambda m, f, a, b: [[m, f, 99, b, 441], [m, f, a - 99, b, 553]], "Grade"),
    ),
    "a total before the furnaces": (
        "",
        lambda: text(
            [
                HEADER,
                *(
                    [m, "Yht", *(sum(v[m, f] for f in shapes.NAMES) for v in shapes.BOTH.values())]
                    for m in MONTHS
                ),
                *ROWS,
            ]
        ),
    ),
    "an outlook in rows": (
        "laji",
        lambda: text(
            [[*HEADER, "Laji"], *([*r, "Tot"] for r in ROWS), *([*r, "Enn"] for r in LATER)]
        ),
    ),
    "an outlook as a scenario": (
        "version",
        lambda: text(
            [[*HEADER, "Scenario"], *([*r, "Tot"] for r in ROWS), *([*r, "Enn"] for r in LATER)]
        ),
    ),
    "an outlook under a heading": ("mark", lambda: text([*PLAIN, ["Ennuste"], *LATER])),
    "an outlook marked by a letter": ("mark", lambda: across([*"A" * len(MONTHS), "F"])),
    "an outlook marked alone": ("mark", lambda: across([*[None] * len(MONTHS), "Ennuste"])),
    "an outlook beside actual months": (
        "mark",
        lambda: across(["Ist", *[None] * (len(MONTHS) - 1), "Hochrechnung"]),
    ),
    "an outlook among the remarks": (
        "remark",
        lambda: text([[*HEADER, "Remark"], *ROWS, *([*r, "forecast"] for r in LATER)]),
    ),
    "an outlook marked by a star": (
        "mark",
        lambda: across([]).replace(b"2025-03-01", b"Mar 2025*"),
    ),
    "a correction after its row": (
        "zz",
        lambda: tagged(
            lambda m, f, *r: (
                [[m, f, 9, 99, "A"], [m, f, *r, "B"]] if m.month == 3 else [[m, f, *r, "A"]]
            ),
            "Zz",
        ),
    ),
    "output on one source's row": (
        "",
        lambda: tagged(lambda m, f, a, b: [[m, f, a, 99, "煤"], [m, f, 0, b - 99, "电"]], "排放源"),
    ),
    "a posting date, and a total": (
        "",
        lambda: text(
            [
                *rows(
                    lambda m, *r: [m + timedelta(35), f"{m:%Y%m}", *r],
                    ["Date", "Period", *HEADER[1:]],
                ),
                ["Total", None, None, 9, 99],
            ]
        ),
    ),
    "a last month far below the rest": (
        "last",
        lambda: text([*PLAIN, *([*r[:2], 150, 1800] for r in LATER)]),
    ),
    "a log that ends early": ("", lambda: text([*daily(), *LATER])),
    "a meter read daily": (
        "running",
        lambda: text(so_far([daily()[0], *OPENING, *daily()[1:]], 5e4)),
    ),
    "a meter read monthly": ("running", lambda: text(so_far([HEADER, *OPENING, *ROWS], 2e4))),
    "an unmarked month to date": (
        "running",
        lambda: text([HEADER, *([d, f, a * d.day, b * d.day] for d, f, a, b in daily()[1:])]),
    ),
    **{
        f"a rate: {title}": (
            "rate",
            lambda title=title: text(
                [[title], *rows(lambda m, f, *r: [m, f, *(x / len(shapes.days(m)) for x in r)])]
            ),
        )
        for title in ("日均产量及排放", "Monatsmittel in t/Tag", "Arvot t/vrk", "Figures in tpd")
    },
    "tonnes a day in a log": ("", lambda: text([["In t/day"], *daily()])),
    **{
        f"periods like {style}": (
            "",
            lambda style=style: text(months(lambda m: style.format(m.year, m.month))),
        )
        for style in ("{0}/{1:03}", "{0}{1:03}", "P{1:02} {0}", "{0}-P{1}", "{0}年{1}期")
    },
    "a period by its number": (
        "",
        lambda: text(
            rows(
                lambda m, *r: [m + timedelta(35), m.month, *r],
                ["Posting date", "Period", *HEADER[1:]],
            )
        ),
    ),
    "a log with the day of entry": (
        "",
        lambda: text(
            [[*daily()[0], "Entered on"], *([*r, r[0] + timedelta(2)] for r in daily()[1:])]
        ),
    ),
    "a log with its operators": (
        "",
        lambda: text(
            [
                [*daily()[0], "Operator"],
                *([*r, ("Li", "Wu", "Ma")[n % 3]] for n, r in enumerate(daily()[1:])),
            ]
        ),
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_others_of_each_kind(kind):
    key, make = KINDS[kind]
    found, asked = likeliest(make())
    assert " ".join(question.key for question in asked) == key
    assert_history(found)


@pytest.mark.parametrize(
    "growth", [lambda n: 1000 + 10 * n, lambda n: 1000 * 1.01**n, lambda _: 900]
)
def test_a_trend_is_no_meter_and_round_figures_are_no_total(growth):
    sizes = {"A": 1, "B": 1.5, "C": 2.5 if growth(0) == growth(1) else 2}
    table = [
        [m, f, k * growth(n), 12 * k * growth(n)]
        for f, k in sizes.items()
        for n, m in enumerate(MONTHS)
    ]
    assert_history(read_history(text([HEADER, *table])), table)


def test_sites_by_sheet_by_heading_or_by_their_role():
    south = [[m, f, a / 2, b / 3] for m, f, a, b in ROWS]
    both = [[m, f"{s} {f}", *r] for s, own in (("Nord", ROWS), ("Sud", south)) for m, f, *r in own]
    for data in (
        xlsx(Nord=PLAIN, Sud=[HEADER, *south]),
        text([HEADER, ["Nord"], *ROWS, ["Sud"], *south]),
    ):
        assert_history(likeliest(data)[0], both)
    data = text([[*HEADER, "Ort"], *([*r, "Nord"] for r in ROWS), *([*r, "Sud"] for r in south)])
    assert_history(read_history(data, columns={"site": "Ort"}), both)
    assert_history(read_history(data, rows={"ort": "nord"}))


def struck_in_xls(table):
    book = xlwt.Workbook()
    sheet, style = book.add_sheet("Data"), xlwt.easyxf("font: struck_out on")
    for r, row in enumerate(table):
        for c, value in enumerate(row):
            sheet.write(r, c, str(value) if c == 0 else value, *([style] if r == 1 else []))
    return saved(book)


def struck_figures(table):
    book = openpyxl.load_workbook(
        io.BytesIO(
            xlsx(
                Data=[
                    [*row, "x", "y", "z"] if n else [*row, "A", "B", "C"]
                    for n, row in enumerate(table)
                ]
            )
        )
    )
    book.active["C2"].font = book.active["D2"].font = Font(strike=True)
    return saved(book)


def struck_in_html(table):
    return shapes.html([table[0], [f"<s>{x}</s>" for x in table[1]], *table[2:]]).encode()


@pytest.mark.parametrize("write", [struck_in_xls, struck_figures, struck_in_html])
def test_what_is_struck_through_is_left_out(write):
    assert_history(read_history(write([HEADER, [*ROWS[5][:2], 9, 99], *ROWS])))


def test_a_question_says_what_each_answer_gives_and_any_of_them_holds():
    data = (EXPORTS / "cancelled-rows.csv").read_bytes().replace(b"Cancelled", b"Hylatty")
    question = pickle.loads(pickle.dumps(question_on(data)))
    assert question.options["Posted"] == '"Posted" only: 27,360 t'
    assert question.options["all"] == "All rows, added up: 30,770 t"
    assert '"Status"' in question.text and "status=Posted" in str(question)
    for answer, label in question.options.items():
        made = read_history(data, answers={"Status": answer})["production"].sum()
        assert label.endswith(f": {made:,.0f} t")
    with language("zh"):
        assert list(question_on(data).options) == list(question.options)
        assert translate(question.options["Posted"]).startswith("仅“Posted”：27,360")


def test_a_remembered_answer_holds_for_a_row_that_clashes_with_none():
    table = [
        [*HEADER, "Status"],
        *([*r, "Ok"] for r in ROWS),
        [date(2023, 1, 1), "#1", 9, 99, "Zz"],
    ]
    understood = Understood()
    assert_history(read_history(text(table), answers={"status": "ok"}, understood=understood))
    assert understood.answered["status"][1] == '"Ok" only'


def test_a_part_that_is_half_by_chance_is_not_dropped_unasked():
    shares = {"Aa": 0.2, "Bb": 0.3, "Cc": 0.5}
    data = tagged(lambda m, f, a, b: [[m, f, a * k, b * k, x] for x, k in shares.items()], "Zz")
    assert next(iter(question_on(data).options)) == "not:Cc"
    assert_history(read_history(data, answers={"zz": "all"}))


@pytest.mark.parametrize("answers", [{"version": "unmarked"}, {"version": "-"}])
def test_rows_without_a_version_can_be_chosen(answers):
    data = tagged(lambda m, f, *r: [[m, f, *r, None], [m, f, 9, 99, "v1"]], "Version")
    assert_history(read_history(data, answers=answers))


def test_a_negative_running_total_is_named():
    table = [["Month", "Output YTD", "Factor"], ["2024-01", -1, 12], ["2024-02", 9, 12]]
    with pytest.raises(InputError, match="B2: -1 is negative"):
        read_history(text(table))


def test_a_reversal_of_nothing_is_refused():
    table = [[*HEADER, "Art"], *([*r, "In"] for r in ROWS), [*ROWS[0][:2], 9, 99, "Out"]]
    with pytest.raises(InputError, match="C50: This reverses no equal figure"):
        read_history(text(table), answers={"art": "minus:Out"})


def test_what_was_read_and_left_out_is_data():
    table = [[*HEADER, "Status", "Gross output", "Hours"], [*ROWS[0][:2], 9, 99, "Void", 1, 2]]
    table += [*([*row, "Ok", 1, 2] for row in ROWS), ["Total", None, 5, 60]]
    read_history(text(table), understood=(understood := Understood()))
    assert [omission[:2] for omission in understood.omissions] == [
        ('the column "Gross output"', "It may hold the production. If so, choose it."),
        ('the column "Hours"', "Such figures are not needed."),
        ("row 51", "Such rows total others."),
        ("row 2", 'Such rows are marked "Void".'),
    ]
    assert (
        understood.series["Production (t)"]["#2"]["2024-03"] == shapes.MADE[date(2024, 3, 1), "#2"]
    )
    assert understood.choices["Status"] == ["Void", "Ok", ""]


@pytest.mark.parametrize(
    ("chosen", "words"), [({"Site": "N"}, 'no column "Site"'), ({"Furnace": "#9"}, 'holds "#1"')]
)
def test_a_filter_that_fits_nothing_is_named(chosen, words):
    with pytest.raises(InputError, match=words):
        read_history(text(PLAIN), rows=chosen)


def test_a_filter_keeps_the_keys_that_are_written_once():
    data = text(shapes.once([HEADER, *sorted(ROWS)], 0))
    assert_history(read_history(data, rows={"Furnace": "#2"}), [r for r in ROWS if r[1] == "#2"])


def test_filters_and_answers_as_the_command_takes_them():
    found = read_history(text(PLAIN), rows=parse_rows("Furnace=#1|#3"))
    assert_history(found, [row for row in ROWS if row[1] != "#2"])
    assert parse_answers("art=minus:Out, late,dates=dmy") == {
        "art": "minus:Out, late",
        "dates": "dmy",
    }


def test_actual_output_has_the_same_guards():
    table = [["Month", "Furnace", "Output", "Zz"], ["2027-01", "A", 99, "Ei"]]
    table += [[m, f, 40, "On"] for m in ("2027-01", "2027-02") for f in "AB"]
    with pytest.raises(Question, match='"Zz"'):
        read_actual(text(table), small_plant())
    assert read_actual(text(table), small_plant(), answers={"zz": "On"}).tolist() == [[40, 40]] * 2


@pytest.mark.parametrize(("answer", "size"), [("thousands", 1e3), ("millions", 1e6)])
def test_mil_is_a_question(answer, size):
    data = text(rows(lambda m, f, a, b: [m, f, a, b / size], [*HEADER[:3], "CO2 (mil t)"]))
    assert question_on(data).key == "mil"
    assert_history(read_history(data, answers={"mil": answer}))


def test_chinese_numerals_are_numbers():
    names = ["十号炉", "十二号炉", "二十号炉", "二十一号炉", "一号炉"]
    assert [core(name) for name in names] == ["10", "12", "20", "21", "1"]


def test_a_header_alone_is_told_that_it_has_no_rows():
    with pytest.raises(InputError, match="a header but no rows"):
        read_history(text([HEADER]))


@pytest.mark.parametrize("unit", ["$", "($)", "US$/t", "$ per t", "R$/t"])
def test_a_row_of_units_may_name_money(unit):
    head, *body = SHEETS["Months"]
    assert read_plant(plant_with(Months=[head, [None, "days", "t", unit], *body])) == small_plant()


@settings(max_examples=6)
@given(seed=st.integers(0, 99), length=st.integers(70, 130), shifts=st.integers(1, 2))
def test_a_log_summed_by_column_is_read_as_it_would_be_by_row(seed, length, shifts):
    rng, days = np.random.default_rng(seed), pd.date_range("2024-01-01", periods=length).date
    table = [
        [d, f, *rng.uniform(9, 99, 2).round(1), n]
        for d in days
        for f in "AB"
        for n in range(shifts)
    ]
    data, summed, found = (
        text([[*HEADER, "Shift"], *rng.permutation(np.array(table))]),
        figures.summed,
        [],
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(figures, "summed", lambda *x: found.append(summed(*x)) or found[0])
        quick = read_history(data)
        patch.setattr(figures, "summed", lambda *_: None)
        pd.testing.assert_frame_equal(quick, read_history(data), rtol=1e-12)
    assert found[0]
    assert quick["production"][0] == pytest.approx(
        sum(r[2] for r in table[: 62 * shifts] if r[1] == "A")
    )


def test_a_history_passes_each_stage_once(monkeypatch):
    stages = {
        history: ["data_sheets", "by_month"],
        pipeline: ["find_tables", "map_table", "table_entries"],
    }
    calls = Counter()
    for module, name in [(each, x) for each, names in stages.items() for x in names]:
        stage = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *x, n=name, f=stage: calls.update([n]) or f(*x))
    read_history(EXPORTS / "cancelled-rows.csv")
    assert list(calls.values()) == [1] * 5
    assert gc.isenabled()


@pytest.mark.parametrize(
    "path", [*map(EXPORTS.joinpath, QUESTIONS), *RECORDS.glob("*.xlsx")], ids=lambda x: x.name
)
def test_all_that_is_said_of_a_sample_translates(path):
    _, asked = likeliest(path, notes=(notes := []), understood=(understood := Understood()))
    said = [*notes, *(use for _, use in understood.used), *(q.text for q in asked)]
    said += [label for question in asked for label in question.options.values()]
    with language("pseudo"):
        shown = re.sub(r'"[^"]*"', "", " ".join(map(translate, said)))
    sheets = openpyxl.load_workbook(path).sheetnames if path.suffix == ".xlsx" else []
    assert set(re.findall(r"[A-Za-z]{3,}", shown)) <= set(re.findall(r"\w+", " ".join(sheets)))
