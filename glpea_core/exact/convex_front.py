"""The front of a plant without stops: optimal plans, evenly spread over the trade-off surface.

Weighted sums alone bunch at the surface's corners and miss its flat parts, so they only outline
it. The gaps are then filled from the convex hull of the plans found. A point on that hull is a
blend of plans, so it is feasible, and one more solve takes it to an optimal plan next to it.
"""

from collections.abc import Iterator

import moocore
import numpy as np

from glpea_core.exact import objectives
from glpea_core.exact.objectives import CO2, COST, SPREAD, favouring
from glpea_core.exact.qp import QuadraticProgram
from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan
from glpea_core.model.spacing import farthest_first, simplex_lattice

OUTLINE_ROUNDS, OUTLINE_BATCH = 10, 5
SURPLUS = 1.3
"""Plans solved for each plan kept."""


class ConvexFront:
    """The optimal plans found so far, the three extremes first."""

    def __init__(self, plant: Plant, count: int) -> None:
        self._program, self._count = QuadraticProgram(plant), count
        self.plans = [self._program.solve(favouring(each)).plan for each in (CO2, COST, SPREAD)]
        self._sizes = objectives.objective_sizes(plant)[:3]
        extremes = np.array([plan.objectives for plan in self.plans])
        self._ideal = extremes.min(axis=0)
        self._extent = np.maximum(np.ptp(extremes, axis=0), 1e-4 * self._sizes)

    def grow(self) -> Iterator[float]:
        """Add to `plans`, and give the share of the work that is done after each."""
        wanted = int(SURPLUS * self._count)
        for plan in self._explore(wanted):
            self.plans.append(plan)
            # The extremes can agree on an objective that the plans between them trade.
            reach = plan.objectives - self._ideal
            self._extent = np.where(reach > 2 * self._extent, reach, self._extent)
            yield min(len(self.plans) / wanted, 1)

    def chosen(self) -> list[Plan]:
        return [self.plans[row] for row in farthest_first(self.points, self._count, first=3)]

    @property
    def points(self) -> Array:
        """The plans' objectives, scaled to span about 0 to 1."""
        return (np.array([plan.objectives for plan in self.plans]) - self._ideal) / self._extent

    def _explore(self, count: int) -> Iterator[Plan]:
        """Further plans, each where those before it leave most room, until there are `count`."""
        if self.points.max() < 1e-3:  # One plan is best at everything.
            return
        yield from self._outline()
        while (wanted := min(count - len(self.plans), len(self.plans) // 2)) > 0:
            targets = self._gaps(wanted)
            if not len(targets):
                return
            for co2, cost, _ in targets:
                # The least imbalance under two linear limits is a QP, quicker than a cone.
                slack = 1e-8 * self._sizes
                limits = {CO2: co2 + slack[CO2], COST: cost + slack[COST] * (cost > 0)}
                yield self._program.solve(favouring(SPREAD), objectives.limited(limits)).plan

    def _outline(self) -> Iterator[Plan]:
        """Push out the hull's largest facets, each with the weighted sum that is level on it."""
        tried = np.eye(3)
        for _ in range(OUTLINE_ROUNDS):
            (corners, weights), extent = self._facets(), self._extent
            length = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
            for _ in range(OUTLINE_BATCH):
                novelty = np.linalg.norm(weights[:, None] - tried, axis=2).min(axis=1)
                gap = length * novelty  # About how far the front can lie beyond the facet.
                if gap.max() < 1e-5:
                    break
                tried = np.vstack([tried, weights[gap.argmax()]])
                wanted = tried[-1] * self._sizes / extent
                yield self._program.solve(objectives.positive(wanted)).plan

    def _gaps(self, count: int) -> Array:
        """The objectives of up to `count` points on the hull that lie far from every plan."""
        known = self.points
        blends = (simplex_lattice(6) @ self._facets()[0]).reshape(-1, 3)
        points = np.concatenate([known, moocore.filter_dominated(blends)])
        taken = farthest_first(points, len(known) + count, first=len(known))
        return points[[row for row in taken if row >= len(known)]] * self._extent + self._ideal

    def _facets(self) -> tuple[Array, Array]:
        """The corners (n, 3, 3) and weights (n, 3) of the hull's facets that face the ideal.

        Copies of the points, moved far along each axis, close the hull from behind. A corner at
        a copy is put back on its original, which leaves an edge along the front's rim.
        """
        from scipy.spatial import ConvexHull

        points = self.points
        # Rounding hides the solver's last digits, which differ with the plant's units.
        moved = [points.round(5) + shift for shift in np.vstack([np.zeros(3), 10 * np.eye(3)])]
        hull = ConvexHull(np.concatenate(moved), qhull_options="QJ")
        weights = -hull.equations[:, :3]
        facing = (weights > -1e-6).all(axis=1)
        return points[hull.simplices[facing] % len(points)], weights[facing]
