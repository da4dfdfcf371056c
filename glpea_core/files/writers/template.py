"""The sheets of a plant workbook, laid out for a person to edit."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date
from itertools import zip_longest
from typing import TYPE_CHECKING

from glpea_core.files.writers.sheets import add_table
from glpea_core.model.plant import Plant

if TYPE_CHECKING:
    from openpyxl import Workbook

VERSION = 1
VERSION_LABEL = "Format version"
INSTRUCTIONS = "Instructions"

_MONTH, _TONNES = "mmm yyyy", "#,##0.0"

# Field: (sheet, unit, number format).
_GRIDS = {
    "maintenance": ("Maintenance", "days", "General"),
    "factors": ("Emission factors", "t CO2/t", "0.000"),
    "locked": ("Locked output", "t", _TONNES),
    "actual": ("Actual output", "t", _TONNES),
}

_HELP = {
    "How to use": "Change the figures, save, and upload this file on the Data page.",
    "Furnaces": "Capacity is the output of a month without maintenance. Minimum load is optional.",
    "Months": "The penalty is the cost of each tonne still owed at the month's end. "
    "Empty days follow the calendar.",
    "Maintenance": "Days out of service. Fractions are fine, and an empty cell is 0.",
    "Emission factors": "Tonnes of CO2 for each tonne made.",
    "Locked output": "Optional. Tonnes that every plan must keep. An empty cell is free.",
    "Actual output": "Optional. Tonnes made in the months that are over, for every furnace.",
    "Add a furnace": "Add a row to Furnaces, and a column of that name to Maintenance and "
    "Emission factors.",
    "Add a month": "Add a row to Months, Maintenance and Emission factors.",
}


def add_plant_sheets(workbook: Workbook, plant: Plant, *, about: Iterable[str] = ()) -> None:
    """Add the sheets from which `read_plant` gets this plant back."""
    months = [date.fromisoformat(f"{month}-01") for month in plant.months]
    lines = [*_HELP.items(), *(("About", line) for line in about)]
    add_table(
        workbook,
        INSTRUCTIONS,
        ["Topic", "What to know"],
        [(VERSION_LABEL, str(VERSION)), *lines],
        heading="GLPEA Planner: plant workbook",
    )
    add_table(
        workbook,
        "Furnaces",
        ["Furnace", "Capacity (t/month)", "Minimum load (t/month)"],
        zip(plant.names, plant.capacity, plant.min_load, strict=True),
        formats=["@", _TONNES, _TONNES],
    )
    add_table(
        workbook,
        "Months",
        ["Month", "Days", "Demand (t)", "Penalty (per t per month)"],
        zip(months, plant.days, plant.demand, plant.penalty, strict=True),
        formats=[_MONTH, "General", _TONNES, "#,##0.00"],
    )
    blank = [None] * len(plant.names)
    for field, (title, unit, style) in _GRIDS.items():
        rows = zip_longest(months, getattr(plant, field).tolist(), fillvalue=blank)
        add_table(
            workbook,
            title,
            ["Month", *plant.names],
            ([month, *row] for month, row in rows),
            heading=f"{title} ({unit})",
            formats=[_MONTH] + [style] * len(blank),
        )
