"""One call for every way to make a front."""

from collections.abc import Callable
from typing import Any

from glpea_core.errors import InputError
from glpea_core.exact.front import exact_front
from glpea_core.messages import message
from glpea_core.model.plant import Plant
from glpea_core.model.results import Front, Step
from glpea_core.search.run import search
from glpea_core.search.settings import Settings

ALGORITHMS = {
    "glpea": "GLPEA",
    "glpea-plus": "GLPEA+",
    "nsga2": "NSGA-II",
    "moead": "MOEA/D",
    "glpea-v1": "GLPEA V1",
    "glpea-v2": "GLPEA V2",
    "exact": "Exact",
}


def optimize(
    plant: Plant,
    algorithm: str = "glpea",
    *,
    progress: Callable[[Step], object] | None = None,
    stop: Callable[[], bool] | None = None,
    **options: Any,
) -> Front:
    """The trade-offs between CO2, penalty and imbalance that `algorithm` finds for `plant`.

    `options` are the fields of `Settings`; "exact" uses only `population`. A search gives
    `progress` each generation's `Step`. Once `stop()` is true, the run ends with what it has.
    """
    problems: list[str] = []
    if not isinstance(plant, Plant):
        problems.append(
            message("plant must be a Plant, not {kind}. See read_plant.", kind=type(plant).__name__)
        )
    if algorithm not in list(ALGORITHMS):
        problems.append(
            message(
                "There is no algorithm {name}. Use {known}.",
                name=repr(algorithm),
                known=", ".join(ALGORITHMS),
            )
        )
    try:
        settings = Settings.from_options(options)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(problems)
    if algorithm == "exact":
        return exact_front(plant, settings.population, stop)
    return search(plant, algorithm, settings, progress, stop)
