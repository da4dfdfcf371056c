"""The table of a plant's fields. It drives the checks, `to_dict`, the workbook and the editor."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

FREE = math.nan
"""The default of a limit that is not set. It is None in JSON."""


@dataclass(frozen=True)
class Field:
    name: str
    axes: Literal["", "i", "j", "ij"]
    """"i" for months and "j" for furnaces."""
    label: str
    unit: str
    """"money" stands for the plant's currency."""
    sheet: str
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


_ROWS = (
    Field(
        "capacity", "j", "Capacity", "t/month", "Furnaces",
        "The output of a month without maintenance.", version=1,
    ),
    Field(
        "days", "i", "Days", "", "Months",
        "The days in the month. Empty days follow the calendar.", version=1,
    ),
    Field(
        "maintenance", "ij", "Maintenance", "days", "Maintenance",
        "Days out of service. Fractions are fine, and an empty cell is 0.", version=1,
    ),
    Field(
        "demand", "i", "Demand", "t", "Months", "Tonnes due in the month.", version=1,
    ),
    Field(
        "penalty", "i", "Penalty", "money/t", "Months",
        "The cost of each tonne still owed at the month's end.", version=1,
    ),
    Field(
        "factors", "ij", "Emission factor", "t CO2/t", "Emission factors",
        "Tonnes of CO2 for each tonne made.", version=1,
    ),
    Field(
        "min_load", "j", "Minimum load", "t/month", "Furnaces",
        "The least output of a full month while the furnace runs. It shrinks with maintenance, "
        "as capacity does.", 0, version=1,
    ),
    Field(
        "locked", "ij", "Locked output", "t", "Locked output",
        "Tonnes that every plan must keep, even below the minimum load. A lock at 0 is a stop, "
        "and an empty cell is free.", FREE, group="steer", version=1,
    ),
    Field(
        "actual", "ij", "Actual output", "t", "Actual output",
        "Tonnes made in the months that are over. They override every rule.",
        0, group="steer", version=1,
    ),
    Field(
        "opening_stock", "", "Opening stock", "t", "Plant",
        "Tonnes in the yard before the first month.", 0, group="stock",
        headers=("initial stock", "期初库存"),
    ),
    Field(
        "closing_stock", "", "Closing stock", "t", "Plant",
        "Tonnes wanted in the yard after the last month.", 0, group="stock",
        headers=("final stock", "期末库存"),
    ),
    Field(
        "max_stock", "", "Stock limit", "t", "Plant",
        "The most that the yard holds at a month's end. Empty means no limit.", FREE, group="stock",
        headers=("maximum stock", "库存上限", "最大库存"),
    ),
    Field(
        "holding_cost", "", "Holding cost", "money/t", "Plant",
        "The cost of each tonne in stock at a month's end.", 0, group="stock",
        headers=("storage cost", "库存成本", "仓储成本"),
    ),
    Field(
        "power_use", "j", "Power use", "MWh/t", "Furnaces",
        "The electricity that one tonne takes.", 0, group="power",
        headers=("power consumption", "电耗", "单位电耗"),
    ),
    Field(
        "power_price", "i", "Power price", "money/MWh", "Months",
        "The price of electricity in the month.", 0, group="power",
        headers=("electricity price", "电价"),
    ),
    Field(
        "power_limit", "i", "Power limit", "MWh", "Months",
        "The most electricity that the plant may draw in the month. Empty means no limit.",
        FREE, group="power", headers=("power quota", "用电上限", "限电量"),
    ),
    Field(
        "can_stop", "j", "Can stop", "", "Furnaces",
        "Whether the furnace may stand still for whole months. It needs a minimum load.",
        False, "flag", group="stops", headers=("可停炉",),
    ),
    Field(
        "restart_cost", "j", "Restart cost", "money", "Furnaces",
        "The cost of one stop and the restart after it.", 0, group="stops",
        headers=("start-up cost", "重启成本", "复产成本"),
    ),
    Field(
        "min_stop", "j", "Shortest stop", "months", "Furnaces",
        "The fewest months that a stop lasts, if the furnace can stop.",
        1, "whole", least=1, group="stops", headers=("minimum stop", "最短停炉时间"),
    ),
    Field(
        "stopped_for", "j", "Stopped for", "months", "Furnaces",
        "The months that it has stood still before the first month. 0 if it is running.",
        0, "whole", group="stops", headers=("已停炉时间",),
    ),
    Field(
        "balance", "", "Balance by", "", "Plant",
        "What an even load means: the same tonnes from every furnace, or the same utilisation.",
        "tonnes", "text", choices=("tonnes", "utilisation"), group="goals", headers=("均衡方式",),
    ),
    Field(
        "allow_shortfall", "", "Allow shortfall", "", "Plant",
        "If the orders cannot be met, plan as much as can be made.",
        False, "flag", group="goals", headers=("允许缺口",),
    ),
    Field(
        "currency", "", "Currency", "", "Plant",
        "A label for money, such as CNY. Nothing is converted.",
        "", "text", group="goals", headers=("币种", "货币"),
    ),
    Field(
        "max_restarts", "", "Most restarts", "", "Plant",
        "The most restarts of all furnaces together, in the months that are not over. Empty means "
        "no limit.", FREE, "whole", group="stops", version=3, headers=("最多复产次数",),
    ),
    Field(
        "min_running", "i", "Fewest running", "", "Months",
        "The fewest furnaces that run in the month.", 0, "whole", group="stops", version=3,
        headers=("最少开炉数",),
    ),
)  # fmt: skip
FIELDS = {field.name: field for field in _ROWS}


def with_defaults(draft: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of a `Plant`, with each field that is left out at its default."""
    size = len(draft["demand"]), len(draft["capacity"])
    absent = (field for field in FIELDS.values() if draft.get(field.name) is None)
    return {**draft, **{field.name: field.empty(*size) for field in absent if not field.required}}
