"""Uploading a table: a question if one is needed, a choice of columns, and what was read."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import pandas as pd
import streamlit as st

from glpea_core import InputError
from glpea_core.messages import message
from glpea_core.model.plant import DEFAULT_START
from glpea_io.i18n import tr
from glpea_io.readers.preview import Preview, preview
from glpea_io.readers.questions import MappingNeeded, Question, Understood
from glpea_ui.shared import mapping, upload_summary, workspace
from glpea_ui.shared.text import bold, escape
from glpea_ui.shared.widgets import (
    bound,
    bullets,
    month_choices,
    news,
    show_problems,
    table,
    uploader,
)

T = TypeVar("T")
_PREVIEW_ROWS = 4
_REMEMBERED = "columns", "answers", "rows"
_ONE_FILE_ONLY = "zeros", "_gaps"
"""The endings of the keys of questions about a file's figures, not about its layout."""


@dataclass
class _File:
    """A file, what its user has said about it, and how it last read."""

    name: str
    data: bytes
    said: dict[str, Any] = field(default_factory=dict)
    """The reader's `columns`, `answers`, `rows` and `start`."""
    is_recalled: bool = False
    """Whether all that was said of an earlier file."""
    choosing: Preview | None = None
    """Set while the user chooses its columns."""
    choices: dict[str, list[str]] = field(default_factory=dict)
    """The values to filter by, from every reading so far."""
    value: Any = None
    error: InputError | None = None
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
        file = st.session_state[self._key("file")] = _File(name, data, self._recalled(data))
        file.is_recalled = bool(file.said)
        self._read(file)
        return []

    def outcome(self) -> None:
        """A question or a choice stays until it is settled; the rest, until the next action."""
        file, fresh = st.session_state.get(self._key("file")), news(self._key("news"))
        with st.container():
            if file and file.choosing:
                self._choice(file, file.choosing)
            elif file and isinstance(file.error, Question):
                with st.container(border=True):
                    st.markdown(bold(message("One question about {file}", file=file.name)))
                    self._question(file, file.error)
                    with st.container(horizontal=True):
                        self._choose_button(file, "tertiary")
                        self._cancel_button("tertiary")
            elif file and fresh and file.error:
                failure = message("{file} could not be used. Nothing has changed.", file=file.name)
                show_problems(failure, file.error.problems)
                if file.understood.used or file.understood.left_out or file.said:
                    self._choose_button(file)
            elif file and fresh:
                self._loaded(file)

    def _key(self, name: str) -> str:
        return f"upload.{self.place}.{name}"

    def _settings(self, data: bytes) -> dict[str, str]:
        """The names under which the work remembers what was said of files with these headers."""
        headers = preview(data).key
        return {option: f"{option}.{self.kind}.{headers}" for option in _REMEMBERED}

    def _recalled(self, data: bytes) -> dict[str, Any]:
        settings = workspace.current()["settings"]
        if not any(name.startswith(f"columns.{self.kind}.") for name in settings):
            return {}
        try:
            names = self._settings(data).items()
            said = {option: json.loads(str(settings.get(name, "{}"))) for option, name in names}
        except (InputError, json.JSONDecodeError):
            return {}
        return {option: each for option, each in said.items() if each and isinstance(each, dict)}

    def _remember(self, file: _File) -> None:
        said = {option: file.said.get(option, {}) for option in _REMEMBERED}
        answers = said["answers"].items()
        said["answers"] = {key: x for key, x in answers if not key.endswith(_ONE_FILE_ONLY)}
        names = self._settings(file.data).items()
        workspace.current().set(**{name: json.dumps(said[option]) for option, name in names})

    def _say(self, file: _File, **said: Any) -> None:
        file.said, file.is_recalled = file.said | said, False
        self._read(file)

    def _read(self, file: _File) -> None:
        """Read the file, and unless its columns are being chosen, use it."""
        file.value, file.error, file.understood = None, None, Understood()
        st.session_state[self._key("news")] = True
        try:
            file.value = self.read(file.data, **file.said, notes=[], understood=file.understood)
            if not file.choosing and self.take(file.name, file.value) is False:
                self._cancel()  # Another tab has changed the work, and the page says so.
            elif not (file.choosing or file.is_recalled) and file.said.keys() - {"start"}:
                self._remember(file)
        except InputError as error:
            file.error = error
            if isinstance(error, MappingNeeded) and not file.choosing:
                self._choose(file)
        file.choices = file.understood.choices | file.choices

    def _choose(self, file: _File) -> None:
        try:
            file.choosing = preview(file.data)
        except InputError as error:
            file.error, st.session_state[self._key("news")] = error, True

    def _cancel(self) -> None:
        st.session_state.pop(self._key("file"), None)

    def _choose_button(self, file: _File, look: Any = "secondary") -> None:
        st.button(
            tr("Choose columns and rows"),
            self._key("choose"),
            tr("If a column was taken for the wrong thing, or only some rows are to be read."),
            on_click=self._choose,
            args=(file,),
            type=look,
        )

    def _cancel_button(self, look: Any = "secondary") -> None:
        st.button(tr("Cancel"), self._key("cancel"), on_click=self._cancel, type=look)

    def _choice(self, file: _File, seen: Preview) -> None:
        def use() -> None:
            file.choosing = None
            self._say(file)

        with st.container(border=True):
            st.markdown(bold(message("Which column of {file} holds what?", file=file.name)))
            mapping.first_rows(seen)
            mapping.choices(
                self._key("column"),
                self.kind,
                seen,
                file.said.get("columns", {}),
                file.understood.columns,
                lambda columns: self._say(file, columns=columns),
            )
            mapping.row_filter(
                self._key("rows"),
                file.choices,
                file.said.get("rows", {}),
                lambda rows: self._say(file, rows=rows),
            )
            self._trial(file)
            with st.container(horizontal=True, vertical_alignment="center"):
                look: dict[str, Any] = {"type": "primary", "disabled": file.error is not None}
                st.button(tr("Use these columns"), self._key("use"), on_click=use, **look)
                self._cancel_button()
                st.caption(tr("The choice is kept for the next file with these headers."))

    def _trial(self, file: _File) -> None:
        """What the columns that are chosen so far give."""
        if isinstance(file.error, Question):
            self._question(file, file.error)
        elif isinstance(file.error, MappingNeeded):
            st.caption(bullets(file.error.missing[:3]))
        elif file.error:
            show_problems(message("It cannot be read that way."), file.error.problems)
        else:
            st.markdown(bold(message("It would be read like this")))
            if self.table:
                rows = self.table(file.value).head(_PREVIEW_ROWS)
                table(rows, mapping.formats(rows))
            self._summary(file)

    def _question(self, file: _File, question: Question) -> None:
        st.markdown(escape(question.text))
        with st.container(gap="xsmall"):
            for place, (value, label) in enumerate(question.options.items()):
                st.button(
                    escape(label),
                    self._key(f"answer.{value}"),
                    on_click=self._say,
                    args=(file,),
                    kwargs={"answers": file.said.get("answers", {}) | {question.key: value}},
                    type="secondary" if place else "primary",
                )

    def _summary(self, file: _File) -> None:
        def ask_again(question: str) -> None:
            answers = file.said.get("answers", {})
            self._say(file, answers={key: x for key, x in answers.items() if key != question})

        upload_summary.show(
            self._key("summary"), file.understood, ask_again, folded=not file.choosing
        )

    def _loaded(self, file: _File) -> None:
        text = message("Loaded {file}.", file=file.name)
        if file.is_recalled:
            text = message("Loaded {file}, with your choices for an earlier file.", file=file.name)
        with st.container(border=True):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.success(escape(text), icon=":material/check:")
                look: dict[str, Any] = {"type": "tertiary", "icon": ":material/close:"}
                st.button(tr("Close"), self._key("close"), on_click=self._cancel, **look)
            self._summary(file)
            with st.container(horizontal=True, vertical_alignment="bottom"):
                if file.understood.undated and self.kind in ("history", "plant"):
                    start = file.said.get("start", DEFAULT_START)
                    bound(
                        st.selectbox,
                        message("Its months have no year. Month 1 is"),
                        self._key("start"),
                        start,
                        lambda new: self._say(file, start=new),
                        width=260,
                        **month_choices(start),
                    )
                self._choose_button(file)
