"""The files that `glpea optimize` reads: a plant, actual output, and a user's own plan."""

import argparse
from pathlib import Path
from typing import Any

from glpea_core import InputError, Plan, Plant
from glpea_io.readers.plans import read_actual, read_plan
from glpea_io.readers.preview import preview
from glpea_io.readers.questions import (
    ANSWERS_HELP,
    COLUMNS_HELP,
    ROLES,
    parse_answers,
    parse_columns,
)
from glpea_io.readers.workbook import read_plant_fields


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", type=Path, help="the plant workbook")
    add = parser.add_argument_group("what is read").add_argument
    add("--start", metavar="YYYY-MM", help="month 1, if the workbook only numbers its months")
    add("--actual", type=Path, metavar="FILE", help="output of the months that are over")
    add("--allow-shortfall", action="store_true", help="if demand cannot be met, plan the most")
    add("--columns", default="", metavar="ROLE=HEADER,...", help=COLUMNS_HELP)
    add("--answers", default="", metavar="KEY=VALUE,...", help=ANSWERS_HELP)


def paths(arguments: argparse.Namespace) -> dict[str, Path]:
    """The files given, by their kind."""
    files = {"plant": arguments.plant, "actual": arguments.actual, "plan": arguments.my_plan}
    return {kind: path for kind, path in files.items() if path}


def read(arguments: argparse.Namespace, notes: list[str]) -> tuple[Plant, Plan | None]:
    """The plant with its actual output, and the user's own plan if there is one."""
    files = paths(arguments)
    columns, answers = _columns(arguments.columns, files), parse_answers(arguments.answers)

    def from_file(kind: str, reader: Any, *more: Any, **options: Any) -> Any:
        said: list[str] = []
        name = f"{files[kind].name}: " * (len(files) > 1)
        try:
            return reader(
                files[kind], *more, notes=said, columns=columns[kind], answers=answers, **options
            )
        except InputError as error:
            raise InputError(name + problem for problem in error.problems) from None
        finally:
            notes.extend(name + note for note in said)

    fields = from_file("plant", read_plant_fields, start=arguments.start)
    if arguments.actual:
        # The actual output may be what makes the plant feasible, so read it for one without rules.
        fields["actual"] = from_file("actual", read_actual, _outline(fields))
    plant = _plant(fields | {"allow_shortfall": True} if arguments.allow_shortfall else fields)
    return plant, arguments.my_plan and Plan(plant, from_file("plan", read_plan, plant))


def _outline(fields: dict[str, Any]) -> Plant:
    kept = "capacity", "days", "maintenance", "demand", "penalty", "factors", "names", "start"
    return Plant(**{name: fields[name] for name in kept}, allow_shortfall=True)


def _plant(fields: dict[str, Any]) -> Plant:
    """Where the flag would give a plan, the error says so."""
    lenient: dict[str, Any] = fields | {"allow_shortfall": True}
    try:
        return Plant(**fields)
    except InputError as error:
        try:
            short = Plant(**lenient).shortfall
        except InputError:
            raise error from None
        hint = (
            f"Or add --allow-shortfall to plan the {'most' if short else 'least'} that can be made."
        )
        raise InputError([*error.problems[:-1], f"{error.problems[-1]} {hint}"]) from None


def _columns(text: str, files: dict[str, Path]) -> dict[str, dict[str, Any]]:
    """Each entry goes to the files that have its header. The last file answers for the rest."""
    mappings: dict[str, dict[str, Any]] = {kind: {} for kind in files}
    given = parse_columns(text)
    headers = {kind: preview(path).headers for kind, path in files.items() if given}
    for role, column in given.items():
        header = column[0] if isinstance(column, tuple) else column
        takers = [kind for kind in files if role in ROLES[kind]] or list(files)
        for kind in [kind for kind in takers if header in headers[kind]] or takers[-1:]:
            mappings[kind][role] = column
    return mappings
