"""The smelter's rules and costs in plain loops, from a plant's arguments alone."""

import math


def states(plant, plan, j):
    """Whether furnace j runs: before the first month, and then in each."""
    running = [plant.stopped_for[j] == 0]
    for i, row in enumerate(plan):
        shut = plant.maintenance[i][j] == plant.days[i]
        running.append(bool(row[j] > 0 or (shut and running[-1])))
    return running


def restarts(plant, plan, j, first=0):
    running = states(plant, plan, j)
    steps = [(running[i], running[i + 1]) for i in range(first, len(plan))]
    return max(steps.count((False, True)), steps.count((True, False)))


def too_soon(plant, plan, j):
    """Whether furnace j starts, in a month to come, before its stop has lasted long enough."""
    still = plant.stopped_for[j]
    for i, runs in enumerate(states(plant, plan, j)[1:]):
        if runs and plant.can_stop[j] and i >= len(plant.actual) and 0 < still < plant.min_stop[j]:
            return True
        still = 0 if runs else still + 1
    return False


def broken_limits_on_stops(plant, plan):
    over, found = len(plant.actual), []
    count = sum(restarts(plant, plan, j, over) for j in range(len(plant.names)))
    if plant.max_restarts is not None and count > plant.max_restarts:
        found.append(("restarts",))
    for i in range(over, len(plan)):
        if sum(made > 0 for made in plan[i]) < plant.min_running[i]:
            found.append(("running", i))
    return found


def changes(approved, plant, plan, months):
    """Those in the first `months` that are not over."""
    count, over = 0, len(plant.actual)
    for j in range(len(plant.names)):
        old, new = states(approved.plant, approved.tonnes, j)[1:], states(plant, plan, j)[1:]
        count += sum(old[i] != new[i] for i in range(len(plan))[over : over + months])
    return count


def broken(plant, plan):
    """The rules that the plan breaks, but for the total."""
    slack, stock, found = 1e-8 * max(plant.total, plant.opening_stock, 1), plant.opening_stock, []
    for i, row in enumerate(plan):
        stock += sum(row) - plant.demand[i]
        if i < len(plant.actual):
            if list(row) != list(plant.actual[i]):
                found.append(("actual", i))
            continue
        if plant.max_stock is not None and stock > plant.max_stock + slack:
            found.append(("stock", i))
        if sum(row * plant.power_use) > plant.power_limit[i] + 14 * slack:
            found.append(("power", i))
        for j, made in enumerate(row):
            part = 1 - plant.maintenance[i][j] / plant.days[i]
            least, most = plant.min_load[j] * part, plant.capacity[j] * part
            if not math.isnan(plant.locked[i][j]):
                least = most = plant.locked[i][j]
            elif plant.can_stop[j] and made == 0:
                continue
            if not least - slack <= made <= most + slack:
                found.append(("load", i, j))
    found += broken_limits_on_stops(plant, plan)
    return found + [("stop", j) for j in range(len(plant.names)) if too_soon(plant, plan, j)]


def costs(plant, plan):
    """Of lateness, stock, power and restarts."""
    stock, late, held, power = plant.opening_stock, 0, 0, 0
    for i, row in enumerate(plan):
        stock += sum(row) - plant.demand[i]
        late += plant.penalty[i] * max(0, -stock)
        held += plant.holding_cost * max(0, stock)
        power += plant.power_price[i] * sum(row * plant.power_use)
    starts = sum(cost * restarts(plant, plan, j) for j, cost in enumerate(plant.restart_cost))
    return late, held, power, starts


def objectives(plant, plan):
    room = (plant.capacity * (1 - plant.maintenance / plant.days[:, None])).sum(axis=0)
    if plant.balance == "tonnes" or not room.any():
        room = room * 0 + 1
    imbalance = sum((plan.sum(axis=0) - plan.sum() * room / room.sum()) ** 2)
    return (plan * plant.factors).sum(), sum(costs(plant, plan)), imbalance
