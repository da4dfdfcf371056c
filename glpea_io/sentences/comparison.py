"""The headline: a plan against its baseline, and what is proven of it."""

import numpy as np

from glpea_core.messages import message
from glpea_core.model.formatting import money, paragraph, tonnes
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan
from glpea_io.sentences.delivery import late
from glpea_io.sentences.figure_table import have_same_total, is_about, made, per_tonne
from glpea_io.sentences.phrases import Sentence

USUAL = message("business as usual")
OWN_PLAN = message("your own plan")
"""The names of baselines, as they stand within a sentence."""
BUSINESS_AS_USUAL = message(
    "Business as usual shares each month's demand and backlog among the furnaces in proportion "
    "to their available capacity."
)
_THE_PLAN = message("The plan")


def headline(label: str, plan: Plan, baseline: Plan, name: str | None = None) -> Sentence:
    """`against_usual`, and any lateness."""
    return Sentence(paragraph(against_usual(label, plan, baseline, name), late(plan)))


def against_usual(label: str, plan: Plan, usual: Plan, name: str | None = None) -> Sentence:
    """What the plan called `label` saves, and what that costs.

    `usual` is the baseline, and `name` its name if it is not business as usual.
    """
    if wrong := wrong_total(plan, label):
        return wrong
    name = name or USUAL
    if have_same_total(plan, usual):
        return Sentence(paragraph(_co2(label, plan, usual, name), _cost(plan, usual)))
    totals = {"ours": tonnes(made(plan), 0), "theirs": tonnes(made(usual), 0), "baseline": name}
    if totals["ours"] == totals["theirs"]:
        difference = made(plan) - made(usual)
        totals |= {
            "ours": tonnes(made(plan), difference),
            "theirs": tonnes(made(usual), difference),
        }
    if min(made(plan), made(usual)) <= 0:
        text = message(
            "{plan} makes {ours} and {baseline} makes {theirs}, so they **cannot be compared**.",
            plan=label,
            **totals,
        )
        return Sentence(text)
    why = message(
        "The comparison is per tonne, since it makes {ours} and {baseline} makes {theirs}.",
        **totals,
    )
    return Sentence(
        paragraph(_co2_per_tonne(label, plan, usual, name), _cost_per_tonne(plan, usual), why)
    )


def _co2(label: str, plan: Plan, baseline: Plan, name: str) -> str:
    saved, names = round(baseline.co2) - round(plan.co2), {"plan": label, "baseline": name}
    if not saved:
        return message("{plan} emits **the same CO2** as {baseline}.", **names)
    figures = names | {"amount": tonnes(abs(saved)), "share": _share(saved, baseline.co2)}
    if saved > 0:
        return message("{plan} emits **{amount} less CO2** ({share}) than {baseline}.", **figures)
    return message("{plan} emits **{amount} more CO2** ({share}) than {baseline}.", **figures)


def _co2_per_tonne(label: str, plan: Plan, baseline: Plan, name: str) -> str:
    ours, theirs = (per_tonne(each.co2, each) for each in (plan, baseline))
    saved, names = round(1000 * theirs) - round(1000 * ours), {"plan": label, "baseline": name}
    if not saved:
        return message("{plan} emits **the same CO2 per tonne** as {baseline}.", **names)
    figures = names | {"amount": f"{abs(saved):,}", "share": _share(theirs - ours, theirs)}
    if saved > 0:
        return message(
            "{plan} emits **{amount} kg less CO2 per tonne** ({share}) than {baseline}.", **figures
        )
    return message(
        "{plan} emits **{amount} kg more CO2 per tonne** ({share}) than {baseline}.", **figures
    )


def _share(part: float, whole: float) -> str:
    if abs(part) > 10 * whole:
        return message("over 1,000%")
    return f"{abs(part) / whole:.1%}" if abs(part) >= 5e-4 * whole else message("under 0.1%")


def _cost(plan: Plan, baseline: Plan) -> str:
    extra = round(plan.cost) - round(baseline.cost)
    amount = money(abs(extra), plan.plant.currency)
    if plan.plant.has_costs:
        if extra > 0:
            return message("It costs {amount} more.", amount=amount)
        if extra < 0:
            return message("It costs {amount} less.", amount=amount)
        return message("It costs the same.")
    if not round(plan.cost):
        return message("It pays no penalty.")
    if extra > 0:
        return message("It pays {amount} more in penalties.", amount=amount)
    if extra < 0:
        return message("It pays {amount} less in penalties.", amount=amount)
    return message("It pays the same penalty.")


def _cost_per_tonne(plan: Plan, baseline: Plan) -> str:
    ours, theirs = (round(per_tonne(each.cost, each), 2) for each in (plan, baseline))
    amount = money(abs(ours - theirs), plan.plant.currency)
    if plan.plant.has_costs:
        if ours > theirs:
            return message("A tonne costs {amount} more.", amount=amount)
        if ours < theirs:
            return message("A tonne costs {amount} less.", amount=amount)
        return message("A tonne costs the same.")
    if not round(plan.cost):
        return message("It pays no penalty.")
    if ours > theirs:
        return message("It pays {amount} a tonne more in penalties.", amount=amount)
    if ours < theirs:
        return message("It pays {amount} a tonne less in penalties.", amount=amount)
    return message("It pays the same penalty a tonne.")


def wrong_total(plan: Plan, label: str = _THE_PLAN) -> Sentence | None:
    """Making less always emits less, so such a plan saves nothing. A rounded total is right."""
    if is_about(made(plan), total := plan.plant.total):
        return None
    excess = made(plan) - total
    figures = {
        "plan": label,
        "amount": tonnes(abs(excess)),
        "made": tonnes(made(plan), excess),
        "needed": tonnes(total, excess),
    }
    if excess > 0:
        text = message(
            "{plan} makes **{amount} too much**: {made}, where {needed} are needed.", **figures
        )
    else:
        text = message(
            "{plan} makes **{amount} too little**: {made}, where {needed} are needed.", **figures
        )
    so = message("Its total CO2 and cost cannot be compared with those of other plans.")
    return Sentence(paragraph(text, so))


def usual_meaning(plant: Plant) -> str:
    """How business as usual is made on this plant."""
    rules = None
    if plant.has_stops:
        rules = message(
            "Where the plant's rules forbid that, it follows the orders as closely as they allow, "
            "with few stops. It does not look at prices or CO2."
        )
    elif plant.has_limits:
        rules = message(
            "Where the plant's rules forbid that, it follows the orders as closely as they allow. "
            "It does not look at prices or CO2."
        )
    return paragraph(BUSINESS_AS_USUAL, rules)


def baseline_meaning(plan: Plan, baseline: Plan, name: str | None = None) -> str:
    """What the plan is compared with."""
    if name and name != USUAL:
        return message("Savings are measured against {baseline}.", baseline=name)
    stands_still = None
    if _is_steered(plan.plant) and not _is_steered(baseline.plant):
        stands_still = message(
            "It leaves out locks and actual output, so that they do not move the yardstick."
        )
    return paragraph(usual_meaning(baseline.plant), stands_still)


def _is_steered(plant: Plant) -> bool:
    return len(plant.actual) > 0 or not np.isnan(plant.locked).all()


def proof(plan: Plan) -> Sentence | None:
    """Of a plan in whole tonnes. None if it is not the solver's."""
    if plan.gap is None:
        return None
    if plan.gap == 0:
        return Sentence(message("Before rounding to whole tonnes, it is proven **optimal**."))
    text = message(
        "Before rounding to whole tonnes, it is proven **{proof}**, as a share of the range "
        "between the extreme plans.",
        proof=plan.proof,
    )
    return Sentence(text)
