import numpy as np
import pytest
from scipy.stats import multivariate_normal
from sklearn.mixture import GaussianMixture
from sklearn.preprocessing import StandardScaler

from glpea_core import InputError, optimize
from glpea_core.search import fast_mixture as fast
from tests.helpers import reference_plant


def blobs(count, n=240, d=6):
    rng = np.random.default_rng(count)
    centres = rng.normal(500, 200, (count, d))
    return centres[np.arange(n) % count] + rng.normal(0, 10, (n, d)) @ rng.normal(size=(d, d))


def elite():
    """Real plans: their covariance is singular, and some cells sit at a bound."""
    front = optimize(reference_plant("m7i12"), generations=60)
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


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("make", [lambda: blobs(3), lambda: blobs(2, n=30, d=40), elite])
def test_all_five_fits_match_scikit_learn_from_the_same_start(make, monkeypatch):
    points = make()
    data, stack = fast.Whitened(points), fast.Stack(5)
    start = np.concatenate([np.eye(k)[:, np.arange(len(points)) % k] for k in stack.sizes])
    monkeypatch.setattr(fast, "MAX_STEPS", 9)
    fit = fast.expectation_maximisation(data, stack, start, tolerance=0)
    standard = StandardScaler().fit_transform(points)
    for k, likelihood, bic in zip(
        stack.sizes, fit.log_likelihood, fast.bic(data, stack, fit), strict=True
    ):
        oracle = scikit_learn(standard, start[stack.rows(k)], steps=8)
        assert likelihood == pytest.approx(oracle.score(standard), abs=1e-4)
        assert bic == pytest.approx(oracle.bic(standard), abs=0.05)
        np.testing.assert_allclose(fit.weights[stack.rows(k)], oracle.weights_, atol=1e-5)


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize("count", [1, 2, 3])
def test_bic_finds_the_clusters_and_samples_have_scikit_learns_moments(count):
    points, rng = blobs(count), np.random.default_rng(0)
    learner = fast.FastLearner(5, rng)
    for _ in range(3):
        mixture = learner.fit(points)
    assert mixture.components == count
    scaler = StandardScaler().fit(points)
    truth = np.eye(count)[:, np.arange(len(points)) % count]
    oracle = scikit_learn(scaler.transform(points), truth, steps=20)
    samples = scaler.transform(mixture.sample(60_000, rng))
    labels = oracle.predict(samples)
    for k in range(count):
        own = samples[labels == k]
        assert len(own) / len(samples) == pytest.approx(oracle.weights_[k], abs=0.01)
        np.testing.assert_allclose(own.mean(axis=0), oracle.means_[k], atol=0.02)
        # In the oracle's whitened space the covariance is I, also along its thinnest axis.
        white = np.cov((own @ oracle.precisions_cholesky_).T)
        np.testing.assert_allclose(white, np.eye(6), atol=0.04)
    np.testing.assert_allclose(
        mixture.covariance_along(np.diag(1 / scaler.scale_)), oracle.covariances_, atol=1e-6
    )


def test_a_single_gaussians_likelihood_matches_scipy():
    points = blobs(1)
    standard = StandardScaler().fit_transform(points)
    density = multivariate_normal(cov=np.cov(standard.T, ddof=0) + 1e-6 * np.eye(6))
    assert fast.Whitened(points).log_likelihood == pytest.approx(density.logpdf(standard).mean())


@pytest.mark.parametrize("points", [blobs(1, n=2), np.full((20, 4), 7.0), np.zeros((5, 3))])
def test_tiny_and_constant_fronts_give_samples_near_them(points):
    rng = np.random.default_rng(0)
    mixture = fast.FastLearner(5, rng).fit(points)
    assert mixture.components == 1
    assert (np.abs(mixture.sample(50, rng) - points[0]) <= 4 * np.ptp(points, axis=0) + 0.01).all()


def test_the_method_as_printed_is_an_option():
    options = {"population": 20, "generations": 4, "mixture": "scikit-learn"}
    first, again = (optimize(reference_plant("m3i4"), **options) for _ in range(2))
    assert np.array_equal(first.plans, again.plans)
    assert first.settings["mixture"] == "scikit-learn"
    with pytest.raises(InputError, match="'fast' or 'scikit-learn', not 'sklearn'"):
        optimize(first.plant, mixture="sklearn")
