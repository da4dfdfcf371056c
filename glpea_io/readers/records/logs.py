"""The quick way through a log by days: sum it by column where no guard could object."""

from collections.abc import Hashable, Iterable, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from glpea_io.readers.formats.cells import Unusable
from glpea_io.readers.records.calendar import Period


class Months(NamedTuple):
    rows: list[int]
    """The first row of each month, furnace and part."""
    sums: list[list[float | Unusable]]
    days: frozenset[tuple[int | None, float | None]]
    """The months and days that have a figure above 0."""


def summed(
    times: list[int],
    periods: dict[int, list[Period]],
    keys: Iterable[Hashable],
    columns: Sequence[list[float | Unusable]],
) -> Months | None:
    """None unless each key has one row a day, of plain numbers that often fall."""
    is_daily = all(len(each) == 1 and each[0].day for each in periods.values())
    if not is_daily or any({*map(type, column)} != {float} for column in columns):
        return None
    days = {n: each[0][:2] for n, each in periods.items()}
    months, moments = np.zeros((2, len(times)))
    months[[*days]], moments[[*days]] = np.array([*days.values()], float).T
    at, first = np.array(times), dict[Hashable, int]()
    groups = np.fromiter(map(first.setdefault, keys, count()), int) * 1e5 + months[at]
    order = np.argsort(stamps := groups * 40 + moments[at], kind="stable")
    starts = np.flatnonzero(np.diff(groups[order], prepend=-1))
    values = np.array([np.array(column, float) for column in columns])
    steps = np.diff(values[:, order]) < 0
    steps[:, starts[1:] - 1] = False
    is_dense = len(times) > 15 * len(starts) and np.diff(stamps[order]).all()
    if not (is_dense and (values >= 0).all() and (steps.mean(axis=1) > 0.35).all()):
        return None
    rows = np.minimum.reduceat(order, starts)
    sums = np.add.reduceat(values[:, order], starts, axis=1)[:, rows.argsort()].tolist()
    made = frozenset(days[n] for n in np.unique(at[values.any(axis=0)]).tolist())
    return Months(sorted(rows.tolist()), [[float(f"{x:.14g}") for x in own] for own in sums], made)
