"""The Gaussian mixture that GLPEA learns, and the way the paper prints its fitting."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

import numpy as np
from threadpoolctl import threadpool_limits

from glpea_core.model.checks import Array

if TYPE_CHECKING:
    from sklearn.mixture import GaussianMixture

MAX_COMPONENTS = 5


class Mixture(Protocol):
    """Gaussians over flat plans, in tonnes, that share one covariance."""

    @property
    def components(self) -> int: ...

    @property
    def means(self) -> Array: ...

    def covariance_along(self, axes: Array) -> Array:
        """The covariance of `plan @ axes` within a component."""

    def sample(self, count: int, rng: np.random.Generator) -> Array: ...


def standardise(points: Array) -> tuple[Array, Array, Array]:
    """The points with mean 0 and variance 1 in each cell, then the means and scales they had.

    Unlike `StandardScaler`, it gives a constant cell a scale near zero, so that samples leave
    that cell alone in any unit.
    """
    centre = np.ones(len(points)) @ points / len(points)
    standard = points - centre
    deviation = np.sqrt(np.einsum("ij,ij->j", standard, standard) / len(points))
    scale = np.maximum(deviation, 1e-9 * centre.max() or 1)
    standard *= 1 / scale
    return standard, centre, scale


def most_components(points: Array, limit: int) -> int:
    """A component needs two points, which caps their number on tiny fronts."""
    return max(1, min(limit, len(points) // 2))


@dataclass(frozen=True)
class PrintedMixture:
    model: GaussianMixture
    centre: Array
    scale: Array
    bic: Array
    """Of the mixtures with 1, 2 ... components that this one was chosen from, less the first's."""

    @property
    def components(self) -> int:
        return self.model.n_components

    @property
    def means(self) -> Array:
        return self.model.means_ * self.scale + self.centre

    def covariance_along(self, axes: Array) -> Array:
        turned = self.scale[:, None] * axes
        return turned.T @ self.model.covariances_ @ turned

    def sample(self, count: int, rng: np.random.Generator) -> Array:
        model = self.model
        means = rng.choice(model.means_, count, p=model.weights_)
        noise = rng.standard_normal(means.shape) @ np.linalg.cholesky(model.covariances_).T
        return (means + noise) * self.scale + self.centre


def fit_as_printed(plans: Array, max_components: int, rng: np.random.Generator) -> PrintedMixture:
    """Lines 5 to 15 of Algorithm 4: the mixture of least BIC, each fitted by scikit-learn."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.mixture import GaussianMixture

    standard, centre, scale = standardise(plans)
    # The threads of k-means would change the order of its sums, and hide from the run's clock.
    with warnings.catch_warnings(), threadpool_limits(1, user_api="openmp"):
        warnings.simplefilter("ignore", ConvergenceWarning)  # Fewer distinct plans than means.
        models = [
            GaussianMixture(k, covariance_type="tied", random_state=seed).fit(standard)
            for k, seed in enumerate(
                rng.integers(2**32, size=most_components(plans, max_components)), 1
            )
        ]
    bic = np.array([model.bic(standard) for model in models])
    return PrintedMixture(models[bic.argmin()], centre, scale, bic - bic[0])
