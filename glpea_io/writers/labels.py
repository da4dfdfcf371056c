"""Where a chart's labels go, so that they cover neither each other nor what is drawn.

Points are shares of the plot, across and up.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from glpea_core.model.checks import Array
from glpea_io.writers.sheets import text_width

LETTER, LINE = 0.5, 1.25
"""The width of a letter and the height of a line, in font sizes."""
NEAR = 8
"""Pixels. A label that is farther from its point needs a line to it."""
_SIDES = [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)]
"""Of equally good places, the first is taken."""


class Label(NamedTuple):
    text: str
    points: Array
    """(k, 2) what it names: one mark, or points along a line of which the first is preferred."""


class Placement(NamedTuple):
    point: Array
    across: int
    up: int
    """The side of the point that the label is on: each is -1, 0 or 1."""
    distance: int


def along(path: Array) -> Array:
    """Points all along a line, for labels to keep off."""
    length = np.linalg.norm(np.diff(path, axis=0, prepend=path[:1]), axis=1).cumsum()
    steps = np.append(np.arange(0, length[-1], 0.02), length[-1])
    return np.column_stack([np.interp(steps, length, values) for values in path.T])


def placed(labels: Sequence[Label], ink: Array, plots: ArrayLike, size: float) -> list[Placement]:
    """Off the (n, 2) points of `ink`, in a font of that `size`.

    `plots` is the plot's width and height in pixels, or several of those where it may vary.
    """
    plot = np.reshape(plots, (-1, 1, 2))
    dots = np.stack([ink * plot - 5, ink * plot + 5])[:, :, None]
    options, boxes, costs = [], [], []
    for text, points in labels:
        distances = (NEAR, 22, 40, 60, 85) if len(points) == 1 else (NEAR,)
        rows = np.array([(n, *s, d) for n in range(len(points)) for d in distances for s in _SIDES])
        half = size * np.array([LETTER * text_width(text), LINE]) / 2
        centres = points[rows[:, 0]] * plot + rows[:, 1:3] * (half + rows[:, 3:])
        box = np.stack([centres - half, centres + half])
        covered = _overlap(box[..., None, :], dots).sum(axis=-1)
        outside = 4 * half.prod() - _overlap(box, np.stack([0 * plot, plot]))
        options.append([Placement(points[n], *place) for n, *place in rows.tolist()])
        boxes.append(box)
        costs.append((2 * covered + 5 * outside).mean(axis=0) + 5 * rows[:, 3] + 10 * rows[:, 0])
    # Each label in turn takes its best place, given the others. Text over text is the worst.
    taken: dict[int, int] = {}
    for n in [*range(len(labels))] * 3:
        others = (boxes[m][:, :, [row]] for m, row in taken.items() if m != n)
        clashes = sum(_overlap(boxes[n], other).max(axis=0) for other in others)
        taken[n] = (costs[n] + 30 * clashes).argmin()
    return [options[n][row] for n, row in taken.items()]


def _overlap(box: Array, other: Array) -> Array:
    """Of boxes given by their low and high corners."""
    sides = (np.minimum(box[1], other[1]) - np.maximum(box[0], other[0])).clip(0)
    return sides[..., 0] * sides[..., 1]
