"""What a plant workbook remembers of the figures that it was written with."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from glpea_core.model.assumptions import Assumed, still_assumed
from glpea_core.model.formatting import furnace_name
from glpea_core.model.plausibility import implausible
from glpea_io.hidden_sheet import HiddenSheet
from glpea_io.i18n import current_language, translate
from glpea_io.readers.formats.cells import Sheet
from glpea_io.writers.layout import wording

SHEET = HiddenSheet("Marks", "GLPEA Planner: the figures that are assumed. Do not edit this sheet.")


class Marks(NamedTuple):
    written: Mapping[str, Any] = {}
    """The draft, as far as it takes to tell whether an assumed figure has been changed."""
    unusual: tuple[str, ...] = ()
    """The fields that were implausible already, so that their unit is not in question."""
    names_as_typed: bool = False
    """A furnace is named like the translation of a number, so no name was translated."""

    @classmethod
    def of(cls, draft: Mapping[str, Any]) -> "Marks":
        assumed, words = draft.get("assumed"), wording(current_language())
        kept = (*assumed, "assumed", "start", "names", "demand") if assumed else ()
        return cls(
            {name: draft[name] for name in kept},
            tuple(each.field.name for each in implausible({**draft, "assumed": {}})),
            any(words.furnace(translate(furnace_name(x))) != x for x in draft["names"]),
        )

    @classmethod
    def read(cls, sheets: list[Sheet]) -> "Marks | None":
        """None if the sheet is damaged."""
        try:
            written, unusual, as_typed = SHEET.load(sheets) or cls()
            marks = cls(dict(written), tuple(unusual), bool(as_typed))
            marks.assumed(marks.written)
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
            return None
        return marks

    def assumed(self, draft: Mapping[str, Any]) -> Assumed:
        """What was written as assumed, and is unchanged in the draft that was read."""
        if not self.written:
            return {}
        old, new = self.written["names"], draft["names"]
        pairs = zip(old, new, strict=True) if len(old) == len(new) else ()
        renamed = {a: b for a, b in pairs if a not in new and b not in old}
        assumed = {
            name: [renamed.get(place, place) for place in places]
            for name, places in self.written["assumed"].items()
        }
        before = {**self.written, "assumed": assumed, "names": [renamed.get(x, x) for x in old]}
        return still_assumed(_rounded(before), _rounded(draft))


def _rounded(draft: Mapping[str, Any]) -> Any:
    """A spreadsheet saves no more than 15 digits."""
    return json.loads(json.dumps(draft), parse_float=lambda text: float(f"{float(text):.10g}"))
