"""What is said of a forecast, in the same words on the page, the command line and in files."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from glpea_core.forecasting import PastSaving, SavingRange
from glpea_core.forecasting.backtest import SHORTEST
from glpea_core.forecasting.findings import Architecture, Findings, Trained
from glpea_core.forecasting.gaps import YEAR
from glpea_core.forecasting.panel import LONGEST, furnace_listing, label_of, month_listing
from glpea_core.forecasting.result import METHODS, NETWORK_MONTHS, ChangePoint, Stage
from glpea_core.messages import message
from glpea_core.model.formatting import furnace_name, listed, paragraph
from glpea_core.model.months import month_label

METHOD_NAMES = {
    "auto": message("Blend with LSTM"),
    "quick": message("Quick blend"),
    "lstm": message("LSTM"),
    "seasonal-naive": message("Seasonal naive"),
    "seasonal-mean": message("Seasonal mean"),
    "exponential-smoothing": message("Exponential smoothing"),
}
ROW_NAMES = {METHODS[method]: name for method, name in METHOD_NAMES.items()}
"""The same, by a method's name in the tables of a `Forecast`."""
UNIT = message("t CO2 per t")
NO_TORCH: str = message(
    "The LSTM needs PyTorch, which is not installed. PyTorch has no version for Intel Macs or "
    "macOS 13 and older; elsewhere, run `pip install torch`. The other methods work without it."
)
_MEANINGS = {
    "seasonal-naive": message(
        "Seasonal naive: each month repeats the last figure for that month of the year."
    ),
    "seasonal-mean": message(
        "Seasonal mean: each month is the mean of the figures for that month of the year."
    ),
    "exponential-smoothing": message(
        "Exponential smoothing: a smoothed level and trend, times the yearly pattern."
    ),
    "lstm": message(
        "LSTM: a neural network learns what is left after the yearly pattern and the level."
    ),
}


def broken_torch(cause: BaseException | None) -> str:
    first_line = f"{type(cause).__name__}: {cause}".splitlines()[0]
    return message(
        "The LSTM needs PyTorch, which is installed but does not load ({cause}). Run "
        "`pip install --force-reinstall torch`; on Windows, move the planner to a folder with a "
        "short path first. The other methods work without it.",
        cause=first_line[:200],
    )


def doing(stage: Stage) -> str:
    if stage.name == "baselines":
        return message("Backtesting the simple methods")
    if stage.name == "training":
        return message("Training on {count} months", count=stage.last)
    return message(
        "Validating the LSTM on months {first} to {last}", first=stage.first, last=stage.last
    )


def used(found: Findings, asked: str, torch_problem: str | None) -> str:
    """The method that gave the forecast, and why if another was asked for."""
    fallback = None
    if torch_problem:
        fallback = message("Fallback. {reason}", reason=torch_problem)
    elif found.method != asked:
        fallback = message(
            "Fallback: the LSTM needs {count} months of a furnace's factors.", count=NETWORK_MONTHS
        )
    shares = [
        message("{method} {share:.0%}", share=share, method=METHOD_NAMES[name])
        for name, share in sorted(found.weights.items(), key=lambda pair: -pair[1])
        if share >= 0.005
    ]
    how = _MEANINGS.get(found.method) or message(
        "{method}: {shares}, on average over the furnaces.",
        method=METHOD_NAMES[found.method],
        shares=listed(shares),
    )
    return paragraph(fallback, how, *(_network(found.trained) if found.trained else ()))


def _network(trained: Trained) -> Iterator[str]:
    units, dropout, shared = trained.architecture
    details = {"units": units, "dropout": dropout, "seeds": trained.seeds, "epoch": trained.epochs}
    if shared:
        yield message(
            "The LSTM is one network for all furnaces ({units} units, dropout {dropout}), "
            "averaged over {seeds} seeds at epoch {epoch}.",
            **details,
        )
    else:
        yield message(
            "The LSTM is one network for each furnace ({units} units, dropout {dropout}), "
            "averaged over {seeds} seeds at epoch {epoch}.",
            **details,
        )
    if Architecture(shared=False) in trained.validation:
        one, each = (trained.validation[Architecture(shared=s)] ** 0.5 for s in (True, False))
        yield message(
            "Validation RMSE was {one:.3g} with one network, {each:.3g} with one each.",
            one=one,
            each=each,
        )


def verdict(found: Findings) -> str:
    """Who won, against seasonal naive (or the runner-up, if that won) and the method in use."""
    scores, label = found.scores, METHODS[found.method]
    if scores.empty:
        return message(
            "The history is too short for a backtest, so no method can be called the best."
        )
    rmse = scores["RMSE"]
    best, naive = rmse.index[0], METHODS["seasonal-naive"]
    if np.allclose(rmse, rmse[best], rtol=1e-3, atol=1e-12):
        return message(
            "All methods did equally well in the backtest (RMSE {rmse:.3f} t CO2 per t).",
            rmse=rmse[best],
        )
    rival = rmse.index[1] if best == naive else naive
    won = message(
        "{method} won the backtest with a typical error (RMSE) of {rmse:.3f} t CO2 per t, "
        "{lead:.1%} less than {rival}.",
        method=ROW_NAMES[best],
        rmse=rmse[best],
        lead=1 - rmse[best] / rmse[rival] if rmse[rival] > 1e-12 else 0,
        rival=ROW_NAMES[rival],
    )
    if label in (best, rival):
        return won
    own = message(
        "{method}, used here, scored {rmse:.3f}.", method=ROW_NAMES[label], rmse=rmse[label]
    )
    return paragraph(won, own)


def step(change: ChangePoint) -> str:
    facts = {
        "furnace": furnace_name(change.furnace),
        "before": f"{change.before:#.3g}",
        "after": f"{change.after:#.3g}",
        "month": label_of(change.month),
    }
    if change.declared:
        found = message(
            "The factor of furnace {furnace} went from {before} to {after} in {month}, a step "
            "that you declared.",
            **facts,
        )
    elif change.after > change.before:
        found = message(
            "The factor of furnace {furnace} rose from {before} to {after} in {month}, and stayed.",
            **facts,
        )
    else:
        found = message(
            "The factor of furnace {furnace} fell from {before} to {after} in {month}, and stayed.",
            **facts,
        )
    return paragraph(found, message("The forecast follows the new level."))


def notes(found: Findings) -> Iterator[str]:
    yield from map(step, found.change_points)
    if found.panel.shortened:
        yield message("Only the last {count} years of the history are used.", count=LONGEST // YEAR)
    for j in range(len(found.panel.names)):
        yield from _furnace_notes(found, j)
    if found.scores.empty:
        yield message(
            "A backtest needs {count} months of factors. As a fallback, the interval comes from "
            "the spread of the history, and is only a rough guide.",
            count=SHORTEST,
        )


def _furnace_notes(found: Findings, j: int) -> Iterator[str]:
    panel = found.panel
    furnace, factors = furnace_name(panel.names[j]), panel.values[:, j]
    known = ~np.isnan(factors) | panel.nearly_idle[:, j]
    if not known.any():
        yield message(
            "Furnace {furnace} has no factor at all. As a fallback it gets the others' mean.",
            furnace=furnace,
        )
    elif known.sum() < 2 * YEAR:
        yield message(
            "Furnace {furnace} has a short record ({count} of the {needed} months that show a "
            "season), so its forecast is less sure.",
            furnace=furnace,
            count=int(known.sum()),
            needed=2 * YEAR,
        )
    if known.sum() > 1 and len(set(factors[known])) == 1:
        yield message(
            "The factor of furnace {furnace} never changes. Check that it was measured.",
            furnace=furnace,
        )
    if months := month_listing(panel.months[~known & (known.cumsum() > 0)]):
        yield message(
            "Furnace {furnace} was idle or has no factor in {months}.",
            furnace=furnace,
            months=months,
        )
    if months := month_listing(panel.months[panel.nearly_idle[:, j]]):
        yield message(
            "Furnace {furnace} was nearly idle in {months}. Such months are left out of the fit "
            "and the scores.",
            furnace=furnace,
            months=months,
        )
    if months := month_listing(panel.months[found.outliers[:, j]]):
        yield message(
            "Furnace {furnace} has an outlier in {months}. Outliers are left out of the fit and "
            "the scores.",
            furnace=furnace,
            months=months,
        )


def mismatches(factors: pd.DataFrame, months: Sequence[str], names: Sequence[str]) -> Iterator[str]:
    """What a forecast and a plant of these months and furnaces do not share."""
    planned = pd.DatetimeIndex(months)
    if lacking := furnace_listing(name for name in names if name not in factors):
        yield message(
            "The forecast has no furnace {furnaces}. Those factors are kept.", furnaces=lacking
        )
    if lacking := month_listing(planned.difference(factors.index)):
        yield message(
            "The forecast does not cover {months}. Those factors are kept.", months=lacking
        )
    if spare := furnace_listing(name for name in factors if name not in names):
        yield message(
            "The plant has no furnace {furnaces}. That forecast is not used.", furnaces=spare
        )
    if spare := month_listing(factors.index.difference(planned)):
        yield message("The plant does not plan {months}. That forecast is not used.", months=spare)


def likely_saving(saving: SavingRange) -> str:
    if saving.chance > 0.99:
        chance: str = message("over 99%")
    else:
        chance = message("under 1%") if saving.chance < 0.01 else f"{saving.chance:.0%}"
    return message(
        "The factors are a forecast. Four times in five, the real saving should be from "
        "**{low} to {high}**. The chance that it is a saving at all is {chance}.",
        low=_whole_tonnes(saving.low),
        high=_whole_tonnes(saving.high),
        chance=chance,
    )


def past_savings(past: Sequence[PastSaving]) -> str:
    """What such plans really saved: last, and on average. Empty if they promised no saving."""
    if not past or round(past[-1].promised) <= 0:
        return ""
    start, promised, realised = past[-1]
    figures = {"month": month_label(start), **_promised_and_realised(promised, realised)}
    if round(realised) < 0:
        latest = message(
            "In a backtest of the year from {month}, such a plan promised to save {promised} and "
            "**really emitted {realised} more**.",
            **figures,
        )
    else:
        latest = message(
            "In a backtest of the year from {month}, such a plan promised {promised} and "
            "**really saved {realised}**.",
            **figures,
        )
    if len(past) == 1:
        return latest
    promised, realised = np.mean([(year.promised, year.realised) for year in past], axis=0)
    figures = _promised_and_realised(promised, realised)
    if round(realised) < 0:
        average = message(
            "On average over {count} past years, it promised {promised} and emitted {realised} "
            "more.",
            count=len(past),
            **figures,
        )
    else:
        average = message(
            "On average over {count} past years, it promised {promised} and saved {realised}.",
            count=len(past),
            **figures,
        )
    return paragraph(latest, average)


def _promised_and_realised(promised: float, realised: float) -> dict[str, str]:
    return {"promised": _whole_tonnes(promised), "realised": _whole_tonnes(abs(realised))}


def _whole_tonnes(amount: float) -> str:
    return message("{amount} t", amount=f"{round(amount):,}".replace("-", "−"))
