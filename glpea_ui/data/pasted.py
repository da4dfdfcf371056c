"""Lists of figures as they are typed into one box, or pasted there from a spreadsheet."""

import math
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from glpea_core import InputError
from glpea_core.messages import message
from glpea_io.readers import limits
from glpea_ui.shared import number_input

_TIMES = re.compile(r"(\d{1,4})[x×*](.+)")
_ONE_NUMBER = re.compile(r"\d{1,2},\d{3}(\.\d+)?|\d+,\d{1,2}|0,\d+|.*,0\d\d\b.*")
"""With a comma that does not part two figures."""
_TONNES = re.compile(r"(?<=\d) ?(t|tonnes|吨)\b")
_TOTAL = re.compile(r"(?i)(grand |sub)?(total|sum)\b.*|合计|总计|小计")
_guesses: ContextVar[list[str]] = ContextVar("guesses")


class Pasted(NamedTuple):
    figures: list[float]
    labels: list[str]
    """What stood before each figure in its row, if anything did."""


@contextmanager
def guesses() -> Iterator[list[str]]:
    """Gains a sentence for each figure within the block whose meaning was guessed, such as 12,5."""
    token = _guesses.set(found := list[str]())
    try:
        yield found
    finally:
        _guesses.reset(token)


def read(text: str, box: str) -> Pasted:
    """A row or a column, perhaps with a header and labels. `3 x 500` is three times 500.

    An `InputError` names the `box`.
    """
    text = unicodedata.normalize("NFKC", re.sub(_unless_thousands("，"), ";", text))
    lines = _TONNES.sub("", text).strip().splitlines()
    entries = _column(lines) if len(lines) > 1 else [("", cell) for cell in _row("".join(lines))]
    found = Pasted([], [])
    for position, (label, cell) in enumerate(entries, 1):
        times = _TIMES.fullmatch(cell)
        number, notice = number_input.read(times[2] if times else cell, [])
        if number is None or not 0 <= number < math.inf:
            raise InputError(_fault(box, position, cell))
        count = int(times[1]) if times else 1
        found.figures.extend([number] * count)
        found.labels.extend([label if count == 1 else ""] * count)
        if notice:
            _guesses.get([]).append(notice)
        if len(found.figures) > limits.MONTHS:
            raise InputError(message("{box}: there are too many figures.", box=box))
    if not found.figures:
        raise InputError(message("{box}: enter at least one figure.", box=box))
    return found


def one_or_each(text: str, box: str, count: int) -> list[float]:
    """`count` figures, from as many or from one."""
    figures = read(text, box).figures
    if len(figures) == 1:
        return figures * count
    if count == 1:
        raise InputError(message("{box}: enter one figure.", box=box))
    if len(figures) != count:
        raise InputError(
            message(
                "{box}: enter one figure for all, or {count:,} figures. There are {found:,}.",
                box=box,
                count=count,
                found=len(figures),
            )
        )
    return figures


def _row(line: str) -> list[str]:
    line = re.sub(r" *([x×*]) *", r"\1", line).strip(",;")
    if "\t" in line:
        cells = [cell.strip() for cell in line.split("\t")]
        return cells[1:] if _is_header(cells[0]) else cells
    cells = re.split(rf"[;、]|, |{_unless_thousands(' ')}", line)
    if len(cells) == 1 and not _ONE_NUMBER.fullmatch(line):
        cells = re.split(_unless_thousands(","), line)
    return [cell.strip() for cell in cells if cell.strip()]


def _unless_thousands(mark: str) -> str:
    """A pattern for the mark wherever it does not stand as in 2,400."""
    return rf"(?<!\b[1-9]){mark}|{mark}(?!\d{{3}}\b)"


def _column(lines: list[str]) -> list[tuple[str, str]]:
    """A blank line is an empty cell, so that no later figure moves up a month."""
    entries = [_labelled(line) for line in lines]
    if _is_header(entries[0][1]):
        del entries[0]
    return [(label, cell) for label, cell in entries if not _TOTAL.fullmatch(label)]


def _labelled(line: str) -> tuple[str, str]:
    if line.count("\t") == 1:
        label, cell = line.split("\t")
        return label.strip(), cell.strip()
    line = re.sub(r"(?<=\d) *([x×*]) *(?=\d)", r"\1", line.strip(" ,;"))
    if "\t" not in line and number_input.read(line, []).number is None:
        label, _, cell = line.rpartition(" ")
        if number_input.read(label, []).number is None:
            return label.strip(" :,"), cell
    return "", line


def _is_header(cell: str) -> bool:
    return bool(re.match(r"[^\W\d]|\(", cell))


def _fault(box: str, position: int, cell: str) -> str:
    if not cell:
        return message(
            "{box}: figure {number} is missing. Enter 0 for none.", box=box, number=position
        )
    return message(
        '{box}: figure {number}, "{text}", is not a number of 0 or more.',
        box=box,
        number=position,
        text=cell[:40].replace("\t", " "),
    )
