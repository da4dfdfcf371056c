"""The worker process: `python -m glpea_ui.background.worker`.

It reads pickled tasks from its standard input and answers on its standard output. Both are
private pipes to the server. When the server goes they close, and so the worker ends too.
`multiprocessing` does not suit: it would start by running the current page as `__main__`.
"""

import os
import pickle
import signal
import sys
import time
import traceback
from contextlib import suppress
from typing import IO, Any

from glpea_core import InputError

READY, UPDATE, RESULT, PROBLEMS, CANCELLED = "ready", "update", "result", "problems", "cancelled"
GO_ON, FINISH, CANCEL = "go on", "finish", "cancel"
INTERVAL = 0.05
"""Seconds between updates, and so the longest that a cancelled task goes on."""


class Cancelled(Exception):
    """Nobody waits for this task any more."""


def write(pipe: IO[bytes], message: Any) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


class Channel:
    """A task's line to the server."""

    def __init__(self, orders: IO[bytes], answers: IO[bytes]) -> None:
        self._orders, self._answers, self._sent = orders, answers, 0.0
        self.finishing = False
        """Whether the user wants what the task has so far."""

    @property
    def due(self) -> bool:
        return time.monotonic() - self._sent >= INTERVAL

    def send(self, update: Any = None) -> None:
        """Report progress if an update is due. Raises `Cancelled` if the task is not wanted."""
        if self.due:
            write(self._answers, (UPDATE, update))
            order, self._sent = pickle.load(self._orders), time.monotonic()
            if order == CANCEL:
                raise Cancelled
            self.finishing = order == FINISH


def serve(orders: IO[bytes], answers: IO[bytes]) -> None:
    write(answers, (READY, None))
    while True:
        task, arguments = pickle.load(orders)
        try:
            answer = RESULT, task(Channel(orders, answers), *arguments)
        except Cancelled:
            answer = CANCELLED, None
        except InputError as error:
            answer = PROBLEMS, error.problems
        except (EOFError, BrokenPipeError):
            raise
        except Exception as error:
            traceback.print_exc()
            answer = PROBLEMS, [f"The run failed ({type(error).__name__}: {error})."]
        write(answers, answer)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(os, "nice"):
        os.nice(10)  # Drawing a result comes before working on the next.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A stray print must not land among the answers.
    with suppress(EOFError, BrokenPipeError):
        serve(sys.stdin.buffer, pipe)
    os._exit(0)
