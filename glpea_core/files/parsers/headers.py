"""What a header means, in English or Chinese."""

import re
from functools import lru_cache
from typing import NamedTuple

from glpea_core.files.parsers.units import BRACKETS, Unit, fold, parse_unit
from glpea_core.model.fields import FIELDS

# The columns that say when and where. Of two with one role, the earlier pattern wins.
_KEYS = [
    (
        "month",
        r"(year|calendar|production|report(ing)?|plan(ning)?)? ?months?"
        r"|(生产|统计)?月份?|年 ?月份?",
    ),
    ("month", r"month (and )?year|yyyy ?mm|mon|mth|monat|mois|mes"),
    ("month", r"(report(ing)? )?(date|period)|time(stamp)?|datum|(统计)?(日期|时间|期间)"),
    ("year", r"year|年|年份|年度"),
    (
        "furnace",
        r"((smelting|electric|submerged|arc) )*furnaces?"
        r"|(矿热|冶炼|电|熔|硅)?炉[子台次]?(编?号|名称?)?",
    ),
    ("furnace", r"ofen|smelter|kiln|saf|line|设备(名称|编号)?|机组|生产线"),
    ("furnace", r"unit|单位"),
    ("furnace", r"name|plant|site|名称"),
]

# In order of precedence: an "emission factor" is no emission, nor is "actual output" a plan.
_QUANTITIES = {
    **{
        f.name: "|".join(fold(t).replace("-", " ") for t in (*reversed(f.headers), f.label))
        for f in FIELDS.values()
        if f.headers
    },
    "factor": r"((carbon|co2e?|ghg) )*(emissions? )?(factors?|intensity|coefficient)|ef"
    r"|specific (co2 )?emissions?"
    r"|(单位(产品)?|吨硅)碳?排放量?|(二氧化碳|碳)?(排放)?(因子|系数|强度)",
    "min_load": r"min(imum|imal)? ?(load|output|production)?|最[低小](负荷|产量|负载)",
    "capacity": r"(production )?capacity|max(imum)? (load|output|production)"
    r"|产能|生产能力|最大产量",
    "maintenance": r"(maintenance|downtime|outages?|overhauls?)( days| time)?"
    r"|(检修|维修|维护|停机|停炉)(天数|时间)?",
    "penalty": r"(late |delay )?(delivery )?penalt(y|ies)( cost| rate| coefficient)?"
    r"|(延期|延迟)?(交货|交付)?(罚金|罚款|惩罚|违约金)(成本)?",
    "demand": r"demand|orders?|(需求|订单)量?",
    "locked": r"(locked|fixed)( output| production)?|(锁定|固定)(产量)?",
    "actual": r"actuals?( output| production)?|实际(产量)?",
    "plan": r"(production )?plan(ned)?( output| production)?|(生产)?计划(产量)?",
    "co2": r"((carbon( dioxide)?|co2(eq?)?|ghg) ?)*emissions?|co2(eq?)?|carbon( dioxide)?"
    r"|(二氧化碳|碳)?排放总?量?|二氧化碳",
    "production": r"(production )?output|production|produced|prod|生?产量|产出量?",
    "days": r"(calendar )?days( in( the)? month)?|(日历|当月)?天数",
}
NAMES = {
    **{f.name: f.label.lower() for f in FIELDS.values()},
    "factor": "emission factor",
    "min_load": "minimum load",
    "locked": "locked output",
    "actual": "actual output",
    "plan": "planned output",
    "co2": "CO2",
}

_FILLER = (
    r"\b(monthly|total|silicon|si|metal|net|rated|nominal|planned|actual|the|of|by"
    r"|furnaces?(?! ?#?\w)|quantity|qty|amount|volume|values?|data|history|optional)\b"
    r"|工业硅|硅|每月|月度|^月|总|额定|实际|数量|数值|数据|表"
)
_TOTAL = (
    r"((grand|sub|plant|annual|year(ly)?|\d{4}) ?)?(totals?|sum|average|avg|mean)( (for )?\S+)?"
    r"|all( furnaces)?|\S+ total|ytd|.*([合总小共累] ?计|平均值?|汇总)|全[厂年]"
)
_ASIDE = r"notes?|remarks?|comments?|backlog|stock|summary|no|index|unnamed \d+|备注|说明|序号|库存"


class Header(NamedTuple):
    quantity: str | None = None
    unit: Unit | None = None
    rest: str = ""
    """What is left: a furnace's name, or words that change the meaning."""
    doubt: str = ""
    """Text in brackets that is no known unit."""


def _words(text: str) -> str:
    """`Carbon_Emissions:` and `carbonEmissions` as `carbon emissions`."""
    spaced = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-zO])", " ", text[:200]))
    spaced = re.sub(r"[\u200b\ufeff]|(?<=[一-鿿]) (?=[一-鿿])", "", spaced)
    return " ".join(re.sub(r"[_.:*,-]", " ", spaced).split())


def _bare(text: str) -> str:
    return BRACKETS.sub("", _words(text)).strip()


@lru_cache(maxsize=4096)
def key_role(text: str) -> tuple[str, int] | None:
    """Whether a column holds the month, the year or the furnace, and the rank of its header."""
    bare = re.sub(r"(?<=.) (number|no|nr|name|id|code|index|#)$", "", _bare(text))
    if re.fullmatch(r"(furnace|month|炉号|月份) ?[\\/]? ?(furnace|month|炉号|月份)", bare):
        bare = "month"
    found = ((role, rank) for rank, (role, words) in enumerate(_KEYS) if re.fullmatch(words, bare))
    return next(found, None)


@lru_cache(maxsize=4096)
def is_total(text: str) -> bool:
    return re.fullmatch(_TOTAL, _bare(text)) is not None


def is_aside(text: str) -> bool:
    """Whether a column or sheet holds totals or remarks, and so belongs to no furnace."""
    return is_total(text) or re.fullmatch(_ASIDE, _bare(text)) is not None


def _take(quantity: str, words: str) -> tuple[str, int]:
    """The words without those for a quantity, and how often these occur."""
    return re.subn(f"(?<![a-z])({_QUANTITIES[quantity]})(?![a-z])", " ", words)


def quantities_in(title: str) -> set[str]:
    found, words = set(), _bare(title)
    for quantity in _QUANTITIES:
        words, times = _take(quantity, words)
        if times:
            found.add(quantity)
    return found


def split_unit(text: str) -> tuple[str, Unit | None]:
    """`#1 (kt)` as its name and its unit."""
    found = re.fullmatch(r"(.*?)\s*[(（\[【](.*)[)）\]】]", text[:200], re.DOTALL)
    unit = found and parse_unit(found[2])
    return (found[1], unit) if found and unit else (text, None)


@lru_cache(maxsize=4096)
def parse_header(text: str) -> Header:
    """`#1 output (kt)` is production, in kt, and the rest is `#1`."""
    name, unit = split_unit(text)
    brackets = [] if unit else BRACKETS.findall(fold(name[:200]))
    unit = unit or next(filter(None, map(parse_unit, brackets)), None)
    doubts = [each for each in brackets if not parse_unit(each) and _strip(each)]
    words = _bare(name)
    if not unit:
        words, unit = _trailing_unit(words)
    for quantity in _QUANTITIES:
        rest, times = _take(quantity, words)
        if times:
            per_tonne = quantity == "co2" and unit is not None and "/mass" in unit.kind
            rest = _strip(re.sub(r"\bco2\b", "", rest))
            return Header("factor" if per_tonne else quantity, unit, rest, ", ".join(doubts))
    return Header(None, unit, _strip(words), ", ".join(doubts))


def _trailing_unit(words: str) -> tuple[str, Unit | None]:
    """A unit without brackets: `output kt`, `产量/万吨`, or just `tonnes`."""
    for gap in re.finditer(r"^|[ /]|(?<=[量子能数])", words):
        before, after = words[: gap.start()], words[gap.end() :]
        if after.startswith("co2") and not quantities_in(before):
            continue
        unit = parse_unit(after)
        if unit and unit.kind not in ("", "month", "year") and (before or not quantities_in(after)):
            return before, unit
    return words, None


def _strip(words: str) -> str:
    return " ".join(re.sub(_FILLER, " ", words).split())


def name_of(quantity: str) -> str:
    return NAMES.get(quantity, quantity)
