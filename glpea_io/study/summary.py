"""A study's summary file: CSV with a row for each run."""

import pandas as pd

from glpea_core.errors import InputError
from glpea_core.messages import message
from glpea_core.model.formatting import listed, paragraph
from glpea_core.search.run import SEARCHES
from glpea_core.search.settings import MIXTURES, Settings
from glpea_core.study.measures import MEASURES
from glpea_core.study.taguchi import LEVELS
from glpea_io.readers.diagnostics import Report
from glpea_io.readers.formats.cells import label
from glpea_io.readers.formats.sources import open_sheets

_TEXTS = {
    "experiment": "comparison|taguchi",
    "size": r"[ms]\d{1,3}i\d{1,2}",
    "algorithm": "|".join(SEARCHES),
    "mixture": "|".join(MIXTURES),
}
_LATER = {"mixture": Settings.mixture, "timed_share": ""}
"""Columns that older summaries lack, and what stands for them."""
_MAY_BE_EMPTY = ("timed_share", "co2_gap")
_SETTINGS = ["generations", *LEVELS]
_NUMBERS = ["seed", *_SETTINGS, *MEASURES]
_REMEDY = message("Open the summary.csv that glpea study wrote, unchanged.")
_MOST_PROBLEMS = 50


def summary_bytes(table: pd.DataFrame) -> bytes:
    text = table[[*_TEXTS, *_NUMBERS]].to_csv(index=False, float_format="%.6g", lineterminator="\n")
    return text.encode()


def read_summary(data: bytes) -> pd.DataFrame:
    lines = enumerate(open_sheets(data, Report())[0].rows, 1)
    rows = {number: [*map(label, row)] for number, row in lines if any(c is not None for c in row)}
    header = [name.lower() for name in rows.pop(min(rows, default=0), [])]
    cells = pd.DataFrame(list(rows.values()), list(rows), header, dtype=str)
    cells = cells.loc[:, ~cells.columns.duplicated()]
    cells = cells.assign(**{name: text for name, text in _LATER.items() if name not in cells})
    if missing := [name for name in (*_TEXTS, *_NUMBERS) if name not in cells]:
        raise InputError(
            paragraph(message("The file has no column {names}.", names=listed(missing)), _REMEDY)
        )
    if cells.empty:
        raise InputError(paragraph(message("The file has no runs."), _REMEDY))
    numbers = cells[_NUMBERS].apply(pd.to_numeric, errors="coerce")
    table = cells[list(_TEXTS)].join(numbers)
    sound = {name: cells[name].str.fullmatch(pattern) for name, pattern in _TEXTS.items()}
    sound |= {name: numbers[name].between(0, 1e15) for name in _NUMBERS}
    sound |= {name: sound[name] | (cells[name] == "") for name in _MAY_BE_EMPTY}
    problems = [
        message('Row {row}: {column} cannot be "{value}".', row=row, column=name, value=text[:40])
        for name, fine in sound.items()
        for row, text in cells[name][~fine].items()
    ]
    problems += [
        message("Row {row} repeats an earlier run.", row=row)
        for row in table.index[table.duplicated([*_TEXTS, "seed", *_SETTINGS])]
    ]
    if table.query("experiment == 'comparison'")[[*_SETTINGS, "mixture"]].nunique().max() > 1:
        problems.append(message("The runs have different settings, and cannot be compared."))
    if problems:
        raise InputError(paragraph(each, _REMEDY) for each in problems[:_MOST_PROBLEMS])
    return table
