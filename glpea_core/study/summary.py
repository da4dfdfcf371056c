"""A study's summary file: CSV with a row for each run."""

import io

import numpy as np
import pandas as pd

from glpea_core.errors import InputError
from glpea_core.files.limits import FILE_MB
from glpea_core.files.report import Report, quote
from glpea_core.search.run import SEARCHES
from glpea_core.study.measures import MEASURES
from glpea_core.study.taguchi import LEVELS

_TEXTS = {"experiment": "comparison|taguchi", "size": r"m\d+i\d+", "algorithm": "|".join(SEARCHES)}
_SETTINGS = ["generations", *LEVELS]
_NUMBERS = ["seed", *_SETTINGS, *MEASURES]
_REMEDY = "Open the summary.csv that glpea study wrote, unchanged."


def summary_bytes(table: pd.DataFrame) -> bytes:
    text = table[[*_TEXTS, *_NUMBERS]].to_csv(index=False, float_format="%.6g", lineterminator="\n")
    return text.encode()


def read_summary(data: bytes) -> pd.DataFrame:
    if len(data) > FILE_MB * 10**6:
        raise InputError(f"The file has more than {FILE_MB} MB, which is the limit.")
    try:
        cells = pd.read_csv(io.BytesIO(data), dtype=str, keep_default_na=False, index_col=False)
    except ValueError:
        raise InputError(f"The file is not a CSV table in UTF-8. {_REMEDY}") from None
    if missing := [name for name in (*_TEXTS, *_NUMBERS) if name not in cells]:
        raise InputError(f"The file has no column {', '.join(missing)}. {_REMEDY}")
    if cells.empty:
        raise InputError(f"The file has no runs. {_REMEDY}")
    numbers = cells[_NUMBERS].apply(pd.to_numeric, errors="coerce")
    table = cells[list(_TEXTS)].join(numbers)
    sound = {name: cells[name].str.fullmatch(pattern) for name, pattern in _TEXTS.items()}
    sound |= {name: numbers[name].between(0, 1e15) for name in _NUMBERS}
    report = Report()
    for name, fine in sound.items():
        for row in np.flatnonzero(~fine):
            report.problem(f"row {row + 2}: {name} cannot be {quote(cells[name][row])}. {_REMEDY}")
    for row in np.flatnonzero(table.duplicated([*_TEXTS, "seed", *_SETTINGS])):
        report.problem(f"row {row + 2} repeats an earlier run. Delete it.")
    if table.query("experiment == 'comparison'")[_SETTINGS].nunique().max() > 1:
        report.problem(f"the runs have different settings, and cannot be compared. {_REMEDY}")
    report.check()
    return table
