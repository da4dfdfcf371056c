"""The first rows of a file, from which a user says which column holds what."""

import hashlib
from itertools import islice
from typing import NamedTuple

from glpea_io.readers.diagnostics import Report
from glpea_io.readers.formats.cells import label
from glpea_io.readers.formats.sources import Source
from glpea_io.readers.formats.template_detection import data_sheets
from glpea_io.readers.parsers.months import Start
from glpea_io.readers.request import Request
from glpea_io.readers.tables import find_tables


class Preview(NamedTuple):
    sheets: list[tuple[str, list[str], list[list[str]]]]
    """Of each sheet its name, its headers and its first rows."""

    @property
    def headers(self) -> list[str]:
        return list(dict.fromkeys(header for _, headers, _ in self.sheets for header in headers))

    @property
    def key(self) -> str:
        """Equal for files with the same headers, in any order."""
        return hashlib.sha256(ascii(sorted(self.headers)).encode()).hexdigest()[:20]


def preview(source: Source, rows: int = 8) -> Preview:
    found = []
    for sheet in data_sheets(source, Report())[:20]:
        tables = islice(find_tables(sheet, Request((), Start(0, False), {})), 5)
        lines = [[*map(label, row)] for row in sheet.rows[:60] if any(row)]
        if distinct := {tuple(table.headers): table.body[:rows] for table in reversed([*tables])}:
            for headers, body in reversed(distinct.items()):
                found.append((sheet.name, [*headers], [[*map(label, line.cells)] for line in body]))
        elif lines:
            top = lines.index(min(lines, key=lambda line: line.count("")))
            found.append((sheet.name, lines[top], lines[top + 1 :][:rows]))
    return Preview(found)
