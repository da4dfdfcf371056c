"""The feasibility check as pages ask for it: in a worker, with progress and Stop, if it is slow."""

import json

from glpea_core import InputError, Plant
from glpea_core.messages import message
from glpea_ui.shared import feasibility, solver_jobs
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.feasibility import Check
from glpea_ui.shared.workspace import Workspace

SLOT = "feasibility"
CHECKING = message("Checking that the plant has a plan")
STOPPED = message("You stopped the check of the plant. Go on with it, or change the plant.")


def wait(work: Workspace) -> None:
    """Have `work.plant` ready. If the user stops the check, or it fails, that is None."""
    if work.is_checked:
        return
    try:
        check = _check(SLOT, work["plant"])
        problems: list[str] = [] if check else [STOPPED]
    except InputError as error:  # The worker has failed, and the next run tries again.
        check, problems = None, error.problems
    work.note_check(check or Check(None, problems, problems), final=check is not None)


def plant(slot: str, draft: Draft) -> Plant | None:
    """As `Check` has it, or else its problems are raised. None if the user has stopped it."""
    if (check := _check(slot, draft)) and check.problems:
        raise InputError(check.problems)
    return check.plant if check else None


def _check(slot: str, draft: Draft) -> Check | None:
    if check := feasibility.quick_check(draft):
        solver_jobs.cancel(slot)  # That of an earlier draft, which Undo has taken back.
        return check
    text = json.dumps(draft)
    check = solver_jobs.result(slot, CHECKING, feasibility.solve, text)
    return check and feasibility.remember(text, check)
