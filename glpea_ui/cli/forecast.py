"""`glpea forecast`: from a production history to emission factors, and on into a plant."""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from tqdm import tqdm

from glpea_core import Forecast, InputError
from glpea_core.forecasting import MAX_HORIZON, METHODS
from glpea_core.messages import message
from glpea_io.forecast import apply_forecast, forecast
from glpea_io.i18n import tr, translate
from glpea_io.readers.history import read_history
from glpea_io.readers.workbook import read_plant, write_plant
from glpea_io.writers.forecast import forecast_csv, forecast_workbook, titled_grid, titled_scores
from glpea_ui.cli.options import add_reading, reading_given
from glpea_ui.cli.output import save
from glpea_ui.cli.tables import print_table

WRITERS = {".xlsx": forecast_workbook, ".csv": forecast_csv}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("history", type=Path, help="monthly production and CO2 by furnace, as CSV or a workbook")
    add("-o", "--output", type=Path, required=True, help="the forecast, as .xlsx or .csv")
    add("--method", choices=METHODS, default="auto", help="default: auto")
    add("--horizon", type=int, default=12, help=f"months ahead, up to {MAX_HORIZON} (default: 12)")
    add("--seed", type=int, default=0, help="the same seed gives the same forecast (default: 0)")
    add("--start", metavar="YYYY-MM", help="month 1, if the history only numbers its months")
    add_reading(add)
    place: dict[str, Any] = {"nargs": 2, "action": "append", "metavar": ("FURNACE", "YYYY-MM")}
    add("--step", **place, help="a lasting step, such as a rebuild, by its first month; repeatable")
    add("--dismiss-step", **place, help="a step that was found and is none; repeatable")
    add("--no-find-steps", action="store_true", help="follow only the steps given with --step")
    add("--grid-search", action="store_true", help="try nine sizes and dropouts of the LSTM")
    add("--plant", type=Path, help="a plant workbook to put the factors into")
    add("--plant-output", type=Path, help="where to write that plant, as .xlsx")


def run(arguments: argparse.Namespace) -> None:
    if problems := list(_path_problems(arguments)):
        raise InputError(problems)
    notes: list[str] = []
    history = read_history(
        arguments.history, start=arguments.start, notes=notes, **reading_given(arguments)
    )
    plant = read_plant(arguments.plant) if arguments.plant else None
    layout = "{percentage:3.0f}%|{bar:20}| {elapsed} {desc}"
    with tqdm(total=100, bar_format=layout, leave=False, disable=None) as bar:

        def show(fraction: float, doing: str, _: object) -> None:
            bar.set_description_str(translate(doing), refresh=False)
            bar.update(int(100 * fraction) - bar.n)

        result = forecast(
            history,
            arguments.horizon,
            arguments.method,
            arguments.seed,
            grid_search=arguments.grid_search,
            steps=arguments.step or (),
            dismiss=arguments.dismiss_step or (),
            find_steps=not arguments.no_find_steps,
            progress=show,
        )

    _print_evidence(result)
    _print_notes([*notes, *result.notes])
    save(arguments.output, WRITERS[arguments.output.suffix.lower()](result))
    if plant is not None:
        plant, mismatches = apply_forecast(plant, result.factors)
        write_plant(plant, arguments.plant_output)
        _print_notes(mismatches)
        print(tr("Wrote {path}", path=str(arguments.plant_output)))


def _print_evidence(result: Forecast) -> None:
    print(translate(result.used), translate(result.verdict), sep="\n")
    if not result.scores.empty:
        print_table(titled_scores(result), float_format="{:.4f}".format)
    if result.grid is not None:
        print_table(titled_grid(result.grid), index=False)


def _print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(tr("Note: {note}", note=note))


def _path_problems(arguments: argparse.Namespace) -> Iterator[str]:
    """Found before training, so that nobody waits for a file that cannot be written."""
    output, plant_output = arguments.output, arguments.plant_output
    if output.suffix.lower() not in WRITERS:
        yield message("The output must end in .xlsx or .csv, not {file}.", file=output.name)
    if bool(arguments.plant) != bool(plant_output):
        yield message("Give --plant and --plant-output together.")
    if plant_output and plant_output.suffix.lower() != ".xlsx":
        yield message("--plant-output must end in .xlsx, not {file}.", file=plant_output.name)
    for target, others in (
        (output, (arguments.history, arguments.plant, plant_output)),
        (plant_output, (arguments.history,)),
    ):
        if target and not target.parent.is_dir():
            yield message("There is no folder {folder}.", folder=str(target.parent))
        if target and any(other and other.resolve() == target.resolve() for other in others):
            yield message(
                "Writing {file} would replace another file of this command. Use a new name.",
                file=str(target),
            )
