"""Uploading a table: what was understood, a question if one is needed, and a choice of columns."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import pandas as pd
import streamlit as st

from glpea_core import InputError
from glpea_core.model.plant import DEFAULT_START
from glpea_io.readers.preview import Preview, preview
from glpea_io.readers.questions import MappingNeeded, Question, Understood
from glpea_ui.shared import mapping, workspace
from glpea_ui.shared.text import escape
from glpea_ui.shared.widgets import (
    bullets,
    month_choices,
    news,
    show_problems,
    table,
    uploader,
    whole_numbers,
)

T = TypeVar("T")
_PREVIEW_ROWS = 6


@dataclass
class _File:
    """A file, what its user has said about it, and how it last read."""

    name: str
    data: bytes
    said: dict[str, Any] = field(default_factory=dict)
    """The reader's `columns`, `answers` and `start`."""
    choosing: Preview | None = None
    """Set while the user chooses its columns."""
    value: Any = None
    error: InputError | None = None
    notes: list[str] = field(default_factory=list)
    understood: Understood = field(default_factory=Understood)


@dataclass(frozen=True)
class Upload(Generic[T]):
    """`read(data, **options)` is a reader of `kind` and saves nothing. `take(name, value)` saves.

    `table` shows a value as a preview.
    """

    place: str
    kind: str
    read: Callable[..., T]
    take: Callable[[str, T], object]
    table: Callable[[T], pd.DataFrame] | None = None

    def uploader(self, label: str, help: str) -> None:
        uploader(label, self.place, self.receive, help)

    def receive(self, name: str, data: bytes) -> list[str]:
        file = st.session_state[self._key("file")] = _File(name, data)
        remembered = self._remembered(data)
        self._say(file, **{"columns": json.loads(remembered)} if remembered else {})
        if remembered:
            file.notes.insert(0, "It has the columns that you chose for an earlier file.")
        return []

    def outcome(self) -> None:
        """A question or a choice stays until it is settled; the rest, until the next action."""
        file, fresh = st.session_state.get(self._key("file")), news(self._key("news"))
        with st.container():
            if file and file.choosing:
                self._choice(file, file.choosing)
            elif file and isinstance(file.error, Question):
                with st.container(border=True):
                    st.markdown(f"**One question about {escape(file.name)}**")
                    self._question(file, file.error, cancel=True)
            elif file and fresh and file.error:
                failure = f"{file.name} could not be used. Nothing has changed."
                show_problems(failure, file.error.problems)
                if file.understood.used or file.understood.left_out:
                    st.button("Choose the columns", on_click=self._choose, args=(file,))
            elif file and fresh:
                self._loaded(file)

    def _key(self, name: str) -> str:
        return f"upload.{self.place}.{name}"

    def _setting(self, seen: Preview) -> str:
        return f"columns.{self.kind}.{seen.key}"

    def _remembered(self, data: bytes) -> str | None:
        settings = workspace.current()["settings"]
        if not any(name.startswith(f"columns.{self.kind}.") for name in settings):
            return None
        try:
            saved = settings.get(self._setting(preview(data)))
            return saved if isinstance(saved, str) and isinstance(json.loads(saved), dict) else None
        except (InputError, json.JSONDecodeError):
            return None

    def _say(self, file: _File, **said: Any) -> None:
        """Read the file again, and unless its columns are being chosen, use it."""
        file.said |= said
        file.value, file.error, file.notes, file.understood = None, None, [], Understood()
        st.session_state[self._key("news")] = True
        try:
            options = {"notes": file.notes, "understood": file.understood}
            file.value = self.read(file.data, **file.said, **options)
            if not file.choosing and self.take(file.name, file.value) is False:
                self._cancel()  # Another tab has changed the work, and the page says so.
        except InputError as error:
            file.error = error
            if isinstance(error, MappingNeeded) and not file.choosing:
                self._choose(file)

    def _choose(self, file: _File) -> None:
        try:
            file.choosing = preview(file.data)
        except InputError as error:
            file.error, st.session_state[self._key("news")] = error, True

    def _cancel(self) -> None:
        st.session_state.pop(self._key("file"), None)

    def _choice(self, file: _File, seen: Preview) -> None:
        def use() -> None:
            file.choosing = None
            self._say(file)
            if not file.error:
                chosen = json.dumps(file.said.get("columns", {}))
                workspace.current().set(**{self._setting(seen): chosen})

        with st.container(border=True):
            st.markdown(f"**Which column of {escape(file.name)} holds what?**")
            mapping.first_rows(seen)
            mapping.choices(
                self._key("column"),
                self.kind,
                seen,
                file.said.get("columns", {}),
                file.understood.columns,
                lambda columns: self._say(file, columns=columns),
            )
            if isinstance(file.error, Question):
                self._question(file, file.error, cancel=False)
            elif isinstance(file.error, MappingNeeded):
                st.caption(bullets(mapping.without_flags(file.error.problems[:3])))
            elif file.error:
                show_problems("It cannot be read that way.", file.error.problems)
            else:
                st.markdown("**It would be read like this**")
                if self.table:
                    rows = self.table(file.value).head(_PREVIEW_ROWS)
                    table(rows, mapping.formats(rows))
                _understood(file)
            with st.container(horizontal=True, vertical_alignment="center"):
                unread = file.error is not None
                st.button("Use these columns", type="primary", on_click=use, disabled=unread)
                st.button("Cancel", key=self._key("cancel"), on_click=self._cancel)
                st.caption("The choice is kept for the next file with these headers.")

    def _question(self, file: _File, question: Question, cancel: bool) -> None:
        st.markdown(escape(question.text))
        with st.container(horizontal=True):
            for value, label in question.options.items():
                answers = file.said.get("answers", {}) | {question.key: value}
                st.button(
                    escape(label[:1].upper() + label[1:]),
                    key=self._key(f"answer.{value}"),
                    on_click=self._say,
                    args=(file,),
                    kwargs={"answers": answers},
                )
            if cancel:
                st.button("Cancel", key=self._key("cancel"), type="tertiary", on_click=self._cancel)

    def _loaded(self, file: _File) -> None:
        with st.container(border=True):
            st.success(escape(f"Loaded {file.name}."), icon=":material/check:")
            _understood(file)
            with st.container(horizontal=True, vertical_alignment="bottom"):
                if file.understood.undated and self.kind in ("history", "plant"):
                    key = self._key("start")
                    st.selectbox(
                        "Its months have no year. Month 1 is",
                        index=None,
                        placeholder="As assumed",
                        key=key,
                        on_change=lambda: self._say(file, start=st.session_state[key]),
                        width=260,
                        **month_choices(DEFAULT_START),
                    )
                text = "If a column was taken for the wrong thing, or left out."
                st.button("Choose the columns", on_click=self._choose, args=(file,), help=text)


def _understood(file: _File) -> None:
    """The totals by year, the columns used and left out, and the reader's notes."""
    found, lines = file.understood, []
    used = [f'"{x}"' + f" as {use}" * (use.lower() not in x.lower()) for x, use in found.used]
    if used:
        lines.append(f"Used: {mapping.some([*dict.fromkeys(used)])}.")
    if unused := [f'"{header}"' for header in dict.fromkeys(found.left_out)]:
        lines.append(f"Left out: {mapping.some(unused)}.")
    warnings = [note for note in file.notes if note.startswith("Warning: ")]
    for text in warnings:
        st.warning(escape(text.removeprefix("Warning: ")), icon=":material/warning:")
    lines += [note for note in file.notes if note not in warnings and "figures under" not in note]
    words, figures = st.columns([3, 2], gap="large") if found.totals else (st.container(), None)
    words.markdown(bullets(lines))
    if figures:
        years = {str(year): totals for year, totals in sorted(found.totals.items())}
        totals = pd.DataFrame.from_dict(years, orient="index").rename_axis("Year")
        with figures:
            table(totals, whole_numbers(totals))
