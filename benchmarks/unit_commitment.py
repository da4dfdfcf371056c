"""A plant as PyPSA's unit commitment: the peer for plans of least cost.

Furnaces are generators of tonnes, the yard is a store, and lateness is a store that goes below
zero. It takes plants without locks, actual output or months wholly in maintenance.
"""

import numpy as np
import pandas as pd
import pypsa
import xarray

from glpea_core import Plant
from glpea_core.model.checks import Array


def least_cost(plant: Plant, carbon_price: float = 0) -> tuple[float, Array]:
    """The least cost with carbon's, and the tonnes of that plan."""
    months, names = range(len(plant.months)), list(plant.names)
    in_service = pd.DataFrame(1 - plant.maintenance / plant.days[:, None], months, names)
    rates = np.outer(plant.power_price, plant.power_use) + carbon_price * plant.factors
    running, last = plant.stopped_for == 0, np.arange(len(months)) == months[-1]
    most = plant.demand.sum() + plant.opening_stock + plant.closing_stock
    yard = most if plant.max_stock is None else plant.max_stock

    pypsa.options.api.legacy_string_dtype = False
    network = pypsa.Network()
    network.set_snapshots(months)
    network.add("Carrier", "silicon")
    network.add("Bus", "plant", carrier="silicon")
    network.add("Load", "orders", bus="plant", p_set=plant.demand)
    network.add(
        "Generator",
        names,
        bus="plant",
        p_nom=plant.capacity,
        p_max_pu=in_service,
        p_min_pu=in_service * plant.min_load / plant.capacity,
        marginal_cost=pd.DataFrame(rates, months, names),
        committable=plant.can_stop,
        # The more of starts and stops: stops if it runs at first, and starts if it stands.
        shut_down_cost=plant.restart_cost * running,
        start_up_cost=plant.restart_cost * ~running,
        min_down_time=plant.min_stop,
        up_time_before=running.astype(int),
        down_time_before=plant.stopped_for,
    )
    network.add(
        "Store",
        "yard",
        bus="plant",
        e_nom=yard,
        e_initial=plant.opening_stock,
        e_min_pu=last * plant.closing_stock / yard,
        e_max_pu=np.where(last, plant.closing_stock / yard, 1),
        marginal_cost_storage=plant.holding_cost,
    )
    network.add(
        "Store",
        "late",
        bus="plant",
        e_nom=most,
        e_min_pu=-1.0 * ~last,
        e_max_pu=0,
        marginal_cost_storage=-plant.penalty,
    )
    model = network.optimize.create_model(include_objective_constant=False)
    output = model["Generator-p"]
    use = xarray.DataArray(plant.power_use, {output.dims[1]: names})
    for i in np.flatnonzero(plant.power_limit >= 0).tolist():
        model.add_constraints((output.loc[i] * use).sum() <= plant.power_limit[i])
    network.optimize.solve_model(solver_name="highs", log_to_console=False, mip_rel_gap=1e-7)
    tonnes = network.generators_t.p[names].to_numpy()
    assert network.objective is not None
    return float(network.objective), np.where(tonnes > 1e-4, tonnes, 0)
