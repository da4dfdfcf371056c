"""A plan by month and by furnace: its calendar, output, loads, stock and power."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from glpea_core import Plan, Plant
from glpea_core.model.calendar import MAINTENANCE, STOPPED, states
from glpea_core.model.checks import Array, Mask
from glpea_io.writers.drawings import short_names
from glpea_io.writers.wall import ROUTINE_DAYS
from glpea_ui.shared.charts.style import (
    BLUE,
    GREY,
    INK,
    ORANGE,
    RED,
    SKY,
    Figure,
    Trace,
    as_typed,
    axis,
    bars,
    categories,
    dots,
    faint,
    figure,
    heat_map,
    line,
    series_colour,
)

MOST_BARS = 10
"""More furnaces than this cannot be told apart in a stack. The calendar shows them instead."""
_DARK, _LIGHT = "#1B2733", "#FFFFFF"


def calendar(plan: Plan) -> Figure:
    """Which furnace runs when, and how hard. Each kind of cell is a trace, for the legend."""
    plant, state = plan.plant, states(plan)
    rates = plan.tonnes / np.where(plant.available > 0, plant.available, np.inf)
    # Each cell is of the first kind that fits it: where, the colours, and those of the text.
    kinds: dict[str, tuple[Mask, list[str], str]] = {
        "Month is over": (~plant.is_future[:, None], ["#C4C9D1"] * 2, _DARK),
        "Locked": (~np.isnan(plant.locked), ["#7A66C9"] * 2, _LIGHT),
        "In maintenance": (state == MAINTENANCE, ["#6B7280"] * 2, _LIGHT),
        "Stopped": (state == STOPPED, ["#F6D59A"] * 2, _DARK),
        "Flat out": (plan.tonnes > 0.99 * plant.upper - 1, ["#14527D"] * 2, _LIGHT),
        "Part load": (np.ones(plant.shape, bool), ["#E3F0FA", SKY], _DARK),
    }
    texts = np.vectorize(_amount)(plan.tonnes)
    texts = np.select([state == STOPPED, state == MAINTENANCE], ["off", "–"], texts)
    hover = _hover(plan, rates)
    roomy = len(plant.months) <= 18 and len(plant.names) <= 24
    drawn = heat_map(rates, plant.month_labels, _names(plant), "", "")
    blank, left, traces = drawn["data"][0], np.ones(plant.shape, bool), []
    for name, (fits, colours, ink) in kinds.items():
        cells, left = left & fits, left & ~fits
        own = {
            "name": name,
            "z": np.where(cells, rates.clip(0, 1).round(3), np.nan).T,
            "zmin": 0,
            "zmax": 1,
            "colorscale": [[0, colours[0]], [1, colours[1]]],
            "text": np.where(cells & roomy, texts, "").T.tolist(),
            "texttemplate": "%{text}" * roomy,
            "textfont": {"color": ink},
            "hovertext": np.where(cells.T, hover, "").tolist(),
            "hovertemplate": f"%{{hovertext}}<extra>{name}</extra>",
            "hoverongaps": False,
            "showscale": False,
            "meta": {"pick": "cell"},
        }
        key = {"symbol": "square", "size": 12, "color": colours[1]}
        traces += [blank | own, dots(name, [None], [None], key)] * bool(cells.any())
    months, rows = np.nonzero((plant.maintenance > ROUTINE_DAYS) & (state != MAINTENANCE))
    if len(rows):
        notch = {"symbol": "triangle-down", "size": 8 if roomy else 6, "color": ORANGE}
        when = np.array(plant.month_labels)[months].tolist()
        traces.insert(
            0, dots("Long maintenance", when, rows - 0.4 * roomy, notch, hoverinfo="skip")
        )
    below = {"y": 0, "yanchor": "top", "traceorder": "reversed", "itemclick": False}
    layout = drawn["layout"] | {"showlegend": True, "margin": {"l": 10, "r": 14, "t": 6, "b": 10}}
    layout["legend"] = layout["legend"] | below | {"itemdoubleclick": False}
    layout["yaxis"] |= {"autorange": False, "range": [len(plant.names) - 0.5, -0.5]}
    layout["xaxis"] |= {"range": [-0.5, len(plant.months) - 0.5]}
    return _with_months(plant, {"data": traces, "layout": layout}, room=26)


def _with_months(plant: Plant, drawn: Figure, room: int) -> Figure:
    """Months stay upright. The chart has `room` for so many names like "Jan"."""

    def ticks(room: int) -> dict[str, Any]:
        count = len(plant.months)
        letters, step = (1, 1) if room < count <= 2 * room else (3, -(-count // room))
        shown, texts, last_year = plant.month_labels[::step], [], ""
        for month, year in map(str.split, shown):
            texts.append(f"{month[:letters]}<br>{year if year != last_year else ' '}")
            last_year = year
        if drawn["layout"]["xaxis"].get("side") == "top":
            texts = ["<br>".join(text.split("<br>")[::-1]) for text in texts]
        return drawn["layout"]["xaxis"] | {"tickvals": shown, "ticktext": texts, "tickangle": 0}

    layout = drawn["layout"] | {"xaxis": ticks(room)}
    return drawn | {"layout": layout, "narrow": {"xaxis": ticks(8)}}


def _names(plant: Plant) -> list[str]:
    """A long name would squeeze a chart."""
    return short_names(plant.names, 20)


def _level(name: str, x: Sequence[Any], y: Array, colour: str = INK) -> list[Trace]:
    """A rule across each bar. A bar of no height grows with the chart, as a marker would not."""
    shown, edge = np.isfinite(y), {"line": {"color": colour, "width": 2}}
    rules = bars(name, np.array(x)[shown].tolist(), [0] * shown.sum(), colour, base=y[shown])
    rules |= {"marker": edge, "width": 0.85, "hovertemplate": "%{x}: %{base:,.0f}"}
    group = {"legendgroup": name}
    return [rules | group | {"showlegend": False}, line(name, [None], [None], colour, **group)]


def _amount(tonnes: float) -> str:
    """With a fraction where the rules leave one, as on the printed sheet."""
    return f"{tonnes:,.1f}".removesuffix(".0")


def _hover(plan: Plan, rates: Array) -> Any:
    """(M, I) what each cell of the calendar says of itself."""
    plant, months, ahead = plan.plant, plan.plant.month_labels, plan.plant.is_future

    def cell(i: int, j: int) -> str:
        text = f"{as_typed(plant.names[j])}, {months[i]}: {_amount(plan.tonnes[i, j])} t"
        if ahead[i] and plan.tonnes[i, j]:
            text += f", {rates[i, j]:.0%} of capacity"
        if days := plant.maintenance[i, j]:
            text += f"<br>Days of maintenance: {days:g}"
        return text

    return np.array([[cell(i, j) for i in range(len(months))] for j in range(len(plant.names))])


def _by_month(plant: Plant, traces: list[Trace], title: str, **layout: Any) -> Figure:
    """Months that are over get a grey ground."""
    over = {
        "type": "rect",
        "x0": -0.5,
        "x1": len(plant.actual) - 0.5,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "layer": "below",
        "line": {"width": 0},
        "fillcolor": faint(GREY, 0.2),
        "label": {"text": "Over", "textposition": "top center", "font": {"color": GREY}},
    }
    usual = {"shapes": [over] * bool(len(plant.actual)), "bargap": 0.35, "showlegend": True}
    drawn = figure(traces, categories(plant.month_labels), axis(title), **usual | layout)
    return _with_months(plant, drawn, room=14)


def output_and_demand(plan: Plan) -> Figure:
    plant, months = plan.plant, plan.plant.month_labels
    traces = [bars("All furnaces", months, plan.tonnes.sum(axis=1), BLUE)]
    if len(plant.names) <= MOST_BARS:
        traces = [
            bars(as_typed(name), months, plan.tonnes[:, j], series_colour(j))
            for j, name in enumerate(_names(plant))
        ]
    traces += _level("Demand", months, plant.demand)
    return _by_month(plant, traces, "Output (t)", barmode="stack")


def loads(plan: Plan) -> Figure:
    plant, names = plan.plant, [as_typed(name) for name in plan.plant.names]
    is_few = len(names) <= MOST_BARS
    colours = [series_colour(j) for j in range(len(names))] if is_few else BLUE
    traces = [
        bars("Available capacity", names, plant.available.sum(axis=0), faint(GREY, 0.25)),
        bars("Load", names, plan.tonnes.sum(axis=0), colours, showlegend=False),
        *_level("Fair load", names, plant.target),
    ]
    step = 1 + len(names) // 21
    ticks = {"tickvals": names[::step], "ticktext": [*map(as_typed, _names(plant)[::step])]}
    x = categories(plant.names, **ticks)
    return figure(traces, x, axis("Load in all months (t)"), barmode="overlay", showlegend=True)


def _against_limit(plant: Plant, name: str, ours: Array, usual: Array, most: Array) -> list[Trace]:
    months = plant.month_labels
    traces = [bars(name, months, ours, BLUE), line("Business as usual", months, usual, INK, "dot")]
    return traces + _level("Limit", months, most, RED) * bool(np.isfinite(most).any())


def stock(plan: Plan, usual: Plan) -> Figure:
    plant = plan.plant
    traces = _against_limit(plant, "Stock", plan.stock, usual.stock, plant.most_stock)
    if (plan.owed >= 0.5).any():
        traces.append(bars("Owed", plant.month_labels, -plan.owed, ORANGE))
    return _by_month(plant, traces, "Stock at the month's end (t)", barmode="relative")


def power(plan: Plan, usual: Plan) -> Figure:
    plant = plan.plant
    traces = _against_limit(plant, "Power", plan.power, usual.power, plant.most_power)
    if plant.power_price.any():
        traces[0] |= {
            "hovertext": [as_typed(f"{x:,.6g} {plant.currency}") for x in plant.power_price],
            "hovertemplate": "%{x}: %{y:,.0f} MWh at %{hovertext} each<extra></extra>",
        }
    return _by_month(plant, traces, "Power (MWh)", barmode="overlay")
