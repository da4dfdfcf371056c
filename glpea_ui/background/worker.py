"""The worker process, which runs `main`.

It reads pickled tasks from its standard input and answers on its standard output. Both are
private pipes to the server. When the server goes they close, and so the worker ends too.
`multiprocessing` does not suit: it would start by running the current page as `__main__`.
"""

import faulthandler
import os
import pickle
import signal
import sys
import time
import traceback
from contextlib import suppress
from typing import IO, Any

from glpea_core import InputError
from glpea_core.errors import SolverError
from glpea_core.messages import message
from glpea_core.model.formatting import paragraph

READY, BEGUN, UPDATE = "ready", "begun", "update"
RESULT, REFUSED, FAILED, CANCELLED = "result", "refused", "failed", "cancelled"
GO_ON, FINISH, CANCEL = "go on", "finish", "cancel"
INTERVAL = 0.05
"""Seconds between updates, and so the longest that a cancelled task goes on."""
GAVE_UP = message("The solver gave up. Check the plant for extreme figures.")


class Cancelled(Exception):
    """Nobody waits for this task any more."""


class Gone(Exception):
    """The process at the other end of a pipe has ended."""


class Connection:
    """Two pipes. A message is a word and a pickle, so a bad pickle spoils no later one."""

    def __init__(self, incoming: IO[bytes], outgoing: IO[bytes]) -> None:
        self._incoming, self._outgoing = incoming, outgoing

    def write(self, word: str, body: bytes = b"") -> None:
        try:
            pickle.dump((word, body), self._outgoing)
            self._outgoing.flush()
        except OSError:
            raise Gone from None

    def read(self) -> tuple[str, bytes]:
        try:
            return pickle.load(self._incoming)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise Gone from None


class Channel:
    """A task's connection to the server."""

    def __init__(self, connection: Connection) -> None:
        self._connection, self._sent = connection, 0.0
        self.finishing = False
        """Whether the user wants what the task has so far."""

    @property
    def due(self) -> bool:
        return time.monotonic() - self._sent >= INTERVAL

    def send(self, update: Any = None) -> None:
        """Report progress if an update is due. Raises `Cancelled` if the task is not wanted."""
        if self.due:
            self._connection.write(UPDATE, pickle.dumps(update))
            (order, _), self._sent = self._connection.read(), time.monotonic()
            if order == CANCEL:
                raise Cancelled
            self.finishing = order == FINISH


def described(error: Exception) -> str:
    """What a user is told of an error that no input should cause."""
    if isinstance(error, MemoryError):
        return message(
            "The run needed more memory than is free. Try a smaller plant or population."
        )
    if isinstance(error, SolverError):
        return paragraph(GAVE_UP, *error.args[:1])
    return message(
        "The run met a fault in the program ({cause}). The server's log has the details.",
        cause=traceback.format_exception_only(error)[0].strip()[:300],
    )


def serve(connection: Connection) -> None:
    connection.write(READY)
    while True:
        _, call = connection.read()
        connection.write(BEGUN)
        try:
            task, arguments = pickle.loads(call)
            answer = RESULT, pickle.dumps(task(Channel(connection), *arguments))
        except Cancelled:
            answer = CANCELLED, b""
        except InputError as error:
            answer = REFUSED, pickle.dumps(error.problems)
        except Gone:
            raise
        except Exception as error:
            answer = FAILED, pickle.dumps((described(error), traceback.format_exc()))
        connection.write(*answer)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    faulthandler.enable()  # A crash inside a compiled library leaves a traceback in the log too.
    if sys.platform != "win32":
        os.nice(10)  # Drawing a result comes before working on the next.
    pipe = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A stray print must not land among the answers.
    sys.stdout = sys.stderr
    with suppress(Gone):
        serve(Connection(sys.stdin.buffer, pipe))
    os._exit(0)
