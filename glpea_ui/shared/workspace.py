"""One browser's work, saved as it changes. docs/saved-work.md lists its parts."""

import re
import secrets
import threading
from collections.abc import Callable, Iterator, Set
from contextlib import contextmanager, suppress
from typing import Any

import streamlit as st

from glpea_core import Plant
from glpea_core.messages import message
from glpea_io.i18n import from_json
from glpea_io.store import StaleError, Store, StoreError
from glpea_ui.saved_work import source, steps
from glpea_ui.saved_work.parts import blank, fresh, tended_store, whole
from glpea_ui.saved_work.steps import Parts, Way
from glpea_ui.shared import draft as drafts
from glpea_ui.shared import feasibility
from glpea_ui.shared.draft import Draft
from glpea_ui.shared.feasibility import Check

COOKIE = "glpea_workspace"
TOKEN = re.compile(r"[0-9a-f]{32}")

STALE = message(
    "Your change was not made, because another tab or browser had changed the same work. The page "
    "now shows the newer work. Make your change again if you still want it."
)
OVERTAKEN = message(
    "The store can be used again, and holds other work than this tab had. The page now shows "
    "that work. Undo brings back this tab's."
)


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
        self.plant_version = 0
        """Rises when the plant is replaced, and not only edited: a key for what is half typed."""
        self._parts = fresh()
        self._stamp = 0
        self._newer: Parts = {}
        self._undrawn: Set[str] = set()
        self._unsaved: Parts = {}
        self._refusing = False
        self._checked: tuple[Draft, Check] | None = None
        self._final = False
        self._lock = threading.RLock()  # A tab's next run may begin before its last has ended.

    @property
    def store(self) -> Store:
        return tended_store()

    def __getitem__(self, part: str) -> Any:
        return self._parts[part]

    @property
    def source(self) -> str:
        """The plant's name: a message, or a user's own text."""
        return source.label(self["source"])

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
            self.plant_version += "plant" in newer
        return newer.keys()

    @contextmanager
    def drawing(self) -> Iterator[None]:
        """Sync for a page. Until it is all drawn, a click may still come from the one before."""
        self._undrawn = self.sync()
        yield
        self._undrawn = set()

    def update(self, **parts: Any) -> bool:
        """Save an edit. False, with a `notice`, if it would overwrite work not yet shown."""
        parts = self._whole(parts)
        return self._edit(steps.described(self._parts, parts), parts)

    def replace(self, what: str, /, **parts: Any) -> bool:
        """As `update`, for a step that has a name, like `message("the upload")`."""
        self.plant_version += "source" in parts
        return self._edit(what, self._whole(parts))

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
        return from_json(step["what"]) if step else None

    def undo(self) -> bool:
        return self.take("undo")

    def redo(self) -> bool:
        return self.take("redo")

    def take(self, way: Way) -> bool:
        if not (step := steps.nearest(self._parts, way)):
            return False
        self.plant_version += "plant" in step["parts"]
        written = {"steps", *step["parts"]} - {"settings"}
        return self._change(written, lambda latest: whole(steps.taken(latest, way)))

    @property
    def plant(self) -> Plant | None:
        """None while the draft has `problems`. Orders that cannot be met are no problem."""
        return self._check().plant

    @property
    def problems(self) -> list[str]:
        return self._check().problems

    @property
    def strict_problems(self) -> list[str]:
        """`problems`, or else why `plant` had to be allowed a shortfall or a surplus."""
        return self._check().strict_problems

    @property
    def is_checked(self) -> bool:
        """Whether the feasibility check of the present draft has come to its end."""
        return self._checked is not None and self._checked[0] is self["plant"] and self._final

    def note_check(self, check: Check, final: bool = True) -> None:
        """One that is not `final` says why the check did not end."""
        self._checked, self._final = (self["plant"], check), final

    def _check(self) -> Check:
        if self._checked and self._checked[0] is self["plant"]:
            return self._checked[1]
        self.note_check(check := feasibility.check(self["plant"]))
        return check

    def _whole(self, parts: Parts) -> Parts:
        """A draft that has taken over the present one's marks loses those of changed figures."""
        marks, new = self["plant"].get("assumed"), parts.get("plant", {})
        if marks and new.get("assumed") is marks:
            parts = parts | {"plant": drafts.edited(self["plant"], new)}
        return whole(parts)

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
                self._unsaved = steps.recorded(saved, message("taking up the saved work"), mine)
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
