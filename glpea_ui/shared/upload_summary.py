"""What a reader made of a file, shown so that its user can check it in ten seconds."""

from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st

from glpea_core.messages import in_context, message
from glpea_core.model.formatting import furnace_name, paragraph
from glpea_core.model.months import month_label
from glpea_io.i18n import tr, translate
from glpea_io.readers.diagnostics import placed, quote, some
from glpea_io.readers.questions import Omission, Understood
from glpea_ui.shared.charts import canvas, style
from glpea_ui.shared.text import bold, escape
from glpea_ui.shared.widgets import bullets, table, whole_numbers

_MOST_LINES, _MOST_NAMED, _MOST_OMISSIONS, _MOST_REMARKS = 40, 12, 6, 4


def show(key: str, found: Understood, ask_again: Callable[[str], None], *, folded: bool) -> None:
    """`ask_again` gets the key of a question whose answer the user takes back.

    `folded` puts the chart and the totals with the details, for a page that shows the figures.
    """
    for text in found.warnings:
        st.warning(escape(text), icon=":material/warning:")
    if not folded:
        _figures(key, found)
    for question, (text, answer) in found.answered.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"{escape(text)} {bold(answer)}", width="stretch")
            st.button(
                tr("Answer again"), f"{key}.again.{question}", on_click=ask_again, args=(question,)
            )
    omissions = [*map(_omission, found.omissions)]
    if omissions:
        heading = bold(in_context("upload", "Left out"))
        st.markdown(f"{heading}\n{bullets(omissions[:_MOST_OMISSIONS])}")
    st.markdown(escape(paragraph(*found.remarks[:_MOST_REMARKS])))
    rest = [*omissions[_MOST_OMISSIONS:], *found.remarks[_MOST_REMARKS:], *_columns(found)]
    with st.expander(tr("How it was read"), key=f"{key}.details"):
        if folded:
            _figures(key, found)
        st.markdown(bullets(rest))


def _figures(key: str, found: Understood) -> None:
    if found.series and found.totals:
        left, right = st.columns([3, 2], gap="large", vertical_alignment="center")
        with left:
            _chart(key, *next(iter(found.series.items())))
        with right:
            _totals(found.totals)


def _chart(key: str, title: str, series: Mapping[str, Mapping[str, float]]) -> None:
    months = sorted({month for values in series.values() for month in values})
    labels = [*map(month_label, months)]
    lines = [
        style.line(
            style.as_typed(furnace_name(name)),
            labels,
            [values.get(month) for month in months],
            style.series_colour(n),
            mode="lines+markers" if len(months) <= 18 else "lines",
        )
        for n, (name, values) in enumerate([*series.items()][:_MOST_LINES])
    ]
    x = style.categories(labels, nticks=13 if len(months) <= 12 else 7, tickangle=0)
    y = style.axis(translate(title), ",~r", rangemode="tozero")
    figure = style.figure(lines, x, y, showlegend=len(series) <= _MOST_NAMED)
    canvas.show(f"{key}.chart", message("What was read, by furnace"), figure, 230)
    if len(series) > _MOST_LINES:
        st.caption(tr("The chart has the first {count} furnaces.", count=_MOST_LINES))


def _totals(totals: Mapping[int, Mapping[str, float]]) -> None:
    years = {
        str(year): {translate(title): amount for title, amount in amounts.items()}
        for year, amounts in sorted(totals.items())
    }
    frame = pd.DataFrame.from_dict(years, orient="index").rename_axis(tr("Year"))
    table(frame, whole_numbers(frame))


def _omission(omission: Omission) -> str:
    what = translate(omission.what)
    text = message("{what}. {why}", what=what[:1].upper() + what[1:], why=omission.reason)
    return placed(text, omission.sheet)


def _columns(found: Understood) -> list[str]:
    used = [
        quote(translate(header))
        if translate(use).lower() in translate(header).lower()
        else message("{header} as {use}", header=quote(translate(header)), use=use)
        for header, use in found.used
    ]
    unused = map(quote, found.left_out)
    lines: list[str] = (
        [message("Columns used: {columns}.", columns=some(used, _MOST_NAMED))] if used else []
    )
    if found.left_out:
        lines.append(message("Columns not used: {columns}.", columns=some(unused, _MOST_NAMED)))
    return lines
