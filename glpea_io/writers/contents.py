"""What a plan's workbook and its board report are made from, and the lines that head them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.baseline import baseline_plan
from glpea_core.model.formatting import paragraph
from glpea_core.model.months import month_label
from glpea_core.model.results import Plan
from glpea_io import sentences
from glpea_io.i18n import translate

if TYPE_CHECKING:
    from glpea_core.exact.explain import Why
    from glpea_core.forecasting import PastSaving
    from glpea_io.approval import Approval

THIS_PLAN = message("This plan")
_HEADING_KEYS = ("Plant", "Plan", "Date")


@dataclass(frozen=True)
class ReportContents:
    plan: Plan
    about: Mapping[str, Any]
    baseline: Plan
    baseline_name: str
    why: Why | None
    approval: Approval | None
    past_savings: Sequence[PastSaving]

    @classmethod
    def of(
        cls,
        plan: Plan,
        about: Mapping[str, Any],
        *,
        baseline: Plan | None,
        baseline_name: str | None,
        why: Why | None,
        approval: Approval | None,
        past_savings: Sequence[PastSaving],
    ) -> ReportContents:
        """Without a baseline it takes that of the approval, or else `baseline_plan`."""
        if approval is not None:
            if not np.array_equal(approval.plan.tonnes, plan.tonnes):
                raise InputError(
                    message(
                        "This is not the plan that was approved as version {version}.",
                        version=approval.version,
                    )
                )
            if baseline is None or baseline is approval.baseline:
                baseline, baseline_name = approval.baseline, baseline_name or approval.baseline_name
        baseline = baseline or baseline_plan(plan.plant)
        name = baseline_name or sentences.USUAL
        return cls(plan, about, baseline, name, why, approval, past_savings)

    @property
    def title(self) -> str:
        return translate(self.about.get("Plant") or message("Unnamed plant"))

    @property
    def subtitle(self) -> str:
        """The plan, its months and the date."""
        plant, label = self.plan.plant, self.about.get("Plan")
        parts = (
            message("Plan: {name}", name=translate(label)) if label else message("Production plan"),
            sentences.months(plant, range(len(plant.months))),
            message("Issued {date}", date=_day(self.about.get("Date", date.today()))),
        )
        return "  ·  ".join(map(translate, parts))

    @property
    def version(self) -> str | None:
        if self.approval is None:
            return None
        return message(
            "Version {version}, approved {date}",
            version=self.approval.version,
            date=_day(self.approval.date),
        )

    @property
    def footer(self) -> str:
        parts = self.version, self.title, self.subtitle
        return "  ·  ".join(map(translate, filter(None, parts)))

    @property
    def settings(self) -> str:
        """What else is in `about`."""
        return "; ".join(
            translate(message("{name}: {value}", name=translate(key), value=translate(value)))
            for key, value in self.about.items()
            if key not in _HEADING_KEYS
        )

    @property
    def baseline_title(self) -> str:
        return sentences.as_title(self.baseline_name)

    @property
    def headline(self) -> str:
        """With what such plans really saved in the past, if that is known."""
        said = sentences.headline(THIS_PLAN, self.plan, self.baseline, self.baseline_name)
        if not self.past_savings:
            return said
        from glpea_io.forecast_sentences import past_savings  # Forecasting is slow to import.

        return paragraph(said, past_savings(self.past_savings))

    @property
    def baseline_meaning(self) -> str:
        return sentences.baseline_meaning(self.plan, self.baseline, self.baseline_name)


def _day(day: object) -> str:
    if not isinstance(day, date):
        return translate(day)
    return message("{day} {month}", day=day.day, month=month_label(f"{day:%Y-%m}"))
