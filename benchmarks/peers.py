"""pymoo's algorithms on our model with our repair, and the reference plants to run them on."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import moocore
import numpy as np
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.operators.crossover.pntx import SinglePointCrossover
from pymoo.optimize import minimize
from threadpoolctl import threadpool_limits

from glpea_core import Plant
from glpea_core.model.checks import Array
from glpea_core.model.repair import repair
from glpea_core.search.moead import spread_weights
from glpea_core.search.operators import mutate

NAMES = ("m3i4", "example", "m7i12", "m17i12")


@dataclass(frozen=True)
class Reference:
    """A plant with the extent and hypervolume of its exact front."""

    plant: Plant
    ideal: Array
    nadir: Array
    hypervolume: float

    @classmethod
    def load(cls, name: str) -> "Reference":
        path = Path(__file__).parent.parent / "tests" / "reference" / f"{name}.json"
        data = json.loads(path.read_text())
        extent = np.array(data["ideal"]), np.array(data["nadir"])
        return cls(Plant(**data["plant"]), *extent, data["hypervolume"])

    def share(self, objectives: Array) -> float:
        scaled = (objectives - self.ideal) / (self.nadir - self.ideal)
        return float(moocore.hypervolume(scaled, ref=[1.1] * 3) / self.hypervolume)


def run_pymoo(
    reference: Reference,
    algorithm: str = "nsga2",
    *,
    seed: int = 0,
    population: int = 200,
    generations: int = 1000,
    our_operators: bool = False,
) -> Array:
    """The objectives of pymoo's front, with its default operators or with the paper's.

    pymoo's MOEA/D does not normalise, so it is given objectives scaled by the true extent.
    """
    plant, extent = reference.plant, reference.nadir - reference.ideal
    rng = np.random.default_rng(seed)

    class Smelter(Problem):
        def _evaluate(self, x: Array, out: dict[str, Array], *args: Any, **kwargs: Any) -> None:
            out["F"] = (plant.evaluate(x.reshape(-1, *plant.shape)) - reference.ideal) / extent

    class Projection(Repair):
        def _do(self, problem: Problem, x: Array, **kwargs: Any) -> Array:
            return repair(plant, x)

    class OneCell(Mutation):
        def _do(self, problem: Problem, x: Array, **kwargs: Any) -> Array:
            x = x.copy()
            mutate(plant, x, 0.2, rng)
            return x

    options: dict[str, Any] = {"repair": Projection()}
    if our_operators:
        options |= {"crossover": SinglePointCrossover(prob=0.9), "mutation": OneCell()}
    if algorithm == "nsga2":
        method = NSGA2(pop_size=population, **options)
    else:
        from pymoo.decomposition.tchebicheff import Tchebicheff

        method = MOEAD(spread_weights(population), 20, decomposition=Tchebicheff(), **options)
    problem = Smelter(plant.lower.size, 3, xl=plant.lower.ravel(), xu=plant.upper.ravel())
    with threadpool_limits(1):
        result = minimize(problem, method, ("n_gen", generations), seed=seed)
    return result.F * extent + reference.ideal
