import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from glpea_core import optimize
from tests.helpers import reference_plant


def blas_threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def elsewhere(action):
    """In a thread that then ends, since threadpoolctl obeys one living thread at a time."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(action).result()


@pytest.fixture
def two_threads():
    limit = elsewhere(lambda: threadpool_limits(2, user_api="blas"))
    if blas_threads() != {2}:
        pytest.skip("this BLAS has no limit for the whole process")
    yield
    elsewhere(limit.restore_original_limits)


def test_the_limit_lasts_until_the_last_run_ends(two_threads):
    """The first run starts, the second starts, the first ends: in that order, by events."""
    plant, options = reference_plant("m17i12"), {"population": 60, "generations": 4}
    first_in, second_in, seen = threading.Event(), threading.Event(), []

    def hold_first(step):
        first_in.set()
        assert second_in.wait(60)

    def outlast_first(step):
        second_in.set()
        first.result(60)
        seen.append(blas_threads())

    with ThreadPoolExecutor(1) as thread:
        first = thread.submit(optimize, plant, progress=hold_first, **options)
        assert first_in.wait(60)
        second = optimize(plant, progress=outlast_first, **options)
        assert blas_threads() == {2}
        elsewhere(
            lambda: optimize(plant, progress=lambda _: seen.append(blas_threads()), **options)
        )
    assert seen == [{1}] * 10
    assert np.array_equal(second.plans, first.result().plans)
    assert np.array_equal(second.plans, optimize(plant, **options).plans)
