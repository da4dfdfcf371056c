import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from glpea_ui.shared import number_input


@pytest.mark.parametrize(
    ("text", "usual", "number"),
    [
        ("12,5", 12, 12.5),
        ("12,345", 12, 12.345),
        ("12.345", 12, 12.345),
        ("3,400", 3600, 3400),
        ("3.400", 3600, 3400),
        ("1.234,5", 12, 1234.5),
        ("1 234,5", np.nan, 1234.5),
        ("1,234", np.nan, 1234),
        ("0,350", 400, 0.35),
        (" ", 5, np.nan),
        ("=1+1", 5, None),
        ("1e999", 5, None),
    ],
)
def test_what_is_meant(text, usual, number):
    np.testing.assert_equal(number_input.read(text, usual).number, number)


@given(st.integers(0, 10**9), st.integers(0, 4))
def test_a_cell_reads_back_as_it_is_shown(digits, decimals):
    value = digits / 10**decimals
    assert number_input.read(number_input.shown(value, None), value).number == pytest.approx(
        value, rel=1e-12
    )


def test_edits_keep_hidden_digits_and_the_cells_that_are_refused():
    first = pd.DataFrame({"name": ["A", "B"], "x": [11.12345, 12.0], "on": [False, True]})
    texts = first.assign(x=["11.123", "12.000"])
    latest = first.assign(x=[11.12345, 13.0])
    rows = {0: {"x": "11.123", "on": True, "name": None}, "1": {"x": "high"}}
    frame, notices, as_shown = number_input.applied(rows, texts, first, latest)
    assert frame.to_dict("list") == {"name": ["", "B"], "x": [11.12345, 13], "on": [True, True]}
    assert (notices, as_shown) == (['"high" is not a number, and was not taken.'], False)
    for text, as_shown in (("12.5", True), ("", True), ("12,5", False), ("12,500", False)):
        assert number_input.applied({1: {"x": text}}, texts, first, first).as_shown == as_shown


def test_an_empty_column_does_not_go_by_the_size_of_another_field():
    first = pd.DataFrame({"shortest": [1.0], "restart": [0.0]})
    texts = first.astype(str)
    edits = number_input.applied({0: {"restart": "210,000"}}, texts, first, first)
    assert edits.frame["restart"][0] == 210_000
    assert edits.notices == ["The comma in 210,000 was taken to mark thousands."]
