"""Controls and messages that several pages share."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from glpea_core import InputError
from glpea_core.messages import message
from glpea_core.model.formatting import furnace_name, paragraph
from glpea_core.model.months import month_label, month_range
from glpea_io.i18n import current_language, tr, translate
from glpea_ui.shared import language, number_input, workspace
from glpea_ui.shared.charts.fronts import VIEWS, view_name
from glpea_ui.shared.text import bold, escape

TABLE_TYPES = ["xlsx", "xlsm", "xls", "ods", "csv", "tsv", "txt"]
_MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "html": "text/html",
}
_SHOWN = 8


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    value: Any,
    save: Callable[[Any], object],
    /,
    **options: Any,
) -> Any:
    """A widget that shows `value`, wherever that was set, and gives each change to `save`.

    A browser sends all its widgets' values with every request, so a value that the server set
    could come back as the old one, and pass for the user's change. Such a widget is therefore
    replaced by a new one, under a new key. So is one whose options have changed language.
    """
    if widget in (st.selectbox, st.radio):
        options["index"] = options["options"].index(value)
    else:
        options.setdefault("default" if "options" in options else "value", value)
    _translate(options)
    turns, code = st.session_state.setdefault("turns", {}), current_language()
    turn, drawn_in = turns.get(key, (0, code))
    if drawn_in != code or not _same(st.session_state.get(_key(key, turn), value), value):
        turn += 1
    turns[key], own = (turn, code), _key(key, turn)

    def changed() -> None:
        nonlocal value
        # Streamlit takes any value for a change when the widget has left the page.
        if not _same(st.session_state[own], value):
            save(value := st.session_state[own])

    return widget(translate(label), key=own, on_change=changed, **options)


def _key(key: str, turn: int) -> str:
    return f"{key}~{turn}" if turn else key


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return list(one) == list(other)
    return one == other


def _translate(options: dict[str, Any]) -> None:
    """A widget's texts. Streamlit asks for options' labels later too, perhaps in another thread."""
    for name in ("help", "placeholder"):
        if options.get(name):
            options[name] = translate(options[name])
    if "options" in options:
        name_of = options.get("format_func", lambda option: option)
        options["format_func"] = language.pinned(lambda option: translate(name_of(option)))


def kept(widget: Callable[..., Any], label: str, name: str, default: Any, **options: Any) -> Any:
    """A widget whose value is one of the workspace's settings."""
    work = workspace.current()
    value = work.setting(name, default)
    value = value if _fits(value, default, options) else default
    return bound(widget, label, name, value, lambda new: work.set(**{name: new}), **options)


def _fits(value: Any, default: Any, options: Mapping[str, Any]) -> bool:
    """Older work, or a work file, may hold a setting that its widget would refuse."""
    if "options" in options:
        several = isinstance(default, list | tuple)
        if several != isinstance(value, list | tuple):
            return False
        return all(each in options["options"] for each in (value if several else [value]))
    if value is None or isinstance(default, int | str):
        if type(value) is not type(default):
            return False
        if not isinstance(value, int):
            return True
    least, most = options.get("min_value"), options.get("max_value")
    is_number = isinstance(value, int | float)
    return is_number and (least is None or value >= least) and (most is None or value <= most)


def month_choices(around: str) -> dict[str, Any]:
    """The options of a select box of months."""
    months = sorted({*month_range("1990-01", 12 * 60), around})
    return {"options": months, "format_func": month_label}


def view_control(name: str) -> str:
    """Which two of the three figures a chart of fronts shows."""
    options = {"options": list(VIEWS), "required": True, "label_visibility": "collapsed"}
    plant = workspace.current().plant
    options["format_func"] = lambda view: view_name(view, plant)
    return kept(st.segmented_control, message("View"), name, next(iter(VIEWS)), **options)


def download(label: str, name: str, make: Callable[[], bytes], **options: Any) -> None:
    """The file is made only when it is asked for."""
    kind = _MEDIA_TYPES.get(name.rpartition(".")[2], "application/octet-stream")
    _translate(options)
    usual: dict[str, Any] = {"on_click": "ignore", "icon": ":material/download:"}
    st.download_button(
        translate(label), language.pinned(make), translate(name), kind, **usual | options
    )


def lead(sentence: str) -> None:
    """The page's answer, as Markdown.

    A new answer is a new element, so that no browser's translation of the last one can stay.
    """
    st.container(key="lead").container(key=f"answer-{hash(sentence)}").markdown(sentence)


def bullets(lines: Sequence[str]) -> str:
    return "".join(f"\n- {escape(line)}" for line in lines)


def show_problems(heading: str, problems: Sequence[str]) -> None:
    st.error(f"{bold(heading)}\n{bullets(problems[:_SHOWN])}", icon=":material/error:")
    if more := problems[_SHOWN:]:
        st.expander(tr("{count:,} more", count=len(more))).markdown(bullets(more[:500]))


def attempt(place: str, failure: str, action: Callable[[], Sequence[str]]) -> None:
    """Do something in a callback, and leave its notes or problems for `show_outcome(place)`."""
    try:
        st.session_state[f"outcome.{place}"] = None, action()
    except InputError as error:
        st.session_state[f"outcome.{place}"] = failure, error.problems


def news(key: str) -> Any:
    """What a callback left under `key`, in its own run and in those that no user started."""
    state, shown = st.session_state, f"{key}.shown"
    if key in state:
        state[shown] = state.pop(key)
    elif not state.get("unprompted"):
        state.pop(shown, None)
    return state.get(shown)


def show_outcome(place: str) -> None:
    """Shown until the user's next action."""
    failure, lines = news(f"outcome.{place}") or (None, [])
    with st.container():
        if failure:
            show_problems(failure, lines)
        elif lines:
            st.success(f"{escape(lines[0])}\n{bullets(lines[1:])}", icon=":material/check:")


def uploader(
    label: str, place: str, read: Callable[[str, bytes], Sequence[str]], help: str
) -> None:
    """Gives each file to `read` once, by name and content, and is then ready for the next."""
    turn = st.session_state.setdefault(f"turn.{place}", 0)
    key = f"upload.{place}.{turn}"

    def take() -> None:
        if (file := st.session_state[key]) and st.session_state[f"turn.{place}"] == turn:
            st.session_state[f"turn.{place}"] += 1
            failure = message("{file} could not be used. Nothing has changed.", file=file.name)
            attempt(place, failure, lambda: read(file.name, file.getvalue()))

    st.file_uploader(translate(label), TABLE_TYPES, key=key, on_change=take, help=translate(help))


def editor(
    name: str,
    frame: pd.DataFrame,
    save: Callable[[pd.DataFrame], object],
    columns: Mapping[str, Any],
) -> None:
    """Edit `frame` in place. `save` gets the whole table after each edit.

    The widget keeps edits as changes to the table that it was first given, so it must go on
    getting that table. It starts afresh only when `frame` was changed by something else.
    Numbers go to it as text, since its number columns would take a pasted 12,5 for 125.
    """
    state = st.session_state.setdefault(f"editor.{name}", {"turn": 0})
    if f"{name}-{state['turn']}" not in st.session_state or not frame.equals(state["last"]):
        state.update(turn=state["turn"] + 1, first=frame, last=frame, rows={})
    key, first = f"{name}-{state['turn']}", state["first"]
    texts, settings = first.copy(), dict(columns)
    for column in first.select_dtypes("float"):
        given = columns.get(column) or {}
        style = given.get("type_config", {}).get("format")
        texts[column] = [number_input.shown(value, style) for value in first[column]]
        settings[column] = given | {"type_config": {"type": "text"}, "alignment": "right"}

    def take() -> None:
        rows = st.session_state[key]["edited_rows"]
        if key != f"{name}-{state['turn']}" or rows == state["rows"]:
            return  # No edit: the browser still had a table that has since left the page.
        state["rows"] = deepcopy(rows)
        latest = frame if state["last"] is None else state["last"]
        edits = number_input.applied(rows, texts, first, latest)
        notify(edits.notices)
        state["last"] = edits.frame if edits.as_shown else None  # Else afresh, as understood.
        save(edits.frame)

    st.data_editor(
        texts,
        key=key,
        on_change=take,
        column_config=settings,
        disabled=["_index"],
        hide_index=frame.index.name is None,
        height=_height(frame),
        placeholder="",
    )


def notify(notices: Sequence[str]) -> None:
    """The first of the notices about typed cells, in a corner."""
    if notices:
        first, *others = notices
        more = message("So with {count:,} more.", count=len(others)) if others else None
        st.toast(escape(paragraph(first, more)), icon=":material/info:", duration="long")


def grid(
    values: Any, months: Sequence[str], names: Sequence[str], style: str
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """Months by furnaces, and its columns' settings. Any name is safe, even a repeated one."""
    keys = [f"c{j}" for j in range(len(names))]
    index = pd.Index([translate(month) for month in months], name=tr("Month"))
    frame = pd.DataFrame(np.array(values, dtype=float), index, keys)
    number = st.column_config.NumberColumn
    return frame, {
        key: number(translate(furnace_name(name)) or "?", format=style)
        for key, name in zip(keys, names, strict=True)
    }


def table(frame: pd.DataFrame, columns: Mapping[str, Any] | None = None) -> None:
    hidden = frame.index.name is None
    st.dataframe(
        frame, column_config=columns, hide_index=hidden, height=_height(frame), placeholder=""
    )


def whole_numbers(frame: pd.DataFrame) -> dict[str, Any]:
    """Column settings that show every number like 530,587."""
    numeric = frame.select_dtypes("number")
    return {name: st.column_config.NumberColumn(format="%,.0f") for name in numeric}


def _height(frame: pd.DataFrame) -> Any:
    return "content" if len(frame) <= 21 else 500


def cells(values: Any) -> list[Any]:
    """Numbers as JSON values, with None for NaN."""
    array = np.asarray(values, dtype=float)
    return np.where(np.isnan(array), None, array).tolist()  # type: ignore[call-overload]


def callback(action: Callable[[], object]) -> Callable[[], None]:
    """An action for a widget, which takes none that gives a result."""

    def act() -> None:
        action()

    return act
