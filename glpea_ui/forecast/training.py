"""A forecast as a worker's task."""

from typing import NamedTuple

import pandas as pd

from glpea_core import Forecast
from glpea_io.forecast import forecast
from glpea_ui.background.worker import Channel

FurnaceMonths = tuple[tuple[str, str], ...]


class Options(NamedTuple):
    """The arguments of `forecast`."""

    horizon: int
    method: str
    seed: int = 0
    grid_search: bool = False
    steps: FurnaceMonths = ()
    dismiss: FurnaceMonths = ()


def train(channel: Channel, history: pd.DataFrame, options: Options) -> Forecast:
    return forecast(history, **options._asdict(), progress=lambda *news: channel.send(news))
