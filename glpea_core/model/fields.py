"""The table of a plant's fields. It drives the checks, `to_dict`, the workbook and the editor."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from glpea_core.messages import in_context, message
from glpea_core.model.formatting import currency_name

FREE = math.nan
"""The default of a limit that is not set. It is None in JSON."""


Scale = Literal["", "money", "capacity", "total capacity", "full power", "hours"]


class Range(NamedTuple):
    """What a smelter's figure lies within, unless it is 0."""

    low: float
    high: float
    of: Scale = ""
    """What the ends are multiples of. Money is in CNY."""


@dataclass(frozen=True)
class Field:
    name: str
    axes: Literal["", "i", "j", "ij"]
    """"i" for months and "j" for furnaces."""
    label: str
    unit: str
    """A key of `unit_name`, in which "money" stands for the plant's currency."""
    help: str
    default: Any = None
    """What the field holds when it is left out. None if it is required."""
    kind: Literal["number", "whole", "flag", "text"] = "number"
    least: float = 0
    choices: tuple[str, ...] = ()
    group: Literal["", "steer", "stock", "power", "stops", "goals"] = ""
    version: int = 2
    """Of the first workbook and store that held it."""
    headers: tuple[str, ...] = ()
    """What else a file may call it."""
    plausible: Range | None = None
    gap_is_default: bool = True
    """Whether an empty cell among filled ones is the default. If not, it was forgotten."""

    def title(self, currency: str = "") -> str:
        """The label with the unit, such as "Power price (CNY/MWh)"."""
        if unit := unit_name(self.unit, currency):
            return message("{label} ({unit})", label=self.label, unit=unit)
        return self.label

    @property
    def required(self) -> bool:
        return self.default is None

    @property
    def may_be_free(self) -> bool:
        return self.default is FREE

    def shape(self, months: int, furnaces: int) -> tuple[int, ...]:
        return tuple({"i": months, "j": furnaces}[axis] for axis in self.axes)

    def empty(self, months: int, furnaces: int) -> Any:
        """The whole field at its default, as a JSON value. No month is over at first."""
        shape = self.shape(0 if self.name == "actual" else months, furnaces)
        value = float(self.default) if self.kind == "number" else self.default
        return np.full(shape, None if self.may_be_free else value).tolist()


def unit_name(unit: str, currency: str = "") -> str:
    """A field's unit as a user reads it."""
    if unit.startswith("money") and currency:
        money, per = currency_name(currency), unit_name(unit.partition("/")[2])
        return message("{money}/{unit}", money=money, unit=per) if per else money
    return _UNITS.get(unit, "")


_UNITS = {
    "t": in_context("unit", "t"),
    "t/month": in_context("unit", "t/month"),
    "t CO2/t": in_context("unit", "t CO2/t"),
    "days": in_context("unit", "days"),
    "months": in_context("unit", "months"),
    "MWh": in_context("unit", "MWh"),
    "MWh/t": in_context("unit", "MWh/t"),
    "money/t": in_context("unit", "per t"),
    "money/MWh": in_context("unit", "per MWh"),
}
CHOICES = {
    "tonnes": in_context("choice", "tonnes"),
    "utilisation": in_context("choice", "utilisation"),
}
"""The label of each value that a field's `choices` hold."""

_STOCK = Range(0.001, 50, "total capacity")
_ROWS = (
    Field(
        "capacity", "j", message("Capacity"), "t/month",
        message("The output of a month without maintenance."),
        version=1, plausible=Range(1, 100_000), gap_is_default=False,
    ),
    Field(
        "days", "i", message("Days"), "",
        message("The days in the month. Empty days follow the calendar."),
        version=1, plausible=Range(1, 35),
    ),
    Field(
        "maintenance", "ij", message("Maintenance"), "days",
        message("Days out of service. Fractions are fine, and an empty cell is 0."), version=1,
    ),
    Field(
        "demand", "i", message("Demand"), "t", message("Tonnes due in the month."),
        version=1, plausible=Range(0.1, 5, "total capacity"), gap_is_default=False,
    ),
    Field(
        "penalty", "i", message("Penalty"), "money/t",
        message("The cost of each tonne still owed at the month's end."),
        version=1, plausible=Range(2, math.inf, "money"), gap_is_default=False,
    ),
    Field(
        "factors", "ij", message("Emission factor"), "t CO2/t",
        message("Tonnes of CO2 for each tonne made."),
        version=1, plausible=Range(0.05, 50), gap_is_default=False,
    ),
    Field(
        "min_load", "j", message("Minimum load"), "t/month",
        message("The least output of a full month while the furnace runs. It shrinks with "
                "maintenance, as capacity does."),
        0, version=1, plausible=Range(0.18, 1, "capacity"),
    ),
    Field(
        "locked", "ij", message("Locked output"), "t",
        message("Tonnes that every plan must keep, even below the minimum load. A lock at 0 is a "
                "stop, and an empty cell is free."),
        FREE, group="steer", version=1,
    ),
    Field(
        "actual", "ij", message("Actual output"), "t",
        message("Tonnes made in the months that are over. They override every rule."),
        0, group="steer", version=1, plausible=Range(0.005, 2, "capacity"),
    ),
    Field(
        "opening_stock", "", message("Opening stock"), "t",
        message("Tonnes in the yard before the first month."),
        0, group="stock", headers=("initial stock", "期初库存"), plausible=_STOCK,
    ),
    Field(
        "closing_stock", "", message("Closing stock"), "t",
        message("Tonnes wanted in the yard after the last month."),
        0, group="stock", headers=("final stock", "期末库存"), plausible=_STOCK,
    ),
    Field(
        "max_stock", "", message("Stock limit"), "t",
        message("The most that the yard holds at a month's end. Empty means no limit."),
        FREE, group="stock", headers=("maximum stock", "库存上限", "最大库存"),
        plausible=_STOCK._replace(high=math.inf),
    ),
    Field(
        "holding_cost", "", message("Holding cost"), "money/t",
        message("The cost of each tonne in stock at a month's end."),
        0, group="stock", headers=("storage cost", "库存成本", "仓储成本", "库存持有成本"),
        plausible=Range(1, 5_000, "money"),
    ),
    Field(
        "power_use", "j", message("Power use"), "MWh/t",
        message("The electricity that one tonne takes."),
        0, group="power", headers=("power consumption", "电耗", "单位电耗"),
        plausible=Range(2, 30), gap_is_default=False,
    ),
    Field(
        "power_price", "i", message("Power price"), "money/MWh",
        message("The price of electricity in the month."),
        0, group="power", headers=("electricity price", "电价"),
        plausible=Range(100, 5_000, "money"), gap_is_default=False,
    ),
    Field(
        "power_limit", "i", message("Power limit"), "MWh",
        message("The most electricity that the plant may draw in the month. Empty means no limit."),
        FREE, group="power", headers=("power quota", "用电上限"),
        plausible=Range(0.15, 20, "full power"),
    ),
    Field(
        "can_stop", "j", message("Can stop"), "",
        message("Whether the furnace may stand still for whole months. It needs a minimum load."),
        False, "flag", group="stops", headers=("可停炉",),
    ),
    Field(
        "restart_cost", "j", message("Restart cost"), "money",
        message("The cost of one stop and the restart after it."),
        0, group="stops", headers=("start-up cost", "重启成本", "复产成本"),
        plausible=Range(2_000, math.inf, "money"),
    ),
    Field(
        "min_stop", "j", message("Shortest stop"), "months",
        message("The fewest months that a stop lasts, if the furnace can stop."),
        1, "whole", least=1, group="stops", headers=("minimum stop", "最短停炉时间"),
        plausible=Range(1, 12),
    ),
    Field(
        "stopped_for", "j", message("Stopped for"), "months",
        message("The months that it has stood still before the first month. 0 if it is running."),
        0, "whole", group="stops", headers=("已停炉时间",),
    ),
    Field(
        "balance", "", message("Balance by"), "",
        message("What an even load means: the same tonnes from every furnace, or the same "
                "utilisation."),
        "tonnes", "text", choices=("tonnes", "utilisation"), group="goals", headers=("均衡方式",),
    ),
    Field(
        "allow_shortfall", "", message("Allow shortfall"), "",
        message("If the orders cannot be met, plan as much as can be made."),
        False, "flag", group="goals", headers=("允许缺口",),
    ),
    Field(
        "currency", "", message("Currency"), "",
        message("A label for money, such as CNY. Nothing is converted."),
        "", "text", group="goals", headers=("币种", "货币"),
    ),
    Field(
        "max_restarts", "", message("Most restarts"), "",
        message("The most restarts of all furnaces together, in the months that are not over. "
                "Empty means no limit."),
        FREE, "whole", group="stops", version=3, headers=("maximum restarts", "最多复产次数"),
    ),
    Field(
        "min_running", "i", message("Fewest running"), "",
        message("The fewest furnaces that run in the month."),
        0, "whole", group="stops", version=3, headers=("minimum running", "最少开炉数"),
    ),
    Field(
        "carried_over", "", message("Orders carried over"), "t",
        message("The part of the first month's demand that was already owed when the plan moved "
                "on. It is not copied into next year."),
        0, group="stock", version=3, headers=("结转订单",),
    ),
)  # fmt: skip
FIELDS = {field.name: field for field in _ROWS}


def with_defaults(draft: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of a `Plant`, with each field that is left out at its default."""
    size = len(draft["demand"]), len(draft["capacity"])
    absent = (field for field in FIELDS.values() if draft.get(field.name) is None)
    return {**draft, **{field.name: field.empty(*size) for field in absent if not field.required}}
