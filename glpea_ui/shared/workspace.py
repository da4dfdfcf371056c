"""One browser's work, saved as it changes. docs/saved-work.md lists its parts."""

import json
import re
import secrets
import threading
from collections.abc import Callable, Iterator, Set
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any, NamedTuple

import streamlit as st

from glpea_core import InputError, Plant
from glpea_core.errors import SolverError
from glpea_io.store import StaleError, Store, StoreError
from glpea_ui.saved_work import steps
from glpea_ui.saved_work.parts import blank, fresh, tended_store, whole
from glpea_ui.saved_work.steps import Parts, Way
from glpea_ui.shared.draft import Draft

COOKIE = "glpea_workspace"
TOKEN = re.compile(r"[0-9a-f]{32}")

STALE = (
    "Your change was not made, because another tab or browser had changed the same work. The page "
    "now shows the newer work. Make your change again if you still want it."
)
OVERTAKEN = (
    "The store can be used again, and holds other work than this tab had. The page now shows "
    "that work. Undo brings back this tab's."
)


class _Built(NamedTuple):
    plant: Plant | None
    problems: list[str]
    strict_problems: list[str]


@lru_cache(maxsize=64)
def _built(draft: str) -> _Built:
    """Kept for all tabs, since making a plant with stops can take a solve."""
    problems: list[str] = []
    for leeway in ({}, {"allow_shortfall": True}):
        try:
            return _Built(Plant(**json.loads(draft) | leeway), [], problems)
        except InputError as error:
            problems = error.problems
        except SolverError as error:
            problems = [f"The solver gave up. Check the plant for extreme figures. {error}"]
    return _Built(None, problems, problems)


def planned(draft: Draft) -> Plant:
    """The draft's plant. If its orders cannot be met, the one that makes as much as it can."""
    built = _built(json.dumps(draft))
    if built.plant is None:
        raise InputError(built.problems)
    return built.plant


class Workspace:
    """The work as one tab has shown it. Parts are replaced whole and never changed in place.

    A callback works on what its tab last drew. So what others have saved since is held apart until
    the next drawing, and an edit that would overwrite any of it is refused.
    """

    def __init__(self, token: str) -> None:
        self.token = token
        self.trouble: list[str] = []
        """Why work is not being saved, if it is not."""
        self.notice: str | None = None
        """Why an edit was not saved. Whoever shows it clears it."""
        self._parts = fresh()
        self._stamp = 0
        self._newer: Parts = {}
        self._undrawn: Set[str] = set()
        self._unsaved: Parts = {}
        self._refusing = False
        self._draft: tuple[Draft | None, str] = None, ""
        self._lock = threading.RLock()  # A tab's next run may begin before its last has ended.

    @property
    def store(self) -> Store:
        return tended_store()

    def __getitem__(self, part: str) -> Any:
        return self._parts[part]

    @property
    def is_new(self) -> bool:
        """Whether nothing has ever been saved under this token."""
        return not self._stamp

    @property
    def is_example(self) -> bool:
        """Whether it holds nothing of the user's but settings."""
        return all(self[part] == fresh()[part] for part in fresh().keys() - {"settings"})

    def sync(self) -> Set[str]:
        """Take up what others have saved, and give the names of those parts."""
        with self._lock:
            self._change(set(), lambda latest: {})
            newer, self._newer, self._refusing = self._newer, {}, False
            self._parts = self._parts | newer
        return newer.keys()

    @contextmanager
    def drawing(self) -> Iterator[None]:
        """Sync for a page. Until it is all drawn, a click may still come from the one before."""
        self._undrawn = self.sync()
        yield
        self._undrawn = set()

    def update(self, **parts: Any) -> bool:
        """Save an edit. False, with a `notice`, if it would overwrite work not yet shown."""
        parts = whole(parts)
        return self._edit(steps.described(self._parts, parts), parts)

    def replace(self, what: str, /, **parts: Any) -> bool:
        """As `update`, for a step that has a name, like "the upload"."""
        return self._edit(what, whole(parts))

    def setting(self, name: str, default: Any) -> Any:
        return self["settings"].get(name, default)

    def set(self, **settings: Any) -> None:
        self._change(set(), lambda latest: {"settings": latest["settings"] | settings})

    def note_scenario(self, name: str, stamp: int) -> None:
        """Remember which state of a scenario this work has seen."""
        self._change(set(), lambda latest: {"scenarios": latest["scenarios"] | {name: stamp}})

    def step(self, way: Way) -> str | None:
        """What `undo` would undo, or `redo` would do again."""
        step = steps.nearest(self._parts, way)
        return step["what"] if step else None

    def undo(self) -> bool:
        return self.take("undo")

    def redo(self) -> bool:
        return self.take("redo")

    def take(self, way: Way) -> bool:
        if not (step := steps.nearest(self._parts, way)):
            return False
        written = {"steps", *step["parts"]} - {"settings"}
        return self._change(written, lambda latest: whole(steps.taken(latest, way)))

    @property
    def plant(self) -> Plant | None:
        """As `planned` gives it. None while the draft has `problems`."""
        return self._build().plant

    @property
    def problems(self) -> list[str]:
        return self._build().problems

    @property
    def strict_problems(self) -> list[str]:
        """`problems`, or else why `plant` had to be allowed a shortfall or a surplus."""
        return self._build().strict_problems

    def _build(self) -> _Built:
        if self._draft[0] is not (draft := self["plant"]):
            self._draft = draft, json.dumps(draft)
        return _built(self._draft[1])

    def _edit(self, what: str | None, parts: Parts) -> bool:
        def changes(latest: Parts) -> Parts:
            new = dict(parts)
            if "settings" in parts:  # Those that another tab has moved, and this has not, stay.
                shown = self["settings"]
                moved = {n: x for n, x in latest["settings"].items() if shown.get(n) != x}
                mine = {n: x for n, x in parts["settings"].items() if shown.get(n) != x}
                new["settings"] = parts["settings"] | moved | mine
            before = {part: latest.get(part) for part in new}
            return new | steps.recorded(latest, what, before) if what and new != before else new

        return self._change(parts.keys() - {"settings"}, changes)

    def _change(self, written: Set[str], changes: Callable[[Parts], Parts]) -> bool:
        """Save `changes(latest parts)`, unless others have changed any of the parts `written`."""
        with self._lock:
            while True:
                with self._noting_trouble():
                    self._fetch()
                if written and (self._refusing or written & (self._newer.keys() | self._undrawn)):
                    self.notice, self._refusing = STALE, True
                    return False
                new = changes(self._parts | self._newer)
                with suppress(StaleError):  # Someone came between reading and writing: look again.
                    self._save(new)
                    self._parts = self._parts | new
                    self._newer = {part: x for part, x in self._newer.items() if part not in new}
                    return True

    def _fetch(self) -> None:
        stamp, saved = self.store.read("workspace", self.token, self._stamp)
        if stamp == self._stamp:
            return
        if not stamp:  # It was pruned, or the store was moved away.
            latest = self._parts | self._newer
            self._unsaved = {part: x for part, x in latest.items() if x is not fresh().get(part)}
        elif self._unsaved or stamp < self._stamp:  # Two lines of work, or a backup put back.
            stamp, saved = self.store.read("workspace", self.token)
            saved, self._unsaved = whole(fresh() | saved), {}
            mine = {part: self[part] for part in blank() if self[part] != saved[part]}
            if mine.keys() - {"settings"} and not self.is_example:
                self._unsaved = steps.recorded(saved, "taking up the saved work", mine)
                self.notice = OVERTAKEN
            saved |= self._unsaved
        newer = self._newer | whole(saved)
        self._newer = {part: x for part, x in newer.items() if x != self._parts.get(part)}
        self._stamp = stamp

    def _save(self, new: Parts) -> None:
        unsaved = self._unsaved | new
        if unsaved and not self.trouble:
            # Keep today's example, whatever later ones are.
            first = {"plant": self["plant"]} if self.is_new else {}
            with self._noting_trouble():
                self._stamp = self.store.save("workspace", self.token, first | unsaved, self._stamp)
                unsaved = {}
        self._unsaved = unsaved

    @contextmanager
    def _noting_trouble(self) -> Iterator[None]:
        try:
            yield
            self.trouble = []
        except StoreError as error:
            self.trouble = error.problems


def opened(token: str) -> Workspace:
    work = Workspace(token)
    work.sync()
    return work


def remembered() -> list[str]:
    """The tokens in the browser's cookie: of its workspace, and of those that it had before."""
    return TOKEN.findall(str(st.context.cookies.get(COOKIE)))


def current() -> Workspace:
    """This tab's workspace: the one that the browser's cookie names, or a new one."""
    if "workspace" not in st.session_state:
        st.session_state["workspace"] = opened(next(iter(remembered()), secrets.token_hex(16)))
    return st.session_state["workspace"]
