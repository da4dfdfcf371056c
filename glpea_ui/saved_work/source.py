"""Where a plant came from, as it is saved: a name that a user gave, or a kind in no language."""

import re
from typing import Any

from glpea_core.messages import message
from glpea_io.i18n import translate

Origin = str | dict[str, str]

PAPER = {"kind": "paper"}
SMELTER = {"kind": "smelter"}
NEW = {"kind": "new"}


def generated(size: str) -> Origin:
    return {"kind": "generated", "size": size}


def is_source(value: Any) -> bool:
    if isinstance(value, dict) and isinstance(size := value.get("size"), str):
        return value == generated(size)
    return isinstance(value, str) or value in (PAPER, SMELTER, NEW)


def label(source: Origin) -> str:
    if isinstance(source, str):
        return source
    return {
        "paper": message("The example plant"),
        "smelter": message("The smelter example"),
        "new": message("Your plant"),
        "generated": message("Synthetic plant {size}", size=source.get("size", "")),
    }[source["kind"]]


def title(name: str) -> str:
    """A `label` as it heads a report: translated, and without a file's suffix."""
    return re.sub(r"(?i)\.(xls[xmb]?|ods|[ct]sv|txt)$", "", translate(name))
