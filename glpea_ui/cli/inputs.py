"""The files that `glpea optimize` reads: a plant, actual output, and a user's own plan."""

import argparse
from pathlib import Path
from typing import Any

from glpea_core import InputError, Plan, Plant
from glpea_core.messages import message
from glpea_core.model.formatting import paragraph
from glpea_io.actuals import outline
from glpea_io.readers.parsers.units import fold
from glpea_io.readers.plans import read_actual, read_plan
from glpea_io.readers.preview import preview
from glpea_io.readers.questions import ROLES
from glpea_io.readers.workbook import read_plant_fields
from glpea_ui.cli.options import add_reading, reading_given


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", type=Path, help="the plant workbook")
    add = parser.add_argument_group("what is read").add_argument
    add("--start", metavar="YYYY-MM", help="month 1, if the workbook only numbers its months")
    add("--actual", type=Path, metavar="FILE", help="output of the months that are over")
    add("--allow-shortfall", action="store_true", help="if demand cannot be met, plan the most")
    add_reading(add)


def paths(arguments: argparse.Namespace) -> dict[str, Path]:
    """The files given, by their kind."""
    files = {"plant": arguments.plant, "actual": arguments.actual, "plan": arguments.my_plan}
    return {kind: path for kind, path in files.items() if path}


def read(arguments: argparse.Namespace, notes: list[str]) -> tuple[Plant, Plan | None]:
    """The plant with its actual output, and the user's own plan if there is one."""
    files = paths(arguments)
    given = _by_file(reading_given(arguments), files)

    def from_file(kind: str, reader: Any, *more: Any, **options: Any) -> Any:
        def named(texts: list[str]) -> list[str]:
            name = files[kind].name
            with_name: list[str] = [message("{file}: {text}", file=name, text=x) for x in texts]
            return with_name if len(files) > 1 else texts

        said: list[str] = []
        try:
            return reader(files[kind], *more, notes=said, **given[kind], **options)
        except InputError as error:
            raise InputError(named(error.problems)) from None
        finally:
            notes.extend(named(said))

    fields = from_file("plant", read_plant_fields, start=arguments.start)
    if arguments.actual:
        # The actual output may be what makes the plant feasible, so read it for one without rules.
        fields["actual"] = from_file("actual", read_actual, outline(fields | {"actual": []}))
    plant = _plant(fields | {"allow_shortfall": True} if arguments.allow_shortfall else fields)
    return plant, arguments.my_plan and Plan(plant, from_file("plan", read_plan, plant))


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
        most = message("Or add --allow-shortfall to plan the most that can be made.")
        least = message("Or add --allow-shortfall to plan the least that can be made.")
        *others, last = error.problems
        raise InputError([*others, paragraph(last, most if short else least)]) from None


def _by_file(given: dict[str, Any], files: dict[str, Path]) -> dict[str, dict[str, Any]]:
    """A column or a filter goes to the files that have its header, or else to the last file."""
    own: dict[str, dict[str, Any]] = {kind: given | {"columns": {}, "rows": {}} for kind in files}
    is_needed = given["columns"] or given["rows"]
    headers = {k: {*map(fold, preview(path).headers)} for k, path in files.items() if is_needed}

    def give(option: str, key: str, header: str | None, kinds: list[str]) -> None:
        for kind in [kind for kind in kinds if fold(header or "") in headers[kind]] or kinds[-1:]:
            own[kind][option][key] = given[option][key]

    for role, column in given["columns"].items():
        takers = [kind for kind in files if role in ROLES[kind]] or ["plant"]
        give("columns", role, column[0] if isinstance(column, tuple) else column, takers)
    for header in given["rows"]:
        give("rows", header, header, list(files))
    return own
