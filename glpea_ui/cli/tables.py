"""Tables on the console."""

from typing import Any

import pandas as pd


def print_table(table: pd.DataFrame, **options: Any) -> None:
    """The columns line up, though a Chinese character is two letters wide."""
    with pd.option_context("display.unicode.east_asian_width", True):
        print(table.to_string(index_names=False, **options))
