"""The former name of `panel`, until its last users have moved."""

from glpea_core.forecasting.panel import listing
from glpea_core.forecasting.panel import to_panel as read_record

__all__ = ["listing", "read_record"]
