"""A forecast as a file to take away."""

import pandas as pd

from glpea_core.errors import InputError
from glpea_core.forecasting.planning import checked_factors
from glpea_core.forecasting.result import Forecast
from glpea_io.writers.sheets import add_table, csv_bytes, new_workbook, workbook_bytes

UNIT = "t CO2 per t"
COLUMNS = ["factor", "forecast", "lower", "upper"]


def forecast_workbook(result: Forecast, factors: pd.DataFrame | None = None) -> bytes:
    """Factors, bounds, backtest scores and notes as .xlsx. `factors` are a manager's overrides."""
    cells = _cells(result, factors)
    workbook = new_workbook()
    for title, column, heading in (
        ("Factors", "factor", "Forecast emission factors"),
        ("Lower", "lower", "Lower end of the 80% interval"),
        ("Upper", "upper", "Upper end of the 80% interval"),
    ):
        values = cells[column].to_numpy().reshape(result.factors.shape).tolist()
        add_table(
            workbook,
            title,
            ["Month", *result.factors],
            ([month.date(), *row] for month, row in zip(result.factors.index, values, strict=True)),
            heading=f"{heading}, {UNIT}",
            formats=["yyyy-mm", *["0.000"] * len(values[0])],
        )
    add_table(
        workbook,
        "Backtest",
        ["Method", *result.scores],
        result.scores.itertuples(),
        heading=f"Errors 1 to 12 months ahead, {UNIT} (MSE: squared)",
        formats=[None, "0.0000", "0.000", "0.000"],
    )
    overrides = [
        f"The factor of furnace {cell.furnace} in {cell.month} was set by hand to "
        f"{cell.factor:.3f}. The interval is around the forecast, {cell.forecast:.3f}."
        for cell in cells[cells["factor"] != cells["forecast"]].itertuples()
    ]
    notes = [result.used, result.verdict, *result.notes, *overrides]
    add_table(workbook, "Notes", ["Note"], ([note] for note in notes))
    return workbook_bytes(workbook)


def forecast_csv(result: Forecast, factors: pd.DataFrame | None = None) -> bytes:
    """month, furnace, factor (after any override), forecast (before it), lower and upper."""
    cells = _cells(result, factors)
    return csv_bytes(list(cells), cells.itertuples(index=False))


def _cells(result: Forecast, overrides: pd.DataFrame | None) -> pd.DataFrame:
    factors = result.factors
    if overrides is not None:
        overrides = checked_factors(overrides)
        if not (overrides.index.isin(factors.index).all() and set(overrides) <= set(factors)):
            raise InputError("The overrides name a month or a furnace that the forecast lacks.")
        factors = overrides.reindex_like(factors).fillna(factors)
    tables = [factors, result.factors, result.lower, result.upper]
    cells = pd.concat(map(pd.DataFrame.stack, tables), axis=1, keys=COLUMNS)
    cells = cells.reset_index(names=["month", "furnace"])
    return cells.assign(month=cells["month"].dt.strftime("%Y-%m"))
