"""Forecasts of held-out years: `python -m benchmarks.forecasting HISTORY...`.

The first history also gets the check from forecast to plan, and the timings.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from statsmodels.tsa.holtwinters import ExponentialSmoothing

from benchmarks.measuring import header, row, timed
from glpea_core import Plan, Plant, business_as_usual, forecast, preset, read_history
from glpea_core.forecasting import METHODS, plant_errors, saving_range

YEARS = 4
LEAST_MONTHS = 36


def table(history: pd.DataFrame, column: str) -> pd.DataFrame:
    return history.pivot(index="month", columns="furnace", values=column)


def held_out(history: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The history less its last year, less its last two, and so on."""
    months = np.sort(history["month"].unique())
    for cut in range(len(months) - 12, LEAST_MONTHS - 1, -12)[:YEARS]:
        yield history[history["month"] < months[cut]]


def scores(history: pd.DataFrame, method: str) -> tuple[float, float, float]:
    """RMSE and coverage over every held-out factor, outliers included; RMSE of the last year."""
    errors, inside = [], []
    for past in held_out(history):
        result = forecast(past, 12, method)
        actual = table(history, "factor").reindex_like(result.factors)
        known = actual.notna().to_numpy()
        errors.append((actual - result.factors).to_numpy()[known] ** 2)
        inside += ((result.lower <= actual) & (actual <= result.upper)).to_numpy()[known].tolist()
    return np.concatenate(errors).mean() ** 0.5, float(np.mean(inside)), errors[0].mean() ** 0.5


def accuracy(histories: dict[str, pd.DataFrame]) -> None:
    found = {m: np.array([scores(each, m) for each in histories.values()]) for m in METHODS}
    header(["RMSE (coverage)", *histories, "Against seasonal naive", "Last year only"])
    for method, results in found.items():
        ratio, _, last = (results / found["seasonal-naive"]).mean(axis=0)
        row(
            f"`{method}`",
            *(f"{rmse:.3f} ({inside:.0%})" for rmse, inside, _ in results),
            f"{ratio:.2f}",
            f"{last:.2f}",
        )


def end_to_end(history: pd.DataFrame) -> None:
    """Plan the last year's real output on a forecast, and score it with the real factors."""
    result = forecast(next(held_out(history)))
    made, real = (table(history, c).reindex_like(result.factors) for c in ("production", "factor"))
    plant = Plant(
        capacity=made.max(),
        days=made.index.days_in_month,
        maintenance=np.zeros(made.shape),
        demand=made.sum(axis=1),
        penalty=np.full(12, 150),
        factors=result.factors,
        names=made.columns,
        start=f"{made.index[0]:%Y-%m}",
    )
    truth, usual = plant.replace(factors=real), business_as_usual(plant)
    base = Plan(truth, usual.tonnes).co2
    print(
        f"RMSE {np.sqrt(((real - result.factors) ** 2).mean(axis=None)):.3f}; usual: {base:,.0f} t"
    )
    header(["Plan", "Saving expected", "80% range", "Chance", "Real saving", "With hindsight"])
    for name in ("on-time", "balanced", "lowest-co2"):
        plan = preset(plant, name)
        low, high, chance = saving_range(plan, usual, plant_errors(result, plant))
        saved, best = base - Plan(truth, plan.tonnes).co2, base - preset(truth, name).co2
        row(
            name,
            f"{usual.co2 - plan.co2:,.0f} t",
            f"{low:,.0f} to {high:,.0f} t",
            f"{chance:.0%}",
            f"{saved:,.0f} t",
            f"{best:,.0f} t",
        )


def speed(history: pd.DataFrame) -> None:
    def holt_winters() -> None:
        for _, series in table(history, "factor").interpolate().bfill().items():
            model = ExponentialSmoothing(series.to_numpy(), "add", True, "add", seasonal_periods=12)
            model.fit().forecast(12)

    peer = timed(holt_winters)[1]
    header(["Method", "Time, with its backtest", "Against one Holt-Winters fit of each furnace"])
    for method in ("quick", "lstm", "auto"):
        seconds = timed(forecast, history, 12, method)[1]
        row(f"`{method}`", f"{seconds:.1f} s", f"{seconds / peer:.1f}×")


if __name__ == "__main__":
    given = {Path(path).stem: read_history(path) for path in sys.argv[1:] or ["data/history.csv"]}
    accuracy(given)
    end_to_end(first := next(iter(given.values())))
    speed(first)
