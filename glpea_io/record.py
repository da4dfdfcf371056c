"""The record: months that have dropped out of a rolling horizon, with the plans that they had."""

from collections.abc import Sequence
from typing import Any, TypedDict

import numpy as np

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.months import is_month
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan
from glpea_io.approval import Saved, labels, tonnes_for, with_gaps
from glpea_io.i18n import tr
from glpea_io.writers.sheets import csv_bytes


class PastMonth(TypedDict):
    month: str
    names: list[str]
    version: int | None
    """Of the last approval before the month was over. None if there was none."""
    planned: list[float | None]
    """Tonnes by furnace, in that version."""
    actual: list[float]
    demand: float
    backlog: float
    """Tonnes owed at the month's end. Negative backlog is stock."""


def past_months(plant: Plant, approvals: Sequence[Saved]) -> list[PastMonth]:
    """An entry for each of the plant's months that is over."""
    backlog, entries = Plan(plant, plant.feasible_plan).backlog, []
    for i, actual in enumerate(plant.actual):
        saved = next((s for s in reversed(approvals) if plant.months[i] in _future(s)), None)
        planned = tonnes_for(saved, plant)[i] if saved else np.full(len(actual), np.nan)
        entries.append(
            PastMonth(
                month=plant.months[i],
                names=list(plant.names),
                version=saved["version"] if saved else None,
                planned=with_gaps(planned),
                actual=actual.tolist(),
                demand=float(plant.demand[i]),
                backlog=float(backlog[i]),
            )
        )
    return entries


def _future(saved: Saved) -> Sequence[str]:
    return labels(saved).months[len(saved["plan"]["plant"]["actual"]) :]


def check(entry: Any) -> PastMonth:
    """Raise an `InputError` unless this has the form of a `PastMonth`."""
    try:
        names, figures = entry["names"], [*entry["actual"], entry["demand"], entry["backlog"]]
        if (
            is_month(entry["month"])
            and all(isinstance(name, str) for name in names)
            and isinstance(entry["version"], int | None)
            and len(entry["planned"]) == len(entry["actual"]) == len(names)
            and all(np.isfinite(x) for x in figures)
            and all(x is None or np.isfinite(x) for x in entry["planned"])
        ):
            return entry
    except (KeyError, TypeError, ValueError):
        pass
    raise InputError(message("A month on record is damaged."))


def as_csv(entries: Sequence[PastMonth]) -> bytes:
    """A row for each month and furnace."""
    header = tr("Month"), tr("Furnace"), tr("Version"), tr("Planned output (t)")
    rows = (
        (entry["month"], name, entry["version"], planned, actual)
        for entry in entries
        for name, planned, actual in zip(
            entry["names"], entry["planned"], entry["actual"], strict=True
        )
    )
    return csv_bytes([*header, tr("Actual output (t)")], rows)
