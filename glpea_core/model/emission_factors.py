"""Emission factors for a plant that has measured none. docs/defaults.md gives the sources."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.checks import Array

PROCESS = 5.0
"""t CO2 per t of silicon metal, from reductants and electrodes."""
GRID_FACTOR = 0.5306
"""t CO2 per MWh: China's average."""
MATERIALS = {
    "coal": 3.1,
    "coke": 3.35,
    "petroleum_coke": 3.5,
    "prebaked_electrodes": 3.54,
    "electrode_paste": 3.4,
    "charcoal": 0.0,
    "wood_chips": 0.0,
}
"""t CO2 per t of each. That of charcoal and wood chips is biogenic, and is not counted."""


def estimate_factors(
    power_use: ArrayLike,
    grid_factor: ArrayLike,
    process: ArrayLike = PROCESS,
    *,
    months: int | None = None,
) -> Array:
    """(I, M) t CO2 per tonne: `process + grid_factor[i] * power_use[j]`.

    power_use:    MWh per tonne, of each furnace
    grid_factor:  t CO2 per MWh, in each month; one figure stands for all `months`, or for 12
    process:      t CO2 per tonne from reductants and electrodes, of all furnaces or of each
    """
    problems: list[str] = []
    use = _figures(power_use, message("Power use"), message("MWh/t"), 200, problems)
    grid = _figures(grid_factor, message("Grid factor"), message("t CO2/MWh"), 5, problems)
    own = _figures(process, message("Process emissions"), message("t CO2/t"), 50, problems)
    problems += _size_problems(use, grid, own, months)
    if problems:
        raise InputError(problems)
    rows = months or (len(grid) if grid.ndim else 12)
    return own + np.outer(np.broadcast_to(grid, rows), use)


def process_emissions(**materials: ArrayLike) -> float | Array:
    """t CO2 per tonne, from the tonnes of each of `MATERIALS` that one tonne of silicon takes."""
    problems: list[str] = [
        message(
            "There is no material {name}. These are known: {known}.",
            name=name,
            known=", ".join(MATERIALS),
        )
        for name in materials
        if name not in MATERIALS
    ]
    amounts = {
        name: _figures(x, name, message("t/t"), 20, problems) for name, x in materials.items()
    }
    if len({amount.size for amount in amounts.values()} - {1}) > 1:
        problems.append(message("The materials are given for different numbers of furnaces."))
    if problems:
        raise InputError(problems)
    total = np.asarray(sum(MATERIALS[name] * amount for name, amount in amounts.items()), float)
    return total if total.ndim else float(total)


def _figures(given: ArrayLike, name: str, unit: str, most: float, problems: list[str]) -> Array:
    """One figure or a list. `most` is far above any real one, and far below one in kg or kWh."""
    try:
        values = np.array(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        values = np.empty(0)
    if values.ndim > 1 or not values.size or np.isnan(values).any():
        problems.append(message("{name}: enter a number, or a list without gaps.", name=name))
        return np.zeros(())
    if (wrong := (values < 0) | (values > most)).any():
        problems.append(
            message(
                "{name}: {value:g} is not between 0 and {most:g} {unit}. Check its unit.",
                name=name,
                value=float(values[wrong][0]),
                most=most,
                unit=unit,
            )
        )
    return values


def _size_problems(use: Array, grid: Array, process: Array, months: int | None) -> Iterator[str]:
    if months is not None and not (isinstance(months, int | np.integer) and months > 0):
        yield message("The number of months must be a whole number, and at least 1.")
    elif months and grid.size not in (1, months):
        yield message(
            "There are {count:,} grid factors for {months:,} months. Give one, or one for each.",
            count=grid.size,
            months=months,
        )
    if len({use.size, process.size} - {1}) > 1:
        yield message(
            "There are {count:,} figures for process emissions, but {furnaces:,} for power use.",
            count=process.size,
            furnaces=use.size,
        )
