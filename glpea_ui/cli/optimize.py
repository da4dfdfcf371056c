"""`glpea optimize`: from a plant workbook to a front, or to one best plan."""

import argparse
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from glpea_core import (
    ALGORITHMS,
    Front,
    InputError,
    Plan,
    Plant,
    business_as_usual,
    choose,
    improve,
    optimize,
    preset,
)
from glpea_core.exact.choose import GOALS, PRESETS, presets
from glpea_core.exact.curves import curves
from glpea_core.exact.explain import explain
from glpea_core.model.formatting import exactly, listed
from glpea_core.model.violations import cautions, violations
from glpea_core.progress import on_progress
from glpea_io import sentences
from glpea_io.readers.diagnostics import count
from glpea_io.writers.board import board_report
from glpea_io.writers.plans import plan_csv, plan_workbook
from glpea_io.writers.sheets import save_atomically
from glpea_ui.cli import inputs
from glpea_ui.cli.options import add_settings, settings_given

LIMITS = ("max_co2", "max_cost", "max_penalty", "max_spread", "carbon_price", "minimize")
_WORDS = {"co2": "CO2", "cost": "cost", "penalty": "penalty", "spread": "load spread"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_arguments(parser)
    add = parser.add_argument_group("what is written").add_argument
    add("-o", "--output", type=Path, required=True, help=".xlsx, or .csv for one plan")
    add(
        "--report", type=Path, metavar="FILE", help="also a one-page report for the board, as .html"
    )
    add = parser.add_argument_group("a front of many plans (the default)").add_argument
    add("--algorithm", choices=ALGORITHMS, help="default: glpea")
    add("--improve", action="store_true", help="have the solver improve each plan")
    add = parser.add_argument_group("one best plan").add_argument
    add("--max-co2", type=amount, metavar="TONNES", help="a limit on CO2")
    add("--max-cost", type=amount, metavar="MONEY", help="a limit on the cost, lateness included")
    add("--max-penalty", type=amount, metavar="MONEY", help="a limit on the late-delivery penalty")
    add("--max-spread", type=amount, metavar="TONNES", help="a limit on the load spread")
    add("--carbon-price", type=amount, metavar="MONEY", help="the price of a tonne of CO2")
    add(
        "--minimize",
        choices=list(GOALS),
        help="what to keep least within the limits (default: co2)",
    )
    add("--preset", choices=PRESETS, help="a ready-made choice")
    add("--my-plan", type=Path, metavar="FILE", help="score this plan, and write one that beats it")
    add_settings(parser)


def amount(text: str) -> float:
    """A number, also as the messages print it: 556,353."""
    return float(
        text.replace(",", "") if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text) else text
    )


def run(arguments: argparse.Namespace) -> None:
    limits = {name: value for name in LIMITS if (value := getattr(arguments, name)) is not None}
    if problems := list(_problems(arguments, limits)):
        raise InputError(problems)
    notes: list[str] = []
    plant, mine = inputs.read(arguments, notes)
    _say(*notes)
    _say(sentences.shortfall(plant), *cautions(plant))
    usual = business_as_usual(plant)
    if mine:
        broken = violations(mine)
        more = f"It breaks {len(broken) - 10:,} more rules." if len(broken) > 10 else None
        _say(sentences.against_usual("Your plan", mine, usual), *broken[:10], more)
    plan, label, front = _choose(plant, mine, arguments, limits)
    _say(sentences.against_usual("The plan", plan, usual), sentences.proof(plan))
    _say(*_table(plan, usual, mine))
    _say(sentences.idling(plan))

    about = {"Plant": arguments.plant.stem, "Plan": label}
    if front is not None:
        about |= {"algorithm": front.algorithm, **front.settings}
    is_csv, why = arguments.output.suffix.lower() == ".csv", None
    if arguments.report or not is_csv:
        with _working("Explaining the plan"):
            why = explain(plan)
        _say(sentences.trade(plan, why.next_saving, why.same_spread), *sentences.reasons(plan, why))
    data = plan_csv(plan) if is_csv else plan_workbook(plan, about, front, usual=usual, why=why)
    save_atomically(arguments.output, data)
    print(f"Wrote {arguments.output}")
    if arguments.report:
        with _working("Drawing the trade-off"):
            is_exact = front is not None and front.algorithm == "exact"
            lines = curves(front if front and is_exact else optimize(plant, "exact"))
            marks = {PRESETS[name]: preset(plant, name, whole=True) for name in presets(plant)}
        save_atomically(arguments.report, board_report(plan, about, lines, why, marks, usual=usual))
        print(f"Wrote {arguments.report}")


def _say(*lines: str | None) -> None:
    """A paragraph, of the lines that there are."""
    if any(lines):
        print(*filter(None, lines), sep="\n", end="\n\n", flush=True)


@contextmanager
def _working(task: str) -> Iterator[None]:
    """In a terminal, a clock that runs while the solver does."""
    layout = "{desc}: {elapsed}"
    with (
        tqdm(desc=task, bar_format=layout, leave=False, disable=None, delay=1, miniters=1) as bar,
        on_progress(bar.update),
    ):
        yield


def _choose(
    plant: Plant, mine: Plan | None, arguments: argparse.Namespace, limits: dict[str, Any]
) -> tuple[Plan, str, Front | None]:
    """The plan in whole tonnes, its name, and any front that it was taken from."""
    front = None if mine or arguments.preset or limits else _front(plant, arguments)
    with _working("Finding the plan"):
        if front is not None:
            found = count(len(front), "plan")
            _say(f"Found {found}. The first sheet has the most balanced, improved.")
            label = f"The most balanced of {found}, improved"
            return improve(plant, _balanced(front), whole=True), label, front
        if mine:
            return improve(plant, mine, whole=True), f"{arguments.my_plan.name}, improved", None
        if arguments.preset:
            return preset(plant, arguments.preset, whole=True), PRESETS[arguments.preset], None
        return choose(plant, **limits, whole=True), _name(plant, limits), None


def _name(plant: Plant, limits: dict[str, Any]) -> str:
    """Like "Least CO2, with load spread up to 900 t"."""
    goal = _WORDS[limits.get("minimize", "co2")]
    if "carbon_price" in limits:
        price = f"{exactly(limits['carbon_price'])} {plant.currency}".rstrip()
        goal = f"{plant.cost_name} at a carbon price of {price}"
    units = {"co2": "t", "spread": "t"}
    kept = [
        f"{word} up to {exactly(limit)} {units.get(key, plant.currency)}".rstrip()
        for key, word in _WORDS.items()
        if (limit := limits.get(f"max_{key}", np.inf)) < np.inf
    ]
    return f"Least {goal}" + f", with {listed(kept)}" * bool(kept)


def _front(plant: Plant, arguments: argparse.Namespace) -> Front:
    algorithm, settings = arguments.algorithm or "glpea", settings_given(arguments)
    if algorithm == "exact":
        with _working("Finding the front"):
            return optimize(plant, algorithm, **settings)
    with tqdm(desc=ALGORITHMS[algorithm], total=arguments.generations, unit="gen") as bar:
        front = optimize(
            plant, algorithm, progress=lambda step: bar.update(step.generation - bar.n), **settings
        )
    if not arguments.improve:
        return front
    plans = np.array([improve(plant, plan).tonnes for plan in tqdm(front.plans, "Improving")])
    return Front.of(plant, plans, algorithm=f"{algorithm}, improved", settings=front.settings)


def _balanced(front: Front) -> Plan:
    """The least sum of the objectives, each as a share of its range."""
    extent = np.ptp(front.objectives, axis=0)
    return front[
        int((front.objectives / np.where(extent > 0, extent, np.inf)).sum(axis=1).argmin())
    ]


def _table(plan: Plan, usual: Plan, mine: Plan | None) -> Iterator[str]:
    """With all their digits, so that a figure can be given back as a limit."""
    plans = {"Business as usual": usual, **({"Your plan": mine} if mine else {}), "The plan": plan}
    yield " " * 28 + "".join(f"{name:>19}" for name in plans)
    columns = [sentences.all_figures(each, usual) for each in plans.values()]
    for row in zip(*columns, strict=True):
        yield f"{row[0].label:28}" + "".join(f"{round(figure.value):>19,}" for figure in row)


def _problems(arguments: argparse.Namespace, limits: dict[str, Any]) -> Iterator[str]:
    """Found before the search, so that nobody waits for a file that cannot be written."""
    output, report = arguments.output, arguments.report
    singles = [limits, arguments.preset, arguments.my_plan]
    if sum(map(bool, [*singles, arguments.algorithm in set(ALGORITHMS) - {"exact"}])) > 1:
        yield "Give only one of: a search algorithm, limits or a price, --preset, --my-plan."
    if output.suffix.lower() not in (".xlsx", ".csv")[: 1 + any(singles)]:
        yield f"The output must end in .xlsx (or .csv, for one plan), not {output.name}."
    if report and report.suffix.lower() not in (".html", ".htm"):
        yield f"The report must end in .html, not {report.name}."
    for target in filter(None, (output, report)):
        if not target.parent.is_dir():
            yield f"There is no folder {target.parent}."
        if any(path.resolve() == target.resolve() for path in inputs.paths(arguments).values()):
            yield f"Writing {target} would replace an input of this command. Use a new name."
