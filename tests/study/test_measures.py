import numpy as np
import pytest
from pymoo.indicators.igd import IGD
from pymoo.indicators.igd_plus import IGDPlus

from glpea_core import Front, choose, optimize
from glpea_core.search.settings import Settings
from glpea_core.study.measures import ReferenceFront, co2_gap
from glpea_core.study.trials import Trial, score_table
from tests.helpers import reference_plant, share, small_plant


@pytest.fixture(scope="module")
def exact():
    return optimize(reference_plant(), "exact", population=300)


def test_hypervolume_by_hand():
    reference = ReferenceFront.of(
        small_plant(), np.array([[10, 200, 300], [20, 100, 100], [30, 300, 400]])
    )
    scores = reference.score(np.array([[15, 150, 200]]))
    assert scores["hypervolume"] == pytest.approx(0.6**3)
    assert scores["share"] == pytest.approx(0.6**3 / (1.1 * 0.01 + 0.1 * 1.21 - 0.001))


def test_measures_agree_with_pymoo_and_the_reference(exact):
    reference = ReferenceFront.of(exact.plant, exact.objectives)
    found = optimize(exact.plant, generations=50).objectives
    scores, points = reference.score(found), reference.scale(found)
    assert scores["igd"] == pytest.approx(IGD(reference.points)(points))
    assert scores["igd_plus"] == pytest.approx(IGDPlus(reference.points)(points))
    assert scores["share"] == pytest.approx(share("example", found), abs=0.02)


def test_equal_time_is_that_of_the_quickest_run_with_the_same_seed():
    def trial(seed, *course):
        curve = [{"seconds": seconds, "share": share} for seconds, share in course]
        return Trial("glpea", Settings(seed=seed), np.ones((1, 3)), curve[-1], curve)

    slow = (0, 0), (1, 0.4), (3, 0.8), (9, 0.9)
    trials = [trial(0, *slow), trial(0, (0, 0), (2, 0.7)), trial(1, *slow)]
    assert list(score_table(small_plant(), trials)["timed_share"]) == pytest.approx([0.6, 0.7, 0.9])


def test_the_co2_gap(exact):
    assert co2_gap(exact) < 0.1
    plan = optimize(exact.plant, generations=5)[0]
    best = choose(exact.plant, max_penalty=plan.penalty, max_spread=plan.spread)
    alone = Front.of(exact.plant, plan.tonnes, algorithm="glpea", settings={})
    assert co2_gap(alone) == pytest.approx(plan.co2 - best.co2, abs=0.1)
