"""Plants and checks that tests share."""

import json
import time
from contextlib import suppress
from itertools import count
from pathlib import Path

import moocore
import numpy as np
import pytest
from hypothesis import strategies as st

from glpea_core import InputError, Plant
from tests import plain

ROOT = Path(__file__).parent.parent
REFERENCES = ["m3i4", "example", "m7i12", "m17i12"]


def reference(name):
    return json.loads((ROOT / "tests" / "reference" / f"{name}.json").read_text())


def reference_plant(name="example"):
    return Plant(**reference(name)["plant"])


def real_data(name):
    """A real history that lies beside the project. Skips the test where it is absent."""
    path = ROOT.parent / "shared" / "real-data" / name
    if not path.exists():
        pytest.skip(f"{name} is not distributed with the project")
    return path


def small_plant(**changes):
    """Two furnaces and two months, small enough to work by hand. B is clean, and so is February."""
    arguments = {
        "capacity": [100, 60],
        "days": [30, 30],
        "maintenance": [[0, 0], [0, 15]],
        "demand": [120, 60],
        "penalty": [10, 20],
        "factors": [[14, 11], [12, 10]],
        "names": ["A", "B"],
    }
    return Plant(**{**arguments, **changes})


def assert_feasible(plant, plans):
    """Every plan keeps every rule, by the plain statement of them in `tests.plain`."""
    plans = np.reshape(plans, (-1, *plant.shape))
    assert len(plans)
    assert (plans >= plant.lower).all()
    assert (plans <= plant.upper).all()
    np.testing.assert_allclose(plans.sum(axis=(1, 2)), plant.total, rtol=1e-10, atol=1e-9)
    if plant.has_stops or plant.can_stop.any() or plant.has_limits:
        assert [rule for plan in plans for rule in plain.broken(plant, plan)] == []


def small_smelter(**changes):
    """Two furnaces that can stop, and four months. Power is dear in the first two."""
    arguments = {
        "capacity": [100, 60],
        "days": [30] * 4,
        "maintenance": [[0, 0]] * 4,
        "demand": [100, 100, 120, 120],
        "penalty": [300] * 4,
        "factors": [[14, 11], [12, 10], [13, 12], [12, 13]],
        "names": ["A", "B"],
        "min_load": [80, 45],
        "can_stop": [True, True],
        "restart_cost": [2000, 1000],
        "min_stop": [2, 1],
        "opening_stock": 40,
        "closing_stock": 40,
        "max_stock": 80,
        "holding_cost": 5,
        "power_use": [12, 14],
        "power_price": [50, 50, 30, 30],
        "power_limit": [None, 1500, None, None],
        "currency": "CNY",
    }
    return Plant(**{**arguments, **changes})


def random_smelter(seed, months, furnaces, stops=True):
    """The arguments of a plant with any of the smelter's rules. It may be infeasible."""
    rng, shape = np.random.default_rng(seed), (months, furnaces)

    def maybe(value, chance=0.6):
        return value if rng.random() < chance else None

    capacity = rng.uniform(100, 1500, furnaces).round(rng.choice([0, 2]))
    maintenance = rng.choice([0, 1, 2.5, 15, 30], shape, p=[0.4, 0.2, 0.2, 0.1, 0.1])
    maintenance[rng.random(months) < 0.05] = 30
    available = capacity * (1 - maintenance / 30)
    least = rng.choice([0.3, 0.8, 1], p=[0.45, 0.45, 0.1]) if stops else rng.choice([0, 0.3])
    month = capacity.sum()
    share = rng.choice([0, 0.4, 0.6, 0.8, 0.95], p=[0.05, 0.25, 0.3, 0.3, 0.1])
    chosen = rng.random(shape) < rng.choice([0, 0.15, 1], p=[0.6, 0.35, 0.05])
    return {
        "capacity": capacity,
        "days": [30] * months,
        "maintenance": maintenance,
        "demand": (share * available.sum() * rng.dirichlet([4] * months)).round(rng.choice([0, 3])),
        "penalty": rng.choice([0, 900, 1500], months),
        "factors": rng.uniform(10, 14, shape).round(rng.choice([0, 3])),
        "min_load": capacity * least,
        "locked": np.where(chosen, available * rng.choice([0, 0.2, 0.9], shape), np.nan),
        "actual": maybe(
            (capacity * rng.choice([0, 0.5, 1.1], shape))[: rng.integers(months + 1)].round(), 0.25
        ),
        "opening_stock": maybe(round(0.3 * month)),
        "closing_stock": maybe(round(0.2 * month)),
        "max_stock": maybe(round(rng.uniform(0.25, 0.8) * month)),
        "holding_cost": maybe(70),
        "power_use": maybe(rng.uniform(12, 13.5, furnaces).round(1), 0.85),
        "power_price": maybe(rng.choice([300, 500], months)),
        "power_limit": maybe(np.where(rng.random(months) < 0.4, round(8 * month), np.nan)),
        "can_stop": (rng.random(furnaces) < 0.8) & stops,
        "restart_cost": maybe(capacity.round() * 300, 0.8 * stops),
        "min_stop": maybe(rng.integers(1, 4, furnaces)),
        "stopped_for": maybe(rng.integers(0, 3, furnaces), 0.3),
        "balance": maybe("utilisation"),
    }


def with_limits_on_stops(arguments, seed):
    rng = np.random.default_rng([seed, 1])
    months, furnaces = np.shape(arguments["factors"])
    fewest = rng.integers(0, furnaces + 1, months) * (rng.random(months) < 0.5)
    return arguments | {"max_restarts": [None, 0, 1, 2][rng.integers(4)], "min_running": fewest}


def released_smelter():
    """The second example of release 1.1, which has no limits on stops."""
    return Plant(**reference("smelter")["plant"], currency="CNY")


@st.composite
def smelters(draw, months=5, furnaces=4, stops=None):
    """Plants with stock, power and stops, degenerate ones among them. Some fall short."""
    size = draw(st.integers(1, months)), draw(st.integers(1, furnaces))
    stops = draw(st.sampled_from([True, True, False])) if stops is None else stops
    for seed in count(draw(st.integers(0, 2**32 - 1))):
        with suppress(InputError):
            return Plant(**random_smelter(seed, *size, stops), allow_shortfall=True)
    return None


@st.composite
def plants(draw):
    """Feasible plants with shut furnaces, idle months, minimum loads and locked cells."""
    shape = months, furnaces = draw(st.integers(1, 5)), draw(st.integers(1, 5))
    rng = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    capacity = rng.uniform(100, 1500, furnaces)
    maintenance = rng.choice([0, 1, 2.5, 15, 30], shape)
    available = capacity * (1 - maintenance / 30)
    least = draw(st.sampled_from([0, 0.3]))
    locked = np.where(rng.random(shape) < draw(st.sampled_from([0, 0.2])), available / 2, np.nan)
    fill = least + (1 - least) * draw(st.sampled_from([0, 0.3, 0.6, 0.9, 1]))
    total = np.where(np.isnan(locked), available * fill, locked).sum()
    return Plant(
        capacity=capacity,
        days=[30] * months,
        maintenance=maintenance,
        demand=total * rng.dirichlet(np.ones(months)),
        penalty=rng.choice([0, 100, 250], months),
        factors=rng.uniform(10, 14, shape).round(draw(st.sampled_from([0, 3]))),
        min_load=capacity * least,
        locked=locked,
    )


def awkward_plants():
    """Legal plants that leave an algorithm little or nothing to choose."""
    example = reference_plant()
    shut = example.maintenance.copy()
    shut[:, 2] = example.days
    return {
        "one furnace": Plant(
            [100], [30] * 3, [[0]] * 3, [50, 120, 40], [1, 2, 3], [[12], [11], [10]]
        ),
        "one month": Plant([100, 80, 60], [30], [[0, 3, 0]], [150], [5], [[12, 11, 10]]),
        "one cell": Plant([100], [30], [[0]], [50], [5], [[12]]),
        "no slack": example.replace(demand=example.upper.sum(axis=1)[::-1]),
        "no demand": example.replace(demand=[0] * 12),
        "no penalty": example.replace(penalty=[0] * 12),
        "equal factors": example.replace(factors=np.full(example.shape, 12.1)),
        "shut all year": example.replace(maintenance=shut, demand=example.demand * 0.7),
    }


def share(name, objectives):
    """A front's hypervolume, as a share of that of a reference plant's exact front."""
    data = reference(name)
    scaled = (objectives - data["ideal"]) / np.subtract(data["nadir"], data["ideal"])
    return moocore.hypervolume(scaled, ref=[1.1] * 3) / data["hypervolume"]


AWKWARD_NAMES = [
    "<b>",
    "*A*",
    "一号炉",
    "=1+1",
    "-x",
    "007",
    "1",
    "Total",
    "Month",
    "Furnace",
    "CO2",
    "t",
    "a,b;c",
    "A (kg)",
    "2027-03",
    "n/a",
]


def until(condition, seconds=60):
    """The condition's value, once it is true."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "The condition never became true."
        time.sleep(0.02)
    return value
