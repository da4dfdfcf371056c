import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glpea_core import InputError
from glpea_io.writers.sheets import csv_bytes, save_atomically, unguarded


def cells(data, delimiter):
    lines = csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=delimiter)
    return [cell for line in lines for cell in line]


def test_a_formula_inside_a_name_gets_an_apostrophe():
    data = csv_bytes(["a;=2+2;", "b\t@c", "3-4", "'+5"], [[-1.5, float("nan"), None, 2]])
    assert data.decode("utf-8-sig") == "a;'=2+2;,b\t'@c,3-4,''+5\r\n-1.5,,,2\r\n"


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.text("a=+-@;,|\t\r\n\"' ", max_size=6), min_size=2, max_size=3))
def test_no_separator_makes_a_formula_and_the_text_comes_back(names):
    data = csv_bytes(names, [names])
    for delimiter in ",;\t|":
        assert not any(
            cell.lstrip('" ').startswith(tuple("=+-@")) for cell in cells(data, delimiter)
        )
    assert [*map(unguarded, cells(data, ","))] == 2 * names


def test_a_failed_save_leaves_nothing_behind(tmp_path):
    (tmp_path / "taken").mkdir()
    with pytest.raises(InputError, match="cannot be written"):
        save_atomically(tmp_path / "taken", b"new")
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]
