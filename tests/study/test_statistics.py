import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

from glpea_core.search.settings import Settings
from glpea_core.study import statistics, taguchi
from glpea_io.study.sentences import verdict


def ladder(seeds):
    """GLPEA always beats NSGA-II, which always beats MOEA/D."""
    steps = np.arange(1, seeds + 1) / 100
    return pd.DataFrame({"glpea": 0.5 + 2 * steps, "nsga2": 0.5 + steps, "moead": 0.5})


@pytest.mark.parametrize("p", [[0.2], [0.04, 0.001, 0.03, 0.03, 0.7], [0.6, 0.5, 0.012, 0.01]])
def test_holm_agrees_with_statsmodels(p):
    np.testing.assert_allclose(statistics.holm(np.array(p)), multipletests(p, method="holm")[1])


def test_a_clean_sweep_by_hand():
    tests = statistics.signed_rank_tests(ladder(8), "share")
    assert tests["p"].tolist() == pytest.approx([3 * 2 / 2**8] * 3)
    assert tests["effect"].tolist() == [1] * 3
    assert verdict(ladder(8), "share").startswith("GLPEA was best on 8 of 8")
    assert verdict(ladder(8), "igd").startswith("MOEA/D was best on 8 of 8 seeds")


def test_the_effect_size_by_hand():
    values = pd.DataFrame({"glpea": [1, -2, 3, 4, 5, -6, 7], "nsga2": 0.0})
    assert statistics.signed_rank_tests(values, "share")["effect"][0] == pytest.approx(
        (20 - 8) / 28
    )
    assert "could be luck" in verdict(values, "share")


def test_the_verdict_counts_the_wins():
    values = pd.DataFrame({"glpea": 0.0, "moead": [2.0] * 29 + [-1.0] * 11})
    assert verdict(values, "share", "plant").startswith("MOEA/D was best on 29 of 40")
    assert verdict(values, "igd", "plant").startswith("GLPEA was best on 29 of 40")


def test_too_few_runs_are_said_to_be_so():
    assert statistics.signed_rank_tests(ladder(6), "share")["p"].isna().all()
    assert "luck takes 7 seeds" in verdict(ladder(6), "share")
    assert (statistics.signed_rank_tests(ladder(7), "share")["p"] < 0.05).all()
    assert "equally well" in verdict(ladder(8) * 0, "share")


def test_nb_counts_use_only_complete_seeds():
    rows = [
        ("m3i4", 0, "glpea", 1),
        ("m3i4", 0, "nsga2", 3),
        ("m3i4", 1, "glpea", 9),
        ("m3i4", 1, "nsga2", 4),
        ("m5i4", 0, "glpea", 2),
        ("m5i4", 0, "nsga2", 5),
        ("m5i4", 1, "nsga2", 0),
    ]
    values = statistics.paired(
        pd.DataFrame(rows, columns=["size", "seed", "algorithm", "igd"]), "igd"
    )
    assert statistics.nb_counts(values, "igd").to_numpy().tolist() == [[2, 1, 1], [0, 1, 1]]


def test_the_taguchi_design_is_table_6_and_not_balanced():
    design = taguchi.design(Settings())
    assert len(set(design)) == 25
    assert design[0] == Settings(population=150, pc=0.8, pm=0.3, gsr=0.9, beta=0.2, dr=0.1)
    assert [sum(s.population == level for s in design) for level in (50, 100, 150, 200)] == [
        10,
        5,
        5,
        5,
    ]


def test_signal_to_noise_by_hand():
    first, second = (vars(each) for each in taguchi.design(Settings())[:2])
    runs = [
        first | {"hypervolume": 1, "igd": 0.1},
        first | {"hypervolume": 0.5, "igd": 0.2},
        second | {"hypervolume": 0.5, "igd": 0.2},
    ]
    ratios = taguchi.signal_to_noise(pd.DataFrame(runs))
    assert ratios["sn"].tolist() == pytest.approx([-10 * np.log10((1 / 4 + 1) / 2), 0], abs=1e-9)
