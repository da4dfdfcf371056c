"""GLPEA: Zhang, Luo and Li, Mathematics 2025, 13(23), 3860."""

from collections.abc import Iterator

import numpy as np

from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_core.model.repair import repair
from glpea_core.search.fast_mixture import fit_fast
from glpea_core.search.mixture import MAX_COMPONENTS, Mixture, fit_as_printed
from glpea_core.search.operators import distinct_pairs, genetic_children
from glpea_core.search.population import Generation, Population, survive
from glpea_core.search.settings import Settings


def glpea(
    plant: Plant,
    parents: Population,
    settings: Settings,
    rng: np.random.Generator,
    max_components: int = MAX_COMPONENTS,
) -> Iterator[Generation]:
    """Algorithm 2, one generation at a time. With GSR = 0 it is a plain NSGA-II."""
    fit = fit_fast if settings.mixture == "fast" else fit_as_printed
    while True:
        rows = np.flatnonzero(parents.rank == 0)
        perturbed = mixture = originals = None
        if settings.gsr > 0 and len(rows) > 1:
            rng.shuffle(rows)
            elite = parents.plans[rows]
            perturbed = perturb(plant, elite, settings.dr, settings.beta, rng)
            originals = rows[: len(perturbed)]
            mixture = fit(np.concatenate([elite, perturbed]), max_components, rng)
        children, gaussian = offspring(plant, parents, mixture, settings, rng)
        population, survivors = survive(plant, parents, children)
        yield Generation(
            parents, children, population, survivors, gaussian, perturbed, mixture, originals
        )
        parents = population


def perturb(plant: Plant, elite: Array, dr: float, beta: float, rng: np.random.Generator) -> Array:
    """Algorithm 3: X + BETA (Xa - Xb), repaired, for the first share DR of the shuffled elite."""
    chosen = elite[: int(len(elite) * dr + 1e-9)]
    a, b = distinct_pairs(len(elite), len(chosen), rng)
    return repair(plant, chosen + beta * (elite[a] - elite[b]), fallback=elite)


def offspring(
    plant: Plant,
    parents: Population,
    mixture: Mixture | None,
    settings: Settings,
    rng: np.random.Generator,
) -> tuple[Array, int]:
    """Algorithm 4, from line 16: PS repaired children, and how many of them are Gaussian.

    A draw below GSR makes one Gaussian child, and any other draw two genetic ones.
    """
    size = settings.population
    gaussian, parts = 0, []
    if mixture is not None:
        below = rng.random(size) < settings.gsr
        gaussian = int(np.count_nonzero(below & ((2 - below).cumsum() <= size)))
        parts.append(mixture.sample(gaussian, rng))
    if gaussian < size:
        parts.append(genetic_children(plant, parents, size - gaussian, settings, rng))
    return repair(plant, np.concatenate(parts), fallback=parents.plans), gaussian
