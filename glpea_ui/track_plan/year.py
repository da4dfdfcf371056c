"""What every part of the page works on: the approved plan, and where it is heading now."""

import json
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import streamlit as st

from glpea_core import InputError, Plan, Plant
from glpea_core.exact.replan import changes
from glpea_core.messages import message
from glpea_core.model.checks import Array
from glpea_core.tracking.baseline import next_baseline
from glpea_core.tracking.variance import Variance, measured_co2, variance
from glpea_io.actuals import Measured, measured
from glpea_io.approval import Approval, Saved
from glpea_io.i18n import tr
from glpea_ui.choose_plan import choice, picks
from glpea_ui.data import history
from glpea_ui.shared import plant_check, solver_jobs, workspace
from glpea_ui.shared.widgets import show_problems
from glpea_ui.shared.workspace import Workspace
from glpea_ui.track_plan import approving, tasks


@dataclass(frozen=True)
class TrackedYear:
    work: Workspace
    plant: Plant
    approval: Approval
    """The latest. Until there is one, the chosen plan as it would be approved."""
    outlook: Plan | None
    """The approved plan carried on. None if the user has stopped that solve, or it has failed."""
    baseline: Plan
    baseline_name: str | None
    refusal: str | None = None
    """That the outlook could not keep the approved stops."""

    @property
    def approved(self) -> Plan:
        return self.approval.plan

    @property
    def is_approved(self) -> bool:
        return bool(self.work["approvals"])

    def changes(self, plan: Plan) -> int:
        return int(changes(self.approved, plan).sum())

    @cached_property
    def history(self) -> Measured | None:
        """The example's history is synthetic, and of no plant's real months."""
        if self.work["history"]:
            return measured(history.current(self.work).rows, self.plant)
        return None

    @cached_property
    def measured_factors(self) -> Array:
        """(k, M) NaN where the history has none."""
        if self.history:
            return self.history.factors[: len(self.plant.actual)]
        return np.full((len(self.plant.actual), len(self.plant.names)), np.nan)

    def miss(self, approved: Plan) -> Variance:
        return variance(approved, self.plant, self.measured_factors)

    def co2(self, plan: Plan) -> float:
        return measured_co2(plan, self.measured_factors)


def current(work: Workspace, plant: Plant) -> TrackedYear | None:
    """None if the user stops a solve that all else needs, or if no plan is chosen."""
    saved = approving.latest(work)
    if not (approval := opened(saved) if saved else _chosen(work, plant)):
        return None
    if plant == approval.plan.plant:
        return TrackedYear(
            work, plant, approval, approval.plan, approval.baseline, approval.baseline_name
        )
    call = tasks.call(tasks.outlook, approval.plan, plant, 0)
    solver_jobs.start("outlook", call)
    doing = message("Working out the yardstick")
    carried = solver_jobs.result("carried", doing, next_baseline, approval.baseline, plant)
    if not carried:
        return None
    baseline, is_same = carried
    outlook = solver_jobs.wait("outlook", message("Working out the outlook"), call)
    if isinstance(outlook, InputError):
        show_problems(message("The approved plan cannot be carried on."), outlook.problems)
        outlook = None
    plan, refusal = outlook or (None, None)
    name = approval.baseline_name if is_same else None
    return TrackedYear(work, plant, approval, plan, baseline, name, refusal)


def opened(saved: Saved) -> Approval | None:
    doing = message("Opening version {version}", version=saved["version"])
    try:
        return solver_jobs.result("approval", doing, tasks.opened, json.dumps(saved))
    except InputError as error:
        show_problems(message("This version cannot be opened."), error.problems)
        approving.withdraw_button(workspace.current(), saved["version"], "damaged")
        return None


def _chosen(work: Workspace, plant: Plant) -> Approval | None:
    """As it was before any actual output, which would otherwise always be on plan."""
    before: Plant | None = plant
    if len(plant.actual) and not picks.is_for(work["pick"], plant):
        try:
            before = plant_check.plant("before", work["plant"] | {"actual": []})
        except InputError:  # Only the actual output lets the plant keep its rules.
            before = plant
    if not before or not (chosen := choice.current(work, before)):
        st.caption(tr("There is no plan to track yet. Choose one first."))
        return None
    return Approval.following(None, chosen.plan, chosen.baseline, chosen.name, chosen.baseline_name)
