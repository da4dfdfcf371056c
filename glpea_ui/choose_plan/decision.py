"""The decision as a chart: CO2 saved against cost, for a few levels of load spread."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from glpea_core import Plan
from glpea_core.exact.choose import PRESETS
from glpea_core.exact.curves import Curve
from glpea_core.model.checks import Array
from glpea_core.model.formatting import money, tonnes
from glpea_io import sentences
from glpea_io.writers import labels
from glpea_io.writers.labels import NEAR, Label, Place
from glpea_ui.shared.charts.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PINK,
    RED,
    Figure,
    Trace,
    as_typed,
    axis,
    dots,
    figure,
    line,
)

USUAL, CHOICE, KNEE = "Business as usual", "Your choice", "Savings get dear"
CURVE_COLOURS = (BLUE, GREEN, PINK, ORANGE)
REACH = 0.3
"""A mark farther from the curves than this share of their extent becomes an arrow at the edge."""
WIDE, NARROW = ([(750, 250), (800, 340)], 13), ([(280, 260)], 11)
"""About the plot's pixels on laptops and on a phone, and the size of its labels there."""
_ARROW = np.array([0.02, 0.045])
_RIM = {"color": "white", "width": 1}


class Mark(NamedTuple):
    name: str
    plan: Plan
    marker: dict[str, Any]
    pick: str | None = None


class Frame(NamedTuple):
    """The part of the plane that is shown: cost across, and CO2 saved up."""

    low: Array
    extent: Array

    def shares(self, points: Array) -> Array:
        return (points - self.low) / self.extent

    def point(self, shares: Array) -> Array:
        return self.low + shares * self.extent


def chart(
    usual: Plan,
    chosen: Plan | None,
    curves: Sequence[Curve],
    presets: Mapping[str, Plan],
    found: Array,
) -> Figure:
    """`found` are the figures of a front that is still being solved, and may be empty.

    A click reports "preset <name>", or "curve <fingerprint> <its place in curves>".
    """
    plant = usual.plant
    diamond = {"color": GREY, "size": 11, "symbol": "diamond", "line": _RIM}
    marks = [Mark(PRESETS[name], plan, diamond, f"preset {name}") for name, plan in presets.items()]
    marks.append(Mark(USUAL, usual, diamond | {"symbol": "x", "size": 13}))
    if chosen:
        star = {"color": RED, "size": 20, "symbol": "star", "line": _RIM}
        marks.append(Mark(CHOICE, chosen, star))

    figures = np.array([mark.plan.figures for mark in marks])
    highest = np.concatenate([figures, found, *(curve.figures for curve in curves)])[:, 1].max()
    unit = 1e6 if highest >= 1e6 else 1

    def plane(rows: Array) -> Array:
        return rows[:, [1, 0]] / [unit, -1] + [0, usual.co2]

    paths, spots = [plane(curve.figures) for curve in curves], plane(figures)
    traced = np.concatenate([plane(found), *paths])
    needed = np.concatenate([traced, spots[-1:]]) if len(traced) else spots
    frame = _frame(needed, spots, one=np.array([1 / unit, 1]))
    shares = frame.shares(spots).clip(0.01, 0.99)
    # An arrow's tip is at the edge, and its label goes by its tail.
    tails = shares - np.sign(frame.shares(spots) - shares) * _ARROW

    faint = {"color": GREY, "size": 5, "opacity": 0.4}
    traces = [dots("Found so far", *_xy(plane(found)), faint, hoverinfo="skip")] * bool(len(found))
    texts = _mark_labels(marks, tails)
    for n, (curve, path) in enumerate(zip(curves, paths, strict=True)):
        colour = CURVE_COLOURS[(len(curves) - 1 - n) % len(CURVE_COLOURS)]
        traces.append(_curve(curve, path, colour, usual, f"curve {plant.fingerprint} {n}"))
        far_half = (points := labels.along(frame.shares(path)))[::-4][: 1 + len(points) // 8]
        texts.append((Label(_curve_name(curve), far_half), {"color": colour}))
    if knee := _knee(curves, chosen):
        at = paths[knee[0]][knee[1]]
        ring = {"size": 16, "symbol": "circle-open", "color": ORANGE, "line": {"width": 2.5}}
        traces.append(dots(KNEE, *_xy(at), ring, hoverinfo="skip"))
        texts.append((Label(KNEE, frame.shares(at[None])), {"style": "italic"}))
    traces += [_mark(*each, frame, usual) for each in zip(marks, spots, shares, strict=True)]

    crowd = np.concatenate(
        [*[shares, tails] * 2, *(labels.along(frame.shares(path)) for path in paths)]
    )

    def notes(plots: list[tuple[int, int]], size: float) -> list[dict[str, Any]]:
        places = labels.placed([label for label, _ in texts], crowd, plots, size)
        return [
            _annotation(label.text, place, frame, {"size": size} | font)
            for (label, font), place in zip(texts, places, strict=True)
        ]

    title = "Cost" if plant.has_costs else "Late-delivery penalty"
    title += f" ({as_typed(plant.currency)})" * bool(plant.currency)
    across, up = np.column_stack([frame.low, frame.low + frame.extent]).tolist()
    drawn = figure(
        traces,
        axis(title, ",~f", range=across, ticksuffix=" M" * (unit > 1), zeroline=False),
        axis("CO2 saved against usual (t)", range=up),
        annotations=notes(*WIDE),
        showlegend=False,
        hovermode="closest",
        margin={"l": 10, "r": 14, "t": 6, "b": 10},
        uirevision=plant.fingerprint,
    )
    return drawn | {"narrow": {"annotations": notes(*NARROW)}}


def _xy(points: Array) -> tuple[Array, Array]:
    across, up = np.atleast_2d(points).T
    return across, up


def _frame(needed: Array, wished: Array, one: Array) -> Frame:
    """Around the `needed` points, and those of the `wished` that would not squeeze them.

    `one` is the length of one unit of money, and of one tonne.
    """
    low, high = needed.min(axis=0), needed.max(axis=0)
    reach = np.where(high - low >= one, REACH * (high - low), np.inf)
    near = ((wished >= low - reach) & (wished <= high + reach)).all(axis=1)
    shown = np.concatenate([needed, wished[near]])
    extent = np.maximum(np.ptp(shown, axis=0), 10 * one)
    middle = (shown.min(axis=0) + shown.max(axis=0)) / 2
    return Frame(middle - extent * [0.63, 0.66], extent * [1.19, 1.29])


def _knee(curves: Sequence[Curve], chosen: Plan | None) -> tuple[int, int] | None:
    """The curve and row of the knee at the level of load spread that is nearest to the plan's."""
    spread = chosen.spread if chosen else np.inf
    knees = [(n, curve.knee) for n, curve in enumerate(curves) if curve.knee is not None]
    return min(
        knees,
        key=lambda knee: (abs(curves[knee[0]].figures[knee[1], 2] - spread), -knee[0]),
        default=None,
    )


def _curve_name(curve: Curve) -> str:
    return f"Spread ≤ {tonnes(curve.spread)}" if np.isfinite(curve.spread) else "Any spread"


def _curve(curve: Curve, path: Array, colour: str, usual: Plan, pick: str) -> Trace:
    # These plans are not yet in whole tonnes, so their figures are given as approximate.
    plant = usual.plant
    hover = [
        f"<b>{_curve_name(curve)}</b><br>Saves about {tonnes(float(f'{saved:.3g}'))} of CO2<br>"
        f"{plant.cost_name.capitalize()} about {as_typed(money(cost, plant.currency))}"
        for cost, saved in zip(curve.figures[:, 1].round(), path[:, 1].round(), strict=True)
    ]
    return line(_curve_name(curve), *_xy(path), colour) | {
        "mode": "lines+markers",
        "marker": {"size": 6},
        "meta": {"pick": pick},
        "hovertext": hover,
        "hoverinfo": "text",
    }


def _mark(mark: Mark, spot: Array, shares: Array, frame: Frame, usual: Plan) -> Trace:
    marker, beyond = mark.marker, frame.shares(spot) - shares
    if beyond.any():
        angle = float(np.degrees(np.arctan2(*beyond)))
        marker = marker | {"symbol": "arrow", "size": 17, "angle": angle}
    figures = sentences.key_figures(mark.plan, usual)[:3]
    lines = [f"{f.label} {f.text}" + f" ({f.change})" * (mark.plan is not usual) for f in figures]
    return dots(
        mark.name,
        *_xy(frame.point(shares)),
        marker,
        meta={"pick": mark.pick},
        hovertext="<br>".join([f"<b>{mark.name}</b>", *map(as_typed, lines)]),
        hoverinfo="text",
    )


def _mark_labels(marks: Sequence[Mark], shares: Array) -> list[tuple[Label, dict[str, Any]]]:
    """Each with its font. Marks that lie on one another share a label, the user's choice first."""
    spots: list[tuple[list[str], Array]] = []
    for mark, at in sorted(zip(marks, shares, strict=True), key=lambda m: m[0].name != CHOICE):
        if same := [names for names, spot in spots if np.abs(spot - at).max() < 0.008]:
            same[0].append(mark.name)
        else:
            spots.append(([mark.name], at))
    found = []
    for names, at in spots:
        text = ", ".join(names[:3] + ["…"] * (len(names) > 3)).replace(f"{CHOICE},", f"{CHOICE}:")
        found.append(
            (Label(text, at[None]), {"color": RED, "weight": 600} if CHOICE in names else {})
        )
    return found


def _annotation(text: str, place: Place, frame: Frame, font: dict[str, Any]) -> dict[str, Any]:
    (x, y), (_, across, up, distance) = frame.point(place.point), place
    # Plotly leaves out a line that runs at exactly 45° into the corner of its label.
    tie = {"ax": across * (distance + 1), "ay": -up * distance, "arrowwidth": 1, "standoff": 5}
    return {
        "text": text,
        "x": x,
        "y": y,
        "xanchor": ("right", "center", "left")[across + 1],
        "yanchor": ("top", "middle", "bottom")[up + 1],
        "showarrow": distance > NEAR,
        "arrowhead": 0,
        "arrowcolor": "rgba(128,128,128,0.8)",
        "borderpad": 0,
        "font": font,
        **(tie if distance > NEAR else {"xshift": across * NEAR, "yshift": up * NEAR}),
    }
