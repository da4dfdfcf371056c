"""What is said of a forecast, in the same words on the page, the command line and in files."""

from collections.abc import Iterator

import numpy as np

from glpea_core.forecasting.backtest import SHORTEST
from glpea_core.forecasting.findings import Design, Findings, Trained
from glpea_core.forecasting.gaps import YEAR
from glpea_core.forecasting.record import LONGEST, listing, month_listing
from glpea_core.forecasting.result import METHODS, NETWORK_MONTHS, Step

NO_TORCH = (
    "The LSTM needs PyTorch, which is not installed. PyTorch has no version for Intel Macs or "
    "macOS 13 and older; elsewhere, run `pip install torch`. The other methods work without it."
)
_MEANINGS = {
    "seasonal-naive": "each month repeats the last figure for that month of the year",
    "seasonal-mean": "each month is the mean of the figures for that month of the year",
    "exponential-smoothing": "a smoothed level and trend, times the yearly pattern",
    "lstm": "a neural network learns what is left after the yearly pattern and the level",
}


def used(found: Findings, asked: str, no_torch: bool) -> str:
    """The method that gave the forecast, and why if another was asked for."""
    shares = [
        f"{share:.0%} {_in_sentence(METHODS[name])}"
        for name, share in sorted(found.weights.items(), key=lambda pair: -pair[1])
        if share >= 0.005
    ]
    how = f"{listing(shares)}, on average over the furnaces" if shares else _MEANINGS[found.method]
    parts = [f"{METHODS[found.method]}: {how}."]
    if no_torch:
        parts.insert(0, f"Fallback. {NO_TORCH}")
    elif found.method != asked:
        parts.insert(0, f"Fallback: the LSTM needs {NETWORK_MONTHS} months of a furnace's factors.")
    return " ".join([*parts, *(_network(found.trained) if found.trained else ())])


def _network(trained: Trained) -> Iterator[str]:
    units, dropout, shared = trained.design
    yield (
        f"The LSTM is one network for {'all furnaces' if shared else 'each furnace'} ({units} "
        f"units, dropout {dropout}), averaged over {trained.seeds} seeds at epoch {trained.epochs}."
    )
    if Design(shared=False) in trained.validation:
        one, each = (trained.validation[Design(shared=s)] ** 0.5 for s in (True, False))
        yield f"Validation RMSE was {one:.3g} with one network, {each:.3g} with one each."


def verdict(found: Findings) -> str:
    """Who won, against seasonal naive (or the runner-up, if that won) and the method in use."""
    scores, label = found.scores, METHODS[found.method]
    if scores.empty:
        return "The history is too short for a backtest, so no method can be called the best."
    rmse = scores["RMSE"]
    best, naive = rmse.index[0], METHODS["seasonal-naive"]
    if np.allclose(rmse, rmse[best], rtol=1e-3, atol=1e-12):
        return f"All methods did equally well in the backtest (RMSE {rmse[best]:.3f} t CO2 per t)."
    rival = rmse.index[1] if best == naive else naive
    lead = 1 - rmse[best] / rmse[rival] if rmse[rival] > 1e-12 else 0
    sentence = (
        f"{best} won the backtest with a typical error (RMSE) of {rmse[best]:.3f} t CO2 per t, "
        f"{lead:.1%} less than {_in_sentence(rival)}."
    )
    if label not in (best, rival):
        sentence += f" {label}, used here, scored {rmse[label]:.3f}."
    return sentence


def step(step: Step) -> str:
    way = "rose" if step.after > step.before else "fell"
    return (
        f"The factor of furnace {step.furnace} {way} from {step.before:#.3g} to {step.after:#.3g} "
        f"in {step.month:%b %Y}, {'a step that you declared' if step.declared else 'and stayed'}. "
        "The forecast follows the new level."
    )


def notes(found: Findings) -> Iterator[str]:
    yield from map(step, found.steps)
    if found.record.shortened:
        yield f"Only the last {LONGEST // YEAR} years of the history are used."
    for j in range(len(found.record.names)):
        yield from _furnace_notes(found, j)
    if found.scores.empty:
        yield (
            f"A backtest needs {SHORTEST} months of factors. As a fallback, the interval comes "
            "from the spread of the history, and is only a rough guide."
        )


def _furnace_notes(found: Findings, j: int) -> Iterator[str]:
    record = found.record
    name, factors, idle = record.names[j], record.values[:, j], record.nearly_idle[:, j]
    known = ~np.isnan(factors) | idle
    if not known.any():
        yield f"Furnace {name} has no factor at all. As a fallback it gets the others' mean."
    elif known.sum() < 2 * YEAR:
        yield (
            f"Furnace {name} has a short record ({known.sum()} of the {2 * YEAR} months that "
            "show a season), so its forecast is less sure."
        )
    if known.sum() > 1 and len(set(factors[known])) == 1:
        yield f"The factor of furnace {name} never changes. Check that it was measured."
    for months, what in (
        (~known & (known.cumsum() > 0), "was idle or has no factor in {}."),
        (idle, "was nearly idle in {}. Such months are left out of the fit and the scores."),
        (
            found.outliers[:, j],
            "has an outlier in {}. Outliers are left out of the fit and the scores.",
        ),
    ):
        if months.any():
            yield f"Furnace {name} {what.format(month_listing(record.months[months]))}"


def _in_sentence(label: str) -> str:
    return label if label.isupper() else label[0].lower() + label[1:]
