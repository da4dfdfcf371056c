"""scikit-learn's `GaussianMixture(covariance_type="tied")`, fitted for every K at once.

The components share one covariance: that of all the plans, less the spread of the K means. Among
whitened plans that is I - MᵀΠM (M: the means, Π: the weights on a diagonal), and by Woodbury's
identity an EM step needs only the K×K matrix I - MMᵀΠ. One factorisation then serves all K and
all steps.

One Gaussian needs no fitting. The components of the other mixtures are stacked as rows:
2 + 3 + 4 + 5 = 14 of them.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from glpea_core.model.checks import Array
from glpea_core.search.covariance import RIDGE, Covariance
from glpea_core.search.mixture import most_components

TOLERANCE = 1e-3
"""EM ends when the mean log-likelihood moves by less than this."""
MAX_STEPS = 100
CANDIDATES = 12
PATIENCE = 5
"""A mixture is given up once it could not catch the best in this many steps like its last."""


@dataclass(frozen=True)
class FastMixture:
    covariance: Covariance
    weights: Array
    coefficients: Array
    """The means, as combinations of the plans."""
    bic: Array
    """Of the mixtures with 1, 2 ... components that this one was chosen from, less the first's."""

    @property
    def components(self) -> int:
        return len(self.weights)

    @property
    def means(self) -> Array:
        standard = self.coefficients @ self.covariance.points
        return standard * self.covariance.scale + self.covariance.centre

    def covariance_along(self, axes: Array) -> Array:
        axes = self.covariance.scale[:, None] * axes
        points = self.covariance.points @ axes
        means = self.coefficients @ points
        whole = points.T @ points / len(points) + RIDGE * axes.T @ axes
        return whole - means.T * self.weights @ means

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        drawn = rng.standard_normal((count, len(self.covariance.root)))
        if self.components > 1:
            means = self.covariance.coordinates(self.coefficients)
            between = np.sqrt(self.weights)[:, None] * means
            values, vectors, _ = lapack.dsyev(between @ between.T)
            axes = vectors.T @ between
            # Multiply by the square root of I - betweenᵀ between.
            drawn -= drawn @ axes.T / (1 + np.sqrt(np.maximum(1 - values, 0))) @ axes
            drawn += means[self.weights.cumsum()[:-1].searchsorted(rng.random(count))]
        return self.covariance.scatter(drawn, rng) * self.covariance.scale + self.covariance.centre


def fit_fast(plans: Array, max_components: int, rng: np.random.Generator) -> FastMixture:
    """Lines 5 to 15 of Algorithm 4: the mixture of least BIC."""
    covariance = Covariance.of(plans)
    fits = [Fit(np.ones((1, len(plans))), 0.0)]
    if sizes := tuple(range(2, most_components(plans, max_components) + 1)):
        stack = stack_of(sizes)
        fits += expectation_maximisation(covariance, stack, _groups(covariance, stack, rng))
    bic = np.array([fit.bic for fit in fits])
    return FastMixture(covariance, *_weights_and_coefficients(fits[bic.argmin()].shares), bic)


class Fit(NamedTuple):
    shares: Array
    """The responsibilities (components, plans), from which weights, means and covariance follow."""
    bic: float
    """Less one Gaussian's."""


class Stack:
    """Which of the stacked components belong to which mixture. `sizes` rise."""

    def __init__(self, sizes: tuple[int, ...]) -> None:
        self.sizes = np.array(sizes)
        first = self.sizes.cumsum() - sizes
        self.rows = [slice(start, start + size) for start, size in zip(first, sizes, strict=True)]
        self.owner = np.repeat(range(len(sizes)), sizes)
        self.place = np.arange(len(self.owner)) - first[self.owner]
        self.members = np.eye(len(sizes))[:, self.owner]
        self.siblings = self.members.T @ self.members
        self.identity = np.eye(len(self.owner))
        self._padded = first + np.arange(sizes[-1])[:, None] % sizes

    def softmax(self, logs: Array) -> tuple[Array, Array]:
        """Each plan's responsibilities within each mixture, and the log of their divisor."""
        peak = logs.take(self._padded, axis=0).max(axis=0)
        behind = (logs - peak.take(self.owner, axis=0)).astype(np.float32)  # Its exp is quicker.
        shares = np.exp(np.maximum(behind, -80, out=behind)).astype(float)  # Underflow is slow.
        total = self.members @ shares
        shares *= (1 / total).take(self.owner, axis=0)
        return shares, peak + np.log(total)


stack_of = cache(Stack)


def _groups(covariance: Covariance, stack: Stack, rng: np.random.Generator) -> Array:
    """The responsibilities that EM starts from: each plan goes to the nearest of K seeds.

    As in scikit-learn's k-means++, far plans are the likelier candidates, and each seed is the one
    that brings the plans nearest. Rounds of k-means after that hardly change what EM finds.
    """
    points = covariance.points
    norms = np.vecdot(points, points)
    sums = norms.cumsum()
    candidates = sums[:-1].searchsorted(sums[-1] * rng.random(CANDIDATES))
    nearness = points[candidates] @ points.T - 0.5 * norms[candidates, None]
    seeds = [np.maximum(nearness, 0).sum(axis=1).argmax()]
    reach = nearness
    while len(seeds) < stack.sizes[-1]:
        reach = np.maximum(reach, reach[seeds[-1]])
        seeds.append(reach.sum(axis=1).argmax())
    return stack.softmax(1e6 * nearness[seeds][stack.place])[0]


def _weights_and_coefficients(shares: Array) -> tuple[Array, Array]:
    counts = shares.sum(axis=1) + 1e-15
    return counts / shares.shape[1], shares * (1 / counts)[:, None]


def expectation_maximisation(covariance: Covariance, stack: Stack, shares: Array) -> list[Fit]:
    """EM from the responsibilities `shares`. A mixture leaves once it settles or is given up."""
    tolerance = 2 * shares.shape[1] * TOLERANCE
    fits = {size: Fit(shares, np.inf) for size in stack.sizes.tolist()}
    best = 0.0
    for _ in range(MAX_STEPS):
        following, bics = _step(covariance, stack, shares)
        best, moving = min(best, *bics), {}
        for size, rows, bic in zip(stack.sizes.tolist(), stack.rows, bics, strict=True):
            if abs(fits[size].bic - bic) >= max(tolerance, (bic - best) / PATIENCE):
                moving[size] = following[rows]
            fits[size] = Fit(shares[rows], bic)
        if not moving:
            break
        stack, shares = stack_of(tuple(moving)), np.concatenate([*moving.values()])
    return list(fits.values())


def _step(covariance: Covariance, stack: Stack, shares: Array) -> tuple[Array, list[float]]:
    """The responsibilities and BICs of the mixtures that fit `shares` best."""
    n, d = covariance.points.shape
    weights, coefficients = _weights_and_coefficients(shares)
    along = covariance.whitened_products(coefficients)
    gram = along @ coefficients.T * stack.siblings
    factors, _, inverse, _ = lapack.dgesv(stack.identity - gram * weights, stack.identity)
    logs = inverse @ along
    # What the narrower covariance adds to each mixture's log-determinant and distances.
    narrowing = n * np.log(np.abs(factors.diagonal())) + np.vecdot(logs, along) * weights
    logs += (np.log(weights) - 0.5 * np.vecdot(inverse, gram))[:, None]
    shares, evidence = stack.softmax(logs)
    price = (stack.sizes - 1) * ((d + 1) * math.log(n))
    return shares, (price + stack.members @ narrowing - 2 * evidence.sum(axis=1)).tolist()
