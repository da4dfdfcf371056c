"""One BLAS thread for as long as any search runs in this process."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_limits: list[AbstractContextManager[object]] = []


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_thread() -> Iterator[None]:
    """The matrices are small: more threads only slow them, and change the order of their sums.

    The limit holds for the whole process, so the first search in sets it and the last out lifts it.
    threadpoolctl obeys only the thread that set a limit, until that thread leaves a `with`. So each
    search has a `with` of its own, and the last one another, which restores what the first found.
    """
    with _lock:
        _limits.append(_blas().limit(limits=1))
    try:
        with _blas().limit(limits=1):
            yield
    finally:
        with _lock:
            limit = _limits.pop()
            if not _limits:
                with limit:
                    pass
