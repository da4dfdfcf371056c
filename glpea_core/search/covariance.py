"""The plans that a mixture learns from, and the few products with their covariance that it needs.

Z holds n standardised plans of d cells, and C = ZᵀZ / n + RIDGE·I is their covariance. A row of n
*coefficients* stands for the point `coefficients @ Z`. Every mean of a mixture is one. So a large
plant needs no d×d matrix: the n×n Gram matrix of its plans says the same.
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy.linalg import blas, lapack

from glpea_core.model.checks import Array
from glpea_core.search.mixture import standardise

RIDGE = 1e-6
"""As scikit-learn's. Plans all have the same total, so their covariance is singular without it."""


class Covariance(ABC):
    root: Array
    """A lower Cholesky factor."""

    def __init__(self, plans: Array) -> None:
        self.points, self.centre, self.scale = standardise(plans)

    @staticmethod
    def of(plans: Array) -> "Covariance":
        """In whichever form is quicker."""
        return (
            GramCovariance(plans) if plans.shape[1] > 0.6 * len(plans) else DirectCovariance(plans)
        )

    @abstractmethod
    def whitened_products(self, coefficients: Array) -> Array:
        """coefficients Z C⁻¹ Zᵀ"""

    @abstractmethod
    def coordinates(self, coefficients: Array) -> Array:
        """The points in a space where the plans' covariance is I."""

    @abstractmethod
    def scatter(self, coordinates: Array, rng: np.random.Generator) -> Array:
        """Back from that space, so that standard normal coordinates get the covariance C."""


class DirectCovariance(Covariance):
    """Factorises C."""

    def __init__(self, plans: Array) -> None:
        super().__init__(plans)
        self.root = _ridged_root(blas.dsyrk(1 / len(plans), self.points.T, lower=1))

    def whitened_products(self, coefficients: Array) -> Array:
        return _solve(self.root, coefficients @ self.points) @ self.points.T

    def coordinates(self, coefficients: Array) -> Array:
        return blas.dtrsm(1.0, self.root, (coefficients @ self.points).T, lower=1).T

    def scatter(self, coordinates: Array, rng: np.random.Generator) -> Array:
        return coordinates @ self.root.T


class GramCovariance(Covariance):
    """Factorises G = Z Zᵀ / n + RIDGE·I. By Woodbury's identity, Z C⁻¹ Zᵀ = n (I - RIDGE·G⁻¹)."""

    def __init__(self, plans: Array) -> None:
        super().__init__(plans)
        self.root = _ridged_root(blas.dsyrk(1 / len(plans), self.points.T, trans=1, lower=1))

    def whitened_products(self, coefficients: Array) -> Array:
        return len(self.points) * (coefficients - RIDGE * _solve(self.root, coefficients))

    def coordinates(self, coefficients: Array) -> Array:
        return np.sqrt(len(self.points)) * coefficients

    def scatter(self, coordinates: Array, rng: np.random.Generator) -> Array:
        spanned = coordinates / np.sqrt(len(self.points)) @ self.points
        spanned += rng.normal(0, np.sqrt(RIDGE), spanned.shape)
        return spanned


def _ridged_root(matrix: Array) -> Array:
    matrix.flat[:: len(matrix) + 1] += RIDGE
    return lapack.dpotrf(matrix, lower=1, overwrite_a=1)[0]


def _solve(root: Array, rows: Array) -> Array:
    return lapack.dpotrs(root, rows.T, lower=1)[0].T
