"""Compare: the algorithms and GLPEA's parameters, measured against the best front."""

import glpea_ui.head_start  # noqa: F401
from glpea_core.messages import message
from glpea_ui.compare import contest, parameters, study
from glpea_ui.shared import shell

with shell.page("compare"):
    tabs = {
        "algorithms": (message("Algorithms"), contest.tab),
        "parameters": (message("Parameter effects"), parameters.sweep_tab),
        "taguchi": (message("Taguchi experiment"), parameters.taguchi_tab),
        "study": (message("Finished study"), study.tab),
    }
    shell.tabs("compare", tabs)
    shell.next_steps(choose_plan=message("Next: choose a plan"))
