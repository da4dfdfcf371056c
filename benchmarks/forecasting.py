"""Forecasts of held-out years: `python -m benchmarks.forecasting HISTORY... [--only PART...]`.

All parts but `accuracy` and `short` use the first history.
"""

import argparse
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from statsmodels.tsa.holtwinters import ExponentialSmoothing

from benchmarks.measuring import header, row, timed
from glpea_core import Forecast, Plan, Plant, business_as_usual, forecast, preset, read_history
from glpea_core.forecasting import METHODS, backtest_plan, past_years, plant_errors, saving_range

YEARS = 4
LEAST_MONTHS = 36
PLANS = ("on-time", "balanced", "lowest-co2")
STEP = 2.0
"""In t CO2 per t: about a sixth of a silicon furnace's factor."""


def table(history: pd.DataFrame, column: str) -> pd.DataFrame:
    return history.pivot(index="month", columns="furnace", values=column)


def held_out(history: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The history less its last year, less its last two, and so on."""
    months = np.sort(history["month"].unique())
    for cut in range(len(months) - 12, LEAST_MONTHS - 1, -12)[:YEARS]:
        yield history[history["month"] < months[cut]]


def covered(result: Forecast, actual: pd.DataFrame) -> list[bool]:
    """For each of the `actual` factors in the forecast's months, whether the interval holds it."""
    actual = actual.reindex_like(result.factors)
    inside = (result.lower <= actual) & (actual <= result.upper)
    return inside.to_numpy()[actual.notna().to_numpy()].tolist()


def scores(history: pd.DataFrame, method: str) -> tuple[float, float, float]:
    """RMSE and coverage over every held-out factor, outliers included; RMSE of the last year."""
    errors, inside = [], []
    for past in held_out(history):
        result = forecast(past, 12, method)
        actual = table(history, "factor").reindex_like(result.factors)
        errors.append((actual - result.factors).to_numpy()[actual.notna().to_numpy()] ** 2)
        inside += covered(result, actual)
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


def after_a_step(
    history: pd.DataFrame, size: float, ages: range, method: str = "quick"
) -> tuple[float, float, float]:
    """Add `size` to each furnace in turn, from so many months before each held-out year.

    Gives the share of it by which the year's forecast moves too little or too much, on average and
    at worst, and the coverage of that furnace's interval.
    """
    missed, inside = [], []
    for past in held_out(history):
        plain = forecast(past, 12, method).factors
        for name, age in product(plain, ages):
            start = plain.index[0] - pd.DateOffset(months=age)
            after = (history["furnace"] == name) & (history["month"] >= start)
            moved = history.assign(factor=history["factor"] + size * after)
            result = forecast(moved.loc[past.index], 12, method)
            missed.append(abs(1 - (result.factors - plain)[name].mean() / size))
            inside += covered(result, table(moved, "factor")[[name]])
    return float(np.mean(missed)), max(missed), float(np.mean(inside))


def steps(history: pd.DataFrame) -> None:
    header(["Months since the step", "Step", "Missed", "At worst", "Coverage"])
    for ages, size in product((range(3, 4), range(5, 9), range(12, 13)), (STEP, -STEP)):
        span = " to ".join(map(str, sorted({ages[0], ages[-1]})))
        row(span, f"{size:+g}", *(f"{x:.0%}" for x in after_a_step(history, size, ages)))


def short_coverage(history: pd.DataFrame, months: int, *, young: bool) -> float:
    """With only `months` before each held-out year: of all furnaces, or of each in turn."""
    inside, actual = [], table(history, "factor")
    for past in held_out(history):
        recent = past["month"] > past["month"].max() - pd.DateOffset(months=months)
        for names in [[name] for name in actual] if young else [list(actual)]:
            result = forecast(past[recent | ~past["furnace"].isin(names)], 12, "quick")
            inside += covered(result, actual[names])
    return float(np.mean(inside))


def short(histories: dict[str, pd.DataFrame]) -> None:
    header(["Coverage", *histories])
    for young, lengths in ((False, (6, 12, 18, 24, 30)), (True, (3, 6, 12, 24))):
        for months in lengths:
            found = (short_coverage(each, months, young=young) for each in histories.values())
            label = "One furnace" if young else "All furnaces"
            row(f"{label} with {months} months", *(f"{share:.0%}" for share in found))


def last_years_plant(history: pd.DataFrame, result: Forecast) -> Plant:
    """It must make the last year's real output, in the months of the forecast."""
    made = table(history, "production").iloc[-12:].set_axis(result.factors.index)
    return Plant(
        capacity=made.max(),
        days=made.index.days_in_month,
        maintenance=np.zeros(made.shape),
        demand=made.sum(axis=1),
        penalty=np.full(12, 150),
        factors=result.factors,
        names=made.columns,
        start=f"{made.index[0]:%Y-%m}",
    )


def end_to_end(history: pd.DataFrame) -> None:
    """Plan the last year's real output on a forecast, and score it with the real factors."""
    result = forecast(next(held_out(history)))
    real = table(history, "factor").reindex_like(result.factors)
    plant = last_years_plant(history, result)
    truth, usual = plant.replace(factors=real), business_as_usual(plant)
    base = Plan(truth, usual.tonnes).co2
    header(["RMSE of the year", "CO2 of business as usual"])
    row(f"{np.sqrt(((real - result.factors) ** 2).mean(axis=None)):.3f}", f"{base:,.0f} t")
    print()
    header(["Plan", "Saving expected", "80% range", "Chance", "Real saving", "With hindsight"])
    for name in PLANS:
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


def plan_backtest(history: pd.DataFrame) -> None:
    """What the dashboard shows beside a plan for the year after the history."""
    result = forecast(history, method="quick")
    plant = last_years_plant(history, result)
    usual, years = business_as_usual(plant), past_years(result, plant)
    header(["Plan", "Promised now", *(f"From {year.start}: promised, saved" for year in years)])
    for name in PLANS:
        past = backtest_plan(plan := preset(plant, name), usual, years)
        cells = (f"{year.promised:,.0f} t, {year.realised:,.0f} t" for year in past)
        row(name, f"{usual.co2 - plan.co2:,.0f} t", *cells)


def elasticity(history: pd.DataFrame) -> None:
    """The slope of log CO2 on log output. The model takes it to be 1."""
    output, co2 = (np.log(table(history, column)) for column in ("production", "co2"))
    slopes = [co2[name].cov(output[name]) / output[name].var() for name in output]
    changes = [each.diff().stack() for each in (output, co2)]
    header(["Mean over the furnaces", "Least", "Most", "Of month-to-month changes"])
    pooled = changes[1].cov(changes[0]) / changes[0].var()
    row(*(f"{slope:.2f}" for slope in (np.mean(slopes), min(slopes), max(slopes), pooled)))


def speed(history: pd.DataFrame) -> None:
    def holt_winters() -> None:
        for _, series in table(history, "factor").interpolate().bfill().items():
            model = ExponentialSmoothing(series.to_numpy(), "add", True, "add", seasonal_periods=12)
            model.fit().forecast(12)

    forecast(history, 12, "lstm")  # Load torch first.
    peer = timed(holt_winters)[1]
    header(["Method", "Time, with its backtest", "Against one Holt-Winters fit of each furnace"])
    for method in ("quick", "lstm", "auto"):
        seconds = timed(forecast, history, 12, method)[1]
        row(f"`{method}`", f"{seconds:.1f} s", f"{seconds / peer:.1f}×")


if __name__ == "__main__":
    of_all = {"accuracy": accuracy, "short": short}
    of_first = {"steps": steps, "plans": end_to_end, "backtest": plan_backtest}
    of_first |= {"elasticity": elasticity, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("histories", nargs="*", default=["data/history.csv"])
    parser.add_argument("--only", nargs="+", choices=[*of_all, *of_first])
    arguments = parser.parse_args()
    given = {Path(path).stem: read_history(path) for path in arguments.histories}
    for part in arguments.only or [*of_all, *of_first]:
        of_all[part](given) if part in of_all else of_first[part](next(iter(given.values())))
        print()
