"""Gaussian mixtures whose components share one covariance, fitted for every K at once.

The model is scikit-learn's `GaussianMixture(covariance_type="tied")` on standardised data. Its
covariance is the data's total covariance less the spread of the K means. So once the data is
whitened, the covariance is I - MᵀΠM (M: the means, Π: the weights on a diagonal), and by
Woodbury's identity an EM step needs only the K×K matrix I - MMᵀΠ. One d×d factorisation then
serves all K and all steps.

The components of all the mixtures are stacked as rows: 1 + 2 + 3 + 4 + 5 = 15 of them.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg import blas, lapack

from glpea_core.model.checks import Array

RIDGE = 1e-6
"""Added to each variance. Plans all have the same total, so their covariance is singular."""
TOLERANCE = 1e-3
"""EM ends when the mean log-likelihood moves by less than this."""
MAX_STEPS = 100


class Whitened:
    """Points, standardised and then turned so that their covariance (with the ridge) is I."""

    def __init__(self, points: Array) -> None:
        n, d = points.shape
        self.centre = np.ones(n) @ points / n
        centred = (points - self.centre).T
        covariance = blas.dsyrk(1 / n, centred, lower=1)
        # A constant cell keeps a scale near zero, so that samples leave it alone in any unit.
        self.scale = np.maximum(np.sqrt(covariance.diagonal()), 1e-9 * self.centre.max() or 1)
        covariance /= np.outer(self.scale, self.scale).T
        covariance.flat[:: d + 1] += RIDGE
        self.root, _ = lapack.dpotrf(covariance, lower=1, overwrite_a=1)
        self.turn = lapack.dtrtri(self.root, lower=1)[0] / self.scale
        self.points = blas.dtrmm(1.0, self.turn, centred, lower=1, overwrite_b=1).T
        self.log_likelihood = -0.5 * (
            d * np.log(2 * np.pi)
            + 2 * np.log(self.root.diagonal()).sum()
            + np.vdot(self.points, self.points) / n
        )
        """The mean over the points, under a single Gaussian."""

    def restore(self, points: Array) -> Array:
        """Whitened points, back in tonnes."""
        return points @ self.root.T * self.scale + self.centre


@dataclass(frozen=True)
class FastMixture:
    data: Whitened
    weights: Array
    whitened_means: Array
    bic: Array
    """Of the mixtures with 1, 2 ... components that this one was chosen from."""

    @property
    def components(self) -> int:
        return len(self.weights)

    @property
    def means(self) -> Array:
        return self.data.restore(self.whitened_means)

    def covariance_along(self, axes: Array) -> Array:
        """The covariance of `plan @ axes` within a component."""
        turned = self.data.root.T @ (self.data.scale[:, None] * axes)
        means = self.whitened_means @ turned
        return turned.T @ turned - means.T * self.weights @ means

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        between = np.sqrt(self.weights)[:, None] * self.whitened_means
        values, vectors, _ = lapack.dsyev(between @ between.T)
        axes = vectors.T @ between
        noise = rng.standard_normal((count, between.shape[1]))
        # Multiply by the square root of I - betweenᵀ between.
        noise -= noise @ axes.T / (1 + np.sqrt(np.maximum(1 - values, 0))) @ axes
        component = self.weights.cumsum()[:-1].searchsorted(rng.random(count))
        return self.data.restore(self.whitened_means[component] + noise)


class Stack:
    """Which of the stacked components belong to which of the mixtures of 1 to `most`."""

    def __init__(self, most: int) -> None:
        self.sizes = np.arange(1, most + 1)
        self.first = self.sizes.cumsum() - self.sizes
        self.owner = np.repeat(self.sizes - 1, self.sizes)
        self.members = np.eye(most)[:, self.owner]
        self.siblings = self.members.T @ self.members
        self._padded = self.first[:, None] + np.arange(most) % self.sizes[:, None]

    def rows(self, size: int) -> slice:
        return slice(self.first[size - 1], self.first[size - 1] + size)

    def softmax(self, logs: Array) -> tuple[Array, Array]:
        """Each point's responsibilities within each mixture, and the log of their divisor."""
        peak = logs[self._padded].max(axis=1)
        shares = logs - peak[self.owner]
        np.exp(np.maximum(shares, -200, out=shares), out=shares)  # Underflow is slow.
        total = self.members @ shares
        shares /= total[self.owner]
        return shares, peak + np.log(total)


stack_of = cache(Stack)


@dataclass(frozen=True)
class Fit:
    """A stack of mixtures. A whitened point z has responsibilities softmax(slopes z + offsets)."""

    weights: Array
    means: Array
    slopes: Array
    offsets: Array
    log_likelihood: Array


def expectation_maximisation(
    data: Whitened, stack: Stack, shares: Array, tolerance: float = TOLERANCE
) -> Fit:
    """EM from the responsibilities `shares` (components, points), until every mixture settles."""
    points, identity = data.points, np.eye(len(shares))
    n = len(points)
    average = np.full(n, 1 / n)
    likelihood, settled = np.full(len(stack.sizes), -np.inf), np.zeros(len(stack.sizes), bool)
    for _ in range(MAX_STEPS):
        weights = shares @ average + 1e-17
        means = shares @ points / (n * weights)[:, None]
        gram = means @ means.T * stack.siblings
        factors, _, inverse, _ = lapack.dgesv(identity - gram * weights, identity)
        along = means @ points.T
        logs = inverse @ along
        # What the narrower covariance adds to each mixture's log-determinant and distances.
        narrowing = np.log(np.abs(factors.diagonal())) + np.vecdot(logs, along) * weights / n
        offsets = np.log(weights) - 0.5 * np.vecdot(inverse, gram)
        logs += offsets[:, None]
        shares, evidence = stack.softmax(logs)
        previous, likelihood = likelihood, evidence @ average - 0.5 * stack.members @ narrowing
        settled |= np.abs(likelihood - previous) < tolerance
        if settled.all():
            break
    return Fit(weights, means, inverse @ means, offsets, likelihood + data.log_likelihood)


def bic(data: Whitened, stack: Stack, fit: Fit) -> Array:
    n, d = data.points.shape
    parameters = d * (d + 1) / 2 + stack.sizes * (d + 1) - 1
    return parameters * np.log(n) - 2 * n * fit.log_likelihood


class FastLearner:
    """Lines 5 to 15 of Algorithm 4, for one run.

    The elite changes little in a generation, so each fit starts from the way the last one would
    divide the new points. That takes fewer steps than a new k-means start, and fits better.
    """

    def __init__(self, max_components: int, rng: np.random.Generator) -> None:
        self._most, self._rng = max_components, rng
        self._last: tuple[Whitened, Fit] | None = None

    def fit(self, points: Array) -> FastMixture:
        """The mixture of least BIC. A component needs two points, which caps K on tiny fronts."""
        data = Whitened(points)
        stack = stack_of(max(1, min(self._most, len(points) // 2)))
        fit = expectation_maximisation(data, stack, self._start(points, data, stack))
        self._last = data, fit
        scores = bic(data, stack, fit)
        rows = stack.rows(int(scores.argmin()) + 1)
        return FastMixture(data, fit.weights[rows], fit.means[rows], scores)

    def _start(self, points: Array, data: Whitened, stack: Stack) -> Array:
        if self._last and len(self._last[1].weights) == len(stack.owner):
            old, fit = self._last
            slopes = fit.slopes @ old.turn
            logs = slopes @ points.T + (fit.offsets - slopes @ old.centre)[:, None]
        else:  # Group the points around random ones.
            standard = (points - data.centre) / data.scale
            seeds = standard[self._rng.integers(len(points), size=len(stack.owner))]
            logs = seeds @ standard.T - 0.5 * np.vecdot(seeds, seeds)[:, None]
        shares, _ = stack.softmax(logs)
        for empty in np.flatnonzero(shares.sum(axis=1) < 0.5):  # It begins anew at a random point.
            point = self._rng.integers(len(points))
            shares[stack.rows(stack.owner[empty] + 1), point] = 0
            shares[empty, point] = 1
        return shares
