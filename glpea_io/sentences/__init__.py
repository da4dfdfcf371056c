"""What is said of a plan, in the same words on the page, the command line and in reports.

All of it is messages, which may hold users' text: translate and escape them where they are shown.
The baseline is called `usual` where a released name has it so.
"""

from glpea_io.sentences.assumptions import assumed
from glpea_io.sentences.comparison import (
    BUSINESS_AS_USUAL,
    OWN_PLAN,
    USUAL,
    against_usual,
    baseline_meaning,
    headline,
    proof,
    usual_meaning,
    wrong_total,
)
from glpea_io.sentences.delivery import Late, late, lateness, later_than, shortfall, warnings
from glpea_io.sentences.explanation import reasons, trade
from glpea_io.sentences.figure_table import (
    DECIMALS,
    ComparedFigure,
    all_figures,
    cost_figures,
    figures,
    have_same_total,
    key_figures,
    spread_meaning,
    table_figures,
    with_unit,
)
from glpea_io.sentences.phrases import Sentence, as_title, furnaces, months
from glpea_io.sentences.stops import (
    VERY_LOW,
    cold_at_end,
    idling,
    still_months,
    stop_orders,
)

Figure = ComparedFigure
"""Its name in release 1.1."""

__all__ = [
    "BUSINESS_AS_USUAL",
    "DECIMALS",
    "OWN_PLAN",
    "USUAL",
    "VERY_LOW",
    "ComparedFigure",
    "Figure",
    "Late",
    "Sentence",
    "against_usual",
    "all_figures",
    "as_title",
    "assumed",
    "baseline_meaning",
    "cold_at_end",
    "cost_figures",
    "figures",
    "furnaces",
    "have_same_total",
    "headline",
    "idling",
    "key_figures",
    "late",
    "lateness",
    "later_than",
    "months",
    "proof",
    "reasons",
    "shortfall",
    "spread_meaning",
    "still_months",
    "stop_orders",
    "table_figures",
    "trade",
    "usual_meaning",
    "warnings",
    "with_unit",
    "wrong_total",
]
