"""A plan by month and by furnace: its calendar, output, loads, stock and power."""

from typing import Any

import numpy as np

from glpea_core import Plan, Plant
from glpea_core.messages import in_context, message
from glpea_core.model.calendar import MAINTENANCE, STOPPED, states
from glpea_core.model.checks import Array, Mask
from glpea_core.model.formatting import currency_name, exactly, furnace_name
from glpea_core.model.months import month_label
from glpea_io.i18n import tr, translate
from glpea_io.writers.wall import ROUTINE_DAYS
from glpea_ui.shared.charts.monthly import by_month, furnace_labels, level, with_months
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
    kinds: list[tuple[str, Mask, list[str], str]] = [
        (tr("Month is over"), ~plant.is_future[:, None], ["#C4C9D1"] * 2, _DARK),
        (tr("Locked"), ~np.isnan(plant.locked), ["#7A66C9"] * 2, _LIGHT),
        (tr("In maintenance"), state == MAINTENANCE, ["#6B7280"] * 2, _LIGHT),
        (translate(in_context("furnace", "Stopped")), state == STOPPED, ["#F6D59A"] * 2, _DARK),
        (tr("Full load"), plan.tonnes > 0.99 * plant.upper - 1, ["#14527D"] * 2, _LIGHT),
        (tr("Part load"), np.ones(plant.shape, bool), ["#E3F0FA", SKY], _DARK),
    ]
    texts = np.vectorize(_amount)(plan.tonnes)
    texts = np.select([state == STOPPED, state == MAINTENANCE], [tr("off"), "–"], texts)
    hover = _hover(plan, rates)
    roomy = len(plant.months) <= 24 and len(plant.names) <= 24
    drawn = heat_map(rates, plant.month_labels, furnace_labels(plant), "", "")
    blank, left, traces = drawn["data"][0], np.ones(plant.shape, bool), []
    for name, fits, colours, ink in kinds:
        cells, left = left & fits, left & ~fits
        own = {
            "name": name,
            "z": np.where(cells, rates.clip(0, 1).round(3), np.nan).T,
            "zmin": 0,
            "zmax": 1,
            "colorscale": [[0, colours[0]], [1, colours[1]]],
            "text": np.where(cells & roomy, texts, "").T.tolist(),
            "texttemplate": "%{text}" if roomy else "",
            "textfont": {"color": ink},
            "hovertext": np.where(cells.T, hover, "").tolist(),
            "hovertemplate": f"%{{hovertext}}<extra>{name}</extra>",
            "hoverongaps": False,
            "showscale": False,
            "meta": {"pick": "cell"},
        }
        key = {"symbol": "square", "size": 12, "color": colours[1]}
        if cells.any():
            traces += [blank | own, dots(name, [None], [None], key)]
    months, rows = np.nonzero((plant.maintenance > ROUTINE_DAYS) & (state != MAINTENANCE))
    if len(rows):
        notch = {"symbol": "triangle-down", "size": 8 if roomy else 6, "color": ORANGE}
        when, top = [plant.month_labels[i] for i in months], rows - 0.4 if roomy else rows
        traces.insert(0, dots(tr("Long maintenance"), when, top, notch, hoverinfo="skip"))
    below = {"y": 0, "yanchor": "top", "traceorder": "reversed", "itemclick": False}
    layout = drawn["layout"] | {"showlegend": True, "margin": {"l": 10, "r": 14, "t": 6, "b": 10}}
    layout["legend"] = layout["legend"] | below | {"itemdoubleclick": False}
    layout["yaxis"] |= {"autorange": False, "range": [len(plant.names) - 0.5, -0.5]}
    layout["dragmode"] = False if roomy else "zoom"
    layout["xaxis"] |= {"range": [-0.5, len(plant.months) - 0.5]}
    return with_months(
        plant, {"data": traces, "layout": layout}, room=14 if len(plant.months) <= 14 else 26
    )


def _amount(tonnes: float) -> str:
    """With a fraction where the rules leave one, as on the printed sheet."""
    return f"{tonnes:,.1f}".removesuffix(".0")


def cell_label(plant: Plant, month: int, furnace: int, tonnes: float) -> str:
    """Like "#3, Apr 2027: 590 t"."""
    return message(
        "{furnace}, {month}: {amount} t",
        furnace=furnace_name(plant.names[furnace]),
        month=month_label(plant.months[month]),
        amount=_amount(tonnes),
    )


def _hover(plan: Plan, rates: Array) -> Any:
    """(M, I) what each cell of the calendar says of itself."""
    plant, months, future = plan.plant, plan.plant.month_labels, plan.plant.is_future

    def cell(i: int, j: int) -> str:
        lines = [cell_label(plant, i, j, plan.tonnes[i, j])]
        if future[i] and plan.tonnes[i, j]:
            lines.append(message("{share:.0%} of capacity", share=rates[i, j]))
        if days := plant.maintenance[i, j]:
            lines.append(message("Days of maintenance: {days:g}", days=days))
        return "<br>".join(map(as_typed, lines))

    return np.array([[cell(i, j) for i in range(len(months))] for j in range(len(plant.names))])


def output_and_demand(plan: Plan) -> Figure:
    plant, months = plan.plant, plan.plant.month_labels
    traces = [bars(tr("All furnaces"), months, plan.tonnes.sum(axis=1), BLUE)]
    if len(plant.names) <= MOST_BARS:
        traces = [
            bars(as_typed(name), months, plan.tonnes[:, j], series_colour(j))
            for j, name in enumerate(furnace_labels(plant))
        ]
    traces += level(tr("Demand"), months, plant.demand)
    return by_month(plant, traces, tr("Output (t)"), barmode="stack")


def loads(plan: Plan) -> Figure:
    plant, names = plan.plant, [as_typed(furnace_name(name)) for name in plan.plant.names]
    is_few = len(names) <= MOST_BARS
    colours = [series_colour(j) for j in range(len(names))] if is_few else BLUE
    traces = [
        bars(tr("Available capacity"), names, plant.available.sum(axis=0), faint(GREY, 0.25)),
        bars(tr("Output"), names, plan.tonnes.sum(axis=0), colours, showlegend=False),
        *level(tr("Even load"), names, plant.target),
    ]
    step = 1 + len(names) // 21
    ticks = {"tickvals": names[::step], "ticktext": [*map(as_typed, furnace_labels(plant)[::step])]}
    x = categories(map(furnace_name, plant.names), **ticks)
    return figure(
        traces, x, axis(tr("Output in all months (t)")), barmode="overlay", showlegend=True
    )


def _against_limit(
    plant: Plant, ours: tuple[str, Array], yardstick: tuple[str, Array], most: Array
) -> list[Trace]:
    """Each of the two plans' series comes with its name."""
    months = plant.month_labels
    traces = [
        bars(ours[0], months, ours[1], BLUE),
        line(as_typed(yardstick[0]), months, yardstick[1], INK, "dot"),
    ]
    if np.isfinite(most).any():
        traces += level(tr("Limit"), months, most, RED)
    return traces


def stock(plan: Plan, baseline: Plan, baseline_label: str) -> Figure:
    plant, theirs = plan.plant, (baseline_label, baseline.stock)
    traces = _against_limit(plant, (tr("Stock"), plan.stock), theirs, plant.most_stock)
    if (plan.owed >= 0.5).any():
        traces.append(bars(tr("Owed"), plant.month_labels, -plan.owed, ORANGE))
    return by_month(plant, traces, tr("Stock at the month's end (t)"), barmode="relative")


def power(plan: Plan, baseline: Plan, baseline_label: str) -> Figure:
    plant, theirs = plan.plant, (baseline_label, baseline.power)
    traces = _against_limit(plant, (tr("Power"), plan.power), theirs, plant.most_power)
    if plant.power_price.any():
        texts = [
            message(
                "{power:,.0f} MWh at {price} {currency} each",
                power=used,
                price=exactly(float(f"{price:.6g}")),
                currency=currency_name(plant.currency),
            )
            for used, price in zip(plan.power, plant.power_price, strict=True)
        ]
        traces[0] |= {
            "hovertext": [*map(as_typed, texts)],
            "hovertemplate": "%{x}: %{hovertext}<extra></extra>",
        }
    return by_month(plant, traces, tr("Power (MWh)"), barmode="overlay")
