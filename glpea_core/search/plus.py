"""GLPEA+: our algorithm, not the paper's. It learns locally, and knows the model's gradient."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from glpea_core.model.checks import Array
from glpea_core.model.lp import Index
from glpea_core.model.plant import Plant
from glpea_core.model.repair import repair
from glpea_core.search.gradient import gradient_step
from glpea_core.search.operators import distinct_pairs, move_tonnes, swap_furnaces
from glpea_core.search.population import Generation, Population
from glpea_core.search.settings import Settings
from glpea_core.search.thinning import extent_of, survive_by_hypervolume

NEIGHBOURS = 20
WIDTH = 0.5
"""Of a plan's Gaussian, against the spread of its neighbourhood."""
DRIFT = 0.5
"""The standard deviation of the logarithm of a child's weights, about its parent's."""


@dataclass(frozen=True, kw_only=True)
class LocalGeneration(Generation):
    """The children are Gaussian, then genetic, then those that only take a gradient step."""

    gradient: int
    sources: Index
    """The parent of each child."""
    neighbours: Index
    """For each parent, the parents nearest to it in the objectives, itself among them."""
    originals: Index
    """The parents that `perturbed` are copies of."""

    def neighbourhood(self, parent: int) -> Array:
        """The plans from which a parent's Gaussian takes its shape."""
        pool = self.parents.plans.copy()
        pool[self.originals] = self.perturbed
        return pool[self.neighbours[parent]]

    @property
    def kinds(self) -> tuple[int, int, int, int]:
        """Parents, and Gaussian, genetic and gradient children, in the new population."""
        parents, gaussian, others = self.origins
        first = 2 * len(self.children) - self.gradient
        gradient = int(np.count_nonzero(self.survivors >= first))
        return parents, gaussian, others - gradient, gradient


def glpea_plus(
    plant: Plant, parents: Population, settings: Settings, rng: np.random.Generator
) -> Iterator[LocalGeneration]:
    """Each plan has one child. A share GSR are Gaussian; the others step down the gradient, half
    of them after crossover and mutation.

    A plan carries the weights of the objectives for its step. Its child's are a little different,
    so the weights that suit each part of the front spread with the plans that survive there.
    """
    size = settings.population
    gaussian = round(settings.gsr * size)
    gradient = (size - gaussian) // 2
    weights = rng.dirichlet(np.ones(3), size)
    while True:
        extent = extent_of(plant, parents.objectives)
        scaled = parents.objectives / extent
        neighbours = KDTree(scaled).query(scaled, min(NEIGHBOURS, size))[1]
        pool, originals = perturb(parents.plans, neighbours, settings.dr, settings.beta, rng)

        sources = rng.permutation(size)
        children, near = parents.plans[sources], neighbours[sources]
        drawn, bred, stepped = (
            slice(gaussian),
            slice(gaussian, size - gradient),
            slice(gaussian, size),
        )
        children[drawn] += gaussian_steps(pool[near[drawn]], rng)
        mates = parents.plans[rng.permuted(near[bred, 1:], axis=1)[:, 0]]
        children[bred] = breed(plant, children[bred], mates, settings, rng)
        drifted = weights[sources] * rng.lognormal(0, DRIFT, weights.shape)
        drifted /= drifted.sum(axis=1, keepdims=True)
        children[stepped] = gradient_step(plant, children[stepped], drifted[stepped] / extent, rng)
        children = repair(plant, children, parents.plans[sources])

        population, survivors = survive_by_hypervolume(plant, parents, children)
        yield LocalGeneration(
            *(parents, children, population, survivors, gaussian, pool[originals]),
            gradient=gradient,
            sources=sources,
            neighbours=neighbours,
            originals=originals,
        )
        parents, weights = population, np.concatenate([weights, drifted])[survivors]


def perturb(
    plans: Array, neighbours: Index, dr: float, beta: float, rng: np.random.Generator
) -> tuple[Array, Index]:
    """The plans, a share DR of them moved by BETA times two neighbours' difference; and which."""
    chosen = rng.permutation(len(plans))[: round(dr * len(plans))]
    a, b = neighbours[chosen, np.stack(distinct_pairs(neighbours.shape[1], len(chosen), rng))]
    pool = plans.copy()
    pool[chosen] += beta * (plans[a] - plans[b])
    return pool, chosen


def gaussian_steps(neighbourhoods: Array, rng: np.random.Generator) -> Array:
    """One draw for each neighbourhood, with mean 0 and its covariance times WIDTH².

    A random sum of the neighbours' deviations has that covariance, with no matrix to factorise.
    """
    count, size, _ = neighbourhoods.shape
    parts = rng.normal(0, WIDTH / np.sqrt(size), (count, 1, size))
    return ((parts - parts.mean(axis=2, keepdims=True)) @ neighbourhoods)[:, 0]


def breed(
    plant: Plant, plans: Array, mates: Array, settings: Settings, rng: np.random.Generator
) -> Array:
    """Take furnaces from a neighbour with chance Pc, and move tonnes with chance Pm."""
    children = swap_furnaces(plant, plans, mates, settings.pc, rng)
    move_tonnes(plant, children, settings.pm, rng)
    return children
