"""What a reader has to say: notes on what it did, and problems that the user must mend."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from typing import NamedTuple, TypeVar

from glpea_core.errors import InputError
from glpea_core.messages import in_context, message, plural
from glpea_core.model.formatting import listed, paragraph
from glpea_io.readers import questions
from glpea_io.readers.questions import MappingNeeded, Omission, Question, Understood

MOST_PROBLEMS = 200
T = TypeVar("T")
K = TypeVar("K", bound=Hashable)


class CellAddress(NamedTuple):
    """Counted from 0. The one sheet of a CSV file has no name."""

    sheet: str
    row: int
    column: int

    @property
    def letters(self) -> str:
        letters, number = "", self.column + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return letters

    @property
    def cell(self) -> str:
        return f"{self.letters}{self.row + 1}"

    def __str__(self) -> str:
        if self.sheet:
            return message("sheet {sheet}, cell {cell}", sheet=self.sheet, cell=self.cell)
        return message("cell {cell}", cell=self.cell)


Where = CellAddress | str
"""A cell, or the name of a sheet."""


class Report:
    """Gathers every problem, so that one error can list them all. Says nothing twice."""

    def __init__(
        self,
        notes: list[str] | None = None,
        columns: questions.Columns | None = None,
        answers: questions.Answers | None = None,
        understood: Understood | None = None,
        rows: questions.RowFilter | None = None,
    ) -> None:
        self.notes = [] if notes is None else notes
        self.columns, self.rows = columns or {}, rows or {}
        self.answers = {questions.key_of(key): str(x) for key, x in (answers or {}).items()}
        self.understood = understood or Understood()
        self.problems: dict[str, None] = {}
        self.missing: list[str] = []
        """The problems that a mapping of the columns may mend, without their remedies."""
        self.guesses = False
        """Whether a question gets its likeliest answer, as in a trial of another's answer."""
        self._said: set[str] = set()

    def note(self, text: str, where: Where = "") -> None:
        if self._is_new(text := placed(text, where)):
            self.understood.remarks.append(text)

    def warn(self, text: str, where: Where = "") -> None:
        if self._is_new(message("Warning: {text}", text=placed(text, where))):
            self.understood.warnings.append(placed(text, where))

    def leave_out(self, what: str, reason: str, sheet: str = "") -> None:
        """`what` names rows, a column or months, and `reason` is a sentence."""
        if self._is_new(placed(message("Left out {what}. {why}", what=what, why=reason), sheet)):
            self.understood.omissions.append(Omission(what, reason, sheet))

    def _is_new(self, note: str) -> bool:
        if is_new := note not in self._said:
            self._said.add(note)
            self.notes.append(note)
        return is_new

    def problem(self, text: str, where: Where = "") -> None:
        self.problems[placed(text, where)] = None

    def lacks(self, text: str, remedy: str, where: Where = "") -> None:
        """A problem that `columns` may mend."""
        self.missing.append(placed(text, where))
        self.problem(paragraph(text, remedy), where)

    def ask(self, key: str, text: str, options: Mapping[str, str], where: Where = "") -> str:
        """The user's answer. Without one, the reading ends here. The likeliest option is first."""
        if (answer := self.answers.get(key, "")) not in options:
            if not self.guesses:
                self.check()
                raise Question(key, placed(text, where), options)
            answer = next(iter(options))
        self.understood.answered.setdefault(key, (placed(text, where), options[answer]))
        return answer

    def check(self) -> None:
        """Raise the problems so far, if there are any."""
        problems = list(self.problems)
        if (more := len(problems) - MOST_PROBLEMS) > 0:
            rest = message("And {count:,} more. Mend those above, then try again.", count=more)
            problems[MOST_PROBLEMS:] = [rest]
        if self.missing:
            advice = message("Or say which column holds what, with columns= or --columns.")
            raise MappingNeeded([*problems[:-1], paragraph(problems[-1], advice)], self.missing)
        if problems:
            raise InputError(problems)


def placed(text: str, where: Where) -> str:
    """A sentence, after its cell or the name of its sheet."""
    if isinstance(where, str):
        return message("Sheet {sheet}: {text}", sheet=where, text=text) if where else text
    if not where.sheet:
        return message("Cell {cell}: {text}", cell=where.cell, text=text)
    sheet, cell = where.sheet, where.cell
    return message("Sheet {sheet}, cell {cell}: {text}", sheet=sheet, cell=cell, text=text)


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups: defaultdict[K, list[T]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def some(items: Iterable[object], most: int = 5) -> str:
    """The first few of a list, for a sentence."""
    found = list(dict.fromkeys(items))
    words = [x if isinstance(x, str) else str(x) for x in found[:most]]
    if len(found) > most:
        words.append(in_context("at the end of a list", "{n:,} more", n=len(found) - most))
    return listed(words)


def name_rows(rows: Collection[int]) -> str:
    numbers = some((n + 1 for n in sorted(rows)), 10)
    return plural("row {rows}", "rows {rows}", len(rows), rows=numbers)


def name_columns(names: Collection[str]) -> str:
    return plural("the column {names}", "the columns {names}", len(names), names=some(names, 10))


def labelled(name: str, text: str) -> str:
    return message("{name}: {text}", name=name, text=text)


def quote(value: object) -> str:
    """A cell's content, short enough for a sentence."""
    text = f"{value:.15g}" if isinstance(value, float) else " ".join(str(value).split())
    return message('"{text}"', text=text if len(text) <= 60 else f"{text[:57]}...")
