"""Inside a run of GLPEA."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from glpea_core.model.checks import Array
from glpea_core.study.recording import Frame
from glpea_ui.shared.charts.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    Figure,
    axis,
    dots,
    faint,
    figure,
    line,
)

_GROUPS = {
    "genetic": ("Genetic children", {"color": faint(ORANGE, 0.7), "size": 5, "symbol": "square"}),
    "elite": ("Elite plans", {"color": faint(BLUE, 0.85), "size": 6}),
    "perturbed": ("Perturbed (DR, BETA)", {"color": PINK, "size": 8, "symbol": "x-thin-open"}),
    "gaussian": ("Gaussian children (GSR)", {"color": GREEN, "size": 8, "symbol": "diamond"}),
}


def convergence(curves: Iterable[tuple[str, Array, str]], generations: int) -> Figure:
    """Each curve has a name, rows of generation and share, and a colour."""
    traces = [line(name, curve[:, 0], curve[:, 1], colour) for name, curve, colour in curves]
    traces.append(line("Best possible", [0, generations], [1, 1], GREY, "dot", hoverinfo="skip"))
    y = axis("Share of the best possible", ".0%", range=[0, 1.03], hoverformat=".1%")
    return figure(traces, axis("Generation"), y, showlegend=False)


def generation(frame: Frame) -> Figure:
    traces = [
        dots(name, frame.points[group][:, 0], frame.points[group][:, 1], marker, hoverinfo="name")
        for group, (name, marker) in _GROUPS.items()
    ]
    variances, directions = np.linalg.eigh(frame.covariance)
    angles = np.append(np.linspace(0, 2 * np.pi, 49), np.nan)  # NaN lifts the pen.
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    ellipse = 2 * circle * np.sqrt(variances.clip(0)) @ directions.T
    outlines = (frame.means[:, None] + ellipse).reshape(-1, 2).round(1)
    traces.append(line("Mixture", outlines[:, 0], outlines[:, 1], GREEN, hoverinfo="skip"))
    return figure(traces, axis("Main difference between plans (t)"), axis("Second difference (t)"))


def components(tally: Array, now: int) -> Figure:
    trace = line("Components", np.arange(1, len(tally) + 1), tally[:, 0], GREEN)
    trace["line"] |= {"shape": "hvh", "width": 1.2}
    y = axis("Components", range=[-0.3, 5.3], dtick=1)
    return figure([trace], axis("Generation"), y, shapes=[_cursor(now)])


def survivors(tally: Array, now: int) -> Figure:
    """Smoothed over a fiftieth of the run."""
    smooth = pd.DataFrame(tally[:, 1:]).rolling(1 + len(tally) // 50, 1, center=True).mean()
    x, step = np.arange(1, len(tally) + 1), 1 + len(tally) // 250
    origins = {1: ("Gaussian", GREEN), 2: ("Genetic", ORANGE), 0: ("Parents", BLUE)}
    traces = [
        line(name, x[::step], smooth[column].to_numpy()[::step].round(1), colour, stackgroup="all")
        for column, (name, colour) in origins.items()
    ]
    return figure(
        traces, axis("Generation"), axis("Survivors"), shapes=[_cursor(now)], hovermode="x"
    )


def _cursor(now: int) -> dict[str, object]:
    ends = {"x0": now, "x1": now, "y0": 0, "y1": 1, "yref": "paper"}
    return {"type": "line", **ends, "line": {"color": GREY, "dash": "dot"}}
