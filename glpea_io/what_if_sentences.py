"""The answers to what-ifs. Each is measured against the approved plan, carried on as things are."""

from collections.abc import Iterable, Iterator, Mapping

from glpea_core.exact.replan import changes
from glpea_core.messages import message, plural
from glpea_core.model.formatting import money, paragraph, tonnes
from glpea_core.model.months import month_label
from glpea_core.model.plant import Plant
from glpea_core.model.results import Plan
from glpea_core.tracking.what_if import Outcome, Quote
from glpea_io.sentences.figure_table import NOTICEABLE
from glpea_io.sentences.phrases import months
from glpea_io.tracking_sentences import signed, whole, worth


def shock(approved: Plan, now: Plan, outcome: Outcome) -> str:
    """What a change to the plant costs with the stops kept, and what re-planning makes of that."""
    kept, replanned, forced, refusal = outcome
    effect = _effect(kept, now), _lateness(kept, now)
    if not kept.plant.has_stops:
        return paragraph(*_unmet(now.plant, kept.plant), *effect)
    stops = refusal or message("The approved stops can be kept.")
    if forced and forced <= changes(approved, now).sum():
        stops = message("That forces no more changes to the stops than there must be already.")
    gain = worth(replanned, kept, int(changes(approved, replanned).sum()))
    return paragraph(*_unmet(now.plant, kept.plant), stops, *effect, gain)


def _effect(plan: Plan, now: Plan) -> str:
    extra = round(plan.cost) - round(now.cost)
    figures = {
        "amount": money(abs(extra), plan.plant.currency),
        "co2": signed(round(plan.co2) - round(now.co2)),
    }
    if extra > 0:
        return message("The plan then **costs {amount} more**, and CO2 moves by {co2}.", **figures)
    if extra < 0:
        return message("The plan then **costs {amount} less**, and CO2 moves by {co2}.", **figures)
    return message("The plan then **costs the same**, and CO2 moves by {co2}.", co2=figures["co2"])


def _unmet(before: Plant, after: Plant) -> Iterator[str]:
    """Making less is cheaper and cleaner, so this must be said first."""
    if (short := after.shortfall - before.shortfall) >= NOTICEABLE:
        if after.total_is_proven:
            yield message("Then **{amount} cannot be made**.", amount=whole(short))
        else:
            yield message("The nearest plan found **leaves {amount} unmade**.", amount=whole(short))
    if (spare := after.surplus - before.surplus) >= NOTICEABLE:
        yield message("The plan makes **{amount} that nobody has ordered**.", amount=whole(spare))


def _lateness(plan: Plan, now: Plan) -> str | None:
    extra = (plan.owed - now.owed) * plan.plant.is_future
    if not len(later := (extra >= NOTICEABLE).nonzero()[0]):
        return None
    return message(
        "Up to {amount} more is late, in {months}.",
        amount=whole(max(extra.max(), 1)),
        months=months(plan.plant, later),
    )


def ranked(outcomes: Mapping[str, Outcome]) -> list[str]:
    """The months, by cost, without those that make less than the best of them does."""
    least = min(each.replanned.plant.shortfall for each in outcomes.values())
    fit = [m for m, each in outcomes.items() if each.replanned.plant.shortfall < least + NOTICEABLE]
    return sorted(fit, key=lambda month: round(outcomes[month].cheaper.cost))


def overhaul(now: Plan, outcomes: Mapping[str, Outcome]) -> str:
    """The best month for an overhaul, of those in `outcomes`."""
    order, plant = ranked(outcomes), now.plant
    best, worst = (outcomes[month].cheaper for month in (order[0], order[-1]))
    cleanest = min(order, key=lambda month: round(outcomes[month].cheaper.co2))
    said: list[str] = [message("The month makes **no difference to the cost**.")]
    if spread := round(worst.cost) - round(best.cost):
        said = [
            message(
                "The overhaul is **cheapest in {best}**. In {worst} it costs {amount} more.",
                best=month_label(order[0]),
                worst=month_label(order[-1]),
                amount=money(spread, plant.currency),
            )
        ]
    if saved := round(best.co2) - round(outcomes[cleanest].cheaper.co2):
        text = message(
            "It is cleanest in {month}, with {amount} less CO2 than in {best}.",
            month=month_label(cleanest),
            amount=whole(saved),
            best=month_label(order[0]),
        )
        said.append(text)
    said += _unmet(plant, best.plant)
    if short := [plant.months.index(month) for month in outcomes if month not in order]:
        said.append(message("In {months} it leaves orders unmet.", months=months(plant, short)))
    return paragraph(*said, _unproven(outcomes.values()))


def extra_order(plant: Plant, amount: float, quotes: Mapping[str, Quote]) -> str:
    """What an order of so many tonnes costs, and in which months it can be on time."""
    made = {month: each for month, each in quotes.items() if not each.unmade}
    if not made:
        return message(
            "No plan was found that makes all of it: **{unmade} of the {amount} stay unmade**.",
            unmade=whole(min(each.unmade for each in quotes.values())),
            amount=tonnes(amount),
        )
    order = sorted(made, key=lambda month: round(made[month].cost))
    low, high = (money(round(made[m].cost), plant.currency) for m in (order[0], order[-1]))
    if round(made[order[0]].cost) == round(made[order[-1]].cost):
        price = message("The order costs **{amount} a tonne**.", amount=low)
    else:
        price = message(
            "The order costs **from {low} a tonne** in {best} **to {high}** in {worst}.",
            low=low,
            best=month_label(order[0]),
            high=high,
            worst=month_label(order[-1]),
        )
    least, most = (f"{pick(each.co2 for each in made.values()):,.1f}" for pick in (min, max))
    co2 = message("Each tonne adds {least} to {most} t of CO2.", least=least, most=most)
    if least == most:
        co2 = message("Each tonne adds {amount} t of CO2.", amount=least)
    outcomes = [each.outcome for each in quotes.values()]
    return paragraph(price, co2, *_punctuality(plant, quotes), _unproven(outcomes))


def _punctuality(plant: Plant, quotes: Mapping[str, Quote]) -> Iterator[str]:
    late = [m for m, each in quotes.items() if each.on_time_cost is None]
    by_choice = [m for m, each in quotes.items() if each.late and m not in late]
    if late:
        yield message(
            "No plan was found that delivers it on time in {months}.",
            months=months(plant, map(plant.months.index, late)),
        )
    elif len(quotes) > 1:
        yield message("It can be on time in any month.")
    else:
        yield message("It can be on time.")
    if by_choice:
        yield plural(
            "In {months} the price is for a late delivery. The chart shows what on time costs.",
            "In {months} the prices are for a late delivery. The chart shows what on time costs.",
            len(by_choice),
            months=months(plant, map(plant.months.index, by_choice)),
        )


def _unproven(outcomes: Iterable[Outcome]) -> str | None:
    if any(each.replanned.gap for each in outcomes):
        return message("Not every plan is proven optimal, so small differences may not be real.")
    return None
