"""pymoo's algorithms on our model with our repair."""

from typing import Any

import numpy as np
from pymoo.algorithms.moo.moead import MOEAD
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.repair import Repair
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.operators.crossover.pntx import SinglePointCrossover
from pymoo.optimize import minimize
from threadpoolctl import threadpool_limits

from benchmarks.plants import Reference
from glpea_core.model.checks import Array
from glpea_core.model.repair import repair
from glpea_core.search.moead import spread_weights
from glpea_core.search.operators import mutate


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
        method = MOEAD(spread_weights(population), 20, decomposition=Tchebicheff(), **options)
    problem = Smelter(plant.lower.size, 3, xl=plant.lower.ravel(), xu=plant.upper.ravel())
    with threadpool_limits(1):
        result = minimize(problem, method, ("n_gen", generations), seed=seed)
    return result.F * extent + reference.ideal
