"""A history, checked and laid out as a panel: months by furnaces."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from glpea_core.errors import InputError
from glpea_core.forecasting.gaps import YEAR
from glpea_core.messages import message
from glpea_core.model.checks import LARGEST, Array, Mask
from glpea_core.model.formatting import furnace_name, listed
from glpea_core.model.months import month_label

LONGEST = 15 * YEAR
NEARLY_IDLE = 0.05
"""Below this share of its usual output a furnace is starting or stopping: its factor is wild."""


@dataclass(frozen=True, eq=False)
class Panel:
    months: pd.DatetimeIndex
    names: tuple[str, ...]
    values: Array
    """(T, M) factors; NaN for a gap."""
    nearly_idle: Mask
    """The gaps that had a factor, from too little output to go by."""
    shortened: bool


def to_panel(history: object) -> Panel:
    """Raises InputError with every problem in `history`."""
    rows = _checked_rows(history)
    names = tuple(rows["furnace"].unique())
    span = pd.date_range(rows["month"].min(), rows["month"].max(), freq="MS", name="month")
    months = span[-LONGEST:]
    factors, output = (
        rows.pivot(index="month", columns="furnace", values=column).reindex(
            index=months, columns=list(names)
        )
        for column in ("factor", "production")
    )
    factors = factors.where((factors > 0) & (output != 0))
    if factors.isna().all(axis=None):
        raise InputError(message("The history has no month with an emission factor above zero."))
    usual = output.where(output > 0).rolling(YEAR, min_periods=1).median().ffill().shift()
    idle = factors.notna() & (output < NEARLY_IDLE * usual)
    values = factors.mask(idle).to_numpy(float)
    return Panel(months, names, values, idle.to_numpy(bool), len(span) > LONGEST)


def listing(items: Sequence[str], most: int = 4) -> str:
    """`a, b and c`, or `a, b, c, d and 9 more`."""
    if len(items) > most + 1:
        items = [*items[:most], message("{count} more", count=len(items) - most)]
    return listed(items)


def furnace_listing(names: Iterable[str], most: int = 4) -> str:
    return listing([furnace_name(name) for name in names], most)


def month_listing(months: Iterable[date]) -> str:
    return listing([label_of(month) for month in months])


def label_of(month: date) -> str:
    return month_label(f"{month:%Y-%m}")


def _checked_rows(history: object) -> pd.DataFrame:
    table = _checked_table(history)
    dated = table["month"].map(lambda month: None if pd.api.types.is_number(month) else str(month))
    months = pd.to_datetime(dated.str[:10], errors="coerce", format="ISO8601")
    rows = pd.DataFrame({"month": months.dt.to_period("M").dt.to_timestamp()})
    rows["furnace"] = table["furnace"].astype("string").fillna("").str.strip().astype(str)
    problems = []
    if places := _row_numbers(~months.dt.year.between(1900, 2199)):
        problems.append(
            message(
                "The month is not a date like 2024-03 in row {rows} of the history.", rows=places
            )
        )
    if places := _row_numbers(rows["furnace"] == ""):
        problems.append(
            message("The furnace has no name in row {rows} of the history.", rows=places)
        )
    if places := _row_numbers(rows.duplicated() & months.notna()):
        problems.append(
            message(
                "A furnace's month is given a second time in row {rows} of the history.",
                rows=places,
            )
        )
    for column in ("production", "co2", "factor"):
        given = table.get(column, pd.Series(np.nan, index=table.index))
        rows[column] = pd.to_numeric(given, errors="coerce").astype(float)
        if places := _row_numbers(given.notna() & ~rows[column].between(0, LARGEST)):
            problems.append(
                message(
                    "The {column} is not a finite number of 0 or more in row {rows} of the "
                    "history.",
                    column=column,
                    rows=places,
                )
            )
    if problems:
        raise InputError(problems)
    if "factor" not in table:
        rows["factor"] = rows["co2"] / rows["production"]
    return rows


def _row_numbers(faulty: pd.Series) -> str:
    return listing([str(row + 1) for row in np.flatnonzero(faulty)])


def _checked_table(history: object) -> pd.DataFrame:
    if not isinstance(history, pd.DataFrame):
        raise InputError(
            message(
                "The history must be a table, as read_history gives, not {kind}.",
                kind=type(history).__name__,
            )
        )
    columns = list(history.columns)
    figures = ["production", "co2"] if "factor" not in columns and "co2" in columns else ["factor"]
    problems = [
        message("The history has no column {name}.", name=repr(name))
        for name in ("month", "furnace", *figures)
        if name not in columns
    ]
    problems += [
        message("The history has more than one column {name}.", name=repr(name))
        for name in ("month", "furnace", "production", "co2", "factor")
        if columns.count(name) > 1
    ]
    if not len(history):
        problems.append(message("The history has no rows."))
    if problems:
        raise InputError(problems)
    return history.reset_index(drop=True)
