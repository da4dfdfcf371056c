"""Cells that hold a word: a stop, yes or no, or one of a field's choices."""

import re

from glpea_core.messages import message
from glpea_core.model.fields import Field
from glpea_core.model.formatting import either
from glpea_io.readers.diagnostics import quote
from glpea_io.readers.formats.cells import Unusable, Value, label
from glpea_io.readers.parsers.units import fold

_WORDS = {
    True: r"y(es)?|true|1|x|ja|oui|s[ií]m?|wahr|[是可√✓]|可以|允许",
    False: r"no?|false|0|nein|non|n[aã]o|falsch|否|不(可以?|允许)?",
    "tonnes": r"(by )?(t|ton(ne)?s?|tonnage|output)|按?(吨数?|产量)",
    "utilisation": r"(by )?(capacity )?utili[sz]ation|按?(产能)?(利用|负荷|开工)率",
}
_STOPPED = (
    r"(furnace )?(stop(ped)?|idled?|shut( ?down)?|off(line)?|down|closed|standstill|outage|cold)"
    r"|(under |in )?(maintenance|repair|overhaul|relining|reline|rebuild)|mothballed|nil"
    r"|no (production|output)|not (running|operating)|stillstand|außer betrieb|ausser betrieb"
    r"|parad[oa]|(à l')?arrêt|stans|простой"
    r"|[全已]?停[产產炉爐机工运电]?(检修|中)?|[检大]修|未(生产|开炉|投产)"
)
_VOID = (
    r"cancell?ed|cancel|void(ed)?|deleted|superseded|invalid|storniert|gelöscht|ungültig"
    r"|annul[ée]e?|a?n?nul+a[dt][oa]|cancelad[oa]|отмен[её]н[оа]?|已?(作废|取消|删除|撤销)|无效"
)
_DRAFT = r"provisional|preliminary|draft|estimated?|revised|restated|corrected|初步|预估|修订"


def is_void(value: Value) -> bool:
    """Whether a cell says that its row does not count."""
    return isinstance(value, str) and bool(re.fullmatch(rf"({_VOID})( ?[-–,:;(].*)?", fold(value)))


def is_draft(value: Value) -> bool:
    """Whether it says which issue of a figure its row holds."""
    return isinstance(value, str) and bool(re.fullmatch(_DRAFT, fold(value[:40])))


def is_stop(value: Value) -> bool:
    """Whether a cell says in a word that nothing was made."""
    return isinstance(value, str) and bool(
        re.fullmatch(rf"({_STOPPED})([ ,(（]\D*)?", fold(value[:40]).strip("().*"))
    )


def parse_word(value: Value, field: Field) -> bool | str | Unusable:
    """The value of a field that is a flag or a text."""
    choices = (True, False) if field.kind == "flag" else field.choices
    if not choices:
        return value if isinstance(value, Unusable) else label(value)
    for choice in choices:
        if re.fullmatch(_WORDS[choice], fold(label(value)[:40])):
            return choice
    words = field.choices or (message("Yes"), message("No"))
    remedy = message("Enter {choices}.", choices=either(words))
    return Unusable(value.what if isinstance(value, Unusable) else quote(value), remedy)
