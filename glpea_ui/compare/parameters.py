"""What GLPEA's parameters do: a sweep of one, and the paper's Taguchi experiment."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core import ALGORITHMS, Plant
from glpea_core.search.settings import Settings
from glpea_core.study import taguchi
from glpea_core.study.statistics import ALPHA, best_mean_worst, friedman_test, odds
from glpea_core.study.trials import Trial, score_table
from glpea_io.readers.diagnostics import count
from glpea_ui.compare import batch, charts, scores
from glpea_ui.compare.charts import Shown
from glpea_ui.shared import shell, solver_jobs
from glpea_ui.shared.charts.canvas import show
from glpea_ui.shared.settings import SYMBOLS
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
            "Algorithm",
            "compare.swept",
            "glpea",
            options=["glpea", "glpea-plus"],
            format_func=ALGORITHMS.get,
            required=True,
            help="GLPEA is the paper's, and GLPEA+ is ours. The same four parameters act on both.",
        )
        name = kept(
            st.segmented_control,
            "Parameter",
            "compare.parameter",
            "gsr",
            options=list(SWEEPS),
            format_func=SYMBOLS.get,
            required=True,
            help="The others stay at the paper's values.",
        )
        seeds, budget = batch.budget(*(n for n in ("population", "generations") if n != name))
        measure = batch.measure_control(plant.has_stops)
        if name == "population":
            st.caption("A larger population also scores more plans, and so takes longer.")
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
        lead(batch.UNDER_WAY)
        return
    runs = score_table(plant, trials)
    values = runs.pivot(index="seed", columns=name, values=measure.name)
    lead(_effect(values.reindex(columns=SWEEPS[name]).dropna(), name, measure))
    show("sweep", f"The effect of {SYMBOLS[name]}", charts.sweep(values, name, measure), 370)
    if measure.name.endswith("share"):
        st.caption(scores.what_a_share_is(runs, plant.has_stops))
    scores.download_table("Every run", "sweep", runs)


def _effect(values: pd.DataFrame, name: str, measure: Shown) -> str:
    if values.empty:
        return batch.UNDER_WAY
    means, style = best_mean_worst(values, measure.name)["Mean"], measure.style
    best, worst = (
        f"{means.iloc[n]:{style}} at {SYMBOLS[name]} {means.index[n]:g}" for n in (0, -1)
    )
    sentence = f"{measure.label}: the best mean is {best}, and the worst {worst}."
    if np.isnan(p := friedman_test(values)):
        return f"{sentence} With {count(len(values), 'seed')}, an effect cannot be told from luck."
    finding = "has an effect" if p < ALPHA else "shows no effect beyond the noise of the seeds"
    return f"**{SYMBOLS[name]} {finding}** (Friedman's test, {odds(p)}). {sentence}"


def taguchi_tab() -> None:
    plant = shell.feasible_plant()
    controls, results = batch.columns()
    with controls:
        seeds, budget = batch.budget("generations")
        st.caption("GLPEA with the 25 settings of the paper's Table 6, on the current plant.")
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
        lead("The levels appear once all 25 combinations have run.")


def taguchi_sentence(runs: pd.DataFrame) -> str:
    means = taguchi.level_means(taguchi.signal_to_noise(runs))
    groups = means.groupby("parameter", sort=False)["sn"]
    best = ", ".join(
        f"{SYMBOLS[row.parameter]} {row.level:g}" for row in means.loc[groups.idxmax()].itertuples()
    )
    strongest = SYMBOLS[(groups.max() - groups.min()).idxmax()]
    seeds = count(runs["seed"].nunique(), "seed")
    return f"**{strongest} matters most**, judged on {seeds}. The best levels are {best}."


def taguchi_results(runs: pd.DataFrame) -> None:
    ratios = taguchi.signal_to_noise(runs)
    show("levels", "Mean S/N at each level", charts.levels(taguchi.level_means(ratios)), 350)
    st.caption(
        "A higher signal-to-noise ratio (S/N) is better. The levels are not balanced, so one "
        "parameter's line also carries a part of the others' effects."
    )
    with st.expander("The 25 combinations"):
        shown = ratios.rename(columns=SYMBOLS | {"sn": "S/N (dB)"})
        table(shown, {"S/N (dB)": st.column_config.NumberColumn(format="%.2f")})
        scores.download_table("Combinations", "taguchi", shown)
