"""A forecast as a file to take away."""

import pandas as pd

from glpea_core.errors import InputError
from glpea_core.forecasting.planning import checked_factors
from glpea_core.forecasting.result import Forecast
from glpea_core.messages import message
from glpea_core.model.formatting import furnace_name
from glpea_core.model.months import month_label
from glpea_io.forecast_sentences import ROW_NAMES
from glpea_io.i18n import tr, translate
from glpea_io.writers.sheets import add_table, csv_bytes, new_workbook, workbook_bytes

COLUMNS = ["factor", "forecast", "lower", "upper"]


def forecast_workbook(result: Forecast, factors: pd.DataFrame | None = None) -> bytes:
    """Factors, bounds, backtest scores and notes as .xlsx. `factors` are a manager's overrides."""
    cells, scores = _cells(result, factors), titled_scores(result)
    workbook = new_workbook()
    for title, column, heading in (
        (tr("Factors"), "factor", tr("Forecast emission factors, t CO2 per t")),
        (tr("Lower"), "lower", tr("Lower end of the 80% interval, t CO2 per t")),
        (tr("Upper"), "upper", tr("Upper end of the 80% interval, t CO2 per t")),
    ):
        values = cells[column].to_numpy().reshape(result.factors.shape).tolist()
        add_table(
            workbook,
            title,
            [tr("Month"), *result.factors],
            ([month.date(), *row] for month, row in zip(result.factors.index, values, strict=True)),
            heading=heading,
            formats=["yyyy-mm", *["0.000"] * len(values[0])],
        )
    add_table(
        workbook,
        tr("Backtest"),
        [scores.index.name, *scores],
        scores.itertuples(),
        heading=tr("Errors 1 to 12 months ahead, t CO2 per t (MSE: squared)"),
        formats=[None, "0.0000", "0.000", "0.000"],
    )
    overrides = [
        message(
            "The factor of furnace {furnace} in {month} was set by hand to {factor:.3f}. The "
            "interval is around the forecast, {forecast:.3f}.",
            furnace=furnace_name(cell.furnace),
            month=month_label(cell.month),
            factor=cell.factor,
            forecast=cell.forecast,
        )
        for cell in cells[cells["factor"] != cells["forecast"]].itertuples()
    ]
    notes = [result.used, result.verdict, *result.notes, *overrides]
    add_table(workbook, tr("Notes"), [tr("Note")], ([translate(note)] for note in notes))
    return workbook_bytes(workbook)


def forecast_csv(result: Forecast, factors: pd.DataFrame | None = None) -> bytes:
    """month, furnace, factor (after any override), forecast (before it), lower and upper."""
    cells = _cells(result, factors)
    return csv_bytes(list(cells), cells.itertuples(index=False))


def titled_scores(result: Forecast) -> pd.DataFrame:
    """`scores` in the current language."""
    methods = pd.Index(
        [translate(ROW_NAMES[row]) for row in result.scores.index], name=tr("Method")
    )
    return result.scores.set_axis(methods).set_axis([tr("MSE"), tr("RMSE"), tr("MAE")], axis=1)


def titled_grid(grid: pd.DataFrame) -> pd.DataFrame:
    return grid.set_axis([tr("Hidden units"), tr("Dropout"), tr("Validation MSE")], axis=1)


def _cells(result: Forecast, overrides: pd.DataFrame | None) -> pd.DataFrame:
    factors = result.factors
    if overrides is not None:
        overrides = checked_factors(overrides)
        if not (overrides.index.isin(factors.index).all() and set(overrides) <= set(factors)):
            raise InputError(
                message("The overrides name a month or a furnace that the forecast lacks.")
            )
        factors = overrides.reindex_like(factors).fillna(factors)
    tables = [factors, result.factors, result.lower, result.upper]
    cells = pd.concat(map(pd.DataFrame.stack, tables), axis=1, keys=COLUMNS)
    cells = cells.reset_index(names=["month", "furnace"])
    return cells.assign(month=cells["month"].dt.strftime("%Y-%m"))
