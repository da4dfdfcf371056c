import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from glpea_core import Plan, Plant
from glpea_core.tracking.switches import changed_switches
from glpea_io.tracking_sentences import orders


def plan(calendar, over=0, **more):
    """A letter a month: x runs, and a dot stands still."""
    tonnes, size = [[10 * (letter == "x")] for letter in calendar], len(calendar)
    arguments = [10], [30] * size, [[0]] * size, [0] * size, [0] * size, [[1]] * size
    return Plan(Plant(*arguments, actual=tonnes[:over], allow_shortfall=True, **more), tonnes)


@pytest.mark.parametrize(
    ("old", "new", "over", "expected"),
    [
        ("x...x", "x..xx", 0, ["Restart #1 in Apr 2027, not May."]),
        ("x...x", "xxx.x", 0, ["Stop #1 in Apr 2027, not Feb."]),
        ("x..xx", "xxxxx", 0, ["Do not stop #1 in Feb 2027."]),
        ("x..xx", "x....", 0, ["Do not restart #1 in Apr 2027."]),
        ("xxxxx", "x..xx", 0, ["Stop #1 in Feb 2027.", "Restart #1 in Apr 2027."]),
        ("xxxxx", ".xxxx", 1, ["Restart #1 in Feb 2027."]),
        ("x...x", "xxxxx", 2, ["Do not stop #1 in Mar 2027."]),
        ("x.xxx", "x....", 3, ["Do not restart #1 in Apr 2027."]),
        ("xx..x", "x...x", 2, []),
        ("x..xx", "x...x", 4, ["Restart #1 in May 2027, not Apr."]),
    ],
)
def test_changes_are_told_as_orders(old, new, over, expected):
    assert orders(plan(old), plan(new, over)) == expected


def test_new_months_have_their_orders_and_new_tonnes_are_named():
    later = plan(".xx.", start="2027-03", stopped_for=1)
    assert orders(plan("x..x"), later) == ["Stop #1 in Jun 2027."]
    first = plan("xxxxx")
    assert orders(first, Plan(first.plant, [[7]] * 5)) == [
        "Make 7 t on #1 in Jan 2027, not 10 t.",
        "Follow the new tonnes in Feb to May 2027.",
    ]


@given(*[st.text("x.", min_size=7, max_size=7)] * 2, st.integers(0, 6))
def test_a_floor_that_follows_the_orders_runs_the_new_plan(old, new, over):
    """Without orders it would take up the approved calendar, and make each of its switches."""
    approved, wanted = plan(old), plan(new, over)
    months = approved.plant.months[over:]
    edges = np.diff(approved.running[:, 0], prepend=True)[over:]
    edges[0] = old[over] != f"x{new}"[over]
    diary = {months[i]: old[over + i] == "x" for i in np.flatnonzero(edges)}
    switches = changed_switches(approved, wanted)
    for switch in switches:
        diary.pop(switch.approved and max(switch.approved, months[0]), None)
    diary |= {switch.month: switch.is_restart for switch in switches if switch.month}
    running, followed = f"x{new}"[over] == "x", ""
    for month in months:
        running = diary.get(month, running)
        followed += "x" if running else "."
    assert followed == new[over:]
