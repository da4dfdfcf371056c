"""The `glpea` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import importlib
import sys
from collections.abc import Sequence

from glpea_core import InputError
from glpea_core.errors import SolverError
from glpea_ui.cli import console

COMMANDS = {
    "app": "start the dashboard",
    "optimize": "plan a plant workbook, and write the plans",
    "forecast": "forecast emission factors from a production history",
    "study": "compare the algorithms on many plants and seeds",
}


def main(argv: Sequence[str] | None = None) -> int:
    with console.forgiving():
        return _run(list(sys.argv[1:] if argv is None else argv))


def _run(words: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="glpea", description="GLPEA Planner")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if words[:1] == [name]:  # Import only the subcommand in use.
            module = importlib.import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    arguments = parser.parse_args(words)
    try:
        arguments.run(arguments)
    except (InputError, SolverError) as error:
        print(f"glpea: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(f"glpea: {place}{error.strerror or error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
