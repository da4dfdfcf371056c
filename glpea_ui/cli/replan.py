"""`glpea replan`: from an approved plan and the actual output to the plan's next version."""

import argparse
from collections.abc import Callable
from itertools import takewhile
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from glpea_core import InputError, Plan, Plant, baseline_plan, replan
from glpea_core.exact.replan import changes
from glpea_core.messages import message
from glpea_core.model.alignment import Labels, aligned
from glpea_core.model.checks import Array
from glpea_core.model.months import month_label, month_range
from glpea_core.tracking.baseline import next_baseline
from glpea_core.tracking.rolling import lenient_plant, roll
from glpea_core.tracking.variance import measured_co2, variance
from glpea_core.tracking.what_if import outlook
from glpea_io import sentences
from glpea_io import tracking_sentences as said
from glpea_io.actuals import measured, outline, read_more_actual
from glpea_io.approval import Approval
from glpea_io.approval_sheet import read_saved_approval
from glpea_io.readers.diagnostics import Report
from glpea_io.readers.formats.cells import label
from glpea_io.readers.formats.sources import open_sheets
from glpea_io.readers.history import read_history
from glpea_io.readers.plans import read_plan
from glpea_io.readers.workbook import read_plant_fields
from glpea_io.writers.plans import plan_workbook
from glpea_ui.cli.options import add_reading, reading_given
from glpea_ui.cli.output import save, say, target_problems, working

T = TypeVar("T")
ANY = "any"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("approved", type=Path, help="the approved plan's workbook")
    add = parser.add_argument_group("what is read").add_argument
    made = parser.add_mutually_exclusive_group().add_argument
    made(
        "--actual",
        type=Path,
        metavar="FILE",
        help="output of all months that are over, or of the new ones",
    )
    made("--history", type=Path, metavar="FILE", help="a production history: output, and CO2 too")
    add("--plant", type=Path, metavar="FILE", help="the plant, if orders or prices have changed")
    add_reading(add)
    add = parser.add_argument_group("the next version").add_argument
    add("-o", "--output", type=Path, required=True, help="its workbook, as .xlsx")
    add("--roll", action="store_true", help="move the plan on past the months that are over")
    add(
        "--max-changes",
        type=changes_allowed,
        metavar="COUNT",
        help=f"furnace-months whose stops may change, or {ANY} (default: the fewest that work)",
    )
    add("--frozen", type=int, default=0, metavar="MONTHS", help="months that keep their stops")


def changes_allowed(text: str) -> int | str:
    return ANY if text == ANY else int(text)


def run(arguments: argparse.Namespace) -> None:
    sources = arguments.approved, arguments.actual, arguments.history, arguments.plant
    problems = list(target_problems([arguments.output], sources))
    if arguments.output.suffix.lower() != ".xlsx":
        problems.append(
            message("The output must end in .xlsx, not {name}.", name=arguments.output.name)
        )
    if problems:
        raise InputError(problems)
    approval = _approval(arguments.approved)
    approved = approval.plan
    plant, factors = _plant(approved, arguments)
    miss = variance(approved, plant, factors)
    nothing_new = message("No month has ended since the approval.")
    say(said.progress(approved, plant, miss) or nothing_new, said.co2_miss(miss))
    if arguments.roll:
        plant, factors = roll(plant), None
    say(sentences.shortfall(plant))

    with working(message("Re-planning")):
        plan = _replanned(approved, plant, arguments)
        baseline, is_same = next_baseline(approval.baseline, plant)
    name = approval.baseline_name if is_same else None
    say(
        said.heading_for(plan, measured_co2(plan, factors)),
        sentences.headline(said.REVISED, plan, baseline, name),
        sentences.cold_at_end(plan),
        sentences.assumed(plant),
    )
    say(*said.orders(approved, plan) or [said.NO_ORDERS])
    new = Approval.following(approval.to_json(), plan, baseline, said.REVISED, name)
    title = arguments.plant.stem if arguments.plant else _title(arguments.approved)
    save(arguments.output, plan_workbook(plan, {"Plant": title, "Plan": new.label}, approval=new))


def _title(path: Path) -> str | None:
    """The plant's name, which heads a wall sheet. A bare table of tonnes has none."""
    rows = open_sheets(path, Report())[0].rows
    is_wall_sheet = len(rows) > 2 and not any(rows[2])
    return label(rows[0][0]) if is_wall_sheet and rows[0] else None


def _read(path: Path, reader: Callable[..., T], *more: Any, **options: Any) -> T:
    """Notes and problems name their file."""

    def named(texts: list[str]) -> list[str]:
        return [message("{file}: {text}", file=path.name, text=text) for text in texts]

    notes: list[str] = []
    try:
        value = reader(path, *more, notes=notes, **options)
    except InputError as error:
        raise InputError(named(error.problems)) from None
    say(*named(notes))
    return value


def _approval(path: Path) -> Approval:
    """The plan in a workbook that has no approval counts as version 1."""
    if saved := read_saved_approval(path):
        return Approval.from_json(saved)
    plant = lenient_plant(_read(path, read_plant_fields))
    plan = Plan(plant, _read(path, read_plan, plant))
    say(
        message(
            "{file} holds no approval, so its plan counts as version 1. It is re-planned at the "
            "least cost that keeps its CO2 and load spread.",
            file=path.name,
        )
    )
    return Approval.following(None, plan, baseline_plan(plant), path.name)


def _plant(approved: Plan, arguments: argparse.Namespace) -> tuple[Plant, Array | None]:
    """The plant with its actual output, and any factors that were measured with that."""
    before, options, factors = approved.plant, reading_given(arguments), None
    fields = before.to_dict()
    if arguments.plant:
        own = {} if arguments.actual or arguments.history else options
        fields = _read(arguments.plant, read_plant_fields, **own)
    known = _with_approved_actual(outline(fields), before)
    actual = known.actual
    if arguments.actual:
        actual = _read(arguments.actual, read_more_actual, known, **options)
    elif arguments.history:
        history = measured(_read(arguments.history, read_history, **options), known)
        actual = history.actual(known, aligned(approved.tonnes, before, known))
        factors = history.factors[: len(actual)]
    first = known.months[len(actual) :][:1]
    if first and first[0] < month_range(before.start, len(before.actual) + 1)[-1]:
        raise InputError(
            message(
                "The approved plan has left {month} behind, but the plant has no actual output for "
                "it. Add that, or begin the plant with a later month.",
                month=month_label(first[0]),
            )
        )
    return lenient_plant(fields | {"actual": actual}), factors


def _with_approved_actual(plant: Plant, approved: Plant) -> Plant:
    """Where its own actual output ends, it goes on with what the approved plant has."""
    over = Labels(approved.months[: len(approved.actual)], approved.names)
    more = tuple(takewhile(over.months.__contains__, plant.months[len(plant.actual) :]))
    tonnes = np.nan_to_num(aligned(approved.actual, over, Labels(more, plant.names)))
    return plant.replace(actual=np.vstack([plant.actual, tonnes]))


def _replanned(approved: Plan, plant: Plant, arguments: argparse.Namespace) -> Plan:
    """The plan that was asked for. What it gains is said, or else what any changes would."""
    most, options = arguments.max_changes, {"frozen": arguments.frozen, "whole": True}
    kept, refusal = outlook(approved, plant, **options)
    say(refusal)
    if not plant.has_stops:
        return kept
    other = replan(approved, plant, max_changes=None if most == ANY else most, **options)
    count = int(changes(approved, other).sum())
    is_offer = most is None and count > changes(approved, kept).sum()
    hint = message("Add --max-changes {count} for that plan.", count=count) if is_offer else None
    if most != 0:
        say(said.worth(other, kept, count), hint)
    return kept if most is None else other
