"""The Forecast page's tabs."""

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core import InputError
from glpea_core.model.checks import LARGEST
from glpea_io.writers.forecast import forecast_csv, forecast_workbook
from glpea_ui.forecast import charts
from glpea_ui.forecast.outlook import Outlook
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.style import heat_map, heat_map_height
from glpea_ui.shared.text import escape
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


def overview(outlook: Outlook) -> None:
    factors = outlook.factors
    months = list(factors.index.strftime("%b %Y"))
    figure = heat_map(factors.to_numpy(), months, list(factors), charts.UNIT, ".2f")
    show(
        "forecast-map",
        "Forecast factors of all furnaces",
        figure,
        heat_map_height(factors.shape[1]),
    )
    st.caption(bullets([outlook.result.used, *outlook.result.notes]))


def backtest(outlook: Outlook) -> None:
    result = outlook.result
    st.markdown(escape(result.verdict))
    if result.scores.empty:
        return
    st.caption(
        f"Each method went back to {result.backtest['origin'].nunique()} earlier months, and "
        "forecast the next twelve from what was known then."
    )
    left, right = st.columns(2, gap="large")
    with left:
        show("scores", "Error of each method", charts.scores(result), 250)
        columns = {name: st.column_config.NumberColumn(format="%.3f") for name in result.scores}
        table(result.scores.rename_axis("Method"), columns)
    with right:
        name = st.session_state["forecast.furnace"]
        st.markdown(f"**The last year of furnace {escape(name)}, forecast a year before**")
        show("last-year", "Forecasts of the last year", charts.last_year(result, name), 380)
    if result.losses is not None:
        st.markdown("**The LSTM in training, with the last year held out**")
        show("losses", "Loss by epoch", charts.losses(result.losses), 240)
    if result.grid is not None:
        mse = st.column_config.NumberColumn("Validation MSE", format="%.4f")
        table(result.grid, {"units": "Units", "dropout": "Dropout", "MSE": mse})


def overrides(outlook: Outlook) -> None:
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
                problems.append(
                    f"The factor of furnace {names[j]} in {months[i]:%b %Y} must be above 0, not "
                    f"{value:g}."
                )
        work.update(overrides={name: by_month for name, by_month in own.items() if by_month})
        if problems:
            raise InputError(problems)
        return []

    st.caption("Type over a value that you know better. Empty a cell to get its forecast back.")
    show_outcome("overrides")
    frame, columns = grid(outlook.factors, months.strftime("%b %Y"), names, "%.3f")
    editor(
        "overrides",
        frame,
        lambda new: attempt("overrides", "That is no factor.", lambda: save(new)),
        columns,
    )
    with st.container(horizontal=True):
        download(
            "Forecast (.xlsx)", "forecast.xlsx", lambda: forecast_workbook(result, outlook.factors)
        )
        download("CSV", "forecast.csv", lambda: forecast_csv(result, outlook.factors))
        if work["overrides"]:
            st.button(
                "Clear my values",
                on_click=callback(lambda: work.replace("clearing your factors", overrides={})),
            )
