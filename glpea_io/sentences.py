"""What is said of a plan, in the same words on the page, the command line and in reports."""

import re
from collections.abc import Callable, Iterable
from itertools import groupby
from typing import NamedTuple, Self

import numpy as np

from glpea_core.exact.explain import NEXT_SAVING, Saving, Why
from glpea_core.model.calendar import spells
from glpea_core.model.checks import TOLERANCE
from glpea_core.model.formatting import exactly, listed, money, round_up, tonnes
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan
from glpea_core.model.violations import shortfall_by_month, unavoidable_backlog, violations

BUSINESS_AS_USUAL = (
    "Business as usual shares each month's demand and backlog among the furnaces in proportion "
    "to their available capacity."
)
VERY_LOW = 0.5
"""A share of capacity."""


class Sentence(str):
    """Plain text that knows its key phrase. It may hold users' text, unescaped."""

    parts: tuple[str, str, str]

    def __new__(cls, before: str, key: str = "", after: str = "") -> Self:
        sentence = super().__new__(cls, before + key + after)
        sentence.parts = before, key, after
        return sentence

    def marked(self, escape: Callable[[str], str], strong: str = "**{}**") -> str:
        """As markup, with the key phrase in bold. The default is Markdown."""
        before, key, after = map(escape, self.parts)
        return before + (strong.format(key) if key else "") + after


class Figure(NamedTuple):
    """A figure of a plan beside that of another, usually business as usual."""

    label: str
    value: float
    usual: float
    text: str
    change: str
    """With its sign. Empty if the plans make different totals, and so cannot be compared."""
    help: str
    unit: str


class Late(NamedTuple):
    """Tonnes owed at a month's end: those that no plan avoids, and those that buy something."""

    month: str
    owed: float
    forced: float
    traded: float


def months(plant: Plant, places: Iterable[int]) -> str:
    """Like "Feb to Apr, Jun 2027 and Jan 2028": a year is said once."""
    labels = plant.month_labels
    runs = groupby(enumerate(places), lambda pair: pair[1] - pair[0])
    spans = [[labels[i] for _, i in run] for _, run in runs]
    text = listed([" to ".join([first, *rest[-1:]]) for first, *rest in spans])
    return re.sub(r" (\d{4})(?=\D+\1)", "", text)


def key_figures(plan: Plan, usual: Plan) -> list[Figure]:
    """CO2, cost, load spread and peak stock."""
    plant = plan.plant
    fair = "the mean of all" if plant.balance == "tonnes" else "its share by capacity"
    cost = "Late-delivery penalty", "Each month, the tonnes still owed times that month's penalty."
    if plant.has_costs:
        cost = "Cost", f"Of {listed([part.lower() for part in plan.costs])}, in all months."
    spread = f"How far a furnace's total output typically lies from {fair}."
    stock = "The most that is made ahead of demand. A clean plan often builds stock."
    figures = [
        _in_tonnes("CO2", plan.co2, usual.co2, "Emitted in all months."),
        _in_money(cost[0], plan.cost, usual.cost, cost[1], plant.currency),
        _in_tonnes("Load spread", plan.spread, usual.spread, spread),
        _in_tonnes("Peak stock", plan.peak_stock, usual.peak_stock, stock),
    ]
    return _if_comparable(figures, plan, usual)


def cost_figures(plan: Plan, usual: Plan) -> list[Figure]:
    """The parts of the cost. Empty where lateness is the only one."""
    figures = [
        _in_money(label, amount, usual.costs[label], "", plan.plant.currency)
        for label, amount in plan.costs.items()
    ]
    return _if_comparable(figures, plan, usual) if plan.plant.has_costs else []


def all_figures(plan: Plan, usual: Plan) -> list[Figure]:
    """The rows of a table: each label has its unit, and the cost's parts are set in below it."""
    co2, cost, *others = (
        figure._replace(label=figure.label + f" ({figure.unit})" * bool(figure.unit))
        for figure in key_figures(plan, usual)
    )
    parts = [part._replace(label=f"    {part.label}") for part in cost_figures(plan, usual)]
    return [co2, cost, *parts, *others]


def _in_tonnes(label: str, value: float, usual: float, text: str) -> Figure:
    change = round(value) - round(usual)
    signed = f"{change:+,} t".replace("-", "−") if change else "0 t"
    return Figure(label, value, usual, f"{round(value):,} t", signed, text, "t")


def _in_money(label: str, value: float, usual: float, text: str, currency: str) -> Figure:
    change = money(round(value) - round(usual), currency, signed=True)
    return Figure(label, value, usual, money(round(value), currency), change, text, currency)


def _if_comparable(figures: list[Figure], *plans: Plan) -> list[Figure]:
    return [f._replace(change="") for f in figures] if any(map(wrong_total, plans)) else figures


def against_usual(label: str, plan: Plan, usual: Plan) -> Sentence:
    """The headline: what the plan named `label` saves, and what that costs."""
    if wrong := wrong_total(plan, label):
        return wrong
    plant, saved = plan.plant, round(usual.co2) - round(plan.co2)
    extra = round(plan.cost) - round(usual.cost)
    amount = f"{money(abs(extra), plant.currency)} {'more' if extra > 0 else 'less'}"
    if plant.has_costs:
        cost = f"costs {amount if extra else 'the same'}"
    elif round(plan.cost):
        cost = f"pays {amount} in penalties" if extra else "pays the same penalty"
    else:
        cost = "pays no penalty"
    if not saved:
        return Sentence(f"{label} emits ", "the same CO2", f" as business as usual, and {cost}.")
    share = abs(saved) / (usual.co2 or np.inf)
    return Sentence(
        f"{label} emits ",
        f"{abs(saved):,} t {'less' if saved > 0 else 'more'} CO2",
        f"{f' ({share:.1%})' * (share >= 5e-4)} than business as usual, and {cost}.",
    )


def wrong_total(plan: Plan, label: str = "The plan") -> Sentence | None:
    """Making less always emits less, so such a plan saves nothing. A rounded total is right."""
    total, made = plan.plant.total, float(plan.tonnes.sum())
    if abs(made - total) <= max(TOLERANCE * total, min(0.5, 1e-4 * total)):
        return None
    return Sentence(
        f"{label} makes ",
        f"{tonnes(abs(made - total))} too {'much' if made > total else 'little'}",
        f": {tonnes(made)}, where {tonnes(total)} are needed. Its CO2 and "
        f"{plan.plant.cost_name} cannot be compared with those of other plans.",
    )


def shortfall(plant: Plant) -> Sentence | None:
    """What cannot be made and the months that it hits, or what must be made beyond the orders."""
    if plant.surplus:
        return Sentence(
            "The plant must make ",
            f"{_fully(plant.surplus)} more than is ordered",
            f", so stock ends at {tonnes(plant.closing_stock + plant.surplus)}.{_past(plant)}",
        )
    if not plant.shortfall:
        return None
    unserved = shortfall_by_month(plant)
    hit, effects = np.flatnonzero(unserved), []
    if len(hit) > 3:
        effects.append(f"{_fully(unserved.sum())} of the orders of {months(plant, hit)} go unmet")
    elif len(hit):
        orders = listed([f"{_fully(unserved[i])} of {plant.month_labels[i]}" for i in hit])
        effects.append(f"orders go unmet ({orders})")
    if plant.closing_stock:
        left = max(plant.closing_stock - plant.shortfall, 0)
        effects.append(f"stock ends at {tonnes(left)} instead of {tonnes(plant.closing_stock)}")
    late = np.flatnonzero(unavoidable_backlog(plant) >= 0.5)
    return Sentence(
        "The plant falls ",
        f"{_fully(plant.shortfall)} short",
        f"{': ' * bool(effects)}{', and '.join(effects)}."
        + f" Deliveries are late in {months(plant, late)}, whatever the plan." * bool(len(late))
        + f"{_past(plant)} This plan makes the most that can be made.",
    )


def _fully(amount: float) -> str:
    """Rounded up, so that changing the orders by this much is enough."""
    return f"{exactly(round_up(10 * amount) / 10)} t"


def _past(plant: Plant) -> str:
    if not (over := len(plant.actual)):
        return ""
    return (
        f" Actual output in {months(plant, range(over))} was {tonnes(plant.actual.sum())}, "
        f"against a demand of {tonnes(plant.demand[:over].sum())}."
    )


def warnings(plan: Plan, most: int = 3) -> list[Sentence]:
    """What a report leads with: a shortfall, and the first rules that the plan breaks."""
    found, broken = [*filter(None, [shortfall(plan.plant)])], violations(plan)
    if broken:
        count = "a rule" if len(broken) == 1 else f"{len(broken):,} rules"
        told = " ".join(broken[:most]) + " …" * (len(broken) > most)
        found.append(Sentence("This plan ", f"breaks {count}", f". {told}"))
    return found


def usual_meaning(plant: Plant) -> str:
    """How business as usual is made on this plant."""
    rules = (
        " Where the plant's rules forbid that, it follows the orders as closely as they allow"
        f"{', with few stops' * plant.has_stops}. It does not look at prices or CO2."
    )
    return BUSINESS_AS_USUAL + rules * (plant.has_stops or plant.has_limits)


def proof(plan: Plan) -> Sentence | None:
    """Of a plan in whole tonnes. None if it is not the solver's."""
    if plan.gap is None:
        return None
    meaning = ", as a share of the range between the extreme plans" if plan.gap else ""
    return Sentence("Before rounding to whole tonnes, it is proven ", plan.proof, f"{meaning}.")


def trade(plan: Plan, step: Saving | None, same_spread: bool = False) -> Sentence:
    """What the next 1,000 t of CO2 cost, and the carbon price at which that pays."""
    plant, held = plan.plant, ", at this load spread" * same_spread
    if step is None:
        none = "No plan was found that emits" if plan.gap != 0 else "No plan emits"
        return Sentence("", f"{none} less CO2", " without a wider load spread.")
    saving = f"The next {tonnes(step.co2)} of CO2 saved "
    if step.co2 < NEXT_SAVING - 0.5:
        saving = f"Only {tonnes(step.co2)} more of CO2 can be saved, which "
    if step.cost < 0.005:
        return Sentence(saving, "costs nothing", f"{held}.")
    return Sentence(
        saving,
        f"costs {money(step.cost, plant.currency)}",
        f"{'' if plant.has_costs else ' in penalties'}{held}. That pays at a carbon price above "
        f"{money(step.price, plant.currency)} a tonne.",
    )


def reasons(plan: Plan, why: Why) -> list[Sentence]:
    """What would change the plan, and what its limits cost. Only limits that the plant has."""
    plant, found = plan.plant, []
    gives = "would add " if why.in_tonnes else "would save "

    def worth(amount: float) -> str:
        if amount < 0.005:
            return "nothing"
        return f"{tonnes(amount)} of output" if why.in_tonnes else money(amount, plant.currency)

    def end(amount: float, spare: float, unit: str) -> str:
        is_idle = amount < 0.005 and 1 <= spare < np.inf
        return f": every month has at least {int(spare):,} {unit} to spare." if is_idle else "."

    if why.carbon_price is not None and why.carbon_price >= 0.005:
        price = f"{money(why.carbon_price, plant.currency)} a tonne"
        found.append(Sentence("The plan would first change at a carbon price of ", price, "."))
    if np.isfinite(plant.most_power).any():
        dear = [i for i in np.argsort(-why.mwh, kind="stable")[:3] if why.mwh[i] >= 0.005]
        savings = listed([f"{worth(why.mwh[i])} in {plant.month_labels[i]}" for i in dear])
        spare = end(why.mwh.max(), (plant.most_power - plan.power).min(), "MWh")
        found.append(Sentence(f"One more MWh of power {gives}", savings or "nothing", spare))
    if plant.max_stock is not None:
        spare = end(why.yard, (plant.most_stock - plan.stock).min(), "t")
        found.append(Sentence(f"Room for one more tonne of stock {gives}", worth(why.yard), spare))
    for day in why.days[:1]:
        found.append(
            Sentence(
                f"{'A day' if day.days == 1 else f'{day.days:.2g} days'} less of maintenance saves "
                f"most on furnace {plant.names[day.furnace]} in {plant.month_labels[day.month]}: ",
                f"{tonnes(day.co2)} of CO2",
                ".",
            )
        )
    return found


def still_months(plan: Plan) -> dict[str, str]:
    """For each furnace that stops, the months in which it stands still."""
    plant = plan.plant
    return {
        plant.names[j]: months(plant, (i for s in own for i in range(s.first, s.last + 1)))
        for j, own in groupby(spells(plan), lambda spell: spell.furnace)
    }


def idling(plan: Plan) -> Sentence | None:
    """On a plant without minimum loads, the stops and very low loads that the plan chose."""
    plant, found = plan.plant, []
    free = plant.upper > plant.lower
    if stops := sum(free[first : last + 1, j].any() for j, first, last in spells(plan)):
        found.append(f"stops furnaces {stops:,} times" if stops > 1 else "stops a furnace")
    running = free & (plan.tonnes > 0)
    rates = np.divide(plan.tonnes, plant.available, np.ones(plant.shape), where=running)
    i, j = np.unravel_index(rates.argmin(), rates.shape)
    if rates[i, j] < VERY_LOW:
        when = plant.month_labels[i]
        found.append(f"runs {plant.names[j]} at only {tonnes(plan.tonnes[i, j])} in {when}")
    if plant.min_load.any() or not found:
        return None
    reason = "since the plant has no minimum loads. Real furnaces run near full load or not at all."
    return Sentence("This plan ", listed(found), f", {reason}")


def lateness(plan: Plan) -> list[Late]:
    """Each month that ends with half a tonne or more owed."""
    owed = plan.owed
    if not len(late := np.flatnonzero(owed >= 0.5)):
        return []
    forced = np.minimum(unavoidable_backlog(plan.plant), owed)
    return [Late(plan.plant.month_labels[i], owed[i], forced[i], owed[i] - forced[i]) for i in late]
