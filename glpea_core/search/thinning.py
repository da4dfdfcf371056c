"""Survival in GLPEA+: a front that is too large loses the plans that add least hypervolume."""

import moocore
import numpy as np
from scipy.spatial import KDTree

from glpea_core.model.checks import Array
from glpea_core.model.lp import Index
from glpea_core.model.plant import Plant
from glpea_core.search.population import Population

_REFERENCE = np.full(3, 1.1)


def extent_of(plant: Plant, objectives: Array) -> Array:
    """The range of each objective. One that hardly varies still needs a scale."""
    tonnes = 1e-4 * plant.total
    least = tonnes * np.array([plant.factors.max(), plant.cost_scale, tonnes])
    return np.maximum(np.ptp(objectives, axis=0), np.where(least > 0, least, 1))


def survive_by_hypervolume(
    plant: Plant, parents: Population, children: Array
) -> tuple[Population, Index]:
    """The best half of parents and children: by front, then by hypervolume. Copies come last."""
    size = len(parents.plans)
    scores = plant.evaluate(children.reshape(-1, *plant.shape))
    objectives = np.concatenate([parents.objectives, scores])
    rank = moocore.pareto_rank(objectives)
    front = np.flatnonzero(moocore.is_nondominated(objectives))
    if len(front) > size:
        kept = front[thin_front(plant, objectives[front], size)]
    else:
        order = np.lexsort(objectives.T)
        copy = np.append(False, (objectives[order[1:]] == objectives[order[:-1]]).all(axis=1))
        kept = order[np.lexsort([rank[order], copy])[:size]]
    plans = np.concatenate([parents.plans, children])[kept]
    return Population(plans, objectives[kept], rank[kept]), kept


def thin_front(plant: Plant, objectives: Array, count: int) -> Index:
    """`thin`, for a front in the plant's units."""
    return thin((objectives - objectives.min(axis=0)) / extent_of(plant, objectives), count)


def thin(points: Array, count: int) -> Index:
    """`count` rows of a front that spans 0 to 1, the best in each objective among them.

    Dropping the least useful point, one at a time, is slow. So a round drops many, but spares each
    that is more useful than its nearest: two that lie together would both seem useless.
    """
    nearest = KDTree(points).query(points, [2])[1][:, 0]
    ends, kept = points.argmin(axis=0), np.arange(len(points))
    while len(kept) > count:
        worth = np.full(len(points), np.inf)
        worth[kept] = moocore.hv_contributions(points[kept], ref=_REFERENCE)
        worth[ends] = np.inf
        least = worth[kept].argsort()[: len(kept) - count]
        kept = np.delete(kept, least[worth[kept[least]] <= worth[nearest[kept[least]]]])
    return kept
