"""The model written out plainly for HiGHS, sharing no code with the product's program."""

import highspy
import numpy as np


def least(plant, weights, max_co2=np.inf, max_penalty=np.inf, load=None):
    """The least weighted sum of CO2, penalty and imbalance; `load` fixes each furnace's total."""
    months, furnaces = plant.shape
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("qp_regularization_value", 1e-12)
    highs.setOptionValue("time_limit", 10.0)
    gap = [highs.addVariable(-np.inf, np.inf) for _ in range(furnaces)]
    x = np.array([*map(highs.addVariable, plant.lower.flat, plant.upper.flat)]).reshape(plant.shape)
    late = [highs.addVariable(0, np.inf) for _ in range(months)]
    highs.addConstr(highs.qsum(x.flat) == plant.total)
    for i in range(months):
        highs.addConstr(highs.qsum(x[: i + 1].flat) + late[i] >= plant.demand[: i + 1].sum())
    for j in range(furnaces):
        highs.addConstr(highs.qsum(x[:, j]) - gap[j] == plant.total / furnaces)
        if load is not None:
            highs.addConstr(load[j] - 1e-7 <= highs.qsum(x[:, j]) <= load[j] + 1e-7)
    co2 = highs.qsum(c * v for c, v in zip(plant.factors.flat, x.flat, strict=True))
    penalty = highs.qsum(p * u for p, u in zip(plant.penalty, late, strict=True))
    highs.addConstr(co2 <= max_co2)
    highs.addConstr(penalty <= max_penalty)
    highs.setObjective(weights[0] * co2 + weights[1] * penalty)
    if weights[2]:
        columns = highs.getNumCol()
        starts = np.minimum(np.arange(columns + 1), furnaces)
        diagonal = np.full(furnaces, 2.0 * weights[2])
        highs.passHessian(columns, furnaces, 1, starts, np.arange(furnaces), diagonal)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def assert_optimal(plan):
    """At the same loads, neither CO2 nor penalty can fall without the other rising."""
    plant, load = plan.plant, plan.tonnes.sum(axis=0)
    co2 = least(plant, (1, 0, 0), max_penalty=plan.penalty + 1e-4, load=load)
    penalty = least(plant, (0, 1, 0), max_co2=plan.co2 + 1e-5, load=load)
    assert plan.co2 - co2 <= 1e-5 * plant.total + 1e-6
    assert plan.penalty - penalty <= 1e-4 * plant.total * plant.penalty.max() + 1e-6
