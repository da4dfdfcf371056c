import pytest

from glpea_core import InputError, read_actual, read_plan
from glpea_io.readers.questions import Question
from tests.helpers import small_plant
from tests.readers.sheets import text

TONNES = [[40, 60], [50, 30]]


@pytest.mark.parametrize(
    "rows",
    [
        [["Month", "b", "a"], ["Feb", 30, 50], ["Jan", 60, 40]],
        [["Month", "A", "B"], ["-", "-", "t"], [1, 40, 60], [2, 50, 30]],
        [["Month", "A", "B", "Riverside"], [1, 40, 60, 100], [2, 50, 30, 80]],
        [["", "A", "B"], [1, 40, 60], [2, 50, 30]],
        [["Furnace", "2027-01", "2027-02"], ["A", 40, 50], ["B", 60, 30]],
        [
            ["Month", "Furnace", "Output (kg)"],
            [1, "A", 4e4],
            [1, "B", 6e4],
            [2, "A", 5e4],
            [2, "B", 3e4],
        ],
    ],
)
def test_a_users_plan_is_matched_by_name_and_month(rows):
    assert read_plan(text(rows), small_plant()).tolist() == TONNES


def test_an_answer_above_capacity_is_not_the_likeliest():
    rows = [["Month", "Furnace", "Xyzzy", "Output"]]
    for month, made in enumerate(TONNES, 1):
        for name, amount in zip("AB", made, strict=True):
            rows += [[month, name, "foo", amount + 20], [month, name, "bar", amount]]
    with pytest.raises(Question) as asked:
        read_actual(text(rows), small_plant())
    assert list(asked.value.options)[-1] == "all"


def test_actual_output_ends_at_the_last_filled_month():
    rows = [["Month", "A", "B"], ["2027-01", 105, 0], ["2027-02", None, None]]
    assert read_actual(text(rows), small_plant()).tolist() == [[105, 0]]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["Month", "A", "C"], [1, 40, 60], [2, 50, 30]], '"C"'),
        ([["Month", "A", "B"], [1, 40, 60]], "Feb 2027"),
        ([["Month", "A", "B"], ["2031-01", 40, 60]], "plant's months"),
        ([["Month", "A", "B"], [1, 40, None], [2, 50, 30]], "C2"),
    ],
)
def test_a_plan_that_does_not_fit_is_refused(rows, words):
    with pytest.raises(InputError, match=words):
        read_plan(text(rows), small_plant())
