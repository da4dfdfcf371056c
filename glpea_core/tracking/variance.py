"""Plan against actual: a variance analysis of output and CO2."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.alignment import Labels, aligned
from glpea_core.model.checks import Array, Mask
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan


class VarianceParts(NamedTuple):
    """Tonnes of CO2 above plan, by cause. The three add up to the whole miss."""

    output: float
    """From making more or less, at the plan's mean factor."""
    mix: float
    """From making it in other furnaces and months, at the plan's factors."""
    factors: float
    """From factors that were not as planned, on the tonnes really made."""


@dataclass(frozen=True, eq=False)
class Variance:
    """The months that are over and that the plan covers. Each array is months by furnaces."""

    months: tuple[str, ...]
    names: tuple[str, ...]
    """The plant's furnaces, and then any that only the plan has."""
    planned: Array
    actual: Array
    planned_factors: Array
    actual_factors: Array
    is_measured: Mask
    """Where the actual factor was measured, and is not just the plant's."""

    @property
    def output(self) -> float:
        """Tonnes ahead of plan. Negative is behind."""
        return float(self.actual.sum() - self.planned.sum())

    @property
    def planned_co2(self) -> Array:
        return self.planned * self.planned_factors

    @property
    def actual_co2(self) -> Array:
        return self.actual * self.actual_factors

    @property
    def co2(self) -> float:
        """Tonnes of CO2 above plan."""
        return float(self.actual_co2.sum() - self.planned_co2.sum())

    @property
    def split(self) -> VarianceParts:
        flexed = float((self.actual * self.planned_factors).sum() - self.planned_co2.sum())
        output = flexed  # A plan of no output has no mix.
        if planned := self.planned.sum():
            output = float(self.output * self.planned_co2.sum() / planned)
        return VarianceParts(output, flexed - output, self.co2 - flexed)


def variance(approved: Plan, plant: Plant, measured_factors: ArrayLike | None = None) -> Variance:
    """`plant`'s actual output against the approved plan, matched by calendar month and name.

    `measured_factors` (k, M) are those of the k months that are over. Where one is NaN, or none
    are given, the plant's own factor is used.
    """
    before = approved.plant
    over = Labels(plant.months[: len(plant.actual)], plant.names)
    both = Labels(
        tuple(month for month in over.months if month in before.months),
        tuple(dict.fromkeys([*plant.names, *before.names])),
    )
    planned_factors = aligned(before.factors, before, both)
    factors = aligned(actual_factors(plant, measured_factors), over, both)
    given = np.full(plant.actual.shape, np.nan) if measured_factors is None else measured_factors
    return Variance(
        *both,
        planned=np.nan_to_num(aligned(approved.tonnes, before, both)),
        actual=np.nan_to_num(aligned(plant.actual, over, both)),
        planned_factors=np.where(np.isnan(planned_factors), factors, planned_factors),
        actual_factors=np.where(np.isnan(factors), planned_factors, factors),
        is_measured=~np.isnan(aligned(given, over, both)),
    )


def measured_co2(plan: Plan, measured_factors: ArrayLike | None) -> float:
    """The plan's CO2, with the measured factors in the months that are over."""
    plant = plan.plant
    error = actual_factors(plant, measured_factors) - plant.factors[: len(plant.actual)]
    return plan.co2 + float((error * plant.actual).sum())


def actual_factors(plant: Plant, measured: ArrayLike | None) -> Array:
    """(k, M) the factors of the months that are over: as measured, or else the plant's."""
    own = plant.factors[: len(plant.actual)]
    if measured is None:
        return own
    try:
        measured = np.asarray(measured, dtype=float)
    except (TypeError, ValueError):
        measured = np.empty(0)
    if measured.shape != own.shape or (measured < 0).any() or np.isinf(measured).any():
        raise InputError(
            message(
                "The measured factors must be a table of {months} months by {furnaces} furnaces, "
                "with numbers that are 0 or more, or NaN.",
                months=own.shape[0],
                furnaces=own.shape[1],
            )
        )
    return np.where(np.isnan(measured), own, measured)
