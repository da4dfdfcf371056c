"""Actual output and measured factors, from a production history or from a month's file."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from glpea_core.errors import InputError
from glpea_core.model.checks import Array
from glpea_core.model.plant import Plant
from glpea_io.readers.formats.sources import Source
from glpea_io.readers.parsers.names import Names
from glpea_io.readers.plans import read_actual
from glpea_io.readers.questions import Question

if TYPE_CHECKING:
    from pandas import DataFrame

_MONTHLY = "days", "maintenance", "demand", "penalty", "factors"


class Measured(NamedTuple):
    """What a history has for a plant's months and furnaces: (I, M), NaN where it has nothing."""

    output: Array
    factors: Array

    def actual(self, plant: Plant, planned: Array) -> Array:
        """(k, M) the plant's actual output, with the history's months in it and added to it.

        A furnace without a row made nothing if none was `planned`. Otherwise the month is not
        complete, and neither it nor a later one is added.
        """
        over, has_rows = len(plant.actual), ~np.isnan(self.output).all(axis=1, keepdims=True)
        known = np.where(has_rows & (planned == 0), 0.0, np.nan)
        known[:over] = plant.actual
        tonnes = np.where(np.isnan(self.output), known, self.output)
        return tonnes[np.logical_and.accumulate(~np.isnan(tonnes).any(axis=1))]


def measured(history: DataFrame, plant: Plant) -> Measured:
    """`history` is as `read_history` gives it. Its furnaces may be spelt otherwise."""
    names = Names(history["furnace"].unique())
    rows = history.assign(month=history["month"].dt.strftime("%Y-%m"))
    rows = rows[rows["month"].isin(plant.months)].drop_duplicates(["month", "furnace"], keep="last")
    columns = [names.find(name) or "" for name in plant.names]
    return Measured(
        *(
            rows.pivot(index="month", columns="furnace", values=quantity)
            .reindex(index=plant.months, columns=columns)
            .to_numpy(float)
            for quantity in ("production", "factor")
        )
    )


def read_more_actual(source: Source, plant: Plant, **options: Any) -> Array:
    """As `read_actual`, but the file may also begin with the first month that is not yet over.

    Months that are over, and later than the file's, keep their output.
    """

    def fits(each: Plant) -> bool:
        try:
            read_actual(source, each, **options | {"notes": None, "understood": None})
        except InputError as error:
            return isinstance(error, Question)
        return True

    if 0 < len(plant.actual) < len(plant.months) and not fits(plant) and fits(rest := _rest(plant)):
        return np.vstack([plant.actual, read_actual(source, rest, **options)])
    tonnes = read_actual(source, plant, **options)
    return np.vstack([tonnes, plant.actual[len(tonnes) :]])


def outline(fields: Mapping[str, Any]) -> Plant:
    """A plant without its rules, which takes no solve. A reader needs only months and names."""
    kept = {name: fields[name] for name in ("capacity", *_MONTHLY, "names", "start")}
    return Plant(**kept, actual=fields.get("actual"), allow_shortfall=True)


def _rest(plant: Plant) -> Plant:
    """The outline of the months that are not over."""
    over, fields = len(plant.actual), plant.to_dict()
    fields |= {name: fields[name][over:] for name in _MONTHLY}
    return outline(fields | {"actual": None, "start": plant.months[over]})
