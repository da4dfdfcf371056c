"""A plant's demand against its capacity."""

import numpy as np

from glpea_core.messages import message
from glpea_core.model.checks import Array, Mask
from glpea_core.model.fields import FIELDS
from glpea_ui.shared import draft as drafts
from glpea_ui.shared.charts.style import (
    BLUE,
    GREY,
    ORANGE,
    RED,
    Figure,
    axis,
    bars,
    categories,
    dots,
    faint,
    figure,
)


def demand_and_capacity(draft: drafts.Draft, unserved: Array) -> Figure:
    """Months that are over show what was made. `unserved` is the demand that no plan meets."""
    months, most = drafts.labels(draft), drafts.most_output(draft)
    demand = np.nan_to_num(drafts.array(draft, "demand"))
    over = np.arange(len(months)) < len(draft["actual"])
    served = demand - unserved
    within = np.where(over, served, np.minimum(served, most))
    rationed = drafts.uses(draft, FIELDS["power_limit"])
    limited = (
        message("Capacity within the power limit") if rationed else message("Available capacity")
    )

    def some(values: Array, shown: Mask) -> Array:
        return np.where(shown, values, np.nan)

    whole = {"customdata": demand, "hovertemplate": "%{customdata:,.0f}"}
    steps = {"mode": "lines+markers", "line": {"shape": "hvh", "color": GREY, "width": 2}}
    traces = [
        bars(message("Demand, month over"), months, some(within, over), faint(GREY, 0.45), **whole),
        bars(message("Demand"), months, some(within, ~over), BLUE, **whole),
        bars(message("Above capacity"), months, some(served - within, served > within), ORANGE),
        bars(message("Cannot be made"), months, some(unserved, unserved > 0), RED),
        dots(
            message("Made"),
            months,
            some(most, over),
            {"color": GREY, "size": 10, "symbol": "diamond"},
        ),
        dots(limited, months, some(most, ~over), {"color": GREY, "size": 4}) | steps,
    ]
    return figure(
        [trace for trace in traces if not np.isnan(trace["y"]).all()],
        categories(months),
        axis(message("Tonnes")),
        barmode="stack",
        hovermode="x",
        bargap=0.35,
    )
