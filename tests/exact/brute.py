"""Every pattern of stops of a tiny plant, each solved by a program written from the plain rules."""

from itertools import product

import highspy
import numpy as np

from tests import plain


def _cells(plant):
    """For each cell, the ranges that it may lie in."""
    for i, j in np.ndindex(plant.shape):
        part = 1 - plant.maintenance[i, j] / plant.days[i]
        if i < len(plant.actual):
            yield [(plant.actual[i, j],) * 2]
        elif not np.isnan(plant.locked[i, j]):
            yield [(plant.locked[i, j],) * 2]
        else:
            running = (plant.min_load[j] * part, plant.capacity[j] * part)
            yield [running, (0, 0)] if plant.can_stop[j] and part else [running]


def _program(plant, lower, upper):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("qp_regularization_value", 1e-12)
    gap = [highs.addVariable(-np.inf, np.inf) for _ in plant.names]
    x = np.array([*map(highs.addVariable, lower.flat, upper.flat)]).reshape(plant.shape)
    late, held = ([highs.addVariable(0, np.inf) for _ in plant.months] for _ in range(2))
    for i in range(len(plant.months)):
        due = plant.demand[: i + 1].sum() - plant.opening_stock
        highs.addConstr(highs.qsum(x[: i + 1].flat) + late[i] - held[i] == due)
        if i >= len(plant.actual) and plant.max_stock is not None:
            highs.addConstr(held[i] <= plant.max_stock)
        if i >= len(plant.actual) and plant.power_limit[i] >= 0 and plant.power_use.any():
            highs.addConstr(highs.qsum(x[i] * plant.power_use) <= plant.power_limit[i])
    return highs, gap, x, late, held


def _optimum(highs, objective):
    highs.setObjective(objective)
    highs.run()
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() if solved else None


def every_pattern(plant, weights, max_cost=np.inf, max_penalty=np.inf, keep=lambda upper: True):
    """For each feasible pattern, the least weighted sum; with "totals", the least and most made."""
    furnaces = range(len(plant.names))
    for ranges in product(*_cells(plant)):
        lower, upper = np.transpose(ranges).astype(float).reshape(2, *plant.shape)
        if any(plain.too_soon(plant, upper, j) for j in furnaces):
            continue
        if plain.broken_limits_on_stops(plant, upper) or not keep(upper):
            continue
        highs, gap, x, late, held = _program(plant, lower, upper)
        made = highs.qsum(x.flat)
        if weights == "totals":
            if (least := _optimum(highs, made)) is not None:
                yield least, -_optimum(highs, -1.0 * made)
            continue
        highs.addConstr(plant.total - 1e-6 <= made <= plant.total + 1e-6)
        for j in furnaces:
            highs.addConstr(highs.qsum(x[:, j]) - gap[j] == plant.target[j])
        penalty = highs.qsum(np.array(late) * plant.penalty)
        power = highs.qsum((x * plant.power_use * plant.power_price[:, None]).flat)
        cost = (
            penalty + plant.holding_cost * highs.qsum(held) + power + plain.costs(plant, upper)[3]
        )
        highs.addConstr(cost <= max_cost)
        highs.addConstr(penalty <= max_penalty)
        objective = weights[0] * highs.qsum((x * plant.factors).flat) + weights[1] * cost
        if weights[2]:
            columns = highs.getNumCol()
            starts = np.minimum(np.arange(columns + 1), len(gap))
            diagonal = np.full(len(gap), 2.0 * weights[2])
            highs.passHessian(columns, len(gap), 1, starts, np.arange(len(gap)), diagonal)
        if (value := _optimum(highs, objective)) is not None:
            yield value


def least_over_patterns(plant, weights, **limits):
    return min(every_pattern(plant, weights, **limits))
