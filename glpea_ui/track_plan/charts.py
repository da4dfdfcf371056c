"""A plan against the approved one. Blue is what is or will be made, and a rule is the approved."""

from collections.abc import Mapping, Sequence

import numpy as np

from glpea_core import Plan, Plant
from glpea_core.exact.replan import changes
from glpea_core.messages import message
from glpea_core.model.alignment import aligned, reindexed
from glpea_core.model.checks import Array
from glpea_core.model.formatting import currency_name, furnace_name, money
from glpea_core.tracking.variance import actual_factors
from glpea_core.tracking.what_if import Outcome, Quote
from glpea_io.i18n import tr
from glpea_io.tracking_sentences import signed
from glpea_io.what_if_sentences import ranked
from glpea_ui.shared.charts.monthly import by_month, furnace_labels, level, with_months
from glpea_ui.shared.charts.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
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
)
from glpea_ui.shared.text import tonnes

_MORE, _LESS, _SAME, _DARK = "#7DBCE8", "#F2BE63", "#F1F3F5", "#1B2733"


def _against_plan(approved: Plan, plant: Plant, ours: Array, theirs: Array, title: str) -> Figure:
    """`theirs` is by the approved plan's months."""
    months, over = plant.month_labels, len(plant.actual)
    traces = [
        bars(tr("Actual"), months[:over], ours[:over], BLUE),
        bars(tr("Outlook"), months[over:], ours[over:], faint(BLUE, 0.4)),
    ]
    planned = reindexed(theirs, approved.plant.months, plant.months)
    traces = [trace for trace in traces if trace["x"]] + level(tr("Plan"), months, planned)
    return by_month(plant, traces, title, barmode="overlay", shapes=[])


def output(approved: Plan, outlook: Plan) -> Figure:
    ours, theirs = (plan.tonnes.sum(axis=1) for plan in (outlook, approved))
    return _against_plan(approved, outlook.plant, ours, theirs, tr("Output (t)"))


def stock(approved: Plan, outlook: Plan) -> Figure:
    ours, theirs = (plan.stock - plan.owed for plan in (outlook, approved))
    title = tr("Stock, less what is owed (t)") if min(*ours, *theirs) < 0 else tr("Stock (t)")
    return _against_plan(approved, outlook.plant, ours, theirs, title)


def co2(approved: Plan, outlook: Plan, measured: Array) -> Figure:
    plant = outlook.plant
    factors = np.vstack([actual_factors(plant, measured), plant.factors[len(plant.actual) :]])
    ours, theirs = outlook.tonnes * factors, approved.tonnes * approved.plant.factors
    return _against_plan(approved, plant, ours.sum(axis=1), theirs.sum(axis=1), tr("CO2 (t)"))


def split(parts: Sequence[int]) -> Figure:
    """The causes of a miss in CO2, each beginning where the last has ended, and their sum."""
    names = [tr("Output"), tr("Furnaces and months"), tr("Emission factors"), tr("In all")]
    sizes, starts = [*parts, sum(parts)], [0, *np.cumsum(parts)[:-1].tolist(), 0]
    colours = [*(RED if part > 0 else GREEN for part in parts), GREY]
    texts = {"text": [*map(signed, sizes)], "textposition": "outside", "cliponaxis": False}
    trace = bars("", names, sizes, colours, base=starts, hoverinfo="skip", **texts)
    ends = [0, *np.cumsum(parts).tolist()]
    room = 0.2 * (max(ends) - min(ends)) or 1
    y = axis(tr("CO2 against plan (t)"), range=[min(ends) - room, max(ends) + room])
    return figure([trace], categories(names), y, showlegend=False, bargap=0.45)


def cells(approved: Plan, plan: Plan) -> Figure:
    """Tonnes by furnace and month, coloured by how they differ. A changed stop has a frame."""
    plant = plan.plant
    before = aligned(approved.tonnes, approved.plant, plant)
    more = np.nan_to_num(plan.tonnes - before).round()
    # A few tonnes must show beside a whole furnace's, so the colour goes by the root of the share.
    depth = np.sign(more) * np.sqrt(np.minimum(abs(more) / np.maximum(plant.capacity, 1), 1))
    roomy = len(plant.months) <= 18 and len(plant.names) <= 24
    texts = np.vectorize(_amount)(plan.tonnes).T.tolist() if roomy else None
    hover = [
        [_cell(plant, i, j, plan.tonnes[i, j], before[i, j]) for i in range(len(plant.months))]
        for j in range(len(plant.names))
    ]
    scale = [[0, ORANGE], [0.4, "#F9E3B8"], [0.5, _SAME], [0.6, "#CBE3F6"], [1, "#4FA6E2"]]
    drawn = heat_map(depth, plant.month_labels, furnace_labels(plant), "", "")
    drawn["data"][0] |= {
        "zmin": -1,
        "zmax": 1,
        "colorscale": scale,
        "showscale": False,
        "text": texts,
        "texttemplate": "%{text}" if roomy else "",
        "textfont": {"color": _DARK},
        "hovertext": hover,
        "hovertemplate": "%{hovertext}<extra></extra>",
    }
    changed = changes(approved, plan)
    square = {"symbol": "square", "size": 12}
    keys = [
        ((more > 0).any(), tr("More than planned"), square | {"color": _MORE}),
        ((more < 0).any(), tr("Less than planned"), square | {"color": _LESS}),
        (changed.any(), tr("Stop changed"), square | {"symbol": "square-open", "color": INK}),
    ]
    drawn["data"] += [dots(name, [None], [None], key) for is_used, name, key in keys if is_used]
    frame = {"type": "rect", "line": {"color": INK, "width": 2 if roomy else 1}}
    shapes: list[Trace] = [
        frame | {"x0": i - 0.47, "x1": i + 0.47, "y0": j - 0.45, "y1": j + 0.45}
        for i, j in np.argwhere(changed).tolist()
    ]
    if plant.is_future.any() and (over := len(plant.actual)):
        today = {"x0": over - 0.5, "x1": over - 0.5, "yref": "paper", "y0": 0, "y1": 1}
        shapes.append({"type": "line", "line": {"color": BLUE, "width": 2}} | today)
    layout = drawn["layout"]
    layout |= {"shapes": shapes, "showlegend": True, "margin": {"l": 10, "r": 14, "t": 6, "b": 10}}
    layout["legend"] |= {"y": 0, "yanchor": "top", "itemclick": False, "itemdoubleclick": False}
    layout["yaxis"] |= {"autorange": False, "range": [len(plant.names) - 0.5, -0.5]}
    layout["xaxis"] |= {"range": [-0.5, len(plant.months) - 0.5]}
    return with_months(plant, drawn, room=14 if len(plant.months) <= 14 else 26)


def _amount(made: float) -> str:
    return f"{made:,.0f}" if made else tr("off")


def _cell(plant: Plant, i: int, j: int, made: float, planned: float) -> str:
    place = {"furnace": furnace_name(plant.names[j]), "month": plant.month_labels[i]}
    if np.isnan(planned):
        text = message(
            "{furnace}, {month}: {amount}, not yet approved", amount=tonnes(made), **place
        )
    else:
        figures = {"amount": tonnes(made), "planned": tonnes(planned)}
        text = message(
            "{furnace}, {month}: {amount}, against {planned} planned", **figures, **place
        )
    return as_typed(text)


def _ways(
    plant: Plant, forced: bool, months: Sequence[str], kept: object, free: object
) -> list[Trace]:
    """A bar for the plan with its stops kept, and one for the plan that is made anew."""
    replanned = bars(tr("Re-planned"), months, free, BLUE)
    if not plant.has_stops:
        return [replanned]
    name = tr("Fewest changes") if forced else tr("Same stops")
    return [bars(name, months, kept, faint(GREY, 0.6)), replanned]


def shock(now: Plan, outcome: Outcome) -> Figure:
    plant, months = now.plant, now.plant.month_labels
    kept, free, before = (plan.tonnes.sum(axis=1) for plan in (*outcome[:2], now))
    traces = _ways(plant, bool(outcome.forced_changes), months, kept, free)
    traces.append(line(tr("As things are"), months, before, INK, "dot", mode="lines+markers"))
    return by_month(plant, traces, tr("Output (t)"), barmode="group", bargap=0.25)


def _labels(plant: Plant, months: Mapping[str, object]) -> list[str]:
    return [plant.month_labels[plant.months.index(month)] for month in months]


def _in_money(plant: Plant, traces: list[Trace], title: str) -> Figure:
    if plant.currency:
        title = tr("{figure} ({unit})", figure=title, unit=currency_name(plant.currency))
    drawn = by_month(plant, traces, as_typed(title), barmode="group", bargap=0.25)
    for layout in (drawn["layout"], drawn["narrow"]):  # It stands still while the months come.
        layout["xaxis"] |= {"range": [-0.5, len(plant.months) - 0.5]}
    return drawn


def overhaul(now: Plan, outcomes: Mapping[str, Outcome]) -> Figure:
    """A month in which less is made has no bar, since it would look cheap."""
    plant = now.plant
    shown = {month: outcomes[month] for month in outcomes if month in ranked(outcomes)}
    plans = [[each.kept for each in shown.values()], [each.replanned for each in shown.values()]]
    forced = any(each.forced_changes for each in shown.values())
    extra = ([plan.cost - now.cost for plan in way] for way in plans)
    traces = _ways(plant, forced, _labels(plant, shown), *extra)
    for trace, way in zip(reversed(traces), reversed(plans), strict=False):
        figures = (
            (money(p.cost - now.cost, plant.currency, signed=True), p.co2 - now.co2) for p in way
        )
        trace |= _hover(
            [message("{cost} and {co2} of CO2", cost=x, co2=signed(y)) for x, y in figures]
        )
    drawn = _in_money(plant, traces, message("Cost against the plan as it is"))
    drawn["layout"]["yaxis"] |= {"tickformat": "~s"}
    return drawn


def extra_order(plant: Plant, quotes: Mapping[str, Quote]) -> Figure:
    made = {month: each for month, each in quotes.items() if not each.unmade}
    kept, free = (
        [getattr(each, cost) for each in made.values()] for cost in ("kept_cost", "replanned_cost")
    )
    traces = _ways(plant, False, _labels(plant, made), kept, free)
    hover = _hover(
        [
            message(
                "{cost} and {co2:,.1f} t of CO2 for each tonne",
                cost=money(round(each.cost), plant.currency),
                co2=each.co2,
            )
            for each in made.values()
        ]
    )
    cheapest = {"symbol": "line-ew-open", "size": 22, "color": INK, "line": {"width": 2}}
    prices = [each.cost for each in made.values()]
    traces.append(dots(tr("Lowest price"), _labels(plant, made), prices, cheapest) | hover)
    if dearer := {
        m: q.on_time_cost for m, q in made.items() if q.late and q.on_time_cost is not None
    }:
        mark = {"symbol": "diamond", "size": 10, "color": GREEN}
        traces.append(
            dots(tr("If it is on time"), _labels(plant, dearer), [*dearer.values()], mark)
        )
    if late := {month: each.cost for month, each in made.items() if each.on_time_cost is None}:
        mark = {"symbol": "x", "size": 10, "color": RED}
        traces.append(dots(tr("Not on time"), _labels(plant, late), [*late.values()], mark))
    return _in_money(plant, traces, message("Cost of each tonne"))


def _hover(texts: Sequence[str]) -> Trace:
    return {"hovertext": [*map(as_typed, texts)], "hovertemplate": "%{x}: %{hovertext}"}
