"""How a user's own plan compares, and how it becomes the yardstick."""

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core import Plan
from glpea_core.messages import message, plural
from glpea_core.model.checks import Array
from glpea_core.model.formatting import furnace_name, paragraph, tonnes
from glpea_core.model.violations import violations
from glpea_io import sentences
from glpea_io.i18n import tr, translate
from glpea_io.readers.plans import read_plan
from glpea_ui.choose_plan import answer, baseline, picks, remedies, tasks
from glpea_ui.choose_plan.picks import Chosen
from glpea_ui.shared import solver_jobs
from glpea_ui.shared.text import escape, markdown
from glpea_ui.shared.upload import Upload
from glpea_ui.shared.widgets import bound, bullets, callback, table

SHOWN = 5


def tab(chosen: Chosen) -> None:
    work, plant = chosen.work, chosen.plan.plant

    def take(name: str, made: Array) -> bool:
        saved = baseline.saved(name, Plan(plant, made), baseline.is_wanted(work))
        return work.replace(message("the upload of your own plan"), baseline=saved)

    def preview(made: Array) -> pd.DataFrame:
        months = pd.Index([*map(translate, plant.month_labels[: len(made)])], name=tr("Month"))
        return pd.DataFrame(made, months, [translate(furnace_name(n)) for n in plant.names])

    upload = Upload(
        "plan", "plan", lambda data, **how: read_plan(data, plant, **how), take, preview
    )
    verdict = st.container()
    upload.uploader(
        message("Upload your own plan, to see how it compares"),
        message("Tonnes by month and furnace. A downloaded plan will do."),
    )
    upload.outcome()
    if work["baseline"]:
        with verdict:
            _own_plan(chosen, baseline.own_name(work))


def _own_plan(chosen: Chosen, name: str) -> None:
    work = chosen.work

    def use(in_use: bool) -> None:
        saved = work["baseline"] | {"in_use": in_use}
        work.replace(message("the change of yardstick"), baseline=saved)

    def remove() -> bool:
        return work.replace(message("removing your own plan"), baseline=None)

    mine = baseline.own_plan(work, chosen.plan.plant)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        if mine:
            label = message("Measure savings against this plan")
            text = message(
                "It takes the place of business as usual: on this page, in limits such as -1.5%, "
                "in the downloads and in approvals."
            )
            bound(st.toggle, label, "own.in_use", baseline.is_wanted(work), use, help=text)
        st.button(tr("Remove your plan"), "own.remove", None, callback(remove), type="tertiary")
    if mine:
        _verdict(chosen, mine, name)
    else:
        text = message("{file} was read for other months or furnaces. Upload it again.", file=name)
        st.warning(escape(text))


def _verdict(chosen: Chosen, mine: Plan, name: str) -> None:
    usual, label = chosen.against.usual, message("Your plan ({file})", file=name)
    (st.warning if sentences.wrong_total(mine) else st.markdown)(
        markdown(sentences.headline(label, mine, usual))
    )
    answer.metrics("own", list(answer.shown_figures(mine, usual).items()))
    if violated := violations(mine):
        count = plural("It breaks {count} rule.", "It breaks {count:,} rules.", len(violated))
        st.warning(f"{escape(count)}\n{bullets(violated[:SHOWN])}")
        if others := violated[SHOWN:]:
            with st.expander(tr("{count:,} more", count=len(others)), key="own.violated"):
                table(pd.DataFrame({tr("Broken rule"): [*map(translate, others)]}))
    if not (best := remedies.improved("score", mine)):
        return
    gain = round(mine.co2) - round(best.co2)
    if violated:
        said = message(
            "**This plan keeps the rules**, and comes nearest to yours in cost and load spread."
        )
    elif gain > 0:
        said = message(
            "It keeps every rule. **The solver's plan emits {amount} less CO2**, at no more cost "
            "or load spread.",
            amount=tonnes(gain),
        )
    elif np.allclose(mine.figures[1:], best.figures[1:], 0.01, 1):
        text = message(
            "**It keeps every rule, and is as good as the solver's**, which is {proof}.",
            proof=best.proof,
        )
        st.markdown(markdown(text))
        return
    else:
        said = message("It keeps every rule. **The solver's plan does better, at the same CO2.**")
    later = sentences.later_than(best, mine)
    _offer(chosen, "better", paragraph(said, later), best, mine, name)
    if later and not violated and mine.late < best.late:
        _offer_as_punctual(chosen, mine, name)


def _offer_as_punctual(chosen: Chosen, mine: Plan, name: str) -> None:
    doing = message("Looking for a plan that beats it")
    plan = solver_jobs.result("punctual", doing, tasks.as_punctual, mine)
    if plan and (gain := round(mine.co2) - round(plan.co2)) > 0:
        said = message(
            "With no more lateness in all than yours, a plan still emits **{amount} less CO2**.",
            amount=tonnes(gain),
        )
        _offer(chosen, "punctual", said, plan, mine, name)


def _offer(chosen: Chosen, key: str, said: str, plan: Plan, mine: Plan, name: str) -> None:
    with st.container(border=True):
        st.markdown(markdown(said))
        answer.metrics(key, list(answer.shown_figures(plan, mine).items()))
        pick = picks.picked(plan, message("The improved {file}", file=name), whole=True)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button(tr("Choose this plan"), f"own.{key}", None, picks.take, (chosen.work, pick))
            st.caption(tr("The changes are against your plan."))
