"""Figures of one plant on the months and furnaces of another."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant


class Labels(NamedTuple):
    """The rows and columns of a table, as a `Plant` has them."""

    months: tuple[str, ...]
    names: tuple[str, ...]


def reindexed(values: ArrayLike, old: Sequence[str], new: Sequence[str]) -> Array:
    """`values` along their first axis, from the labels `old` to `new`. NaN where `old` has none."""
    values, places = np.asarray(values, dtype=float), {label: n for n, label in enumerate(old)}
    padded = np.concatenate([values, np.full((1, *values.shape[1:]), np.nan)])
    return padded[[places.get(label, -1) for label in new]]


def aligned(cells: ArrayLike, old: Plant | Labels, new: Plant | Labels) -> Array:
    """A table of months by furnaces, matched by calendar month and by name."""
    return reindexed(reindexed(cells, old.months, new.months).T, old.names, new.names).T
