"""Figures as managers read them, and users' text kept as typed."""

import re

import numpy as np

from glpea_core.messages import message
from glpea_io.i18n import marked, translate

_BOLD = "**\u2060{}\u2060**"
"""The invisible joiners let bold begin and end between a Chinese letter and a punctuation mark."""


def escape(text: object) -> str:
    """Text that Markdown leaves alone. A message is translated first.

    Streamlit turns `:smile:`, `->` and addresses into other things even after a backslash, so an
    invisible joiner breaks those up.
    """
    apart = re.sub(
        r"(:(?=\S)|@|www|[-<>~](?=[-=>] )|[-<>~](?=[-=>]$))", "\\1\u2060", translate(text)
    )
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", apart)


def markdown(text: str) -> str:
    """As `escape`, with a message's key phrase in bold."""
    return marked(text, escape, _BOLD)


def bold(text: object) -> str:
    return _BOLD.format(escape(text))


def number(value: float) -> str:
    return f"{round(value):,}"


def tonnes(value: float) -> str:
    return message("{amount} t", amount=number(value))


def plain(value: float) -> str:
    """A setting, without a tail of zeros or an exponent."""
    return (
        np.format_float_positional(value, 6, trim="-") if isinstance(value, float) else str(value)
    )
