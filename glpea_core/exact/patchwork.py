"""The front of a plant with stops: a patch of optimal plans for each good pattern of stops.

Patterns come from short searches by HiGHS, which are strong near one weighting, and from GLPEA+,
which covers the whole front. The convex program then gives each pattern its best tonnes.
"""

from collections.abc import Iterable, Iterator

import moocore
import numpy as np

from glpea_core.exact import goals
from glpea_core.exact.goals import CO2, COST, favouring
from glpea_core.exact.mixed import Mixed
from glpea_core.exact.solver import Solver
from glpea_core.model.checks import Array, Mask
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan
from glpea_core.model.spacing import farthest_first, simplex_lattice
from glpea_core.pulse import beat
from glpea_core.search.run import search
from glpea_core.search.settings import Settings
from glpea_core.search.thinning import extent_of, thin

SEARCH = Settings(population=100, generations=150)
PROPOSALS, NODES = 12, 100
SOLVES = 1.5
"""Convex solves for each plan kept."""


class Patchwork:
    def __init__(self, plant: Plant, count: int) -> None:
        self._plant, self._count, self._solver = plant, count, Solver(plant)
        free = goals.limited()
        self.plans = [self._solver.nearest(favouring(goal), free) for goal in (CO2, COST)]
        self._scaled = [goals.scaled(plan)[:3] for plan in self.plans]
        self._ranges = self._solver.ranges[:3]
        self._solved: set[tuple[bytes, bytes]] = set()

    def grow(self) -> Iterator[float]:
        """Add to `plans`, and give the share of the work that is done after each step."""
        choices = int(self._plant.optional.sum())
        # Imbalance is flat at its least, so small weights matter as much as large ones.
        lattice = simplex_lattice(30) ** 1.5
        lattice /= lattice.sum(axis=1, keepdims=True)
        corners = np.array([[0.002, 0.002, 1], [1, 0, 0], [0, 1, 0]])
        weights = np.vstack([corners, lattice])
        weights = weights[farthest_first(weights, len(weights), first=3)]

        proposals = [weights[0], *weights[3 : 3 + min(PROPOSALS, 3000 // choices)]]
        for done, each in enumerate(proposals, 1):
            self._propose(each)
            yield 0.3 * done / len(proposals)

        found = search(self._plant, "glpea-plus", SEARCH, lambda _: beat(), None)
        searched = len(self.plans)
        self._add(found[row] for row in range(len(found)))
        yield 0.5
        sums = self._points @ weights.T
        regret = sums[searched:] - sums.min(axis=0)
        patterns = {}
        for row in np.argsort(regret.min(axis=1)):
            patterns.setdefault(self._key(found.plans[row] > 0), row)
        for done, row in enumerate(patterns.values(), 1):
            self._solve(found.plans[row] > 0, weights[regret[row].argmin()])
            yield 0.5 + 0.2 * done / len(patterns)

        wanted = weights[: int(SOLVES * self._count)]
        for done, each in enumerate(wanted, 1):
            for row in np.argsort(self._points @ each):
                if self._solve(self.plans[row].tonnes > 0, each):
                    break
            yield 0.7 + 0.3 * done / len(wanted)

    def chosen(self) -> list[Plan]:
        """The extremes, and the plans that add most to the hypervolume."""
        plant = self._plant
        best = moocore.is_nondominated(self._points)
        tonnes = np.array([plan.tonnes for plan in self.plans])[best]
        tonnes = np.concatenate([tonnes, self._blends(tonnes, self._points[best])])
        objectives = plant.evaluate(tonnes)
        rows = np.flatnonzero(moocore.is_nondominated(objectives))
        if len(rows) > self._count:
            best = objectives[rows]
            rows = rows[thin((best - best.min(axis=0)) / extent_of(plant, best), self._count)]
        return [Plan(plant, tonnes[row]) for row in rows]

    @property
    def _points(self) -> Array:
        return np.array(self._scaled) / self._ranges

    def _key(self, pattern: Mask) -> bytes:
        return (pattern & self._plant.optional).tobytes()

    def _add(self, plans: Iterable[Plan]) -> None:
        for plan in plans:
            self.plans.append(plan)
            self._scaled.append(goals.scaled(plan)[:3])

    def _solve(self, pattern: Mask, weights: Array) -> bool:
        """Add the pattern's best plan for these weights. False if that has been done before."""
        if (key := (self._key(pattern), weights.tobytes())) in self._solved:
            return False
        self._solved.add(key)
        plan = self._solver.held(pattern, goals.positive(weights / self._ranges), goals.limited())
        self._add(filter(None, [plan]))
        return True

    def _propose(self, weights: Array) -> None:
        mixed = Mixed(self._plant, goals.limited())
        start = mixed.begin(self.plans[(self._points @ weights).argmin()].tonnes)
        scaled = np.append(100 * weights / self._ranges, 0)
        outcome = mixed.search(scaled, nodes=NODES, start=start, mip_abs_gap=0.1)
        for values in outcome.others[-3:]:
            self._solve(mixed.pattern(values), weights)

    def _blends(self, tonnes: Array, points: Array) -> Array:
        """Plans between near ones with the same stops. They are lawful, and cost no solve."""
        from scipy.spatial import KDTree

        blends, patches = [tonnes[:0]], {}
        for row, each in enumerate(tonnes):
            patches.setdefault(self._key(each > 0), []).append(row)
        for rows in (np.array(rows) for rows in patches.values() if len(rows) > 1):
            near = KDTree(points[rows]).query(points[rows], min(len(rows), 4))[1][:, 1:]
            first, second = tonnes[rows.repeat(near.shape[1])], tonnes[rows[near.ravel()]]
            blends.append(first + (second - first) / 3)
        return np.concatenate(blends)
