"""`glpea optimize`: from a plant workbook to a front, or to one best plan."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from glpea_core import ALGORITHMS, Front, InputError, Plan, Plant, choose, improve, optimize, preset
from glpea_core.exact.choose import GOALS, PRESETS, whole_optimum
from glpea_core.files.plans import read_actual, read_plan
from glpea_core.files.workbook import read_plant
from glpea_core.files.writers.plans import plan_csv, plan_workbook
from glpea_core.files.writers.sheets import save_atomically
from glpea_core.model.baseline import business_as_usual
from glpea_core.model.rules import broken_rules
from glpea_ui.cli.options import add_settings, settings_given

LIMITS = ("max_co2", "max_penalty", "max_spread", "carbon_price", "minimize")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("plant", type=Path, help="the plant workbook")
    add("-o", "--output", type=Path, required=True, help=".xlsx, or .csv for one plan")
    add("--start", metavar="YYYY-MM", help="month 1, if the workbook only numbers its months")
    add("--actual", type=Path, metavar="FILE", help="output of the months that are over")
    add = parser.add_argument_group("a front of many plans (the default)").add_argument
    add("--algorithm", choices=ALGORITHMS, help="default: glpea")
    add("--improve", action="store_true", help="replace each plan by an optimal one")
    add = parser.add_argument_group("one optimal plan").add_argument
    add("--max-co2", type=float, metavar="TONNES", help="a limit on CO2")
    add("--max-penalty", type=float, metavar="MONEY", help="a limit on the late-delivery penalty")
    add("--max-spread", type=float, metavar="TONNES", help="a limit on the load spread")
    add("--carbon-price", type=float, metavar="MONEY", help="the price of a tonne of CO2")
    add("--minimize", choices=GOALS, help="what to keep least within the limits (default: co2)")
    add("--preset", choices=PRESETS, help="a ready-made choice")
    add("--my-plan", type=Path, metavar="FILE", help="score this plan, and write one that beats it")
    add_settings(parser)


def run(arguments: argparse.Namespace) -> None:
    limits = {name: value for name in LIMITS if (value := getattr(arguments, name)) is not None}
    if problems := list(_problems(arguments, limits)):
        raise InputError(problems)
    notes: list[str] = []
    plant = read_plant(arguments.plant, start=arguments.start, notes=notes)
    if arguments.actual:
        plant = plant.replace(actual=read_actual(arguments.actual, plant, notes=notes))
    mine = arguments.my_plan and Plan(plant, read_plan(arguments.my_plan, plant, notes=notes))
    print(*notes, sep="\n")

    front, about = None, {"Plant": arguments.plant.name}
    if mine:
        print(*broken_rules(mine), _line("Your plan", mine), sep="\n")
        plan, about["Chosen as"] = improve(plant, mine), f"{arguments.my_plan.name}, improved"
    elif arguments.preset:
        plan, about["Chosen as"] = preset(plant, arguments.preset), PRESETS[arguments.preset]
    elif limits:
        plan, about = choose(plant, **limits), about | limits
    else:
        front = _front(plant, arguments)
        plan, about["Chosen as"] = improve(plant, _balanced(front)), "the most balanced, improved"
        about |= {"algorithm": front.algorithm, **front.settings}
        print(f"Found {len(front):,} plans. The first sheet has the most balanced, made optimal.")

    plan = whole_optimum(plan)
    print(_line("Business as usual", business_as_usual(plant)), _line("The plan", plan), sep="\n")
    is_csv = arguments.output.suffix.lower() == ".csv"
    save_atomically(
        arguments.output, plan_csv(plan) if is_csv else plan_workbook(plan, about, front)
    )
    print(f"Wrote {arguments.output}")


def _front(plant: Plant, arguments: argparse.Namespace) -> Front:
    algorithm, settings = arguments.algorithm or "glpea", settings_given(arguments)
    if algorithm == "exact":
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


def _line(name: str, plan: Plan) -> str:
    return (
        f"{name + ':':19}CO2 {plan.co2:,.0f} t, penalty {plan.penalty:,.0f}, "
        f"load spread {plan.spread:,.0f} t, peak stock {plan.peak_stock:,.0f} t"
    )


def _problems(arguments: argparse.Namespace, limits: dict[str, Any]) -> Iterator[str]:
    """Found before the search, so that nobody waits for a file that cannot be written."""
    output, singles = arguments.output, [limits, arguments.preset, arguments.my_plan]
    if sum(map(bool, [*singles, arguments.algorithm in set(ALGORITHMS) - {"exact"}])) > 1:
        yield "Give only one of: a search algorithm, limits or a price, --preset, --my-plan."
    if output.suffix.lower() not in (".xlsx", ".csv")[: 1 + any(singles)]:
        yield f"The output must end in .xlsx (or .csv, for one plan), not {output.name}."
    if not output.parent.is_dir():
        yield f"There is no folder {output.parent}."
    inputs = filter(None, (arguments.plant, arguments.actual, arguments.my_plan))
    if any(path.resolve() == output.resolve() for path in inputs):
        yield f"Writing {output} would replace an input of this command. Use a new name."
