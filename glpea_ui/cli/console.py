"""Printing that never makes a command fail, in the user's language."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO

from glpea_core.messages import in_context
from glpea_io.i18n import translate

_USAGE_ERRORS = (
    in_context("argparse", "%(prog)s: error: %(message)s\n"),
    in_context("argparse", "argument %(argument_name)s: %(message)s"),
    in_context("argparse", "the following arguments are required: %s"),
    in_context("argparse", "unrecognized arguments: %s"),
    in_context("argparse", "expected one argument"),
    in_context("argparse", "not allowed with argument %s"),
    in_context("argparse", "invalid %(type)s value: %(value)r"),
    in_context("argparse", "invalid choice: %(value)r (choose from %(choices)s)"),
)
"""As argparse words them."""


class _Forgiving:
    """A stream that spells out what its encoding lacks, and outlives its reader."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        encoding = self._stream.encoding or "utf-8"
        with self._even_if_unread():
            self._stream.write(str.encode(text, encoding, "backslashreplace").decode(encoding))
        return len(text)

    def flush(self) -> None:
        with self._even_if_unread():
            self._stream.flush()

    @contextmanager
    def _even_if_unread(self) -> Iterator[None]:
        """As after `| head`. Windows calls a closed pipe an invalid argument."""
        try:
            yield
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):
                raise
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, self._stream.fileno())
            os.close(nowhere)


@contextmanager
def forgiving() -> Iterator[None]:
    """A stream is None if the program was started without it, as `pythonw` does."""
    out, err = (_Forgiving(stream or io.StringIO()) for stream in (sys.stdout, sys.stderr))
    with redirect_stdout(out), redirect_stderr(err):
        try:
            yield
        finally:
            out.flush()


@contextmanager
def translated_usage_errors() -> Iterator[None]:
    """argparse passes its texts through gettext, but Python has no catalogue for them."""
    names, known = vars(argparse), {text: translate(text) for text in _USAGE_ERRORS}
    gettext, names["_"] = names["_"], lambda text: known.get(text, text)
    try:
        yield
    finally:
        names["_"] = gettext
