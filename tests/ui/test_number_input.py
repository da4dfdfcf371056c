import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from glpea_ui.shared import number_input


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("200,000", 200_000),
        ("10,000", 10_000),
        ("12.345", 12.345),
        ("1,234,567.5", 1_234_567.5),
        ("−1,500", -1500),
        (".5", 0.5),
        ("3,400 t", 3400),
        ("184.5 M", 184_500_000),
        ("２００，０００", 200_000),
        ("1.1万", 11_000),
        (" ", np.nan),
    ],
)
@pytest.mark.parametrize("like", [np.nan, 0, 12, 3600, 1e9])
def test_a_figure_in_the_pages_way_means_the_same_beside_any_others(text, number, like):
    np.testing.assert_equal(number_input.read(text, like).number, number)


@pytest.mark.parametrize(
    ("text", "number", "shown"),
    [
        ("12,5", 12.5, "12.5"),
        ("1.234,5", 1234.5, "1,234.5"),
        ("1 234,5", 1234.5, "1,234.5"),
        ("0,350", 0.35, "0.35"),
        ("1.234.567", 1_234_567, "1,234,567"),
    ],
)
def test_any_other_is_guessed_and_the_guess_is_told(text, number, shown):
    assert number_input.read(text) == (number, f'"{text}" was read as {shown}.')


@pytest.mark.parametrize("text", ["=1+1", "1e999", "9" * 400, "M", ".", "-", "1,2,3", "nan"])
def test_what_is_no_number_is_refused(text):
    number, notice = number_input.read(text)
    assert number is None
    assert "is not a number" in notice


def test_a_mark_that_fits_the_column_badly_gets_a_notice():
    assert "comma in 12,345 marks thousands" in number_input.read("12,345", [11.9, 12.1]).notice
    assert "point in 3.400 marks decimals" in number_input.read("3.400", [3600]).notice
    assert not number_input.read("200,000", [3600]).notice
    assert not number_input.read("12.345", [12]).notice


@given(st.integers(0, 10**9), st.integers(0, 4), st.floats(0, 1e12))
def test_a_cell_reads_back_as_it_is_shown(digits, decimals, like):
    value = digits / 10**decimals
    assert number_input.read(number_input.shown(value, None), like).number == value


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
    assert edits.notices == []
