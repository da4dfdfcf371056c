"""A worker process as the server sees it: start it, talk to it, and say why it ended."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

from glpea_core.messages import message
from glpea_ui.background import worker
from glpea_ui.paths import PACKAGE

COMMAND = [sys.executable, "-P", "-c", f"from {worker.__name__} import main; main()"]


class Process:
    def __init__(self) -> None:
        path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
        self._process = subprocess.Popen(
            COMMAND,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"},
        )
        assert self._process.stdout and self._process.stdin
        self.connection = worker.Connection(self._process.stdout, self._process.stdin)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def close(self) -> str:
        """Close its pipes, which ends it if it still runs. Gives the cause of its end."""
        with suppress(OSError), self._process:
            pass
        return cause_of_end(self._process.wait())


def cause_of_end(code: int) -> str:
    """An exit code in words. A negative one is a signal."""
    if code >= 0:
        return message("it ended with exit code {code}", code=code)
    if code == -9:
        return message("it was killed, by a person or by a system that was short of memory")
    return message(
        "it was ended by signal {number} ({name})", number=-code, name=signal.strsignal(-code)
    )
