"""Undo and redo, as parts of a workspace.

The part `steps` lists the parts that hold a step, in each direction, with the nearest last. A step
holds what to put back. So an edit saves one step, and not all of them.
"""

from collections.abc import Mapping
from itertools import count
from typing import Any, Literal

from glpea_core.messages import message
from glpea_core.model.fields import FIELDS
from glpea_io.i18n import to_json

Parts = dict[str, Any]
Way = Literal["undo", "redo"]

MOST = 50
NONE: Parts = {"steps": {"undo": [], "redo": []}}

_CHANGES = {
    "history": message("the change to the history"),
    "overrides": message("the change to your own factors"),
    "approvals": message("the change to the approved plans"),
    "record": message("the change to the record of past months"),
    "baseline": message("the change of yardstick"),
}


def nearest(parts: Parts, way: Way) -> Parts | None:
    """The step that `taken` would take: `what` it was, and the `parts` that it puts back."""
    slots = parts["steps"][way]
    return parts[slots[-1]] if slots else None


def recorded(parts: Parts, what: str, before: Parts) -> Parts:
    """The parts that change when a step is added. Nothing can be redone after it."""
    kept = parts["steps"]["undo"][1 - MOST :]
    slot = next(name for n in count() if (name := f"step.{n}") not in kept)
    step = {"what": to_json(what), "parts": before}
    return {slot: step, "steps": {"undo": [*kept, slot], "redo": []}}


def taken(parts: Parts, way: Way) -> Parts:
    """The parts that change when the nearest step is taken. It then leads back again."""
    *rest, slot = parts["steps"][way]
    step, back = parts[slot], "redo" if way == "undo" else "undo"
    return step["parts"] | {
        slot: step | {"parts": {part: parts[part] for part in step["parts"]}},
        "steps": {way: rest, back: [*parts["steps"][back], slot]},
    }


def described(before: Parts, after: Parts) -> str | None:
    """A name for an edit that is worth a step. Moving a control or pinning a plan is not."""
    changed = {part for part in after if after[part] != before.get(part)}
    if "plant" in changed:
        return _plant_change(before["plant"], after["plant"])
    return next((name for part, name in _CHANGES.items() if part in changed), None)


def _plant_change(before: Mapping[str, Any], after: Mapping[str, Any]) -> str:
    if before["names"] != after["names"]:
        return message("the change to the furnaces")
    changed = [field for name, field in FIELDS.items() if before.get(name) != after.get(name)]
    if len(changed) == 1:
        return message("the change to {field}", field=changed[0].label)
    return message("the change to the plant")
