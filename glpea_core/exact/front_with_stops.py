"""The front of a plant with stops: a convex front for each good pattern of stops.

Three methods take turns, each starting from the best plans so far. GLPEA+ finds patterns along the
whole front, short searches by HiGHS find them near one weighting, and the QP gives a
pattern its best tonnes.
"""

from collections.abc import Iterable, Iterator
from itertools import islice

import moocore
import numpy as np

from glpea_core.exact import objectives
from glpea_core.exact.milp import MixedIntegerProgram
from glpea_core.exact.objectives import CO2, COST, favouring
from glpea_core.exact.solver import Solver
from glpea_core.model.checks import Array, Mask
from glpea_core.model.lp import Index
from glpea_core.model.plant import Plant
from glpea_core.model.repair import random_plans
from glpea_core.model.results import Plan
from glpea_core.model.spacing import farthest_first, simplex_lattice
from glpea_core.progress import report_progress
from glpea_core.search.plus import glpea_plus
from glpea_core.search.population import Population
from glpea_core.search.settings import Settings
from glpea_core.search.thinning import thin_front
from glpea_core.search.threads import one_thread

ROUNDS = 3
GENERATIONS, PROPOSALS, NODES = 100, 2, 100
"""In each round: of GLPEA+, by HiGHS, and for each of HiGHS's searches."""


class FrontWithStops:
    def __init__(self, plant: Plant, count: int) -> None:
        self._plant, self._count, self._solver = plant, count, Solver(plant)
        free = objectives.limited()
        self.plans = [self._solver.nearest(favouring(each), free) for each in (CO2, COST)]
        self._ranges = self._solver.ranges[:3]
        self._size = max(min(count, 400, 200_000 // plant.upper.size), 40)
        self._rng = np.random.default_rng(0)
        self._solved: set[tuple[bytes, bytes]] = set()

    def grow(self) -> Iterator[float]:
        """Improve `plans`, and give the share of the work that is done after each step."""
        # Imbalance is flat at its least, so small weights matter as much as large ones.
        lattice = simplex_lattice(30) ** 1.5
        lattice /= lattice.sum(axis=1, keepdims=True)
        weights = np.vstack([np.eye(3)[:2], np.array([0.002, 0.002, 1]), lattice])
        weights = weights[farthest_first(weights, len(weights), first=3)]
        # A search by HiGHS grows dear faster than the plant grows.
        proposals = iter(weights[2 : 3 + 1200 // int(self._plant.optional.sum())])
        for turn in range(ROUNDS):
            self._search()
            yield (turn + 0.5) / ROUNDS
            for each in islice(proposals, PROPOSALS):
                self._propose(each)
            yield (turn + 0.8) / ROUNDS
            self._polish(weights)
            yield (turn + 1) / ROUNDS

    def chosen(self) -> list[Plan]:
        """The extremes, and the plans that add most to the hypervolume."""
        tonnes = np.array([plan.tonnes for plan in self.plans])
        tonnes = np.concatenate([tonnes, self._blends(tonnes)])
        rows = self._best(self._plant.evaluate(tonnes), self._count)
        return [Plan(self._plant, tonnes[row]) for row in rows]

    @property
    def _objectives(self) -> Array:
        return np.array([plan.objectives for plan in self.plans])

    @property
    def _points(self) -> Array:
        """The objectives as shares of their ranges."""
        return self._objectives / objectives.objective_sizes(self._plant)[:3] / self._ranges

    def _best(self, objectives: Array, count: int) -> Index:
        rows = np.flatnonzero(moocore.is_nondominated(objectives))
        if len(rows) <= count:
            return rows
        return rows[thin_front(self._plant, objectives[rows], count)]

    def _add(self, plans: Iterable[Plan | None]) -> None:
        self.plans = [*self.plans, *filter(None, plans)]
        unbeaten = moocore.is_nondominated(self._objectives)
        self.plans = [plan for plan, kept in zip(self.plans, unbeaten, strict=True) if kept]

    def _search(self) -> None:
        """Run GLPEA+ from the best plans, and from random ones while there are too few."""
        plant, size = self._plant, self._size
        best = [self.plans[row].tonnes for row in self._best(self._objectives, size)]
        with one_thread():
            plans = np.concatenate([best, random_plans(plant, size, self._rng)[len(best) :]])
            scores = plant.evaluate(plans)
            population = Population(plans.reshape(size, -1), scores, moocore.pareto_rank(scores))
            run = glpea_plus(plant, population, Settings(population=size), self._rng)
            for generation in islice(run, GENERATIONS):
                population = generation.population
                report_progress()
        self._add(Plan(plant, row.reshape(plant.shape)) for row in population.plans)

    def _propose(self, weights: Array) -> None:
        """Let HiGHS improve on the best plan for these weights."""
        milp = MixedIntegerProgram(self._plant, objectives.limited())
        start = milp.model.start_from(self.plans[(self._points @ weights).argmin()].tonnes)
        scaled = np.pad(100 * weights / self._ranges, (0, objectives.COUNT - 3))
        result = milp.search(scaled, nodes=NODES, start=start, mip_abs_gap=0.1)
        self._add(
            [self._solve(milp.model.pattern(values), weights) for values in result.incumbents[-3:]]
        )

    def _polish(self, weights: Array) -> None:
        """Solve half of the best plans again, each for the weights that suit it best."""
        sums = self._points @ weights.T
        suited = weights[(sums - sums.min(axis=0)).argmin(axis=1)]
        rows = self._rng.permutation(self._best(self._objectives, self._size))[: self._size // 2]
        self._add([self._solve(self.plans[row].tonnes > 0, suited[row]) for row in rows])

    def _solve(self, pattern: Mask, weights: Array) -> Plan | None:
        """The pattern's best plan for these weights, unless it has been asked for before."""
        if (key := (self._solver.key(pattern), weights.tobytes())) in self._solved:
            return None
        self._solved.add(key)
        return self._solver.with_stops(
            pattern, objectives.positive(weights / self._ranges), objectives.limited()
        )

    def _blends(self, tonnes: Array) -> Array:
        """Plans between near ones with the same stops. They are feasible, and cost no solve."""
        from scipy.spatial import KDTree

        points, blends = self._points, [tonnes[:0]]
        groups: dict[bytes, list[int]] = {}
        for row, each in enumerate(tonnes):
            groups.setdefault(self._solver.key(each > 0), []).append(row)
        for rows in (np.array(rows) for rows in groups.values() if len(rows) > 1):
            near = KDTree(points[rows]).query(points[rows], min(len(rows), 4))[1][:, 1:]
            first, second = tonnes[rows.repeat(near.shape[1])], tonnes[rows[near.ravel()]]
            blends.append(first + (second - first) / 3)
        return np.concatenate(blends)
