from itertools import islice

import numpy as np

from glpea_core.search.nsga2 import copies, nsga2
from glpea_core.search.population import Population
from glpea_core.search.settings import Settings
from tests.helpers import reference_plant


def test_copies_by_hand():
    parents = np.array([[1.0, 2, 3], [3, 2, 1]])
    children = np.array([[2.0, 1, 3], [3, 2, 1], [2, 1, 3], [2, 2, 2]])
    assert copies(children, parents).tolist() == [False, True, True, False]


def generations(**options):
    plant, rng = reference_plant(), np.random.default_rng(0)
    settings = Settings(population=100, **options)
    return list(islice(nsga2(plant, Population.random(plant, 100, rng), settings, rng), 5))


def test_hardly_a_child_is_a_copy():
    """With these chances a tenth of the children that are bred are copies."""
    distinct = [
        len(np.unique(np.concatenate([each.parents.plans, each.children]).round(6), axis=0))
        for each in generations()
    ]
    assert np.mean(distinct) > 198


def test_copies_fill_in_when_nothing_else_is_bred():
    assert [len(each.children) for each in generations(pc=0, pm=0)] == [100] * 5
