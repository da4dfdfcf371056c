"""Many runs side by side."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from glpea_core import ALGORITHMS
from glpea_core.messages import in_context, message
from glpea_core.study.statistics import best_mean_worst
from glpea_core.study.trials import Trial
from glpea_io.i18n import tr
from glpea_io.study.sentences import label
from glpea_ui.shared.charts.style import (
    ALGORITHM_COLOURS,
    BLUE,
    Figure,
    axis,
    band,
    bars,
    categories,
    dots,
    faint,
    figure,
    line,
)
from glpea_ui.shared.settings import SYMBOLS

STYLES = {"share": ".1%", "timed_share": ".1%", "co2_gap": ",.0f", "seconds": ",.2f"}
SUMMARIES: dict[str, str] = {
    "Best": in_context("run", "Best"),
    "Mean": message("Mean"),
    "Worst": in_context("run", "Worst"),
}
_COUNTED_BY = {
    "Best": message("By best run"),
    "Mean": message("On average"),
    "Worst": message("By worst run"),
}


class Shown(NamedTuple):
    """A measure as a page shows it."""

    name: str
    has_stops: bool

    @property
    def label(self) -> str:
        return label(self.name, self.has_stops)

    @property
    def style(self) -> str:
        return STYLES.get(self.name, ".3f")

    @property
    def axis(self) -> dict[str, object]:
        ticks = {"tickformat": ".1~%"} if self.style.endswith("%") else {}
        return axis(label(self.name.removeprefix("union_"), self.has_stops), self.style) | ticks


def ranking(values: pd.DataFrame, measure: Shown) -> Figure:
    """A bar for each algorithm's mean, the best on top."""
    means = best_mean_worst(values, measure.name)["Mean"]
    names, colours = means.index.map(ALGORITHMS).tolist(), means.index.map(ALGORITHM_COLOURS)
    trace = bars(SUMMARIES["Mean"], means.to_numpy(), names, colours.tolist(), orientation="h") | {
        "texttemplate": f"%{{x:{measure.style}}}",
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    x = measure.axis | {"range": [0, 1.25 * means.max() or 1], "showticklabels": False}
    y = categories(names, autorange="reversed", ticksuffix=" ")
    return figure([trace], x | {"showgrid": False}, y, showlegend=False, bargap=0.4)


def curves(trials: Sequence[Trial], measure: Shown, along: str) -> Figure:
    """The mean over seeds by generation or by seconds, in a band from the worst to the best."""
    points = pd.DataFrame(
        [{"algorithm": t.algorithm, **point} for t in trials for point in t.curve]
    )
    traces = []
    for algorithm, rows in points.groupby("algorithm", sort=False):
        steps, colour = rows.groupby("generation"), ALGORITHM_COLOURS[algorithm]
        x = (steps["seconds"].mean() if along == "seconds" else steps.size().index).tolist()
        low, mean, high = steps[measure.name].agg(["min", "mean", "max"]).to_numpy().T
        traces.append(band("", x, low, high, faint(colour, 0.15), showlegend=False))
        traces.append(line(ALGORITHMS[algorithm], x, mean, colour))
    across = axis(label("seconds"), ".2~f") if along == "seconds" else axis(message("Generation"))
    return figure(traces, across, measure.axis, showlegend=True)


def distributions(values: pd.DataFrame, measure: Shown, kind: str) -> Figure:
    """A box or a violin for each algorithm."""
    points = (
        {"boxpoints": "all"}
        if kind == "box"
        else {"meanline": {"visible": True}, "spanmode": "hard"}
    )
    traces = [
        {"type": kind, "name": ALGORITHMS[name], "y": values[name].to_numpy(), **points}
        | {"marker": {"color": ALGORITHM_COLOURS[name], "size": 4}, "pointpos": 0, "jitter": 0.5}
        for name in values
    ]
    x = categories(ALGORITHMS[name] for name in values)
    return figure(traces, x, measure.axis, showlegend=False)


def plants_won(counts: pd.DataFrame, plants: int) -> Figure:
    """A group of bars for each way to count. With only one way, a named bar for each algorithm."""
    kinds = [_COUNTED_BY[kind] for kind in counts]
    names, grouped = counts.index.map(ALGORITHMS).tolist(), len(kinds) > 1
    traces = [
        bars(name, kinds if grouped else [name], row.to_numpy(), ALGORITHM_COLOURS[algorithm])
        | {"texttemplate": "%{y}", "textposition": "outside", "cliponaxis": False}
        for name, (algorithm, row) in zip(names, counts.iterrows(), strict=True)
    ]
    return figure(
        traces,
        categories(kinds if grouped else names),
        axis(message("Plants won, of {count}", count=plants), range=[0, 1.08 * plants]),
        showlegend=grouped,
        barmode="group" if grouped else "overlay",
    )


def by_size(means: pd.DataFrame, measure: Shown) -> Figure:
    sizes = sorted(means.index, key=lambda size: [int(n) for n in size[1:].split("i")])
    names = [size[1:].replace("i", "×") for size in sizes]
    traces = [
        line(
            ALGORITHMS[name],
            names,
            means.loc[sizes, name].to_numpy(),
            ALGORITHM_COLOURS[name],
            mode="lines+markers",
        )
        for name in means
    ]
    x = categories(names) | {"title": {"text": message("Plant (furnaces × months)")}}
    return figure(traces, x, measure.axis, hovermode="x", showlegend=True)


def sweep(values: pd.DataFrame, parameter: str, measure: Shown) -> Figure:
    """`values` has a row for each seed, and a column for each value of the parameter."""
    x, runs = values.columns.tolist(), values.melt()
    traces = [
        band(message("Worst to best seed"), x, values.min(), values.max(), faint(BLUE, 0.15)),
        dots(
            message("One run"),
            runs[parameter].to_numpy(),
            runs["value"].to_numpy(),
            {"color": faint(BLUE, 0.5)},
        ),
        line(SUMMARIES["Mean"], x, values.mean().to_numpy(), BLUE),
    ]
    return figure(traces, axis(SYMBOLS[parameter], "~g", tickvals=x), measure.axis)


def levels(means: pd.DataFrame) -> Figure:
    """The paper's Figure 3: a short line for each parameter."""
    hover = tr("{ratio} dB over {count} combinations", ratio="%{y:.2f}", count="%{customdata}")
    traces = [
        line(
            SYMBOLS[name],
            [[SYMBOLS[name]] * len(rows), [f"{level:g}" + " " * n for level in rows["level"]]],
            rows["sn"].to_numpy(),
            BLUE,
            mode="lines+markers",
            customdata=rows["combinations"].to_numpy(),
            hovertemplate=f"{hover}<extra></extra>",
        )
        # Spaces keep equal levels of two parameters apart, and so each parameter's in order.
        for n, (name, rows) in enumerate(means.groupby("parameter", sort=False))
    ]
    x = axis("", None, type="multicategory", tickangle=0, showgrid=False)
    drawn = figure(traces, x, axis(message("Mean S/N (dB)"), ".1f"), showlegend=False)
    narrow = {"tickangle": -90, "dtick": 1, "tickfont": {"size": 10}}  # Or half the levels go.
    return drawn | {"narrow": {"xaxis": drawn["layout"]["xaxis"] | narrow}}
