"""Units in headers, titles and cells. Each is converted or refused, never ignored."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from glpea_core.messages import message
from glpea_core.model.fields import FIELDS, unit_name


class Unit(NamedTuple):
    text: str
    kind: str
    """Such as `mass` or `mass/mass`. A bare `thousands` has none."""
    size: float
    """In tonnes, days and months."""


BRACKETS = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")

_SCALES = {
    "": 1.0,
    r"thousands?|'?000s?|x?1,?000s?|x?10\^?3|千|k|tsd|mil": 1e3,
    r"x?10,?000s?|x?10\^?4|万": 1e4,
    r"million(?:s|en)?|x?10\^?6|百万|mio|mln|mn|млн": 1e6,
    r"亿": 1e8,
}
_UNITS = {
    "": ("", 1.0),
    r"t|(metric)?ton(ne)?s?|tonnen|tonn|toneladas?|tonnellate|公?吨|噸|т(онн)?": ("mass", 1.0),
    r"kgs?|kilo(gramm?e?)?s?|公斤|кг": ("mass", 1e-3),
    r"g|grams?|克": ("mass", 1e-6),
    r"kiloton(ne)?s?": ("mass", 1e3),
    r"megaton(ne)?s?": ("mass", 1e6),
    r"lbs?|pounds?|磅": ("mass", 0.45359237e-3),
    r"(short|us)tons?": ("mass", 0.90718474),
    r"longtons?": ("mass", 1.0160469088),
    r"(calendar|operating)?d(ays?)?|tage?|jours?|d[ií]as?|giorno|d(ag|øgn)|сут(ки)?|天|日": (
        "time",
        1.0,
    ),
    r"h|hrs?|hours?|小时": ("time", 1 / 24),
    r"min|minutes?|分钟": ("time", 1 / 1440),
    r"weeks?|周": ("time", 7.0),
    r"mo|months?|个?月": ("month", 1.0),
    r"a|yr?|years?|annum|年": ("year", 12.0),
    r"cny|rmb|yuan|元|usd|eur|gbp|nok|sek|isk|chf|brl|aud|cad|inr|jpy|myr|zar|kzt|rub": (
        "money",
        1.0,
    ),
    r"currency|dollars?|euros?|kr|(us|r|au?|ca?|nz|hk)?[$€£¥]|[美欧]元": ("money", 1.0),
    r"(euro|us|eur|€)?(cents?|cts?|¢)|cent(ime|avo)s?|pence|[øö]re|fen|分钱?": ("money", 0.01),
    r"kwh|千瓦时|度": ("energy", 1e-3),
    r"mwh|兆瓦时": ("energy", 1.0),
    r"gwh": ("energy", 1e3),
    # Mt is a million tonnes to some and a metric tonne to others.
    r"mt|wh|[mg]?w|[mg]j|n?m3|mmbtu|%|percent|shifts?|斤|瓦时": ("other", 1.0),
}
_SUBSTANCE = (
    r"co2[ -]?(eq?|当量)?|二氧化碳(当量)?|silicon|si\b|product|metal|工业硅|硅|产品|\b(of|in)\b"
)

_KINDS = {
    **{name: {"mass", "mass/month", "mass/time", "/time"} for name in ("production", "co2")},
    "power_use": {"energy/mass"},
    "power_limit": {"energy", "energy/month"},
    "power_price": {"money/energy", "/energy"},
    "restart_cost": {"money"},
    "holding_cost": {"money", "money/mass", "money/mass/month", "/mass", "/mass/month"},
    "min_stop": {"month"},
    "stopped_for": {"month"},
    "capacity": {"mass", "mass/month", "mass/year"},
    "min_load": {"mass", "mass/month", "mass/year"},
    "days": {"time", "time/month"},
    "maintenance": {"time", "time/month"},
    "factor": {"mass/mass"},
    "penalty": {"money", "money/mass", "money/mass/month", "/mass", "/mass/month"},
}
_FIELDS = {"production": "demand", "co2": "demand", "factor": "factors", "days": "maintenance"}
_DAILY = (
    r"daily (av|mean|rate)|(average|avg\.?|mean) daily|per (\w+ )?day|日平?均|每[天日]|平均日|日产"
    r"|tages(mittel|durch|schnitt)|pro tag|par jour|por d[ií]a|среднесуточ|в сутки"
    r"|(moyennes?|m[eé]dias?|promedios?) (journ|quotid|di[aá]ri)"
)


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Without differences of case, width and spacing: `ＣＯ₂` is `co2`."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    if len(text) > 40:
        return None
    plain = re.sub(_SUBSTANCE, "", fold(text).strip("()[]【】.")).replace("×", "x")
    for short, long in ((r"^(k?t)p([dh])$", r"\1/\2"), ("/j$", "/d"), (r"^\W?[cp]/", "ct/")):
        plain = re.sub(short, long, plain)
    plain = re.sub(r"(?<=.)[ ·.](t|kg)-1", r"/\1", plain).replace("ton-", "ton/")
    kinds, size = [], 1.0
    for position, part in enumerate(
        re.split(r"/|\b(?:p[eao]r|pro)\b|每|·", re.sub(r"[()]", "", plain))
    ):
        if not (found := _simple(re.sub(r"[ .-]", "", part))):
            return None
        kinds.append(found[0])
        size = size / found[1] if position else found[1]
    return Unit(text.strip(), "/".join(kinds), size) if any(kinds) or size != 1 else None


_SCALE, _NAME = (
    "|".join(f"(?P<{tag}{n}>{x})" for n, x in enumerate(table))
    for tag, table in (("s", _SCALES), ("u", _UNITS))
)


def _simple(text: str) -> tuple[str, float] | None:
    if not (found := re.fullmatch(f"(?:{_SCALE})(?:{_NAME})", text)):
        return None
    scale, name = (int(key[1:]) for key, part in found.groupdict().items() if part is not None)
    kind, size = list(_UNITS.values())[name]
    return kind, list(_SCALES.values())[scale] * size


def lone_unit(text: str) -> Unit | None:
    """The unit, if a label is nothing else. Furnaces may be named A, G or 1000."""
    is_name = text not in ("t", "h", "d") and re.fullmatch(r"[A-Za-z]|\d+", text)
    return None if is_name else parse_unit(text)


def speaks_of_days(caption: str) -> bool:
    """Whether it names a daily average, or tonnes per something that is not known."""
    rate = re.search(r"(\bt|\bton\w*|吨) ?(/|p[eao]r |pro )[^\W\d]+", fold(caption))
    is_unknown = rate and not parse_unit(rate[0]) and not re.search("furnace|炉|mo|me", rate[0])
    return bool(is_unknown or re.search(_DAILY, fold(caption)))


def fits(unit: Unit, quantity: str) -> bool:
    return unit.kind in _KINDS.get(quantity, {"mass", "mass/month"}) or not unit.kind


def usual_unit(quantity: str) -> str:
    return unit_name(FIELDS[_FIELDS.get(quantity, quantity)].unit) or message("plain numbers")


def is_mass(quantity: str) -> bool:
    return FIELDS[_FIELDS.get(quantity, quantity)].unit == "t"
