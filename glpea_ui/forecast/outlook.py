"""The Forecast page's first screen."""

from dataclasses import dataclass
from typing import Self

import pandas as pd
import streamlit as st

from glpea_core import Forecast
from glpea_core.forecasting import METHODS, ChangePoint
from glpea_core.forecasting.panel import label_of
from glpea_core.forecasting.planning import checked_factors, with_factors
from glpea_core.forecasting.result import NETWORK_METHODS
from glpea_core.messages import message, plural
from glpea_core.model.formatting import furnace_name, paragraph
from glpea_io import forecast_sentences
from glpea_io.forecast import forecast
from glpea_io.i18n import tr, translate
from glpea_ui.background.pool import Call
from glpea_ui.background.session import redraw, show_failure, watch
from glpea_ui.data import estimate
from glpea_ui.data.history import History
from glpea_ui.forecast import charts, choices
from glpea_ui.forecast.training import Options, train
from glpea_ui.shared import draft as drafts
from glpea_ui.shared import examples, forecast_errors
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.charts.style import series_colour
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.widgets import attempt, lead
from glpea_ui.shared.workspace import Workspace


@dataclass(frozen=True)
class FactorOutlook:
    work: Workspace
    history: History
    result: Forecast
    factors: pd.DataFrame
    """The forecast, with the user's overrides."""

    @classmethod
    def of(cls, work: Workspace, history: History, result: Forecast) -> Self:
        factors = result.factors.copy()
        for name, by_month in work["overrides"].items():
            for month, value in by_month.items():
                if name in factors and pd.Timestamp(month) in factors.index:
                    factors.loc[pd.Timestamp(month), name] = value
        return cls(work, history, result, factors)


@st.cache_resource(max_entries=16, show_spinner=False)
def _simple(_rows: pd.DataFrame, fingerprint: str, wanted: Options) -> Forecast:
    return forecast(_rows, **wanted._asdict())


def result(history: History, wanted: Options) -> Forecast:
    """The forecast that was asked for, or the quick blend while a network trains."""
    trains = wanted.method in NETWORK_METHODS
    calls = [Call((history.fingerprint, wanted), train, (history.rows, wanted))] if trains else []
    jobs = watch("forecast", calls)
    if jobs and jobs[0].result:
        return jobs[0].result
    if jobs and not jobs[0].over:

        def training() -> None:
            job = watch("forecast", calls)[0]
            if job.over:
                st.rerun()
            fraction, doing, losses = job.update or (0.0, message("Starting"), None)
            with st.container(border=True):
                st.progress(
                    fraction,
                    tr("{doing}. Until that is done, you see the quick blend.", doing=doing),
                )
                curve = (
                    pd.DataFrame(columns=["training", "validation"]) if losses is None else losses
                )
                show("training", message("Loss by epoch"), charts.losses(curve), 170)

        redraw(training, lambda: 0.3)
    else:
        show_failure("forecast", jobs)
    quick = wanted._replace(method="quick", seed=0, grid_search=False)
    with st.spinner(tr("Backtesting…")):
        return _simple(history.rows, history.fingerprint, quick if trains else wanted)


def answer(outlook: FactorOutlook) -> None:
    result, months = outlook.result, outlook.result.factors.index
    expected = message(
        "From {first} to {last}, expect **{factor:.2f} t CO2 per t** on average. Four times in "
        "five, a furnace's month should come within **±{width:.2f}** of its forecast.",
        first=label_of(months[0]),
        last=label_of(months[-1]),
        factor=outlook.factors.mean(axis=None),
        width=(result.upper - result.factors).mean(axis=None),
    )
    lead(markdown(expected))
    st.caption(escape(message("Learnt from {history}.", history=outlook.history.source)))
    if result.label != METHODS[result.method]:
        st.warning(escape(result.used))
    if recent := _recent(result):
        latest, *earlier = recent
        more = plural(
            "So it does for one more step.", "So it does for {count} more steps.", len(earlier)
        )
        words = paragraph(
            forecast_sentences.step(latest),
            more if earlier else None,
            message("See Lasting steps, below."),
        )
        st.info(escape(words), icon=":material/stairs_2:")


def _recent(result: Forecast) -> list[ChangePoint]:
    """The steps of the last two years, the latest first."""
    since = result.factors.index[0] - pd.DateOffset(years=2)
    return sorted(
        (s for s in result.steps if s.month >= since), key=lambda s: s.month, reverse=True
    )


def is_of_other_furnaces(work: Workspace) -> bool:
    """Whether the plant is the user's own, while the history is still the example's."""
    return not work["history"] and examples.shown(work) is None


def offer_own_factors() -> None:
    """For a plant of the user's, of which the example's history says nothing."""
    words, action = st.container(border=True).columns([3, 1], vertical_alignment="center")
    text = message(
        "**You have no history yet**, so the forecast below is of the example's furnaces. "
        "Estimate your own factors from power use, or upload your monthly output and CO2 "
        "under Your history."
    )
    words.markdown(markdown(text))
    with action:
        estimate.button(type="primary", width="stretch")


def use_button(outlook: FactorOutlook) -> None:
    work, months = outlook.work, outlook.factors.index
    draft, label = work["plant"], message("Use these factors in the plant")
    if not months.strftime("%Y-%m").isin(drafts.months(draft)).any():
        draft = drafts.with_horizon(draft, f"{months[0]:%Y-%m}", len(draft["demand"]))
        label = message(
            "Start the plant in {month}, and use these factors", month=label_of(months[0])
        )
    st.button(
        translate(label),
        key="forecast.use",
        type="secondary" if is_of_other_furnaces(work) else "primary",
        width="stretch",
        on_click=attempt,
        args=("forecast", message("The plant is as it was."), lambda: _use(outlook, draft)),
        help=tr("Matched by furnace name and calendar month."),
    )


def _use(outlook: FactorOutlook, draft: drafts.Draft) -> list[str]:
    factors, months, names = checked_factors(outlook.factors), drafts.months(draft), draft["names"]
    draft, errors = with_factors(draft, factors), None
    if is_of_other_furnaces(outlook.work):
        draft = drafts.marked(draft, {"factors": factors.index.strftime("%Y-%m")})
        done = message(
            "The plant now has these factors, marked as assumed: they are the example's."
        )
    else:
        errors = forecast_errors.recorded(outlook.result, factors, months, names)
        done = message("The plant now has these factors.")
    parts = {"plant": draft, forecast_errors.PART: errors}
    if not outlook.work.replace(message("the use of the forecast"), **parts):
        return []
    unmatched = list(forecast_sentences.mismatches(factors, months, names))
    return [done, *(unmatched or [message("Every furnace and month matched.")])]


def chart(outlook: FactorOutlook) -> str:
    """One furnace, which the user chooses. Gives its name."""
    names, own = list(outlook.factors), outlook.work["plant"]["names"]
    first = next((step.furnace for step in _recent(outlook.result)), names[0])
    name = choices.one(
        message("Furnace"), "forecast.furnace", names, first, format_func=furnace_name, width=240
    )
    colour = series_colour((own if name in own else names).index(name))
    figure = charts.outlook(outlook.history.rows, outlook.result, outlook.factors, name, colour)
    show("outlook", message("History and forecast of one furnace"), figure, 320)
    return name
