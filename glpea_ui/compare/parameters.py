"""What GLPEA's parameters do: a sweep of one, and the paper's Taguchi experiment."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core import ALGORITHMS, Plant
from glpea_core.messages import message
from glpea_core.model.formatting import listed, paragraph
from glpea_core.search.settings import Settings
from glpea_core.study import taguchi
from glpea_core.study.statistics import ALPHA, best_mean_worst, friedman_test
from glpea_core.study.trials import Trial, score_table
from glpea_io.i18n import tr
from glpea_io.study.sentences import counted, p_value
from glpea_ui.compare import batch, charts, scores
from glpea_ui.compare.charts import Shown
from glpea_ui.shared import shell, solver_jobs
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.settings import SYMBOLS
from glpea_ui.shared.text import markdown
from glpea_ui.shared.widgets import kept, lead, table

SWEEPS: dict[str, list[Any]] = {
    "population": [20, 50, 100, 150, 200],
    "gsr": [0, 0.1, 0.3, 0.5, 0.7, 0.9, 1],
    "beta": [0, 0.2, 0.4, 0.6, 0.8, 1],
    "dr": [0, 0.1, 0.3, 0.5, 0.7, 1],
}


def sweep_tab() -> None:
    plant = shell.feasible_plant()
    controls, results = batch.columns()
    with controls:
        algorithm = kept(
            st.segmented_control,
            message("Algorithm"),
            "compare.swept",
            "glpea",
            options=["glpea", "glpea-plus"],
            format_func=ALGORITHMS.get,
            required=True,
            help=message(
                "GLPEA is the paper's, and GLPEA+ is ours. The same four parameters act on both."
            ),
        )
        name = kept(
            st.segmented_control,
            message("Parameter"),
            "compare.parameter",
            "gsr",
            options=list(SWEEPS),
            format_func=SYMBOLS.get,
            required=True,
            help=message("The others stay at the paper's values."),
        )
        seeds, budget = batch.budget(*(n for n in ("population", "generations") if n != name))
        measure = batch.measure_control(plant.has_stops)
        if name == "population":
            st.caption(tr("A larger population also scores more plans, and so takes longer."))
    runs = [
        (algorithm, replace(Settings(seed=seed, **budget), **{name: value}))
        for seed in range(seeds)
        for value in SWEEPS[name]
    ]
    with results:
        batch.run(
            solver_jobs.best(plant), runs, lambda trials: _sweep(plant, trials, name, measure)
        )


def _sweep(plant: Plant, trials: list[Trial], name: str, measure: Shown) -> None:
    if not trials:
        lead(markdown(batch.UNDER_WAY))
        return
    runs = score_table(plant, trials)
    values = runs.pivot(index="seed", columns=name, values=measure.name)
    lead(markdown(_effect(values.reindex(columns=SWEEPS[name]).dropna(), name, measure)))
    label = message("The effect of {parameter}", parameter=SYMBOLS[name])
    show("sweep", label, charts.sweep(values, name, measure), 370)
    if measure.name.endswith("share"):
        st.caption(markdown(scores.what_a_share_is(runs, plant.has_stops)))
    scores.download_table(message("Every run"), "sweep", runs)


def _effect(values: pd.DataFrame, name: str, measure: Shown) -> str:
    if values.empty:
        return batch.UNDER_WAY
    means, style = best_mean_worst(values, measure.name)["Mean"], measure.style
    extremes = message(
        "{measure}: the best mean is {best} at {parameter} {at_best:g}, and the worst {worst} at "
        "{parameter} {at_worst:g}.",
        measure=measure.label,
        parameter=SYMBOLS[name],
        best=f"{means.iloc[0]:{style}}",
        at_best=means.index[0],
        worst=f"{means.iloc[-1]:{style}}",
        at_worst=means.index[-1],
    )
    if np.isnan(p := friedman_test(values)):
        seeds = counted(len(values), "seed")
        return paragraph(
            extremes, message("With {seeds}, an effect cannot be told from luck.", seeds=seeds)
        )
    facts = {"parameter": SYMBOLS[name], "p": p_value(p)}
    if p < ALPHA:
        finding = message("**{parameter} has an effect** (Friedman's test, {p}).", **facts)
    else:
        finding = message(
            "**{parameter} shows no effect beyond the noise of the seeds** (Friedman's test, {p}).",
            **facts,
        )
    return paragraph(finding, extremes)


def taguchi_tab() -> None:
    plant = shell.feasible_plant()
    controls, results = batch.columns()
    with controls:
        seeds, budget = batch.budget("generations")
        st.caption(tr("GLPEA with the 25 settings of the paper's Table 6, on the current plant."))
    runs = [
        ("glpea", each) for s in range(seeds) for each in taguchi.design(Settings(seed=s, **budget))
    ]
    with results:
        batch.run(solver_jobs.best(plant), runs, lambda trials: _taguchi_so_far(plant, trials))


def _taguchi_so_far(plant: Plant, trials: list[Trial]) -> None:
    if trials and len(runs := taguchi.complete(score_table(plant, trials))):
        lead(taguchi_sentence(runs))
        taguchi_results(runs)
    else:
        lead(tr("The levels appear once all 25 combinations have run."))


def taguchi_sentence(runs: pd.DataFrame) -> str:
    means = taguchi.level_means(taguchi.signal_to_noise(runs))
    groups = means.groupby("parameter", sort=False)["sn"]
    best = means.loc[groups.idxmax()]
    sentence = message(
        "**{parameter} matters most**, judged on {seeds}. The best levels are {levels}.",
        parameter=SYMBOLS[(groups.max() - groups.min()).idxmax()],
        seeds=counted(runs["seed"].nunique(), "seed"),
        levels=listed([f"{SYMBOLS[row.parameter]} {row.level:g}" for row in best.itertuples()]),
    )
    return markdown(sentence)


def taguchi_results(runs: pd.DataFrame) -> None:
    ratios = taguchi.signal_to_noise(runs)
    figure = charts.levels(taguchi.level_means(ratios))
    show("levels", message("Mean S/N at each level"), figure, 350)
    st.caption(
        tr(
            "A higher signal-to-noise ratio (S/N) is better. The levels are not balanced, so one "
            "parameter's line also carries a part of the others' effects."
        )
    )
    with st.expander(tr("The 25 combinations"), key="compare.combinations"):
        shown = ratios.rename(columns=SYMBOLS | {"sn": "S/N (dB)"})
        table(shown, {"S/N (dB)": st.column_config.NumberColumn(tr("S/N (dB)"), format="%.2f")})
        scores.download_table(message("Combinations"), "taguchi", shown)
