"""`glpea study`: many algorithms, plants and seeds, into a folder that can resume."""

import argparse
from pathlib import Path

import pandas as pd
from tqdm import tqdm

from glpea_core import ALGORITHMS, InputError, generate_plant
from glpea_core.messages import message, plural
from glpea_core.model.generator import SIZES
from glpea_core.search.run import SEARCHES
from glpea_core.search.settings import Settings
from glpea_core.study import taguchi
from glpea_core.study.statistics import by_stops, paired, pairs
from glpea_io.i18n import tr, translate
from glpea_io.study import sentences
from glpea_io.study.runner import Study, comparison_tasks, taguchi_tasks
from glpea_io.study.summary import summary_bytes
from glpea_io.writers.sheets import save_atomically
from glpea_ui.cli.options import SETTINGS, add_settings, settings_given
from glpea_ui.cli.tables import print_table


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
        message(
            "{flag} must be {least} or more, not {value}.",
            flag=f"--{name.replace('_', '-')}",
            least=least,
            value=value,
        )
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
    pending = study.pending(tasks)
    done = len(tasks) - len(pending)
    if caution := study.caution(pending):
        print(translate(caution))
    overview = plural(
        "{count:,} run on a synthetic plant; done already: {done:,}.",
        "{count:,} runs on synthetic plants; {done:,} are done already.",
        len(tasks),
        done=done,
    )
    print(translate(overview), flush=True)
    finishing = study.run(tasks, arguments.workers or -1, arguments.scheduler)
    layout = "{l_bar}{bar}| {n_fmt}/{total_fmt} [{elapsed}<{remaining}]"
    for _ in tqdm(finishing, total=len(tasks), initial=done, bar_format=layout, smoothing=0):
        pass

    table = study.table()
    summary = arguments.output / "summary.csv"
    save_atomically(summary, summary_bytes(table))
    if arguments.taguchi:
        ratios = taguchi.signal_to_noise(table.query("experiment == 'taguchi'"))
        titles = [tr("Parameter"), tr("Level"), tr("S/N (dB)"), tr("Combinations")]
        print_table(taguchi.level_means(ratios).set_axis(titles, axis=1), index=False)
    else:
        for has_stops, runs in by_stops(table.query("experiment == 'comparison'")).items():
            _print_comparison(runs, has_stops)
    print(tr("Wrote {file}. The Compare page opens it.", file=str(summary)))


def _print_comparison(table: pd.DataFrame, has_stops: bool) -> None:
    if (shares := paired(table, "share")).empty:
        return
    titles = sentences.HEADINGS | {"igd": sentences.label("igd")}
    means = pd.DataFrame({translate(titles[name]): paired(table, name).mean() for name in titles})
    print_table(means.dropna(axis=1).rename(ALGORITHMS), float_format="{:,.3f}".format)
    values, pairing = pairs(shares)
    print(translate(sentences.headline(values, "share", has_stops, pairing)))
