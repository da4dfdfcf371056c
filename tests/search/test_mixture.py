import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.mixture import GaussianMixture
from sklearn.preprocessing import StandardScaler

from glpea_core import InputError, optimize
from glpea_core.search import fast_mixture as fast
from glpea_core.search.covariance import Covariance, DirectCovariance, GramCovariance
from glpea_core.search.mixture import fit_as_printed
from glpea_core.search.run import search
from glpea_core.search.settings import Settings
from tests.helpers import reference_plant

pytestmark = pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
FORMS = pytest.mark.parametrize("form", [DirectCovariance, GramCovariance])
FITS = pytest.mark.parametrize("fit", [fast.fit_fast, fit_as_printed])


def blobs(count, n=240, d=6):
    rng = np.random.default_rng(count)
    centres = rng.normal(500, 200, (count, d))
    return centres[np.arange(n) % count] + rng.normal(0, 10, (n, d)) @ rng.normal(size=(d, d))


def elite():
    """Real plans: their covariance is singular, and some cells sit at a bound."""
    front = optimize(reference_plant("m7i12"), population=120, generations=40)
    return front.plans.reshape(len(front), -1)


def scikit_learn(standard, start, steps):
    """scikit-learn's mixture, started from the same responsibilities."""
    count = start.sum(axis=1)
    means = start @ standard / count[:, None]
    within = (standard.T @ standard - means.T * count @ means) / len(standard)
    precision = np.linalg.inv(within + 1e-6 * np.eye(len(within)))
    return GaussianMixture(
        len(start),
        covariance_type="tied",
        weights_init=count / count.sum(),
        means_init=means,
        precisions_init=(precision + precision.T) / 2,
        tol=0,
        max_iter=steps,
    ).fit(standard)


@FORMS
@pytest.mark.parametrize("make", [lambda: blobs(3), lambda: blobs(2, n=30, d=40), elite])
def test_the_fits_match_scikit_learn_from_the_same_start(make, form, monkeypatch):
    points, stack = make(), fast.Stack((2, 3, 4, 5))
    start = np.concatenate([np.eye(k)[:, np.arange(len(points)) % k] for k in stack.sizes])
    for name, value in {"MAX_STEPS": 9, "TOLERANCE": 0, "PATIENCE": np.inf}.items():
        monkeypatch.setattr(fast, name, value)
    fits = fast.expectation_maximisation(form(points), stack, start)
    standard = StandardScaler().fit_transform(points)
    single = GaussianMixture(covariance_type="tied").fit(standard).bic(standard)
    for rows, fit in zip(stack.rows, fits, strict=True):
        oracle = scikit_learn(standard, start[rows], steps=8)
        assert fit.bic == pytest.approx(oracle.bic(standard) - single, abs=0.1)
        np.testing.assert_allclose(fit.shares.mean(axis=1), oracle.weights_, atol=1e-4)


class Basis:
    """Stands for a generator, and lays the ridge's noise out in rows of its own."""

    def normal(self, mean, deviation, shape):
        return deviation * np.eye(*shape, k=shape[1] - shape[0])


@FORMS
@given(st.integers(2, 30), st.integers(1, 30), st.integers(0, 99))
def test_both_forms_equal_the_plain_covariance(form, n, d, seed):
    rng = np.random.default_rng(seed)
    plans = rng.uniform(0, 900, (n, d))
    standard = (plans - plans.mean(axis=0)) / plans.std(axis=0)
    matrix = standard.T @ standard / n + 1e-6 * np.eye(d)
    covariance, coefficients = form(plans), rng.dirichlet(np.ones(n), 3)
    plain = coefficients @ standard @ np.linalg.solve(matrix, standard.T)
    np.testing.assert_allclose(covariance.whitened_products(coefficients), plain, atol=1e-5)
    size = len(covariance.root)
    root = covariance.scatter(np.eye(size + d, size), Basis())
    np.testing.assert_allclose(root.T @ root, matrix, atol=1e-9)


@pytest.mark.parametrize("form", [DirectCovariance, GramCovariance, None])
@pytest.mark.parametrize("count", [1, 2, 3])
def test_bic_finds_the_clusters_and_samples_have_scikit_learns_moments(count, form, monkeypatch):
    points, rng = blobs(count, n=120), np.random.default_rng(0)
    monkeypatch.setattr(Covariance, "of", form)
    mixture = (fast.fit_fast if form else fit_as_printed)(points, 5, rng)
    assert mixture.components == count
    scaler = StandardScaler().fit(points)
    truth = np.eye(count)[:, np.arange(len(points)) % count]
    oracle = scikit_learn(scaler.transform(points), truth, steps=20)
    samples = scaler.transform(mixture.sample(30_000, rng))
    labels = oracle.predict(samples)
    for k in range(count):
        own = samples[labels == k]
        assert len(own) / len(samples) == pytest.approx(oracle.weights_[k], abs=0.015)
        np.testing.assert_allclose(own.mean(axis=0), oracle.means_[k], atol=0.03)
        # In the oracle's whitened space the covariance is I, also along its thinnest axis.
        white = np.cov((own @ oracle.precisions_cholesky_).T)
        np.testing.assert_allclose(white, np.eye(6), atol=0.06)
    means = scaler.transform(mixture.means)
    np.testing.assert_allclose(means, oracle.means_[oracle.predict(means)], atol=1e-6)
    np.testing.assert_allclose(
        mixture.covariance_along(np.diag(1 / scaler.scale_)), oracle.covariances_, atol=1e-6
    )


def test_giving_up_on_a_mixture_seldom_changes_the_choice(monkeypatch):
    points = elite()

    def choices():
        rngs = map(np.random.default_rng, range(40))
        return np.array([fast.fit_fast(points, 5, rng).components for rng in rngs])

    quick = choices()
    monkeypatch.setattr(fast, "PATIENCE", np.inf)
    assert (quick == choices()).mean() >= 0.8


def test_a_large_plant_needs_no_matrix_of_cells_by_cells():
    points, rng = blobs(1, n=40, d=10).repeat(500, axis=1), np.random.default_rng(0)
    tracemalloc.start()
    fast.fit_fast(points, 5, rng).sample(40, rng)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 * points.nbytes < 8 * 5000**2 / 10


@FITS
@pytest.mark.parametrize("points", [blobs(1, n=2), np.full((20, 4), 7.0), np.zeros((5, 3))])
def test_tiny_and_constant_fronts_give_samples_near_them(points, fit):
    rng = np.random.default_rng(0)
    mixture = fit(points, 5, rng)
    assert mixture.components == 1
    assert (np.abs(mixture.sample(50, rng) - points[0]) <= 4 * np.ptp(points, axis=0) + 0.01).all()


def test_perturbed_plans_are_copies_of_their_originals():
    seen = []
    settings = Settings(population=40, generations=9, beta=0, dr=0.5)
    search(reference_plant(), "glpea", settings, watch=lambda _, g: seen.append(g))
    for generation in seen:
        assert not generation.parents.rank[generation.originals].any()
        originals = generation.parents.plans[generation.originals]
        np.testing.assert_allclose(generation.perturbed, originals, atol=1e-6)


def test_the_method_as_printed_is_an_option():
    options = {"population": 20, "generations": 4, "mixture": "scikit-learn"}
    first, again = (optimize(reference_plant("m3i4"), **options) for _ in range(2))
    assert np.array_equal(first.plans, again.plans)
    assert first.settings["mixture"] == "scikit-learn"
    with pytest.raises(InputError, match="'fast' or 'scikit-learn', not 'sklearn'"):
        optimize(first.plant, mixture="sklearn")
