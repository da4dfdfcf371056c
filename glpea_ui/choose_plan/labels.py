"""Where a chart's labels go, so that they cover neither each other nor the points."""

from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from glpea_core.model.checks import Array

LETTER, LINE = 0.5, 1.25
"""The width of a letter and the height of a line, in font sizes."""
NEAR = 8
# Each place is a side across and a side up (-1, 0 or 1), and pixels from the point.
_PLACES = np.array(
    [
        (*side, distance)
        for distance in (NEAR, 22, 40, 60)
        for side in product((0, 1, -1), (1, -1, 0))
        if any(side)
    ]
)


class Label(NamedTuple):
    text: str
    at: Array
    """Across and up, as shares of the plot."""
    font: dict[str, Any]


def placed(
    labels: Sequence[Label], points: Array, plot: tuple[int, int], size: float
) -> list[Array]:
    """A place for each label in a plot of so many pixels. `points` are (n, 2) shares of it."""
    sides, distances = _PLACES[:, :2], _PLACES[:, 2:]
    dots = points * plot
    boxes, costs = [], []
    for label in labels:
        half = size * np.array([LETTER * len(label.text), LINE]) / 2
        centres = label.at * plot + sides * (half + distances)
        boxes.append(box := np.stack([centres - half, centres + half]))
        covered = _overlap(box[:, :, None], np.stack([dots - 4, dots + 4])).sum(axis=1)
        outside = 4 * half.prod() - _overlap(box, np.array([(0, 0), plot]))
        costs.append(covered + 5 * outside + 5 * distances[:, 0])
    # Each label in turn takes its best place, given the others. Text over text is the worst.
    rows: dict[int, int] = {}
    for n in [*range(len(labels))] * 3:
        clashes = (_overlap(boxes[n], boxes[m][:, row]) for m, row in rows.items() if m != n)
        rows[n] = (costs[n] + 8 * sum(clashes)).argmin()
    return [_PLACES[row] for row in rows.values()]


def _overlap(box: Array, other: Array) -> Array:
    """Of boxes given by their low and high corners."""
    return (np.minimum(box[1], other[1]) - np.maximum(box[0], other[0])).clip(0).prod(axis=-1)


def annotation(label: Label, place: Array, point: Array, size: float) -> dict[str, Any]:
    """For Plotly. A label that is not next to its point is tied to it by a line."""
    across, up, distance = place.tolist()
    # Plotly leaves out a line that runs at exactly 45° into the corner of its label.
    tie = {"ax": across * (distance + 1), "ay": -up * distance, "arrowwidth": 1, "standoff": 5}
    return {
        "text": label.text,
        "x": point[0],
        "y": point[1],
        "xanchor": ("right", "center", "left")[across + 1],
        "yanchor": ("top", "middle", "bottom")[up + 1],
        "showarrow": distance > NEAR,
        "arrowhead": 0,
        "arrowcolor": "rgba(128,128,128,0.8)",
        "borderpad": 0,
        "font": {"size": size} | label.font,
        **(tie if distance > NEAR else {"xshift": across * NEAR, "yshift": up * NEAR}),
    }
