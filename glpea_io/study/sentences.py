"""What is said of a comparison, in the same words on the page and on the command line."""

import pandas as pd

from glpea_core.algorithms import ALGORITHMS
from glpea_core.messages import message, plural
from glpea_core.model.formatting import listed, paragraph
from glpea_core.study.measures import MEASURES
from glpea_core.study.statistics import (
    ALPHA,
    Pairing,
    best_mean_worst,
    pairs_needed,
    signed_rank_tests,
)

_LABELS = {
    "share": message("Share of the best possible"),
    "timed_share": message("Share at equal time"),
    "co2_gap": message("CO2 above the optimum (t)"),
    "hypervolume": message("Hypervolume"),
    "igd": message("IGD"),
    "igd_plus": message("IGD+"),
    "union_hypervolume": message("Hypervolume, against the union of runs"),
    "union_igd": message("IGD, against the union of runs"),
    "union_igd_plus": message("IGD+, against the union of runs"),
    "seconds": message("Processor time (s)"),
}
HEADINGS: dict[str, str] = {
    "share": message("Share"),
    "timed_share": message("At equal time"),
    "co2_gap": message("Excess CO2 (t)"),
    "seconds": message("Seconds"),
}
"""Of the measures that a short table of means has."""


def label(measure: str, has_stops: bool = False) -> str:
    """With stops the best front is not proven, so a share is of the best known."""
    if measure == "share" and has_stops:
        return message("Share of the best known")
    return _LABELS[measure]


def counted(count: int, pairing: Pairing) -> str:
    if pairing == "seed":
        return plural("{count:,} seed", "{count:,} seeds", count)
    return plural("{count:,} plant", "{count:,} plants", count)


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def headline(values: pd.DataFrame, measure: str, has_stops: bool, pairing: Pairing) -> str:
    return message(
        "**{measure}:** {verdict}",
        measure=label(measure, has_stops),
        verdict=verdict(values, measure, pairing),
    )


def verdict(values: pd.DataFrame, measure: str, pairing: Pairing = "seed") -> str:
    """Who won, how often and how surely. `pairing` says what a row of `values` is."""
    leader, *others = best_mean_worst(values, measure).index
    name, cases = ALGORITHMS[leader], counted(len(values), pairing)
    if not others:
        return message(
            "{algorithm} ran alone on {cases}. Add an algorithm to compare it with.",
            algorithm=name,
            cases=cases,
        )
    tests = signed_rank_tests(values, measure)
    tests = tests[tests["first"] == leader]
    if not tests["wins"].any():
        return message("The algorithms did equally well on {cases}.", cases=cases)
    merit = MEASURES[measure] * values
    wins = int((merit[leader] > merit[others].max(axis=1)).sum())
    sure = (tests["p"] < ALPHA) & (tests["effect"] > 0)
    if sure.all():
        return message(
            "{algorithm} was best on {wins} of {cases}, which is unlikely to be luck ({p}).",
            algorithm=name,
            wins=wins,
            cases=cases,
            p=p_value(tests["p"].max()),
        )
    beaten, close = (listed([*tests["second"][which].map(ALGORITHMS)]) for which in (sure, ~sure))
    if tests["p"].isna().any():
        needed = counted(pairs_needed(values.shape[1]), pairing)
        caveat = message("Ruling out luck takes {cases}.", cases=needed)
    elif beaten:
        caveat = message(
            "It surely beats {beaten}, but its lead on {close} could be luck.",
            beaten=beaten,
            close=close,
        )
    else:
        caveat = message("Its lead on {close} could be luck.", close=close)
    leads = message(
        "{algorithm} leads, and was best on {wins} of {cases}.",
        algorithm=name,
        wins=wins,
        cases=cases,
    )
    return paragraph(leads, caveat)
