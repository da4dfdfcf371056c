"""A way into a long solve, to show progress or to end it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listeners: ContextVar[tuple[Callable[[], object], ...]] = ContextVar("listeners", default=())


@contextmanager
def on_progress(callback: Callable[[], object]) -> Iterator[None]:
    """Have this thread's solvers call `callback` often. An exception from it ends the solve."""
    token = _listeners.set((*_listeners.get(), callback))
    try:
        yield
    finally:
        _listeners.reset(token)


def report_progress() -> None:
    for callback in _listeners.get():
        callback()
