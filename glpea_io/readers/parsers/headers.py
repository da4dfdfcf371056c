"""What a header means, in English, Chinese and a few words of other languages."""

import re
from functools import lru_cache
from typing import NamedTuple

from glpea_core.messages import Formatted, message
from glpea_core.model.fields import FIELDS
from glpea_io.readers.parsers.units import BRACKETS, Unit, fold, lone_unit, parse_unit

# The columns that hold no figures. Of two with one role, the earlier pattern wins.
_ROLES = [
    ("month", r"(year|calendar|production|report(ing)?|plan(ning)?|fiscal)? ?months?"),
    ("month", r"(生产|统计)?月份?|年 ?月份?"),
    ("month", r"month (and )?year|yyyy ?mm|mon|mth|monat|mois|m[eêé]se?|måned|месяц"),
    (
        "due",
        r"due|(due|delivery|ship(ping|ment)?|required) (date|month|by)|交[货付]?(日?期|月份|时间)",
    ),
    ("month", r"((report(ing)?|production|posting|fiscal) )?(date|period)|(date ?)?time(stamp)?"),
    ("month", r"datum|fecha|dato|p[eé]r[ií]od[eo]|дата|(统计|生产)?(日期|时间|期间)"),
    ("month", r"((period|month|week) )?(start(ing)?|begin(ning)?|from)( date| time)?|date from"),
    ("month", r"von|(开始|起始)(日期|时间)?"),
    ("end", r"((period|month|week) )?(end(ing)?|to|until)( date| time)?|date to|bis"),
    ("end", r"(结束|截止)(日期|时间)?"),
    ("day", r"day|jour|d[ií]a|日"),
    ("year", r"((fiscal|financial) )?year|fy|(geschäfts)?jahr|année|a[nñ]o|år|год|财?年[份度]?"),
    ("furnace", r"((smelting|electric|submerged|arc) )*furnaces?"),
    ("furnace", r"(矿热|冶炼|电|熔|硅)?炉[子台次]?(编?号|名称?)?"),
    ("furnace", r"ofen|forno|horno|four|ovn|печь|smelter|kiln|saf|(production )?line"),
    ("furnace", r"设备(名称|编号)?|机组|生产线"),
    ("furnace", r"unit|单位"),
    ("furnace", r"name|名称"),
    ("site", r"plant|site|works|factory|location|facility|werk|standort|usine|planta|завод"),
    ("site", r"工?厂[区名]?|分厂|车间|(生产)?(基地|地点)"),
    ("source", r"(emissions?|co2e?|ghg) (source|stream)s?|source (stream|of emissions?)|fuel"),
    ("source", r"emissionsquelle|(source|fuente|fonte) d[e'] ?[eé]mis\w+|碳?排放来?源"),
    ("unit", r"(.+ ?)?(\bunits?( of measure(ment)?)?|\buom|单位|einheit|unidade?|unité)"),
    ("version", r"scenario|version|rev(ision)?|case|basis|scope"),
    ("version", r"a/[bf]|(is )?(actual|budget|plan)\b.*/.*|is (actual|budget|plan)|情景|版本|口径"),
    ("part", r"(product )?(grade|quality)|shift|crew|customer|client|batch|lot|heat|tap"),
    ("part", r"contract|ticket|week|hour|schicht|sorte|kunde|charge|turno|équipe|cliente|смена"),
    ("part", r"(产品)?(牌号|品级|等级)|班[次组别]|客户|批[次号]|(订单|合同)编?号"),
    ("product", r"product|产品"),
    ("remark", r"notes?|remarks?|comments?|no|nr|index|id|row|unnamed \d+|备注|说明|序号"),
]

_KINDS = {
    "other": r"var(iance)?|diff(erence)?|deviation|change|(last|previous|prior) (year|month)"
    r"|[lp]y|yoy|vs|versus|against|rolling|review|progress|执行|同[期比]|环比|[上去]年|上月|差[异额]|增减|完成率?|对比",
    "actual": r"actuals?|act|ist|real(i[sz]ado|i[sz]ed)?|réel|réalisé|факт|实际|实绩",
    "plan": r"plan(ned)?|budget(ed)?|bud|forecast(ed)?|fcst|target|projected|outlook"
    r"|prognose|soll|prévu|previsto|orçado|presupuesto|план|计划|预算|目标|预测|预计|展望",
}
_CUMULATIVE = {
    "month": r"mtd|month to date|本?月累计",
    "year": r"f?ytd|(year )?to date|cum(ul(ative|ated|é))?|accumulated|running total|kumuliert"
    r"|acumulad[oa]|totali[sz]er|(meter|counter)( readings?)?|zählerstand"
    r"|(本?年度?)?累计",
}

# In order of precedence: an "emission factor" is no emission, and a "power factor" is neither.
_QUANTITIES = {
    "other": r"(power|load|capacity|utili[sz]ation|availability|conversion|yield|grid) factors?"
    r"|(energy|power) (intensity|output|demand)|capacity utili[sz]ation|cos ?(φ|phi)"
    r"|(so2|nox|dust|pm) emissions?( factors?)?|(功率|负荷|负载|利用)[因系][数子]|产能利用率",
    **{
        f.name: "|".join(fold(t).replace("-", " ") for t in (*reversed(f.headers), f.label))
        for f in FIELDS.values()
        if f.headers
    },
    "factor": r"emissionsfaktor|fac?t(or|eur) d[e'] ?[eé]mis\w+"
    r"|((carbon|co2e?|ghg) )*(emissions? )?(factors?|intensity|coefficient)|ef"
    r"|specific (co2 )?emissions?"
    r"|(单位(产品)?|吨硅)碳?排放量?|(二氧化碳|碳)?(排放)?(因子|系数|强度)",
    "min_load": r"min(imum|imal)? ?(load|output|production)?|最[低小](负荷|产量|负载)",
    "capacity": r"(production )?capacity|max(imum)? (load|output|production)"
    r"|产能|生产能力|最大产量",
    "maintenance": r"(maintenance|downtime|outages?|overhauls?)( days| time)?"
    r"|(检修|维修|维护|停机|停炉)(天数|时间)?",
    "penalty": r"(late |delay )?(delivery )?penalt(y|ies)( cost| rate| coefficient)?"
    r"|(延期|延迟|拖期)?(交货|交付)?(罚金|罚款|惩罚|违约金)(成本)?",
    "demand": r"demand|order ?book|order(s|ed)?|(需求|订单)量?",
    "locked": r"(locked|fixed)( output| production)?|(锁定|固定)(产量)?",
    "co2": r"((carbon( dioxide)?|co2(eq?)?|ghg) ?)*emissions?|co2(eq?)?|carbon( dioxide)?"
    r"|(二氧化碳|碳)?排放总?量?|二氧化碳|emissionen|émissions|emisiones|emissões|utslipp|выбросы",
    "production": r"(production )?output|production|produced|prod|生?产量|产出量?"
    r"|produk[ts]j?i?on|produção|producción|produzione|производство|выпуск",
    "days": r"(calendar )?days( in( the)? month)?|(日历|当月)?天数",
}
# A list of one label is that label in any other language, and in English goes without capitals.
_NAMES: dict[str, str] = {n: Formatted(f.label.lower(), "list", f.label) for n, f in FIELDS.items()}
_NAMES |= {"factor": _NAMES["factors"], "production": message("production"), "co2": "CO2"}

_FILLER = (
    r"\b(monthly|daily|total|silicon|si|metal|net|rated|nominal|sum of|the|of|de|by|this month"
    r"|furnaces?(?! ?#?\w)|quantity|qty|amount|volume|values?|data|history|optional)\b"
    r"|工业硅|硅|每月|[本当][月日]|月度|^[月日]|^\s*生产\s*$|总|额定|数量|数值|数据|表"
)
_TOTAL = (
    r"((grand|sub|plant|annual|year(ly)?|\d{4}) ?)?(totals?|sum|average|avg|mean)( (for )?\S+)?"
    r"|all( furnaces)?|(sub ?)?total .*|(.* )?ytd( .*)?|\S+ total"
    r"|.*([合总小共累] ?计|平均值?|汇总)|全[厂年部]"
    r"|(zwischen|gesamt)?summe|gesamt|total[te]|итого|всего|(of which|thereof|其中).*"
)
_ASIDE = r"backlog|stock|summary|库存"


class Header(NamedTuple):
    quantity: str | None = None
    unit: Unit | None = None
    rest: str = ""
    """What is left: a furnace's name, or words that change the meaning."""
    unknown_unit: str = ""
    """Text in brackets that is no known unit."""
    kind: str = ""
    """`actual`, `plan`, or `other` for a variance or last year's figure."""
    cumulative: str = ""
    """`month` or `year`, if the figures are running totals."""


def _words(text: str) -> str:
    """`Carbon_Emissions:` and `carbonEmissions` as `carbon emissions`."""
    spaced = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-zO])", " ", text[:200]))
    spaced = re.sub(r"[\u200b\ufeff]|(?<=[一-鿿]) (?=[一-鿿])", "", spaced)
    return " ".join(re.sub(r"[_.:*†,-]", " ", spaced).split())


def _bare(text: str) -> str:
    return BRACKETS.sub("", _words(text)).strip()


@lru_cache(maxsize=4096)
def key_role(text: str) -> tuple[str, int] | None:
    """What a column holds if not figures, such as the month, and the rank of its header."""
    bare = re.sub(r"(?<=.) (number|no|nr|name|id|code|index|utc|#)$", "", _bare(text))
    if re.fullmatch(r"(furnace|month|炉号|月份) ?[\\/]? ?(furnace|month|炉号|月份)", bare):
        bare = "month"
    elif bare == "order" != _bare(text):
        bare = "contract"
    found = ((role, rank) for rank, (role, words) in enumerate(_ROLES) if re.fullmatch(words, bare))
    return next(found, None)


def is_posting_date(text: str) -> bool:
    """Whether a header names the day on which a row was entered, and not the one that it is for."""
    words = (
        r"post(ing|ed)|ent(ry|ered)|document|creat|updat|modif|buchung|beleg|过账|录入|记账|填报"
    )
    return bool(re.search(words, fold(text)))


def role_of(text: str) -> str:
    return (key_role(text) or ("",))[0]


@lru_cache(maxsize=4096)
def is_total(text: str) -> bool:
    return re.fullmatch(_TOTAL, _bare(text)) is not None


def is_aside(text: str) -> bool:
    """Whether a column or sheet holds totals or remarks, and so belongs to no furnace."""
    return (
        role_of(text) == "remark" or is_total(text) or re.fullmatch(_ASIDE, _bare(text)) is not None
    )


def _take(vocabulary: dict[str, str], words: str) -> tuple[list[str], str]:
    """The entries of a vocabulary that occur among the words, and the other words."""
    found = []
    for name, pattern in vocabulary.items():
        words, times = re.subn(f"(?<![a-zà-ÿа-я])({pattern})(?![a-zà-ÿа-я])", " ", words)
        if times:
            found.append(name)
    return found, words


def quantities_in(title: str) -> list[str]:
    return _take(_QUANTITIES, _bare(title))[0]


def kind_in(title: str) -> Header:
    """Whether a title speaks of a plan alone, of actual figures alone, or of running totals."""
    kinds, running = (_take(each, _words(title))[0] for each in (_KINDS, _CUMULATIVE))
    kind = kinds[0] if kinds in (["plan"], ["actual"]) else ""
    return Header(kind=kind, cumulative="perhaps" if running else "")


@lru_cache(maxsize=4096)
def units_in(sentence: str) -> list[tuple[list[str], Unit]]:
    """Each unit in a title or a footnote, with the quantities that it is said of, if any.

    `All figures in kg`, `Output in t and CO2 in kg`, `单位：万吨`.
    """
    marks = r"[(\[【,;:=)\]】。、*†]|\.(?: |$)| [-–—] |单位|[为以按]|计$"
    found, named = [], list[str]()
    for piece in re.split(
        rf"{marks}|\b(?:in|e[nm]|units?|and|for|are|is|as)\b", fold(sentence[:300])
    ):
        unit = parse_unit(piece) if piece.strip() != "co2" else None
        if not unit and re.search(r"\b(all|report|history|log|records?)\b|表|均|所有", piece):
            named = []
        elif not unit:
            named += quantities_in(piece)
            words = piece.split()
            starts = (lone_unit(" ".join(words[:n])) for n in (3, 2, 1))  # `kg unless stated`
            leading = next((u for u in starts if u and u.kind == "mass" and len(u.text) > 1), None)
            unit = parse_header(piece).unit if quantities_in(piece) else leading
        elif not named and "co2" in piece and unit.kind == "mass":
            named = ["co2"]
        if unit and unit.kind not in ("month", "year") and not piece.strip().isdecimal():
            found.append(
                ([*named, "factor"] if "co2" in named and "/" in unit.kind else named, unit)
            )
            named = []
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
    remarks = [_words(each) for each in brackets if not parse_unit(each)]
    running, words = _take(_CUMULATIVE, "|".join([_bare(name), *remarks]))
    kinds, words = _take(_KINDS, words)
    words, *remarks = (" ".join(each.split()) for each in words.split("|", len(remarks) and -1))
    if not unit:
        words, unit = _trailing_unit(words)
    unknown = ", ".join(each for each in remarks if _strip(each))
    kind = "other" if len(kinds) > 1 else "".join(kinds)
    said = Header(None, unit, _strip(words), unknown, kind, "".join(running[:1]))
    for quantity, pattern in _QUANTITIES.items():
        found, rest = _take({quantity: pattern}, words)
        if found:
            if unit and quantity == "co2" and "/mass" in unit.kind:
                quantity = "factor"
            elif unit and quantity == "power_use" and unit.kind == "energy":
                quantity = "other"
            return said._replace(quantity=quantity, rest=_strip(re.sub(r"\bco2\b", "", rest)))
    return said


def _trailing_unit(words: str) -> tuple[str, Unit | None]:
    """A unit without brackets: `output kt`, `产量/万吨`, or just `tonnes`."""
    for gap in re.finditer(r"^|[ /]|(?<=[量子能数])", words):
        before, after = words[: gap.start()], words[gap.end() :]
        if after == "shift" or (after.startswith("co2") and not quantities_in(before)):
            continue
        unit = parse_unit(after)
        if unit and unit.kind not in ("", "month", "year") and (before or not quantities_in(after)):
            return before, unit
    return words, None


def _strip(words: str) -> str:
    return " ".join(re.sub(_FILLER, " ", words).split())


def name_of(quantity: str) -> str:
    return _NAMES.get(quantity, quantity)
