"""The decision as a chart: CO2 against cost, for a few levels of load spread."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from glpea_core import Plan, Plant
from glpea_core.exact.choose import PRESETS
from glpea_core.exact.curves import Curve
from glpea_core.messages import in_context, message
from glpea_core.model.checks import Array
from glpea_core.model.formatting import currency_name, money, tonnes
from glpea_io import sentences
from glpea_io.i18n import tr, translate
from glpea_io.writers import labels
from glpea_io.writers.labels import NEAR, Label, Placement
from glpea_ui.choose_plan.baseline import Baseline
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

CHOICE = message("Your choice")
CURVE_COLOURS = (BLUE, GREEN, PINK, ORANGE)
REACH = 0.3
"""A mark farther from the curves than this share of their extent becomes an arrow at the edge."""
WIDE, NARROW = ([(520, 225), (590, 275)], 13), ([(280, 260)], 11)
"""About the plot's pixels on laptops and on a phone, and the size of its labels there."""
_ARROW = np.array([0.02, 0.045])
_RIM = {"color": "white", "width": 1}


class PlanMark(NamedTuple):
    name: str
    plan: Plan
    marker: dict[str, Any]
    figures: Array
    pick: str | None = None
    is_chosen: bool = False


class Frame(NamedTuple):
    """The part of the plane that is shown: cost across, and CO2 up."""

    low: Array
    extent: Array

    def shares(self, points: Array) -> Array:
        return (points - self.low) / self.extent

    def point(self, shares: Array) -> Array:
        return self.low + shares * self.extent


def chart(
    plant: Plant,
    against: Baseline,
    chosen: Plan | None,
    curves: Sequence[Curve],
    presets: Mapping[str, Plan],
    found: Array,
    preset: str | None = None,
) -> Figure:
    """`found` are the figures of a front that is still being solved, and may be empty.

    `preset` is the chosen plan's, if it is one.

    A click reports "preset <name>", or "curve <fingerprint> <its place in curves>".
    """
    yardstick = against.figures(plant)
    diamond = {"color": GREY, "size": 11, "symbol": "diamond", "line": _RIM}
    marks = [
        PlanMark(PRESETS[name], plan, diamond, plan.figures, f"preset {name}")
        for name, plan in presets.items()
    ]
    cross = diamond | {"symbol": "x", "size": 13}
    marks.append(PlanMark(against.label, against.plan, cross, yardstick))
    if chosen:
        star = {"color": RED, "size": 20, "symbol": "star", "line": _RIM}
        marks.append(PlanMark(CHOICE, chosen, star, chosen.figures, is_chosen=True))

    figures = np.array([mark.figures for mark in marks])

    def plane(rows: Array) -> Array:
        return rows[:, [1, 0]] - [0, yardstick[0]]

    paths, spots = [plane(curve.figures) for curve in curves], plane(figures)
    traced = np.concatenate([plane(found), *paths])
    needed = np.concatenate([traced, spots[-1:]]) if len(traced) else spots
    frame = _frame(needed, spots)
    shares = frame.shares(spots).clip(0.01, 0.99)
    # An arrow's tip is at the edge, and its label goes by its tail.
    tails = shares - np.sign(frame.shares(spots) - shares) * _ARROW

    faint = {"color": GREY, "size": 5, "opacity": 0.4}
    traces = []
    if len(found):
        traces.append(dots("", *_xy(plane(found)), faint, hoverinfo="skip", showlegend=False))
    texts = _mark_labels(marks, tails, PRESETS[preset] if preset else CHOICE)
    for n, (curve, path) in enumerate(zip(curves, paths, strict=True)):
        colour = CURVE_COLOURS[(len(curves) - 1 - n) % len(CURVE_COLOURS)]
        traces.append(_curve(curve, path, colour, plant, f"curve {plant.fingerprint} {n}"))
    traces += [_mark(*each, frame, against.plan) for each in zip(marks, spots, shares, strict=True)]

    crowd = np.concatenate(
        [*[shares, tails] * 2, *(labels.along(frame.shares(path)) for path in paths)]
    )

    def notes(plots: list[tuple[int, int]], size: float) -> list[dict[str, Any]]:
        places = labels.placed([label for label, _ in texts], crowd, plots, size)
        return [
            _annotation(label.text, place, frame, {"size": size} | font)
            for (label, font), place in zip(texts, places, strict=True)
        ]

    cost = message("Cost") if plant.has_costs else message("Late-delivery penalty")
    title = as_typed(sentences.with_unit(cost, currency_name(plant.currency)))
    across, up = np.column_stack([frame.low, frame.low + frame.extent]).tolist()
    drawn = figure(
        traces,
        axis(title, "~s", range=across, zeroline=False, nticks=7),
        axis(co2_title(against), range=up),
        annotations=notes(*WIDE),
        showlegend=True,
        hovermode="closest",
        uirevision=f"{plant.fingerprint} {yardstick[0]}",
    )
    key = {"title": {"text": tr("Load spread")}, "itemclick": False, "itemdoubleclick": False}
    drawn["layout"]["legend"] |= key
    return drawn | {"narrow": {"annotations": notes(*NARROW)}}


def co2_title(against: Baseline) -> str:
    return tr("CO2 against your own plan (t)") if against.is_own else tr("CO2 against usual (t)")


def _xy(points: Array) -> tuple[Array, Array]:
    across, up = np.atleast_2d(points).T
    return across, up


def _frame(needed: Array, wished: Array) -> Frame:
    """Around the `needed` points, and those of the `wished` that would not squeeze them."""
    low, high = needed.min(axis=0), needed.max(axis=0)
    reach = np.where(high - low >= 1, REACH * (high - low), np.inf)
    near = ((wished >= low - reach) & (wished <= high + reach)).all(axis=1)
    shown = np.concatenate([needed, wished[near]])
    extent = np.maximum(np.ptp(shown, axis=0), 10)
    middle = (shown.min(axis=0) + shown.max(axis=0)) / 2
    return Frame(middle - extent * [0.7, 0.63], extent * [1.26, 1.24])


def _curve_name(curve: Curve) -> str:
    if np.isfinite(curve.spread):
        return tr("up to {amount}", amount=tonnes(curve.spread))
    return translate(in_context("load spread", "any"))


def _curve(curve: Curve, path: Array, colour: str, plant: Plant, pick: str) -> Trace:
    # These plans are not yet in whole tonnes, so their figures are given as approximate.
    def about(cost: float, co2: float, spread: float) -> str:
        amount = tonnes(float(f"{abs(co2):.3g}"))
        lines = [
            message("About {amount} less CO2", amount=amount)
            if co2 <= 0
            else message("About {amount} more CO2", amount=amount),
            message("Costs about {amount}", amount=money(cost, plant.currency)),
            message("Load spread about {amount}", amount=tonnes(spread)),
        ]
        return "<br>".join(map(as_typed, lines))

    hover = [about(*row) for row in np.column_stack([path, curve.figures[:, 2]]).round()]
    return line(_curve_name(curve), *_xy(path), colour) | {
        "mode": "lines+markers",
        "marker": {"size": 6},
        "meta": {"pick": pick},
        "hovertext": hover,
        "hoverinfo": "text",
    }


def _mark(mark: PlanMark, spot: Array, shares: Array, frame: Frame, baseline: Plan) -> Trace:
    marker, beyond = mark.marker, frame.shares(spot) - shares
    if beyond.any():
        angle = float(np.degrees(np.arctan2(*beyond)))
        marker = marker | {"symbol": "arrow", "size": 17, "angle": angle}
    figures, lines = sentences.figures(mark.plan, baseline), [f"<b>{as_typed(mark.name)}</b>"]
    for each in map(figures.__getitem__, ("co2", "cost", "spread", "late_months")):
        change = f" ({as_typed(each.change)})" if each.sign else ""
        lines.append(f"{as_typed(each.label)} {as_typed(each.text)}{change}")
    return dots(
        mark.name,
        *_xy(frame.point(shares)),
        marker,
        meta={"pick": mark.pick},
        hovertext="<br>".join(lines),
        hoverinfo="text",
        showlegend=False,
    )


def _mark_labels(
    marks: Sequence[PlanMark], shares: Array, choice: str
) -> list[tuple[Label, dict[str, Any]]]:
    """Each with its font. Marks that lie on one another share a label, or have the `choice`'s."""
    spots: list[tuple[list[PlanMark], Array]] = []
    for mark, at in sorted(zip(marks, shares, strict=True), key=lambda m: not m[0].is_chosen):
        if same := [group for group, spot in spots if np.abs(spot - at).max() < 0.008]:
            same[0].append(mark)
        else:
            spots.append(([mark], at))
    found = []
    for group, at in spots:
        names = [translate(mark.name) for mark in group]
        if group[0].is_chosen:
            found.append((Label(translate(choice), at[None]), {"color": RED, "weight": 600}))
        else:
            text = " / ".join(names if len(names) <= 2 else [*names[:2], "…"])
            found.append((Label(text, at[None]), {}))
    return found


def _annotation(text: str, place: Placement, frame: Frame, font: dict[str, Any]) -> dict[str, Any]:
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
