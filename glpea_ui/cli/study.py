"""`glpea study`: many algorithms, plants and seeds, into a folder that can resume."""

import argparse
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from glpea_core import ALGORITHMS, InputError, generate_plant
from glpea_core.model.generator import SIZES
from glpea_core.search.run import SEARCHES
from glpea_core.search.settings import Settings
from glpea_core.study import taguchi
from glpea_core.study.measures import label
from glpea_core.study.statistics import by_stops, paired, pairs, verdict
from glpea_io.study.runner import Study, comparison_tasks, taguchi_tasks
from glpea_io.study.summary import summary_bytes
from glpea_io.writers.sheets import save_atomically
from glpea_ui.cli.options import SETTINGS, add_settings, settings_given


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, required=True, help="the folder; run again to resume")
    sizes = "like m7i12, or s7i12 with stops (default: the paper's 40)"
    add("--sizes", nargs="+", default=SIZES, metavar="SIZE", help=sizes)
    add("--algorithms", nargs="+", choices=SEARCHES, default=list(SEARCHES), help="default: all")
    add("--seeds", type=int, default=20, help="runs of each algorithm on a plant (default: 20)")
    add("--taguchi", action="store_true", help="run the parameter experiment on m7i12 instead")
    add("--plant-seed", type=int, default=0, help="seed of the synthetic plants (default: 0)")
    add("--workers", type=int, help="processes (default: one for each core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler's workers")
    add_settings(parser, (name for name in SETTINGS if name != "seed"))


def run(arguments: argparse.Namespace) -> None:
    if problems := [
        f"--{name.replace('_', '-')} must be {least} or more, not {value}."
        for name, least in (("seeds", 1), ("workers", 1), ("plant_seed", 0))
        if (value := getattr(arguments, name)) is not None and value < least
    ]:
        raise InputError(problems)
    for size in arguments.sizes:
        generate_plant(size)
    base = Settings(**settings_given(arguments))
    if arguments.taguchi:
        tasks = taguchi_tasks(arguments.seeds, base)
    else:
        tasks = comparison_tasks(arguments.sizes, arguments.algorithms, arguments.seeds, base)

    study = Study(arguments.output, base, arguments.plant_seed)
    done = len(tasks) - len(study.pending(tasks))
    print(f"{len(tasks):,} runs on synthetic plants; {done:,} are done already.", flush=True)
    finishing = study.run(tasks, arguments.workers or -1, arguments.scheduler)
    for _ in tqdm(finishing, total=len(tasks), initial=done, unit="run", smoothing=0):
        pass

    table = study.table()
    save_atomically(arguments.output / "summary.csv", summary_bytes(table))
    if arguments.taguchi:
        ratios = taguchi.signal_to_noise(table.query("experiment == 'taguchi'"))
        print(taguchi.level_means(ratios).to_string(index=False))
    else:
        for has_stops, runs in by_stops(table.query("experiment == 'comparison'")).items():
            _print_comparison(runs, has_stops)
    print(f"Wrote {arguments.output / 'summary.csv'}. The Compare page opens it.")


def _print_comparison(table: pd.DataFrame, has_stops: bool) -> None:
    if (shares := paired(table, "share")).empty:
        return
    measures = ("share", "timed_share", "co2_gap", "igd", "seconds")
    means = pd.DataFrame({measure: paired(table, measure).mean() for measure in measures})
    means = means.dropna(axis=1).rename(ALGORITHMS)
    print(means.to_string(float_format="{:,.3f}".format, index_names=False))
    values, unit = pairs(shares)
    print(f"{label('share', has_stops)}: {verdict(values, 'share', unit)}")
