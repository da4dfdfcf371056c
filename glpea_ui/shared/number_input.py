"""Numbers as they are shown in an editor's cells, and as they are typed or pasted there."""

import math
import re
import unicodedata
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from glpea_core.messages import message
from glpea_core.model.formatting import exactly
from glpea_io.readers.parsers.numbers import parse_number

_AS_SHOWN = re.compile(r"[-+]?(?=\.?\d)(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?")
"""The page's own way: commas between thousands, and a point before decimals."""
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
"""What is a thousand times more, or less, where the two marks change places."""
_MULTIPLES = {"M": 1e6, "万": 1e4, "亿": 1e8}


def shown(value: float, style: str | None) -> str:
    """`style` is a format such as "%.3f". Without decimals in it, as many are shown as needed."""
    if not math.isfinite(value):
        return ""
    decimals = re.search(r"\.(\d)f", style or "")
    return f"{value:,.{decimals[1]}f}" if decimals else exactly(float(f"{value:.10g}"))


class ParsedNumber(NamedTuple):
    number: float | None
    """NaN for an empty cell, and None for what is no number."""
    notice: str = ""


def read(text: str, like: ArrayLike = ()) -> ParsedNumber:
    """A figure written as the page writes figures means what it means there.

    Any other is guessed, and a notice says so. `like`, the figures around it, never changes the
    number: it only adds a notice where the other use of comma and point would fit them better.
    """
    if not (text := text.strip()):
        return ParsedNumber(math.nan)
    figure = unicodedata.normalize("NFKC", text).replace("−", "-")
    multiple = _MULTIPLES.get(figure[-1], 1)
    digits = figure[:-1].rstrip() if multiple > 1 else figure.removesuffix(" t").removesuffix("吨")
    as_shown = _AS_SHOWN.fullmatch(digits)
    number = float(digits.replace(",", "")) if as_shown else parse_number(digits)
    if number is None or not math.isfinite(number := float(f"{number * multiple:.15g}")):
        refusal = message('"{text}" is not a number, and was not taken.', text=text[:40])
        return ParsedNumber(None, refusal)
    if not as_shown:
        guess = message('"{text}" was read as {number}.', text=text[:40], number=exactly(number))
        return ParsedNumber(number, guess)
    return ParsedNumber(number, _caution(digits, number, like) if multiple == 1 else "")


def _caution(digits: str, number: float, like: ArrayLike) -> str:
    sizes = np.abs(np.asarray(like, dtype=float))
    if not _EITHER.fullmatch(digits) or not (sizes > 0).any():
        return ""
    ratio = abs(number) / np.median(sizes[sizes > 0])
    if "," in digits and ratio > 100:
        return message(
            "The comma in {text} marks thousands. For decimals, type a point.", text=digits
        )
    if "." in digits and ratio < 1 / 100:
        return message(
            "The point in {text} marks decimals. For thousands, type a comma.", text=digits
        )
    return ""


class Edits(NamedTuple):
    frame: pd.DataFrame
    notices: list[str]
    as_shown: bool
    """Whether the cells already say what was understood."""


def applied(
    rows: Mapping[Any, Mapping[str, Any]],
    texts: pd.DataFrame,
    first: pd.DataFrame,
    latest: pd.DataFrame,
) -> Edits:
    """`first` with the `rows` edited in its `texts`. A refused cell is as in `latest`."""
    frame, notices, as_shown = first.copy(), [], True
    numbers = first.select_dtypes("float")
    for row, cells in rows.items():
        for column, value in cells.items():
            at, text = (int(row), first.columns.get_loc(column)), value or ""
            if column not in numbers:
                frame.iat[at] = bool(value) if first[column].dtype == bool else text
            elif text != texts.iat[at]:  # An unchanged cell keeps the digits that it hides.
                number, notice = read(text, numbers[column])
                frame.iat[at] = latest.iat[at] if number is None else number
                if notice:
                    notices.append(notice)
                as_shown &= not text or bool(_AS_SHOWN.fullmatch(text))
    return Edits(frame, notices, as_shown and not notices)
