"""Compare: the algorithms and GLPEA's parameters, measured against the best front."""

import glpea_ui.head_start  # noqa: F401
from glpea_ui.compare import contest, parameters, study
from glpea_ui.shared import shell

with shell.page("compare"):
    tabs = {
        "Algorithms": contest.tab,
        "Parameter effects": parameters.sweep_tab,
        "Taguchi experiment": parameters.taguchi_tab,
        "Finished study": study.tab,
    }
    shell.tabs("compare", tabs)
    shell.next_steps(choose_plan="Next: choose a plan")
