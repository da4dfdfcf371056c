import pytest
from hypothesis import given
from hypothesis import strategies as st

from glpea_core import InputError
from glpea_ui.data import pasted


@pytest.mark.parametrize(
    ("text", "figures"),
    [
        ("2,400", [2400]),
        ("24,000 t", [24_000]),
        ("2 400", [2400]),
        ("0,53", [0.53]),
        ("535,530,970", [535, 530, 970]),
        ("0,500,500", [0, 500, 500]),
        ("1000,1000,600", [1000, 1000, 600]),
        ("1,000, 1,200, 600,", [1000, 1200, 600]),
        ("1000 1000  600", [1000, 1000, 600]),
        ("12,6; 13,1", [12.6, 13.1]),
        ("0.45 0.1 0.1", [0.45, 0.1, 0.1]),
        ("１０００，６００、500", [1000, 600, 500]),
        ("2 x 1,000, 600", [1000, 1000, 600]),
        ("Orders\t1,000\t0\t900\r\n", [1000, 0, 900]),
        ("Orders (t)\r\n120,500\r\n2 600\r\n0\r\n\r\n", [120_500, 2600, 0]),
        ("Month\tTonnes\nJan 2028\t5\n2028-02\t6\nTotal\t11", [5, 6]),
    ],
)
def test_what_people_type_and_paste(text, figures):
    assert pasted.read(text, "Box").figures == figures


def test_names_come_with_their_figures():
    found = pasted.read("North box\t900\n2号炉 1,000\nFurnace 3: 500\n600", "Box")
    assert found.labels == ["North box", "2号炉", "Furnace 3", ""]
    assert found.figures == [900, 1000, 500, 600]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (" ", "at least one"),
        ("100\n\n300", "figure 2 is missing"),
        ("100\t\t300", "figure 2 is missing"),
        ("100, lots", 'figure 2, "lots"'),
        ("100\n-5", 'figure 2, "-5"'),
        ("Jan\t1\t2\nFeb\t3\t4", "is not a number"),
        ("9999x1", "too many"),
    ],
)
def test_a_figure_is_never_skipped(text, words):
    with pytest.raises(InputError, match=f"Box: .*{words}"):
        pasted.read(text, "Box")


@given(
    st.lists(st.integers(0, 99_999), min_size=1, max_size=14),
    st.sampled_from(["\n", "\r\n", "\t", "; ", ", "]),
    st.sampled_from(["{}", "{:,}", "{:,.2f}"]),
)
def test_any_list_reads_back(figures, gap, style):
    assert pasted.read(gap.join(map(style.format, figures)), "Box").figures == figures
