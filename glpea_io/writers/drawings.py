"""The charts of the board report, as SVG. Shapes and dashes carry the meaning, not colour."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os.path import commonprefix
from typing import TYPE_CHECKING, Any
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from glpea_core.messages import in_context, message
from glpea_core.model.calendar import STOPPED, states
from glpea_core.model.checks import Array
from glpea_core.model.formatting import currency_name, exactly, furnace_name, money
from glpea_core.model.months import month_name
from glpea_core.model.results import Plan
from glpea_io import sentences
from glpea_io.i18n import translate
from glpea_io.writers import labels
from glpea_io.writers.contents import THIS_PLAN, ReportContents
from glpea_io.writers.sheets import text_width

if TYPE_CHECKING:
    from glpea_core.exact.curves import Curve

_LETTER = 6.0
"""Pixels."""


def shortened(text: str, most: int) -> str:
    """At most `most` letters wide. The middle goes, since names often differ only at the end."""
    if text_width(text := translate(text)) <= most:
        return text
    kept = (most - 1) // 2
    while text_width(cut := f"{text[:kept]}…{text[-kept:]}") > most:
        kept -= 1
    return cut


def short_names(names: Sequence[str], most: int) -> list[str]:
    """Each `shortened`. Where that makes some alike, without the words that all begin with."""
    names = [translate(name) for name in names]
    short = [shortened(name, most) for name in names]
    if len(set(short)) == len(short):
        return short
    same = commonprefix(names).rfind(" ") + 1  # noqa: RUF071  # These are no paths.
    return [shortened(name[same:], most) for name in names]


@dataclass(frozen=True)
class _Axis:
    """Values from `low` to `high`, drawn from the pixel `start` to the pixel `end`."""

    low: float
    high: float
    start: float
    end: float

    @classmethod
    def around(cls, values: Array, start: float, end: float) -> _Axis:
        """With a margin, and with 0 unless that would squeeze the values into less than half."""
        low, high = float(values.min()), float(values.max())
        if min(abs(low), abs(high)) <= high - low:
            low, high = min(low, 0), max(high, 0)
        margin = max(0.07 * (high - low), 1)
        return cls(low - margin, high + margin, start, end)

    def __call__(self, value: Any) -> Any:
        share = np.clip((value - self.low) / (self.high - self.low), 0, 1)
        return self.start + share * (self.end - self.start)

    def ticks(self, count: int) -> list[float]:
        """Round values, at most about `count`."""
        rough = (self.high - self.low) / count
        unit = 10 ** math.floor(math.log10(rough))
        step = next(unit * n for n in (1, 2, 5, 10) if unit * n >= rough)
        return [n * step for n in range(math.ceil(self.low / step), int(self.high // step) + 1)]


class _Drawing:
    def __init__(self, width: int, height: int, description: str) -> None:
        self.root = Element("svg", {"viewBox": f"0 0 {width} {height}", "role": "img"})
        SubElement(self.root, "title").text = translate(description)

    def add(self, tag: str, kind: str, text: str | None = None, **place: Any) -> None:
        values = {k: v if isinstance(v, str) else f"{v:.1f}" for k, v in place.items()}
        SubElement(self.root, tag, {"class": kind, **values}).text = text and translate(text)

    def line(self, kind: str, points: Any) -> None:
        self.add("polyline", kind, points=" ".join(f"{x:.1f},{y:.1f}" for x, y in points))

    def months(self, months: Sequence[str], x: _Axis, y: float) -> None:
        names = [month_name(month) for month in months]
        if len(months) > 12:
            names = [
                in_context("on an axis", "{month} {year}", month=name, year=month[2:4])
                for name, month in zip(names, months, strict=True)
            ]
        room = max(map(text_width, names)) * 0.85 * _LETTER + 2
        for i in range(0, len(names), math.ceil(len(names) * room / (x.end - x.start))):
            self.add("text", "tick middle", names[i], x=x(i + 0.5), y=y)

    def __str__(self) -> str:
        return tostring(self.root, "unicode")


def trade_off(
    contents: ReportContents, curves: Sequence[Curve], presets: Mapping[str, Plan]
) -> str:
    """CO2 against cost, both measured from the baseline. Lower left is better, as in every chart.

    A baseline of another total is scaled to the plan's.
    """
    plan, baseline = contents.plan, contents.baseline
    origin = baseline.figures[[1, 0]]
    if not sentences.have_same_total(plan, baseline):
        origin = origin * plan.tonnes.sum() / baseline.tonnes.sum()

    def from_origin(figures: Array) -> Array:
        return figures[..., [1, 0]] - origin

    lines = [from_origin(curve.figures) for curve in curves]
    everything = np.vstack(
        [*lines, *(from_origin(each.figures) for each in (plan, *presets.values()))]
    )
    x, y = _Axis.around(everything[:, 0], 58, 694), _Axis.around(everything[:, 1], 276, 20)

    def pixels(points: Array) -> Array:
        return np.stack([x(points[..., 0]), y(points[..., 1])], axis=-1)

    drawing = _Drawing(700, 314, message("What a cleaner plan costs"))
    _frame(drawing, x, y, contents)
    strokes = [*np.array([[(x.start, y(0)), (x.end, y(0))], [(x(0), y.start), (x(0), y.end)]])]
    for n, line in enumerate(map(pixels, lines)):
        drawing.line(f"curve level{len(lines) - 1 - n}", line)
        strokes.append(line)
    marks: list[tuple[str, str, Array]] = [(THIS_PLAN, "chosen", pixels(from_origin(plan.figures)))]
    marks += [(name, "preset", pixels(from_origin(each.figures))) for name, each in presets.items()]
    marks.append(_baseline_mark(x, y, contents.baseline_title))
    own = next((curve for curve in curves if plan.spread <= 1.15 * curve.spread), None)
    if own is not None and own.knee is not None:
        knee = pixels(from_origin(own.figures[own.knee]))
        marks.append((message("Cheap savings end here"), "knee", knee))
    _mark(drawing, x, y, marks, strokes)
    _key(drawing, curves)
    return str(drawing)


def _key(drawing: _Drawing, curves: Sequence[Curve]) -> None:
    """From the right, the loosest level first."""
    right = 694.0
    for n, curve in enumerate(reversed(curves)):
        level: str = in_context("load spread", "any")
        if curve.spread < math.inf:
            level = message("up to {amount:,.0f} t", amount=curve.spread)
        left = right - text_width(level) * 0.9 * _LETTER
        drawing.add("text", "axis", level, x=left, y=11)
        drawing.line(f"curve level{n}", [(left - 28, 7), (left - 4, 7)])
        right = left - 38
    if curves:
        drawing.add("text", "axis end", message("Load spread:"), x=right, y=11)


def _frame(drawing: _Drawing, x: _Axis, y: _Axis, contents: ReportContents) -> None:
    plant, name = contents.plan.plant, contents.baseline_name
    for value in y.ticks(6):
        drawing.line("grid" if value else "zero", [(x.start, y(value)), (x.end, y(value))])
        text = ("+" if value > 0 else "") + exactly(round(value, 6)).replace("-", "−")
        drawing.add("text", "tick end", text, x=x.start - 6, y=y(value) + 4)
    ticks = x.ticks(7)
    texts = [translate(money(value, signed=True)) for value in ticks]
    if len(set(texts)) < len(texts):
        texts = [exactly(round(value, 6)) for value in ticks]
    for value, text in zip(ticks, texts, strict=True):
        drawing.line("grid" if value else "zero", [(x(value), y.start), (x(value), y.end)])
        drawing.add("text", "tick middle", text, x=x(value), y=y.start + 15)
    drawing.add("text", "axis", message("CO2 against {baseline} (t)", baseline=name), x=0, y=11)
    if plant.has_costs:
        title: str = message("Cost against {baseline}", baseline=name)
    else:
        title = message("Penalty against {baseline}", baseline=name)
    title = sentences.with_unit(title, shortened(currency_name(plant.currency), 30))
    drawing.add("text", "axis middle", title, x=(x.start + x.end) / 2, y=y.start + 33)


def _baseline_mark(x: _Axis, y: _Axis, name: str) -> tuple[str, str, Array]:
    """The baseline, or an arrow at the edge where it lies beyond the chart."""
    across, down = (int(axis.high < 0) - int(axis.low > 0) for axis in (x, y))
    arrow = ("↙↓↘", "← →", "↖↑↗")[down + 1][across + 1].strip()
    return f"{name} {arrow}".strip(), "beyond" if arrow else "baseline", np.array([x(0), y(0)])


def _mark(
    drawing: _Drawing, x: _Axis, y: _Axis, marks: list[tuple[str, str, Array]], strokes: list[Array]
) -> None:
    """Marks that fall on one spot share the first one's symbol, and a label off the `strokes`."""
    spots: list[tuple[list[str], str, Array]] = []
    for name, kind, point in marks:
        if same := [names for names, _, spot in spots if math.dist(spot, point) < 3]:
            same[0].append(name)
        else:
            spots.append(([name], kind, point))
    for _, kind, (u, v) in reversed(spots):
        if kind == "knee":
            drawing.add("path", kind, d=f"M{u:.1f} {v - 6:.1f}l6 6l-6 6l-6 -6z")
        elif kind == "baseline":
            drawing.add("rect", kind, x=u - 4, y=v - 4, width=8, height=8)
        elif kind != "beyond":
            drawing.add("circle", kind, cx=u, cy=v, r=7 if kind == "chosen" else 4)
    corner, plot = np.array([x.start, y.start]), np.array([x.end - x.start, y.end - y.start])
    shares = (np.array([point for *_, point in spots]) - corner) / plot
    ink = np.vstack([*[shares] * 4, *(labels.along((line - corner) / plot) for line in strokes)])
    texts = [shortened(" · ".join(map(translate, names)), 100) for names, *_ in spots]
    wanted = [labels.Label(text, at[None]) for text, at in zip(texts, shares, strict=True)]
    places = labels.placed(wanted, ink, np.abs(plot), 12)
    for text, (_, kind, point), (_, across, up, distance) in zip(texts, spots, places, strict=True):
        side = np.array([across, -up])
        u, v = edge = point + distance * side
        if distance > labels.NEAR:
            drawing.line("leader", [point + 5 * side, edge])
        style = ("label end", "label middle", "label")[across + 1]
        if kind == "chosen":
            style += " strong"
        drawing.add("text", style, text, x=u, y=v + 4 - 7 * up)


def calendar(plan: Plan) -> str:
    """A row for each furnace, and a cell for each month: darker when fuller, blank when off."""
    plant, (months, furnaces) = plan.plant, plan.plant.shape
    drawing = _Drawing(340, 124, message("Which furnace runs when"))
    names = short_names([furnace_name(name) for name in plant.names], 14)
    x = _Axis(0, months, max(map(text_width, names)) * _LETTER + 8, 340)
    y = _Axis(0, furnaces, 0, 108)
    width, height = x(1) - x(0), y(1) - y(0)
    gap = min(1, width / 10, height / 10)
    load = np.minimum(plan.tonnes / np.where(plant.capacity > 0, plant.capacity, np.inf), 1)
    for (i, j), state in np.ndenumerate(states(plan)):
        box = {"x": x(i), "y": y(j), "width": width - gap, "height": height - gap}
        if state != STOPPED:
            drawing.add("rect", "load", opacity=f"{0.15 + 0.85 * load[i, j]:.2f}", **box)
        elif height >= 10 and width >= 18:
            off = in_context("a furnace in a month", "off")
            drawing.add("text", "tick middle", off, x=x(i + 0.5), y=y(j + 0.5) + 3)
    for j in range(0, furnaces, math.ceil(11 / height)):
        drawing.add("text", "tick end", names[j], x=x.start - 5, y=max(y(j + 0.5) + 3, 8))
    drawing.months(plant.months, x, 121)
    return str(drawing)


def by_month(title: str, months: Sequence[str], amounts: Array, limits: Array) -> str:
    """A bar for each month, and a line over it where the month has a limit."""
    drawing = _Drawing(340, 84, title)
    top = max(amounts.max(), limits[np.isfinite(limits)].max(initial=1))
    x, y = _Axis(0, len(months), 48, 340), _Axis(0, 1.05 * top, 68, 4)
    for value in y.ticks(3):
        drawing.line("grid", [(x.start, y(value)), (x.end, y(value))])
        drawing.add("text", "tick end", exactly(round(value, 6)), x=x.start - 5, y=y(value) + 4)
    for i, (amount, limit) in enumerate(zip(amounts, limits, strict=True)):
        size = {"width": x(0.7) - x(0), "height": y(0) - y(amount)}
        drawing.add("rect", "bar", x=x(i + 0.15), y=y(amount), **size)
        if limit < math.inf:
            drawing.line("limit", [(x(i), y(limit)), (x(i + 1), y(limit))])
    drawing.months(months, x, 81)
    return str(drawing)
