"""A forecast, and the evidence for it."""

import pandas as pd

from glpea_core import Forecast
from glpea_core.forecasting import ChangePoint
from glpea_core.messages import in_context, message
from glpea_io.forecast_sentences import ROW_NAMES, UNIT
from glpea_io.i18n import tr, translate
from glpea_ui.shared.charts.style import (
    BLUE,
    GREY,
    ORANGE,
    RED,
    Figure,
    axis,
    band,
    bars,
    categories,
    dots,
    faint,
    figure,
    line,
    series_colour,
)


def _dates(index: pd.Index) -> list[str]:
    return [f"{month:%Y-%m-%d}" for month in index]


def _months() -> dict[str, object]:
    return axis("", translate(in_context("a month on an axis, for Plotly", "%b %Y")), type="date")


def outlook(
    history: pd.DataFrame, result: Forecast, used: pd.DataFrame, name: str, colour: str
) -> Figure:
    """One furnace's past and forecast. `used` is the forecast with the user's overrides."""
    past = history[history["furnace"] == name].set_index("month")["factor"].asfreq("MS")
    future, own = _dates(result.factors.index), used[name][used[name] != result.factors[name]]
    traces = [
        line(message("History"), _dates(past.index), past.to_numpy(), colour),
        band(
            message("80% interval"),
            future,
            result.lower[name],
            result.upper[name],
            faint(GREY, 0.4),
        ),
        line(
            in_context("line in a chart", "Forecast"),
            future,
            result.factors[name].to_numpy(),
            colour,
            "dot",
            mode="lines+markers",
        ),
        dots(
            message("Your value"),
            _dates(own.index),
            own.to_numpy(),
            {"color": RED, "size": 11, "symbol": "diamond"},
        ),
    ]
    steps = [_step(step) for step in result.steps if step.furnace == name]
    return figure(
        traces, _months(), axis(UNIT, ".2f"), uirevision=name, hovermode="x", shapes=steps
    )


def _step(step: ChangePoint) -> dict[str, object]:
    """A rule between the last month at the old level and the first at the new."""
    x = f"{step.month - pd.Timedelta(days=15):%Y-%m-%d}"
    size = f"{step.after / step.before - 1:+.0%}".replace("-", "−")
    words = tr("Declared step {size}", size=size) if step.declared else tr("Step {size}", size=size)
    return {
        **{"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1},
        "line": {"color": GREY, "dash": "dash", "width": 1.5},
        "label": {
            "text": f"{words} ",
            "textangle": 0,
            "textposition": "end" if step.after > step.before else "start",
            "xanchor": "right",
            "yanchor": "top" if step.after > step.before else "bottom",
        },
    }


def scores(result: Forecast) -> Figure:
    rmse = result.scores["RMSE"]
    colours = [BLUE if method == result.label else faint(GREY, 0.6) for method in rmse.index]
    names = [ROW_NAMES[method] for method in rmse.index]
    trace = bars(
        message("Typical error"),
        rmse.to_numpy(),
        names,
        colours,
        orientation="h",
        texttemplate="%{x:.3f}",
        textposition="outside",
        cliponaxis=False,
    )
    return figure(
        [trace],
        axis(message("Typical error (t CO2 per t)"), ".2f", range=[0, 1.15 * rmse.max()]),
        categories(names[::-1]),
    )


def last_year(result: Forecast, name: str) -> Figure:
    """What each method would have said a year ago, and what came."""
    rows = result.backtest[result.backtest["furnace"] == name]
    rows = rows[rows["origin"] == rows["origin"].max()]
    actual = rows.drop_duplicates("month")
    traces = [
        dots(
            message("Actual"),
            _dates(actual["month"]),
            actual["actual"].to_numpy(),
            {"color": GREY, "size": 10},
        )
    ]
    for index, (method, own) in enumerate(rows.groupby("method", sort=False)):
        used = method == result.label
        colour = BLUE if used else series_colour(index + 1)
        trace = line(
            ROW_NAMES[str(method)],
            _dates(own["month"]),
            own["predicted"].to_numpy(),
            colour,
            "solid" if used else "dot",
        )
        traces.append(trace)
    return figure(traces, _months(), axis(UNIT, ".2f"), uirevision=name)


def losses(curve: pd.DataFrame) -> Figure:
    traces = [
        line(name, curve.index.to_numpy(), curve[column].to_numpy(), colour)
        for column, name, colour in (
            ("training", in_context("loss", "Training"), BLUE),
            ("validation", message("Validation"), ORANGE),
        )
    ]
    return figure(traces, axis(message("Epoch")), axis(message("Loss (MSE)"), ".3~g"))
