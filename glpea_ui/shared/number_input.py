"""Numbers as they are shown in an editor's cells, and as they are typed or pasted there."""

import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from glpea_core.model.formatting import exactly
from glpea_io.readers.parsers.numbers import parse_number

_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def shown(value: float, style: str | None) -> str:
    """`style` is a format such as "%.3f". Without decimals in it, as many are shown as needed."""
    if not math.isfinite(value):
        return ""
    decimals = re.search(r"\.(\d)f", style or "")
    return f"{value:,.{decimals[1]}f}" if decimals else exactly(float(f"{value:.10g}"))


class Reading(NamedTuple):
    number: float | None
    """NaN for an empty cell, and None for what is no number."""
    notice: str = ""


def read(text: str, like: ArrayLike) -> Reading:
    """12,345 and 12.345 may each be twelve or twelve thousand: whichever is more `like` the rest.

    With nothing to go by, the mark means what it does on the page, and a notice says so.
    """
    if not (text := text.strip()):
        return Reading(math.nan)
    if not _EITHER.fullmatch(text):
        number, refusal = parse_number(text), f'"{text[:40]}" is not a number, and was not taken.'
        return Reading(number, refusal * (number is None))
    large, sizes = float(re.sub("[.,]", "", text)), np.abs(np.asarray(like, dtype=float))
    if (sizes > 0).any():
        is_large = abs(large) < np.median(sizes[sizes > 0]) * 1000**0.5
        return Reading(large if is_large else large / 1000)
    if "," in text:
        return Reading(large, f"The comma in {text} was taken to mark thousands.")
    return Reading(large / 1000, f"The point in {text} was taken to mark decimals.")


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
                notices += [notice] * bool(notice)
                as_shown &= number is not None and _is_as_shown(text, number)
    return Edits(frame, notices, as_shown and not notices)


def _is_as_shown(text: str, value: float) -> bool:
    """Whether `text` says `value` in the page's own way, with a point for decimals."""
    plain = re.fullmatch(r"-?(\d*|\d{1,3}(,\d{3})+)(\.\d*)?", text) and re.search(r"\d", text)
    return float(text.replace(",", "")) == value if plain else not text
