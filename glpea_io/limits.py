"""A manager's question: the least of one figure, with limits on others, and what each limit costs.

A limit is typed as an amount (`185 M`), against the baseline (`-1.5%`, `+2 M`), for each tonne
made (`11.8/t`), or as `never`. The page and the command read it alike.
"""

import math
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from glpea_core import InputError, Plan, Plant, choose
from glpea_core.errors import LimitError
from glpea_core.messages import message, plural
from glpea_core.model.formatting import currency_name, exactly, listed, money, round_down, tonnes
from glpea_io.i18n import translate
from glpea_io.readers.parsers.numbers import parse_number
from glpea_io.sentences import USUAL

Basis = Literal["amount", "percent", "change", "per_tonne"]

FIGURES: dict[str, Callable[[Plan], float]] = {
    "co2": lambda plan: plan.co2,
    "cost": lambda plan: plan.cost,
    "penalty": lambda plan: plan.penalty,
    "late": lambda plan: plan.late,
    "restarts": lambda plan: float(plan.plant.future_restarts(plan.tonnes).sum()),
    "spread": lambda plan: plan.spread,
}
"""What can be limited. `choose` takes each as `max_<name>`."""
NAMES = {
    "co2": message("CO2"),
    "cost": message("cost"),
    "penalty": message("late-delivery penalty"),
    "late": message("lateness"),
    "restarts": message("restarts"),
    "spread": message("load spread"),
}
EXAMPLES = {
    "co2": ("-1.5%", "11.8/t", "415,000"),
    "cost": ("+1%", "5,200/t", "185 M"),
    "penalty": ("0", "-50%", "1.2 M"),
    "late": ("0", "500"),
    "restarts": ("0", "4"),
    "spread": ("-50%", "300"),
}
_MONEY = {"cost", "penalty"}
_GROWS_WITH_OUTPUT = {"co2", "cost"}
_MULTIPLES = {"": 1, "k": 1e3, "m": 1e6, "million": 1e6, "万": 1e4, "亿": 1e8}
_ANY = re.compile(r"|any|no limit|inf(inity)?|不限")
_NEVER = re.compile(r"never( late)?|none|从不(拖期)?|不拖期|按期(交付)?")
_TONNES = r"(?:tonnes?|tons?|t|吨)"
_SIGNS = {"-": -1, "less": -1, "lower": -1, "+": 1, "more": 1, "higher": 1}


class Limit(NamedTuple):
    """The most that is accepted of one of `FIGURES`."""

    figure: str
    value: float
    basis: Basis = "amount"

    def most(self, plant: Plant, baseline: Plan) -> float:
        """In the figure's own unit, without the digits that nobody asked for."""
        if self.basis == "amount":
            return self.value
        return round_down(self._unrounded(plant, baseline))

    def _unrounded(self, plant: Plant, baseline: Plan) -> float:
        """A baseline of another total counts per tonne."""
        if self.basis == "per_tonne":
            return self.value * plant.total
        yardstick, made = FIGURES[self.figure](baseline), float(baseline.tonnes.sum())
        if self.figure in _GROWS_WITH_OUTPUT and made:
            yardstick *= plant.total / made
        if self.basis == "percent":
            return yardstick * (1 + self.value / 100)
        return yardstick + self.value

    def raised_to(self, most: float, plant: Plant, baseline: Plan) -> "Limit":
        """In the same terms, with few digits, the tightest limit that allows `most`."""
        start, end = (self._replace(value=x)._unrounded(plant, baseline) for x in (0, 1))
        if self.basis == "amount" or end <= start:
            return Limit(self.figure, float(most))
        digits = {"percent": 2, "per_tonne": 3 if self.figure == "co2" else 0}.get(self.basis, 0)
        value = math.ceil((most - start) / (end - start) * 10**digits) / 10**digits
        return self._replace(value=value)

    @property
    def typed(self) -> str:
        """Text in no language that `read_limit` reads as this limit."""
        if self.basis == "amount":  # Without its unit, a small amount of CO2 would be per tonne.
            return f"{exactly(self.value)} t" if self.figure == "co2" else exactly(self.value)
        if self.basis == "per_tonne":
            return f"{exactly(self.value)}/t"
        signed = f"{'-' if self.value < 0 else '+'}{exactly(abs(self.value))}"
        if self.basis == "percent":
            return f"{signed}%"
        return f"{signed[0]}{exactly(abs(self.value) / 1e6)} M" if self.is_money else f"{signed} t"

    @property
    def is_money(self) -> bool:
        return self.figure in _MONEY

    def told(self, plant: Plant, baseline_name: str | None = None) -> str:
        """Like "CO2 at most 11.8 t a tonne", to stand in a list."""
        name, size = NAMES[self.figure], abs(self.value)
        if self.figure == "restarts":
            if not size:
                return message("no restart")
            return plural("at most {count} restart", "at most {count} restarts", int(size))
        if self.figure == "late" and self.basis == "amount" and not size:
            return message("no late delivery")
        amount: str = message("{amount} t", amount=exactly(size))
        if self.basis == "percent":
            amount = f"{exactly(size)}%"
        elif self.is_money:
            amount = _exact_money(size, plant.currency)
        if self.basis == "amount":
            return message("{figure} at most {amount}", figure=name, amount=amount)
        if self.basis == "per_tonne":
            return message("{figure} at most {amount} a tonne", figure=name, amount=amount)
        places = {"figure": name, "amount": amount, "baseline": baseline_name or USUAL}
        if self.value < 0:
            return message("{figure} {amount} below {baseline}", **places)
        return message("{figure} at most {amount} above {baseline}", **places)


def _exact_money(value: float, currency: str) -> str:
    """Short only where that loses no digit."""
    if value == float(f"{value:.3g}") and value >= 10:
        return money(value, currency)
    if not currency:
        return exactly(value)
    return message("{amount} {currency}", amount=exactly(value), currency=currency_name(currency))


def read_limit(figure: str, text: str, plant: Plant) -> Limit | None:
    """What was typed as the most of one of `FIGURES`. None for no limit."""
    plain = unicodedata.normalize("NFKC", text).strip().casefold()
    plain = re.sub("[−–—]", "-", plain)
    if _ANY.fullmatch(plain):
        return None
    if _NEVER.fullmatch(plain) and figure in ("late", "penalty", "restarts"):
        return Limit(figure, 0.0)
    if limit := _parsed(figure, plain, plant):
        return limit
    raise InputError(
        message(
            '"{text}" is not a limit on {figure}. Examples are {examples}.',
            text=text.strip()[:40],
            figure=NAMES[figure],
            examples=listed(EXAMPLES[figure]),
        )
    )


def _parsed(figure: str, text: str, plant: Plant) -> Limit | None:
    unit = rf"{_TONNES}(?: ?(?:of )?co2e?)?" if figure == "co2" else _TONNES
    if figure in _MONEY:
        names = plant.currency, translate(currency_name(plant.currency)), "元"
        unit = "|".join(re.escape(name.casefold()) for name in names)
    elif figure == "restarts":
        unit = "restarts?|次"
    found = re.fullmatch(
        rf"(?P<sign>[-+]?) ?(?P<digits>[.,]?\d[\d.,' ]*?(?:e[-+]?\d+)?) ?"
        rf"(?:(?P<percent>%)|(?P<multiple>{'|'.join(_MULTIPLES)}) ?(?P<unit>{unit})?)"
        rf"(?P<each> ?(?:/|per |a |每) ?{_TONNES})? ?(?P<way>less|lower|more|higher)?",
        text[:100],
    )
    if not found or (number := read_number(found["digits"])) is None:
        return None
    value = float(f"{number * _MULTIPLES[found['multiple'] or '']:.15g}")
    sign = _SIGNS.get(found["sign"] or found["way"] or "")
    if not math.isfinite(value) or (found["sign"] and found["way"]):
        return None
    if figure == "restarts":
        is_count = not (sign or found["percent"] or found["each"] or value % 1)
        return Limit(figure, value) if is_count else None
    if found["percent"]:  # Without a sign, 1.5% could be less, more or all that is left.
        return Limit(figure, sign * value, "percent") if sign and sign * value >= -100 else None
    if found["each"]:
        fits = figure in _GROWS_WITH_OUTPUT and not sign
        return Limit(figure, value, "per_tonne") if fits else None
    is_bare = not (found["multiple"] or found["unit"] or found["way"])
    if sign:
        return None if sign < 0 and is_bare else Limit(figure, sign * value, "change")
    if figure == "co2" and is_bare and _is_a_factor(value, plant):
        return Limit(figure, value, "per_tonne")
    return Limit(figure, value)


def read_number(text: str) -> float | None:
    """One of 0 or more. Written as the pages write figures, it means what it does there."""
    if re.fullmatch(r"(?=\.?\d)(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?", text := text.strip()):
        return float(text.replace(",", ""))
    number = parse_number(text)
    return number if number is not None and number >= 0 else None


def _is_a_factor(value: float, plant: Plant) -> bool:
    """Whether it is the size of the plant's CO2 per tonne, and far below any plan's CO2."""
    least, most = float(plant.factors.min()), float(plant.factors.max())
    return least / 2 <= value <= 2 * most and value < least * plant.total / 10


@dataclass(frozen=True)
class Criteria:
    """The least of a figure, within limits."""

    minimize: str = "co2"
    limits: tuple[Limit, ...] = ()
    carbon_price: float | None = None
    """With one, the least cost is wanted, that of the CO2 included."""
    baseline_name: str | None = None
    """For sentences, if the baseline is not business as usual."""

    def keywords(self, plant: Plant, baseline: Plan) -> dict[str, Any]:
        """For `choose` and `replan`."""
        given: dict[str, Any] = {}
        for limit in self.limits:
            most = limit.most(plant, baseline)
            given[f"max_{limit.figure}"] = int(most) if limit.figure == "restarts" else most
        if self.carbon_price is None:
            return given | {"minimize": self.minimize}
        return given | {"carbon_price": self.carbon_price}

    def with_limit(self, figure: str, limit: Limit | None) -> "Criteria":
        """With this limit on the figure, or with none."""
        limits = {each.figure: each for each in self.limits} | {figure: limit}
        return replace(self, limits=tuple(filter(None, map(limits.get, FIGURES))))

    def objective(self, plan: Plan) -> float:
        if self.carbon_price is None:
            return FIGURES[self.minimize](plan)
        return plan.cost + self.carbon_price * plan.co2

    def told(self, plant: Plant) -> str:
        """Like "The least cost, with no late delivery and at most 4 restarts"."""
        figure = NAMES[self.minimize]
        if self.carbon_price is not None:
            figure = message("cost at a carbon price of {price}", price=self.told_price(plant))
        if not self.limits:
            return message("The least {figure}", figure=figure)
        limits = self.told_limits(plant)
        return message("The least {figure}, with {limits}", figure=figure, limits=limits)

    def told_limits(self, plant: Plant) -> str:
        return listed([limit.told(plant, self.baseline_name) for limit in self.limits])

    def told_price(self, plant: Plant) -> str:
        return _exact_money(self.carbon_price or 0, plant.currency)

    def nearest(self, error: LimitError, plant: Plant, baseline: Plan) -> list[Limit]:
        """The limits that `choose` offers in place of these, each in the terms of the one asked."""
        return [
            limit.raised_to(error.nearest[keyword], plant, baseline)
            for limit in self.limits
            if (keyword := f"max_{limit.figure}") in error.nearest
        ]


def read_criteria(
    plant: Plant,
    limits: Mapping[str, str | float | None],
    minimize: str | None = None,
    carbon_price: float | None = None,
) -> Criteria:
    """`limits` are by `choose`'s keywords, like `{"max_co2": "-1.5%"}`. A number is an amount."""
    question, problems = Criteria(minimize or "co2", (), carbon_price), []
    for keyword, given in limits.items():
        figure = keyword.removeprefix("max_")
        try:
            if isinstance(given, str):
                question = question.with_limit(figure, read_limit(figure, given, plant))
            elif given is not None and given != math.inf:
                question = question.with_limit(figure, Limit(figure, float(given)))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return question


class LimitCost(NamedTuple):
    limit: Limit
    amount: float
    """How much less of what is minimised there is without this limit, and with the others."""
    without: Plan


def limit_costs(question: Criteria, plan: Plan, baseline: Plan) -> Iterator[LimitCost]:
    """For `plan`, which answers the question in whole tonnes. Each limit takes one solve."""
    plant = plan.plant
    for limit in question.limits:
        keywords = question.with_limit(limit.figure, None).keywords(plant, baseline)
        without = choose(plant, whole=True, **keywords)
        gain = round(question.objective(plan)) - round(question.objective(without))
        is_kept = FIGURES[limit.figure](without) <= limit.most(plant, baseline)
        yield LimitCost(limit, 0.0 if is_kept else max(gain, 0.0), without)


def cost_sentence(question: Criteria, cost: LimitCost) -> str:
    """It follows a headline that compares with the baseline, so it says what it compares with."""
    plant = cost.without.plant
    limit = cost.limit.told(plant, question.baseline_name)
    if not cost.amount:
        if cost.without.gap:
            return message(
                "Asking for {limit} **costs nothing**, as far as was found.", limit=limit
            )
        return message("Asking for {limit} **costs nothing**.", limit=limit)
    if question.carbon_price is not None or question.minimize in _MONEY:
        amount = money(cost.amount, plant.currency)
        return message(
            "Asking for {limit} **costs {amount} more** than without that limit.",
            limit=limit,
            amount=amount,
        )
    return message(
        "Asking for {limit} **adds {amount} of {figure}**.",
        limit=limit,
        amount=tonnes(cost.amount),
        figure=NAMES[question.minimize],
    )
