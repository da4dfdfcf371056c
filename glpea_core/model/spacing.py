"""Points that lie evenly."""

import numpy as np

from glpea_core.model.checks import Array


def simplex_lattice(steps: int) -> Array:
    """All triples of multiples of 1/steps that add up to 1."""
    return (
        np.array([(a, b, steps - a - b) for a in range(steps + 1) for b in range(steps + 1 - a)])
        / steps
    )


def farthest_first(points: Array, count: int, first: int) -> list[int]:
    """Up to `count` distinct rows: the `first` ones, then always the farthest from all taken."""
    columns = np.ascontiguousarray(points.T)
    distance = np.full(len(points), np.inf)
    taken: list[int] = []
    for turn in range(min(count, len(points))):
        # Near ties go to the earliest row, so that rounding error does not decide them.
        row = turn if turn < first else int((distance >= 0.999 * distance.max()).argmax())
        if distance[row] > 1e-12:
            taken.append(row)
            np.minimum(distance, np.square(columns - columns[:, [row]]).sum(axis=0), out=distance)
    return taken
