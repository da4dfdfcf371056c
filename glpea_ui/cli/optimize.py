"""`glpea optimize`: from a plant workbook to a front, or to one best plan."""

import argparse
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from glpea_core import ALGORITHMS, Front, InputError, Plan, Plant, choose, improve, optimize, preset
from glpea_core.errors import LimitError
from glpea_core.exact.choose import PRESETS, presets
from glpea_core.exact.curves import curves
from glpea_core.exact.explain import explain
from glpea_core.messages import message, plural
from glpea_core.model.baseline import baseline_plan
from glpea_core.model.calendar import running_at_end
from glpea_core.model.formatting import paragraph
from glpea_core.model.violations import cautions, violations
from glpea_io import sentences
from glpea_io.approval import Approval
from glpea_io.i18n import tr, translate
from glpea_io.limits import (
    FIGURES,
    Criteria,
    Limit,
    LimitCost,
    cost_sentence,
    limit_costs,
    read_criteria,
    read_limit,
)
from glpea_io.writers.board import board_report
from glpea_io.writers.plans import plan_csv, plan_workbook
from glpea_io.writers.sheets import text_width
from glpea_ui.cli import inputs
from glpea_ui.cli.options import add_settings, settings_given
from glpea_ui.cli.output import save, say, target_problems, working

_THE_PLAN, _YOUR_PLAN = message("The plan"), message("Your plan")
_MOST_VIOLATIONS = 10


class Answer(NamedTuple):
    plan: Plan
    """In whole tonnes."""
    label: str
    front: Front | None = None


class _Running(Limit):
    """What --min-running and --running-at-end ask for, where its cost is told."""

    def told(self, plant: Plant, baseline_name: str | None = None) -> str:
        return message("more furnaces running")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # Before Python 3.14, argparse takes a value like -1.5% for a flag. This is 3.14's pattern.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    inputs.add_arguments(parser)
    add = parser.add_argument_group("what is written").add_argument
    add("-o", "--output", type=Path, required=True, help=".xlsx, or .csv for one plan")
    add(
        "--report", type=Path, metavar="FILE", help="also a one-page report for the board, as .html"
    )
    add("--approve", action="store_true", help="write the plan as approved version 1")
    add(
        "--yardstick",
        type=Path,
        metavar="FILE",
        help="measure against this plan of your own, not against business as usual",
    )
    add = parser.add_argument_group("a front of many plans (the default)").add_argument
    add("--algorithm", choices=ALGORITHMS, help="default: glpea")
    add("--improve", action="store_true", help="have the solver improve each plan")
    add = parser.add_argument_group("one best plan").add_argument
    add(
        "--minimize",
        choices=list(FIGURES),
        help="what to keep least within the limits (default: co2)",
    )
    add("--max-co2", metavar="LIMIT", help="like 415,000, 11.8/t, or -1.5%% against the yardstick")
    add("--max-cost", metavar="LIMIT", help="lateness included; like 185M, 5200/t or +1%%")
    add("--max-late", metavar="LIMIT", help="never, or tonnes owed, summed over the months' ends")
    add("--max-penalty", metavar="LIMIT", help="a limit on the late-delivery penalty")
    add("--max-spread", metavar="LIMIT", help="a limit on the load spread, like 300 or -50%%")
    add("--carbon-price", type=amount, metavar="MONEY", help="the price of a tonne of CO2")
    add("--preset", choices=PRESETS, help="a ready-made choice")
    add("--my-plan", type=Path, metavar="FILE", help="score this plan, and write one that beats it")
    add = parser.add_argument_group("limits on stops, in the place of the workbook's").add_argument
    add("--max-restarts", metavar="COUNT", help="the most restarts of all furnaces, or any")
    add(
        "--min-running",
        type=counts,
        metavar="COUNT",
        help="the fewest furnaces that run: one number, or one for each month, with commas",
    )
    add("--running-at-end", action="store_true", help="leave no furnace cold in the last month")
    add_settings(parser)


def amount(text: str) -> float:
    """A number, also as the messages print it: 556,353."""
    return float(
        text.replace(",", "") if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text) else text
    )


def counts(text: str) -> int | list[int]:
    return [int(part) for part in text.split(",")] if "," in text else int(text)


def run(arguments: argparse.Namespace) -> None:
    if problems := list(_problems(arguments)):
        raise InputError(problems)
    plant, mine, yardstick = _read(arguments)
    name = sentences.OWN_PLAN if yardstick else sentences.USUAL
    question = None
    if _is_question(arguments):
        question = read_criteria(
            plant, _limits(arguments), arguments.minimize, arguments.carbon_price
        )
        question = replace(question, baseline_name=name)
    # The flags steer the plan, so the baseline is that of the workbook's own plant.
    baseline = yardstick or baseline_plan(plant)
    least_running, plant = plant.min_running, _with_limits_on_stops(plant, arguments, question)
    say(sentences.shortfall(plant), *cautions(plant))
    if yardstick and (violated := _first_violations(yardstick)):
        say(message("The yardstick does not keep the plant's rules."), *violated)
    if mine:
        mine = Plan(plant, mine.tonnes)
        say(sentences.headline(_YOUR_PLAN, mine, baseline, name), *_first_violations(mine))

    answer = _answer(plant, mine, question, baseline, arguments)
    plan = answer.plan
    say(
        sentences.headline(_THE_PLAN, plan, baseline, name),
        sentences.later_than(plan, mine) if mine else None,
        sentences.proof(plan),
        sentences.assumed(plant),
    )
    if question is not None:
        with working(message("Costing the limits")):
            costs = list(limit_costs(question, plan, baseline))
            costs += _running_cost(question, plan, baseline, least_running)
        say(*(cost_sentence(question, cost) for cost in costs))
    columns = [(_YOUR_PLAN, mine), (_THE_PLAN, plan)] if mine else [(_THE_PLAN, plan)]
    say(*_table(name, baseline, columns))
    say(sentences.cold_at_end(plan), sentences.idling(plan))
    _write(answer, baseline, name, arguments)


def _read(arguments: argparse.Namespace) -> tuple[Plant, Plan | None, Plan | None]:
    """The plant, the plan to beat and the yardstick. The last two are read alike."""
    notes: list[str] = []
    as_yardstick = argparse.Namespace(**vars(arguments) | {"my_plan": arguments.yardstick})
    mine = yardstick = None
    if arguments.yardstick:
        plant, yardstick = inputs.read(as_yardstick, notes)
    if arguments.my_plan or not arguments.yardstick:
        plant, mine = inputs.read(arguments, notes)
    say(*dict.fromkeys(notes))
    return plant, mine, yardstick


def _limits(arguments: argparse.Namespace) -> dict[str, str]:
    given = {f"max_{figure}": getattr(arguments, f"max_{figure}") for figure in FIGURES}
    return {keyword: text for keyword, text in given.items() if text is not None}


def _is_question(arguments: argparse.Namespace) -> bool:
    """Beside another way to choose, --max-restarts is only a rule of the plant."""
    asked = set(_limits(arguments))
    if arguments.preset or arguments.my_plan or arguments.algorithm:
        asked.discard("max_restarts")
    return bool(asked or arguments.minimize) or arguments.carbon_price is not None


def _with_limits_on_stops(
    plant: Plant, arguments: argparse.Namespace, question: Criteria | None
) -> Plant:
    """A question keeps a tighter limit on restarts to itself, to say what that costs."""
    rules: dict[str, Any] = {}
    if arguments.max_restarts is not None:
        limit = read_limit("restarts", arguments.max_restarts, plant)
        most = None if limit is None else int(limit.value)
        is_looser = most is None or (plant.max_restarts is not None and most > plant.max_restarts)
        if question is None or is_looser:
            rules["max_restarts"] = most
    if arguments.min_running is not None:
        rules["min_running"] = arguments.min_running
    plant = plant.replace(**rules) if rules else plant
    return plant.replace(min_running=running_at_end(plant)) if arguments.running_at_end else plant


def _running_cost(
    question: Criteria, plan: Plan, baseline: Plan, least_running: NDArray[np.int64]
) -> Iterator[LimitCost]:
    """Against the workbook's own `least_running`, if the flags ask for more and keep the total."""
    plant = plan.plant
    if (plant.min_running <= least_running).all():
        return
    freer = plant.replace(min_running=np.minimum(plant.min_running, least_running))
    without = choose(freer, **question.keywords(freer, baseline), whole=True)
    if sentences.have_same_total(plan, without):
        gain = round(question.objective(plan)) - round(question.objective(without))
        is_kept = plant.is_feasible(without.tonnes)
        yield LimitCost(_Running("running", 0), 0 if is_kept else max(gain, 0), without)


def _first_violations(plan: Plan) -> list[str]:
    found = violations(plan)
    if (more := len(found) - _MOST_VIOLATIONS) <= 0:
        return found
    rest = plural("It breaks one more rule.", "It breaks {count:,} more rules.", more)
    return [*found[:_MOST_VIOLATIONS], rest]


def _answer(
    plant: Plant,
    mine: Plan | None,
    question: Criteria | None,
    baseline: Plan,
    arguments: argparse.Namespace,
) -> Answer:
    front = None if mine or question or arguments.preset else _front(plant, arguments)
    with working(message("Finding the plan")):
        if front is not None:
            found = plural("{count:,} plan", "{count:,} plans", len(front))
            say(
                message(
                    "Found {plans}. The first sheet has the most balanced, improved.", plans=found
                )
            )
            label = message("The most balanced of {plans}, improved", plans=found)
            return Answer(improve(plant, _balanced(front), whole=True), label, front)
        if mine:
            label = message("{name}, improved", name=arguments.my_plan.name)
            return Answer(improve(plant, mine, whole=True), label)
        if question:
            return Answer(_choose(plant, question, baseline), question.told(plant))
        return Answer(preset(plant, arguments.preset, whole=True), PRESETS[arguments.preset])


def _choose(plant: Plant, question: Criteria, baseline: Plan) -> Plan:
    try:
        return choose(plant, **question.keywords(plant, baseline), whole=True)
    except LimitError as error:
        flags = [
            message(
                "In your terms, the nearest limit is {flag}.",
                flag=f"--max-{limit.figure} {limit.typed.replace(' ', '')}",
            )
            for limit in question.nearest(error, plant, baseline)
            if limit.basis != "amount"
        ]
        raise LimitError([paragraph(*error.problems, *flags)], error.nearest) from None


def _front(plant: Plant, arguments: argparse.Namespace) -> Front:
    algorithm, settings = arguments.algorithm or "glpea", settings_given(arguments)
    if algorithm == "exact":
        with working(message("Finding the front")):
            return optimize(plant, algorithm, **settings)
    with tqdm(
        desc=translate(ALGORITHMS[algorithm]), total=arguments.generations, unit="gen"
    ) as bar:
        front = optimize(
            plant, algorithm, progress=lambda step: bar.update(step.generation - bar.n), **settings
        )
    if not arguments.improve:
        return front
    plans = np.array([improve(plant, plan).tonnes for plan in tqdm(front.plans, tr("Improving"))])
    name = message("{name}, improved", name=algorithm)
    return Front.of(plant, plans, algorithm=name, settings=front.settings)


def _balanced(front: Front) -> Plan:
    """The least sum of the objectives, each as a share of its range."""
    extent = np.ptp(front.objectives, axis=0)
    return front[
        int((front.objectives / np.where(extent > 0, extent, np.inf)).sum(axis=1).argmin())
    ]


def _write(answer: Answer, baseline: Plan, name: str, arguments: argparse.Namespace) -> None:
    (plan, label, front), plant = answer, answer.plan.plant
    about = {"Plant": arguments.plant.stem, "Plan": label}
    if front is not None:
        about |= {"algorithm": front.algorithm, **front.settings}
    is_csv, why = arguments.output.suffix.lower() == ".csv", None
    if arguments.report or not is_csv:
        with working(message("Explaining the plan")):
            why = explain(plan)
        say(sentences.trade(plan, why.next_saving, why.same_spread), *sentences.reasons(plan, why))
    shown: dict[str, Any] = {"usual": baseline, "baseline_name": name}
    if arguments.approve:
        own = None if name is sentences.USUAL else name
        shown["approval"] = Approval.following(None, plan, baseline, label, own)
    if is_csv:
        save(arguments.output, plan_csv(plan))
    else:
        save(arguments.output, plan_workbook(plan, about, front, why=why, **shown))
    if arguments.report:
        with working(message("Drawing the trade-off")):
            is_exact = front is not None and front.algorithm == "exact"
            lines = curves(front if front and is_exact else optimize(plant, "exact"))
            marks: dict[str, Plan] = {
                PRESETS[each]: preset(plant, each, whole=True) for each in presets(plant)
            }
        save(arguments.report, board_report(plan, about, lines, why, marks, **shown))


def _table(name: str, baseline: Plan, plans: Sequence[tuple[str, Plan]]) -> Iterator[str]:
    """With all their digits, so that a figure can be given back as a limit."""
    columns = [sentences.table_figures(each, baseline) for _, each in plans]
    rows = [["", sentences.as_title(name), *(label for label, _ in plans)]]
    for key, figure in columns[-1].items():
        values = [figure.usual, *(column[key].value for column in columns)]
        rows.append([figure.label, *(f"{x:z,.{sentences.DECIMALS.get(key, 0)}f}" for x in values)])
    widths = [max(map(text_width, column)) for column in zip(*rows, strict=True)]
    for label, *cells in rows:
        line = translate(label) + " " * (widths[0] - text_width(label))
        for cell, width in zip(cells, widths[1:], strict=True):
            line += " " * (width + 3 - text_width(cell)) + translate(cell)
        yield line


def _problems(arguments: argparse.Namespace) -> Iterator[str]:
    """Found before the search, so that nobody waits for a file that cannot be written."""
    output, report = arguments.output, arguments.report
    singles = [_is_question(arguments), arguments.preset, arguments.my_plan]
    if sum(map(bool, [*singles, arguments.algorithm in set(ALGORITHMS) - {"exact"}])) > 1:
        yield message(
            "Give only one of: a search algorithm, limits or a price, --preset, --my-plan."
        )
    if arguments.minimize and arguments.carbon_price is not None:
        yield message("Give --carbon-price or --minimize, not both.")
    if output.suffix.lower() not in ((".xlsx", ".csv") if any(singles) else (".xlsx",)):
        yield message(
            "The output must end in .xlsx (or .csv, for one plan), not {name}.", name=output.name
        )
    if report and report.suffix.lower() not in (".html", ".htm"):
        yield message("The report must end in .html, not {name}.", name=report.name)
    if arguments.approve and output.suffix.lower() == ".csv":
        yield message("--approve needs an output that ends in .xlsx: a CSV holds no approval.")
    sources = [*inputs.paths(arguments).values(), arguments.yardstick]
    yield from target_problems([output, report], sources)
