"""Inside a run of GLPEA or GLPEA+."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.study.recording import Perturbation, Snapshot
from glpea_ui.shared.charts.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    Figure,
    Trace,
    axis,
    dots,
    faint,
    figure,
    line,
)

MAGENTA = "#EE3377"
MOVES = 25
"""More would hide each other."""
_GROUPS: dict[str, tuple[str, dict[str, Any]]] = {
    "elite": (message("Elite"), {"color": faint(BLUE, 0.8), "size": 6}),
    "genetic": (message("Bred"), {"color": faint(ORANGE, 0.8), "size": 6, "symbol": "square"}),
    "gradient": (message("Downhill"), {"color": PURPLE, "size": 8, "symbol": "triangle-down"}),
    "perturbed": (message("Perturbed"), {"color": MAGENTA, "size": 9, "symbol": "x"}),
    "gaussian": (message("Gaussian"), {"color": GREEN, "size": 9, "symbol": "diamond"}),
}
_AXES = (message("Main difference between plans (t)"), message("Second difference (t)"))


def with_fixed_margins(front: Figure) -> Figure:
    """Plotly draws a chart twice if it must fit the margins to a new legend or new ticks."""
    traces, layout = front["data"], front["layout"]
    largest = max(np.abs(trace["y"]).max(initial=0) for trace in traces)
    rows = 2 if max(len(trace["name"]) for trace in traces) <= 16 else 3
    margin = {"l": 46 + 7 * len(f"{largest:,.0f}"), "r": 26, "b": 50, "autoexpand": False}
    layout["margin"] = margin | {"t": 12 + 20 * rows}
    layout["xaxis"]["automargin"] = layout["yaxis"]["automargin"] = False
    layout["legend"] |= {"xref": "container", "yref": "container", "y": 1, "yanchor": "top"}
    layout["legend"]["bgcolor"] = faint(GREY, 0)
    return front | {"narrow": {"margin": margin | {"t": 32 + 20 * rows}}}


def convergence(curves: Iterable[tuple[str, Array, str]], best: str) -> Figure:
    """Each curve has a name, rows of generation and share, and a colour. The last stands out."""
    traces = [line(name, xy[:, 0], xy[:, 1].round(4), colour) for name, xy, colour in curves]
    for trace in traces[:-1]:
        trace["opacity"] = 0.55
    for trace in traces[-1:]:
        trace["line"]["width"] = 3.5
    whole = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": 1, "y1": 1}
    y = axis(
        message("Share of the {best}", best=best), ".0%", rangemode="tozero", hoverformat=".1%"
    )
    y["autorangeoptions"] = {"include": 1.03}
    shapes = [whole | {"line": {"color": GREY, "dash": "dot"}}]
    return figure(traces, axis(message("Generation")), y, showlegend=False, shapes=shapes)


def generation(snapshot: Snapshot) -> Figure:
    traces = [_strokes("", snapshot.steps, PURPLE, 1.5, showlegend=False)]
    traces += [_group(group, snapshot.points[group]) for group in _GROUPS]
    outlines = _ellipses(snapshot.means, snapshot.covariances)
    traces.append(_strokes(message("Learnt"), outlines, INK, 2))
    return figure([t for t in traces if len(t["x"])], *map(axis, _AXES))


def perturbation(perturbation: Perturbation) -> Figure:
    """The axes go by the plans alone, so that they do not grow with the copies and hide that."""

    def outline(points: Array) -> Array:
        return _ellipses(points.mean(axis=0)[None], np.cov(points.T, bias=True)[None])

    shown = perturbation.moves[:MOVES]
    copies = message("Copies")
    if len(shown) < len(perturbation.moves):
        copies = message("{count} of the copies", count=MOVES)
    traces = [
        _strokes("", shown, faint(MAGENTA, 0.6), 1.2, showlegend=False),
        _group("elite", perturbation.before) | {"name": message("Plans")},
        _group("perturbed", shown[:, 1]) | {"name": copies},
        _strokes(message("With copies"), outline(perturbation.after), MAGENTA, 3.5),
        _strokes(message("Without copies"), outline(perturbation.before), INK, 2, "dash"),
    ]
    reach = 4 * np.maximum(perturbation.before.std(axis=0), 1)
    x, y = (axis(title, range=[-r, r]) for title, r in zip(_AXES, reach.round(), strict=True))
    return figure(traces, x, y)


def seeds(shares: Mapping[str, tuple[Sequence[float], str]], best: str) -> Figure:
    """Two columns of dots, joined seed by seed. The axis is long enough to keep a small gap so."""
    (without, _), (with_copies, _) = shares.values()
    pairs = np.reshape(
        [[(0, one), (1, other)] for one, other in zip(without, with_copies, strict=False)],
        (-1, 2, 2),
    )
    traces = [_strokes("", pairs, faint(GREY, 0.6), 1.2, decimals=4)]
    traces += [
        dots(name, [n] * len(values), values, {"color": colour, "size": 11}, hoverinfo="y")
        for n, (name, (values, colour)) in enumerate(shares.items())
    ]
    ticks = {"tickvals": list(range(len(shares))), "ticktext": list(shares)}
    x = axis("", None, range=[-0.5, len(shares) - 0.5], showgrid=False, zeroline=False, **ticks)
    everything = [value for values, _ in shares.values() for value in values] or [0.1, 0.9]
    low, high = min(everything), max(everything)
    room = max(0.05 - (high - low) / 2, (high - low) / 8)
    y = axis(
        message("Share of the {best}", best=best),
        ".0%",
        hoverformat=".1%",
        range=[low - room, high + room],
    )
    return figure(traces, x, y, showlegend=False)


def components(tally: Array, now: int) -> Figure:
    trace = line(message("Components"), np.arange(1, len(tally) + 1), tally[:, 0], GREEN)
    trace["line"] |= {"shape": "hvh", "width": 1.2}
    y = axis(message("Gaussians in the mixture"), range=[-0.3, 5.3], dtick=1)
    return figure([trace], axis(message("Generation")), y, shapes=[_cursor(now)])


def survivors(tally: Array, now: int) -> Figure:
    """Where each generation's plans come from, as means over fiftieths of the run."""
    parts = np.array_split(np.arange(len(tally)), min(len(tally), 50))
    x = [round(part.mean() + 1) for part in parts]
    means = np.array([tally[part].mean(axis=0) for part in parts]).round(1)
    origins = {
        2: (message("Gaussian"), GREEN),
        3: (message("Bred"), ORANGE),
        4: (message("Downhill"), PURPLE),
    }
    traces = [
        line(name, x, means[:, column], colour, stackgroup="all")
        for column, (name, colour) in (origins | {1: (message("Parents"), BLUE)}).items()
        if means[:, column].any()
    ]
    options = {"shapes": [_cursor(now)], "hovermode": "x", "showlegend": True}
    return figure(traces, axis(message("Generation")), axis(message("Survivors")), **options)


def _group(group: str, points: Array) -> Trace:
    name, marker = _GROUPS[group]
    x, y = points.round(1).T
    return dots(name, x, y, marker, hoverinfo="name")


def _ellipses(means: Array, covariances: Array) -> Array:
    """(K, 49, 2) outlines at two standard deviations."""
    variances, directions = np.linalg.eigh(covariances)
    angles = np.linspace(0, 2 * np.pi, 49)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    return means[:, None] + 2 * circle * np.sqrt(variances.clip(0))[:, None] @ directions.mT


def _strokes(
    name: str,
    paths: Array,
    colour: str,
    width: float,
    dash: str = "solid",
    decimals: int = 1,
    **more: Any,
) -> Trace:
    """`paths` is (n, points, 2). NaN lifts the pen between them."""
    lifted = np.pad(paths, [(0, 0), (0, 1), (0, 0)], constant_values=np.nan)
    x, y = lifted.reshape(-1, 2).round(decimals).T
    trace = line(name, x, y, colour, dash, hoverinfo="skip", **more)
    trace["line"]["width"] = width
    return trace


def _cursor(now: int) -> dict[str, object]:
    ends = {"x0": now, "x1": now, "y0": 0, "y1": 1, "yref": "paper"}
    return {"type": "line", **ends, "line": {"color": GREY, "dash": "dot"}}
