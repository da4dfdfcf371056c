"""Undo and redo, as parts of a workspace.

The part `steps` lists the parts that hold a step, in each direction, with the nearest last. A step
holds what to put back. So an edit saves one step, and not all of them.
"""

from collections.abc import Mapping
from itertools import count
from typing import Any, Literal

from glpea_core.model.fields import FIELDS

Parts = dict[str, Any]
Way = Literal["undo", "redo"]

MOST = 50
NONE: Parts = {"steps": {"undo": [], "redo": []}}


def nearest(parts: Parts, way: Way) -> Parts | None:
    """The step that `taken` would take: `what` it was, and the `parts` that it puts back."""
    slots = parts["steps"][way]
    return parts[slots[-1]] if slots else None


def recorded(parts: Parts, what: str, before: Parts) -> Parts:
    """The parts that change when a step is added. Nothing can be redone after it."""
    kept = parts["steps"]["undo"][1 - MOST :]
    slot = next(name for n in count() if (name := f"step.{n}") not in kept)
    return {slot: {"what": what, "parts": before}, "steps": {"undo": [*kept, slot], "redo": []}}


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
        return f"the change to {_difference(before['plant'], after['plant'])}"
    for part, words in (("history", "the history"), ("overrides", "your own factors")):
        if part in changed:
            return f"the change to {words}"
    return None


def _difference(before: Mapping[str, Any], after: Mapping[str, Any]) -> str:
    labels = {"names": "the furnaces", "start": "the months"}
    labels |= {name: field.label[0].lower() + field.label[1:] for name, field in FIELDS.items()}
    changed = [name for name in labels if before.get(name) != after.get(name)]
    return labels[changed[0]] if len(changed) == 1 or "names" in changed else "the plant"
