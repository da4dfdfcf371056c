"""The `glpea` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import importlib
import sys
from collections.abc import Sequence

from glpea_core import InputError
from glpea_core.errors import SolverError
from glpea_core.messages import message
from glpea_io.i18n import ENGLISH, LANGUAGES, PSEUDO, language, tr, translate
from glpea_ui.cli import console

COMMANDS = {
    "app": "start the dashboard",
    "optimize": "plan a plant workbook, and write the plans",
    "replan": "re-plan an approved plan with the actual output",
    "forecast": "forecast emission factors from a production history",
    "study": "compare the algorithms on many plants and seeds",
}


def main(argv: Sequence[str] | None = None) -> int:
    with console.forgiving():
        chosen, words = _language_flag().parse_known_args(sys.argv[1:] if argv is None else argv)
        with language(chosen.lang or ENGLISH), console.translated_usage_errors():
            arguments = _parser(words).parse_args(words)
        arguments.lang = chosen.lang
        if arguments.command == "app":  # Each of its users has a language of their own.
            return _run(arguments)
        with language(chosen.lang or ENGLISH):
            return _run(arguments)


def _language_flag() -> argparse.ArgumentParser:
    """It may stand before the subcommand or after it."""
    parser = argparse.ArgumentParser("glpea", add_help=False, allow_abbrev=False)
    parser.add_argument(
        "--lang",
        choices=(*LANGUAGES, PSEUDO),
        metavar="|".join(LANGUAGES),
        help="the language of results, errors and files",
    )
    return parser


def _parser(words: list[str]) -> argparse.ArgumentParser:
    shared = [_language_flag()]
    parser = argparse.ArgumentParser("glpea", description="GLPEA Planner", parents=shared)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=summary, parents=shared, allow_abbrev=False
        )
        if words[:1] == [name]:  # Import only the subcommand in use.
            module = importlib.import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def _run(arguments: argparse.Namespace) -> int:
    try:
        arguments.run(arguments)
    except InputError as error:
        return _fail(*error.problems)
    except SolverError as error:
        return _fail(*error.args)
    except OSError as error:
        cause = error.strerror or str(error)
        named = message("{file}: {text}", file=str(error.filename), text=cause)
        return _fail(named if error.filename else cause)
    except KeyboardInterrupt:
        return 130
    return 0


def _fail(*problems: str) -> int:
    heading = [tr("{count} problems:", count=len(problems))] if len(problems) > 1 else []
    print("glpea:", "\n- ".join([*heading, *map(translate, problems)]), file=sys.stderr)
    return 2
