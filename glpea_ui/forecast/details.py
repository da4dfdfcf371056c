"""The Forecast page's tabs."""

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core import Forecast, InputError
from glpea_core.forecasting import METHODS
from glpea_core.forecasting.panel import label_of
from glpea_core.forecasting.planning import not_a_factor
from glpea_core.messages import message, plural
from glpea_core.model.checks import LARGEST
from glpea_core.model.formatting import furnace_name, paragraph
from glpea_io.forecast_sentences import UNIT
from glpea_io.i18n import tr
from glpea_io.writers.forecast import forecast_csv, forecast_workbook, titled_grid, titled_scores
from glpea_ui.forecast import charts
from glpea_ui.forecast.outlook import FactorOutlook
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.style import heat_map, heat_map_height
from glpea_ui.shared.text import bold, escape, markdown
from glpea_ui.shared.widgets import (
    attempt,
    bullets,
    callback,
    download,
    editor,
    grid,
    show_outcome,
    table,
)


def overview(outlook: FactorOutlook) -> None:
    factors = outlook.factors
    months = [*map(label_of, factors.index)]
    figure = heat_map(factors.to_numpy(), months, list(factors), UNIT, ".2f")
    label = message("Forecast factors of all furnaces")
    show("forecast-map", label, figure, heat_map_height(factors.shape[1]))
    if outlook.result.notes:
        st.caption(bullets(outlook.result.notes))


def backtest(outlook: FactorOutlook, name: str) -> None:
    result = outlook.result
    if result.scores.empty:
        st.markdown(escape(paragraph(result.verdict, result.used)))
        return
    st.markdown(markdown(_how_far_off(result)))
    left, right = st.columns(2, gap="large")
    with left:
        st.markdown(bold(message("How far off each method was")))
        show("scores", message("How far off each method was"), charts.scores(result), 330)
    with right:
        title = message(
            "The last year of furnace {furnace}, forecast a year before", furnace=furnace_name(name)
        )
        st.markdown(bold(title))
        show("last-year", title, charts.last_year(result, name), 330)
    with st.expander(tr("Statistical details"), key="forecast.statistics"):
        _statistics(result)


def _how_far_off(result: Forecast) -> str:
    errors, naive = result.scores["RMSE"], METHODS["seasonal-naive"]
    method = plural(
        "Each method went back to an earlier month, and forecast the next twelve from what was "
        "known then.",
        "Each method went back to {count} earlier months, and forecast the next twelve from what "
        "was known then.",
        result.backtest["origin"].nunique(),
    )
    own = message(
        "The one in use was typically off by **{error:.2f} t CO2 per t**.",
        error=errors[result.label],
    )
    plain = message("Repeating the year before was off by {error:.2f}.", error=errors[naive])
    return paragraph(method, own, plain if result.label != naive else None)


def _statistics(result: Forecast) -> None:
    st.markdown(bullets([result.verdict, result.used]))
    scores, number = titled_scores(result), st.column_config.NumberColumn
    table(scores.reset_index(), {title: number(format="%.3f") for title in scores})
    if result.losses is not None:
        st.markdown(bold(message("The LSTM in training, with the last year held out")))
        show("losses", message("Loss by epoch"), charts.losses(result.losses), 240)
    if result.grid is not None:
        networks = titled_grid(result.grid)
        table(networks, {networks.columns[-1]: number(format="%.4f")})


def overrides(outlook: FactorOutlook) -> None:
    work, result = outlook.work, outlook.result
    months, names = result.factors.index, list(result.factors)

    def save(new: pd.DataFrame) -> list[str]:
        values, problems = new.to_numpy(), []
        own = {name: dict(work["overrides"].get(name, {})) for name in names}
        for (i, j), value in np.ndenumerate(values):
            if np.isnan(value) or value == result.factors.iat[i, j]:
                own[names[j]].pop(f"{months[i]:%Y-%m}", None)
            elif 0 < value <= LARGEST:
                own[names[j]][f"{months[i]:%Y-%m}"] = float(value)
            else:
                problems.append(not_a_factor(names[j], months[i], value))
        work.update(overrides={name: by_month for name, by_month in own.items() if by_month})
        if problems:
            raise InputError(problems)
        return []

    st.caption(tr("Type over a value that you know better. Empty a cell to get its forecast back."))
    show_outcome("overrides")
    frame, columns = grid(outlook.factors, [*map(label_of, months)], names, "%.3f")
    editor(
        "overrides",
        frame,
        lambda new: attempt("overrides", message("That is no factor."), lambda: save(new)),
        columns,
    )
    with st.container(horizontal=True):
        download(
            message("Forecast (.xlsx)"),
            "forecast.xlsx",
            lambda: forecast_workbook(result, outlook.factors),
        )
        download(
            message("Forecast (.csv)"),
            "forecast.csv",
            lambda: forecast_csv(result, outlook.factors),
        )
        if work["overrides"]:
            st.button(
                tr("Clear my values"),
                key="forecast.clear",
                on_click=callback(
                    lambda: work.replace(message("the clearing of your factors"), overrides={})
                ),
            )
