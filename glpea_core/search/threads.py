"""One BLAS thread for as long as any search runs in this process."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from threadpoolctl import threadpool_limits

_lock = threading.Lock()
_limit = ExitStack()
_searches = 0


@contextmanager
def one_thread() -> Iterator[None]:
    """The matrices are small: more threads only slow them, and change the order of their sums.

    The limit holds for the whole process, so the first search in sets it and the last out lifts it.
    """
    global _searches
    with _lock:
        if not _searches:
            _limit.enter_context(threadpool_limits(1, user_api="blas"))
        _searches += 1
    try:
        yield
    finally:
        with _lock:
            _searches -= 1
            if not _searches:
                _limit.close()
