"""The plant workbook."""

import os
from collections.abc import Iterable

from glpea_core.files.template import add_plant_sheets
from glpea_core.files.writing import new_workbook, save_atomically, workbook_bytes
from glpea_core.model.plant import Plant


def write_plant(
    plant: Plant, target: str | os.PathLike[str] | None = None, *, about: Iterable[str] = ()
) -> bytes:
    """The plant as an .xlsx file, saved to `target` if given. `about` adds to the instructions."""
    workbook = new_workbook()
    add_plant_sheets(workbook, plant, about=about)
    data = workbook_bytes(workbook)
    if target is not None:
        save_atomically(target, data)
    return data
