"""One browser's work, saved as it changes. docs/formats.md lists its parts."""

import re
import secrets
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import streamlit as st

from glpea_core import InputError, Plant, read_plant
from glpea_core.store import Store, StoreError, default_path
from glpea_ui.paths import DATA
from glpea_ui.shared.draft import Draft

COOKIE = "glpea_workspace"


@cache
def blank() -> dict[str, Any]:
    """The parts of a new workspace, which are also those of a scenario. Never change them."""
    return {
        "plant": read_plant(DATA / "example.xlsx").to_dict(),
        "source": "The example plant",
        "history": None,
        "overrides": {},
        "doubt": None,
        "settings": {},
        "pick": None,
        "shortlist": [],
    }


@lru_cache(maxsize=1)
def _checked_store(path: Path) -> Store:
    store = Store(path)
    store.check()
    return store


class Workspace:
    """Parts are replaced whole and never changed in place, so they can be shared freely."""

    def __init__(self, token: str) -> None:
        self.token = token
        self.trouble: list[str] = []
        """Why work is not being saved, if it is not."""
        self._parts = blank() | {"previous": None}
        self._stamps: dict[str, int] = {}
        self._unsaved: set[str] = set()
        self._built: tuple[Draft | None, Plant | None, list[str]] = None, None, []

    @property
    def cookie(self) -> str:
        """It lasts 400 days from the last visit, which is the most that browsers allow."""
        return f"{COOKIE}={self.token}; path=/; max-age={400 * 86400}; SameSite=Lax"

    @property
    def store(self) -> Store:
        return _checked_store(default_path())

    def __getitem__(self, part: str) -> Any:
        return self._parts[part]

    def update(self, **parts: Any) -> None:
        self._parts = self._parts | parts
        self._unsaved |= parts.keys()
        self.sync()

    def sync(self) -> None:
        """Save what changed here, and take up what another tab of this browser has saved."""
        try:
            stamps = self.store.stamps("workspace", self.token)
            if stamps != self._stamps:
                saved = self.store.load("workspace", self.token)
                newer = {part for part in saved if stamps.get(part) != self._stamps.get(part)}
                self._parts |= {part: saved[part] for part in newer - self._unsaved}
            if self._unsaved and not stamps:  # Keep today's example, whatever later ones are.
                self._unsaved.add("plant")
            if changed := {part: self._parts[part] for part in self._unsaved}:
                stamps |= dict.fromkeys(changed, self.store.save("workspace", self.token, changed))
            self._stamps, self._unsaved, self.trouble = stamps, set(), []
        except StoreError as error:
            self.trouble = error.problems

    def replace(self, what: str, /, **parts: Any) -> None:
        """As `update`, for a change that discards work. `undo` brings that back."""
        before = {part: self[part] for part in parts}
        self.update(**parts, previous={"what": what, "parts": before})

    def undo(self) -> None:
        """Swap with what was replaced, so that even an undo can be undone."""
        if previous := self["previous"]:
            what = previous["what"]
            again = (
                what.removeprefix("undoing ") if what.startswith("undoing ") else f"undoing {what}"
            )
            self.replace(again, **previous["parts"])

    def setting(self, name: str, default: Any) -> Any:
        return self["settings"].get(name, default)

    def set(self, **settings: Any) -> None:
        self.update(settings=self["settings"] | settings)

    @property
    def plant(self) -> Plant | None:
        """None while the draft has `problems`."""
        return self._build()[0]

    @property
    def problems(self) -> list[str]:
        return self._build()[1]

    def _build(self) -> tuple[Plant | None, list[str]]:
        if self._built[0] is not (draft := self["plant"]):
            try:
                self._built = draft, Plant(**draft), []
            except InputError as error:
                self._built = draft, None, error.problems
        return self._built[1:]


def current() -> Workspace:
    """This tab's workspace: the one that the browser's cookie names, or a new one."""
    if "workspace" not in st.session_state:
        known = re.fullmatch(r"[0-9a-f]{32}", str(st.context.cookies.get(COOKIE)))
        st.session_state["workspace"] = Workspace(known[0] if known else secrets.token_hex(16))
        st.session_state["workspace"].sync()
    return st.session_state["workspace"]
