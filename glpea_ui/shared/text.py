"""Figures as managers read them, and users' text kept as typed."""

import re

import numpy as np


def escape(text: object) -> str:
    """Text that Markdown leaves alone.

    Streamlit turns `:smile:`, `->` and addresses into other things even after a backslash, so an
    invisible joiner breaks those up.
    """
    apart = re.sub(r"(:(?=\S)|@|www|[-<>~](?=[-=>] )|[-<>~](?=[-=>]$))", "\\1\u2060", str(text))
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", apart)


def number(value: float) -> str:
    return f"{round(value):,}"


def tonnes(value: float) -> str:
    return f"{number(value)} t"


def plain(value: float) -> str:
    """A setting, without a tail of zeros or an exponent."""
    return (
        np.format_float_positional(value, 6, trim="-") if isinstance(value, float) else str(value)
    )
