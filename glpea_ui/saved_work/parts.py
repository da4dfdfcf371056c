"""What a workspace holds at first, and the store that keeps it."""

import time
from datetime import date
from functools import cache, lru_cache
from pathlib import Path

from glpea_core.model.fields import with_defaults
from glpea_io.readers.workbook import read_plant
from glpea_io.store import Store, default_path
from glpea_ui.paths import DATA
from glpea_ui.saved_work import steps
from glpea_ui.saved_work.source import PAPER, Origin
from glpea_ui.saved_work.steps import Parts

IDLE_DAYS = 60
"""After which a workspace that has held nothing but the example is deleted."""


@cache
def blank() -> Parts:
    """The parts that a scenario and a work file hold too. Never change them."""
    return {
        "plant": with_defaults(read_plant(DATA / "example.xlsx").to_dict()),
        "source": PAPER,
        "history": None,
        "overrides": {},
        "lasting_steps": {"declared": [], "dismissed": []},
        "doubt": None,
        "settings": {},
        "pick": None,
        "shortlist": [],
        "baseline": None,
        "approvals": [],
        "record": [],
    }


def with_plant(draft: Parts, source: Origin) -> Parts:
    """The parts for another plant, which is rid of all that held only for the one before."""
    cleared = {part: blank()[part] for part in ("doubt", "baseline", "approvals", "record")}
    return cleared | {"plant": draft, "source": source}


@cache
def fresh() -> Parts:
    """`blank`, and the parts that only a workspace has."""
    return blank() | steps.NONE | {"scenarios": {}}


def whole(parts: Parts) -> Parts:
    """With every field in the plant, whichever version saved it."""
    return parts | {"plant": with_defaults(parts["plant"])} if "plant" in parts else parts


def tended_store() -> Store:
    """The store, checked and pruned once a day."""
    return _tended(default_path(), date.today())


@lru_cache(maxsize=1)
def _tended(path: Path, day: date) -> Store:
    store = Store(path)
    store.check()
    store.prune(
        "workspace",
        before=time.time_ns() - IDLE_DAYS * 86400 * 10**9,
        only=("plant", "settings"),
        worthless=lambda parts: whole(blank() | parts)["plant"] == blank()["plant"],
    )
    return store
