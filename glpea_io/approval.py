"""An approved plan, and the form in which it is saved."""

import datetime
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.alignment import Labels, aligned
from glpea_core.model.checks import LARGEST, Array, Mask
from glpea_core.model.months import is_month, month_range
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan, TradeOff
from glpea_io import i18n

Saved = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Approval:
    version: int
    date: datetime.date
    plan: Plan
    """With its plant, and the trade-off that chose it."""
    baseline: Plan
    """What its savings are measured against."""
    label: str
    """Like "The balanced plan"."""
    baseline_name: str | None = None
    """None for business as usual."""
    previous: Array | None = None
    """(I, M) the tonnes of the version before, NaN where that had none. None for the first."""

    @classmethod
    def following(
        cls,
        last: Saved | None,
        plan: Plan,
        baseline: Plan,
        label: str,
        baseline_name: str | None = None,
    ) -> Self:
        """Today's approval of `plan`, as the version after the saved one."""
        version, previous = 1, None
        if last:
            version, previous = last["version"] + 1, tonnes_for(last, plan.plant)
        return cls(version, datetime.date.today(), plan, baseline, label, baseline_name, previous)

    @property
    def moved(self) -> Mask:
        """(I, M) the cells, not yet over, whose tonnes are not those of the version before."""
        if self.previous is None:
            return np.zeros(self.plan.plant.shape, bool)
        return self.plan.plant.is_future[:, None] & (abs(self.plan.tonnes - self.previous) >= 0.5)

    @property
    def changed(self) -> Mask:
        """(I, M) those of them that run where the version before stood still, or the reverse."""
        if self.previous is None:
            return self.moved
        return self.moved & ((self.plan.tonnes > 0) != (self.previous > 0))

    def to_json(self) -> Saved:
        """In no language. CO2 and cost are there so that versions can be listed without a solve."""
        previous = self.previous
        return {
            "version": self.version,
            "date": self.date.isoformat(),
            "label": i18n.to_json(self.label),
            "co2": self.plan.co2,
            "cost": self.plan.cost,
            "plan": _plan_to_json(self.plan),
            "baseline": _plan_to_json(self.baseline),
            "baseline_name": i18n.to_json(self.baseline_name),
            "previous": None if previous is None else with_gaps(previous),
        }

    @classmethod
    def from_json(cls, saved: Saved, *known: Plant) -> Self:
        """Making a plant can take a solve, which is spared for those that are `known`."""
        check(saved)
        with _damage_refused():
            plan = _plan_from_json(saved["plan"], *known)
            return cls(
                saved["version"],
                datetime.date.fromisoformat(saved["date"]),
                plan,
                _plan_from_json(saved["baseline"], plan.plant, *known),
                i18n.from_json(saved["label"]),
                i18n.from_json(saved["baseline_name"]),
                None if saved["previous"] is None else np.array(saved["previous"], dtype=float),
            )


def labels(saved: Saved) -> Labels:
    plant = saved["plan"]["plant"]
    return Labels(month_range(plant["start"], len(plant["demand"])), tuple(plant["names"]))


def tonnes_for(saved: Saved, plant: Plant) -> Array:
    """(I, M) a saved approval's tonnes on this plant's months and furnaces, or else NaN."""
    return aligned(saved["plan"]["tonnes"], labels(saved), plant)


def is_of(saved: Saved, plan: Plan) -> bool:
    """Whether this very plan, for this very plant, is the one approved."""
    approved = saved["plan"]
    return approved["tonnes"] == plan.tonnes.tolist() and approved["plant"] == plan.plant.to_dict()


def is_for(saved: Saved, draft: Mapping[str, Any]) -> bool:
    """Whether `draft` is the approved plant, though perhaps edited or rolled.

    It is if most of the approved furnaces are still there, by name and with about their capacity.
    """
    plant = saved["plan"]["plant"]
    now = dict(zip(draft["names"], draft["capacity"], strict=False))
    kept = [
        abs((now.get(name) or 0) - capacity) <= 0.1 * capacity
        for name, capacity in zip(plant["names"], plant["capacity"], strict=True)
    ]
    return 2 * sum(kept) > len(kept)


def with_gaps(values: Array) -> list[Any]:
    """As JSON values, with None for NaN."""
    return np.where(np.isnan(values), np.array(None), values.astype(object)).tolist()


def check(saved: Any) -> Saved:
    """Raise an `InputError` unless this has the form of a saved approval. It takes no solve."""
    with _damage_refused():
        datetime.date.fromisoformat(saved["date"])
        label, name = (i18n.from_json(saved[key]) for key in ("label", "baseline_name"))
        shape = _shape(saved["plan"])
        _shape(saved["baseline"])
        previous = saved["previous"]
        if not (
            type(saved["version"]) is int
            and 0 < saved["version"] < LARGEST
            and isinstance(label, str)
            and isinstance(name, str | None)
            and all(np.isfinite(saved[figure]) for figure in ("co2", "cost"))
            and (previous is None or np.array(previous, dtype=float).shape == shape)
        ):
            raise ValueError
    return saved


def _shape(saved: Saved) -> tuple[int, ...]:
    plant, tonnes = saved["plant"], np.array(saved["tonnes"], dtype=float)
    _trade_off(saved)
    if not (
        is_month(plant["start"])
        and tonnes.shape == (len(plant["demand"]), len(plant["names"]))
        and np.isfinite(tonnes).all()
        and all(isinstance(name, str) for name in plant["names"])
        and all(np.isfinite(plant["capacity"][j]) for j in range(tonnes.shape[1]))
        and len(plant["capacity"]) == tonnes.shape[1]
        and len(plant["actual"]) <= len(tonnes)
        and isinstance(plant.get("currency", ""), str)
        and (saved["gap"] is None or 0 <= saved["gap"] < np.inf)
    ):
        raise ValueError
    return tonnes.shape


@contextmanager
def _damage_refused() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, ArithmeticError):
        raise damaged() from None


def damaged() -> InputError:
    return InputError(
        message(
            "The saved approval is damaged. Download the approved plan again where it was made."
        )
    )


def _plan_to_json(plan: Plan) -> Saved:
    return {
        "plant": plan.plant.to_dict(),
        "tonnes": plan.tonnes.tolist(),
        "gap": plan.gap,
        "trade_off": plan.trade_off and plan.trade_off.to_dict(),
    }


def _plan_from_json(saved: Saved, *known: Plant) -> Plan:
    plant = next((p for p in known if p.to_dict() == saved["plant"]), None)
    return Plan(plant or Plant(**saved["plant"]), saved["tonnes"], saved["gap"], _trade_off(saved))


def _trade_off(saved: Saved) -> TradeOff | None:
    return TradeOff(**saved["trade_off"]) if saved["trade_off"] else None
