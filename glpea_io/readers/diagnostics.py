"""What a reader has to say: notes on what it did, and problems that the user must mend."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import NamedTuple, TypeVar

from glpea_core.errors import InputError
from glpea_io.readers.questions import Answers, Columns, MappingNeeded, Question, Understood

MOST_PROBLEMS = 200
T = TypeVar("T")
K = TypeVar("K", bound=Hashable)


class Place(NamedTuple):
    """A cell, counted from 0. The one sheet of a CSV file has no name."""

    sheet: str
    row: int
    column: int

    @property
    def cell(self) -> str:
        letters, number = "", self.column + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row + 1}"

    def __str__(self) -> str:
        return f"sheet {self.sheet}, cell {self.cell}" if self.sheet else f"cell {self.cell}"


class Report:
    """Gathers every problem, so that one error can list them all. Says nothing twice."""

    def __init__(
        self,
        notes: list[str] | None = None,
        columns: Columns | None = None,
        answers: Answers | None = None,
        understood: Understood | None = None,
    ) -> None:
        self.notes = [] if notes is None else notes
        self.columns, self.answers = columns or {}, answers or {}
        self.understood = understood or Understood()
        self.lacks_columns = False
        self.problems: dict[str, None] = {}
        self.repeats: list[Place] = []
        """Cells that were counted once, and are not yet noted."""
        self._said: set[str] = set()

    def note(self, text: str, where: Place | str = "") -> None:
        if (sentence := _placed(text, where)) not in self._said:
            self._said.add(sentence)
            self.notes.append(sentence)

    def problem(self, text: str, where: Place | str = "") -> None:
        self.problems[_placed(text, where)] = None

    def ask(self, key: str, text: str, options: Mapping[str, str], where: Place | str = "") -> str:
        """The user's answer. Without one, the reading ends here with the question."""
        if self.answers.get(key) not in options:
            raise Question(key, _placed(text, where), options)
        return self.answers[key]

    def check(self) -> None:
        """Raise the problems so far, if there are any."""
        problems = list(self.problems)
        if problems and self.lacks_columns:
            problems[-1] += " Or say which column holds what, with columns= or --columns."
        if (more := len(problems) - MOST_PROBLEMS) > 0:
            problems[MOST_PROBLEMS:] = [f"And {more:,} more. Mend those above, then try again."]
        if problems:
            raise (MappingNeeded if self.lacks_columns else InputError)(problems)


def _placed(text: str, where: Place | str) -> str:
    """A sentence, after its cell or the name of its sheet."""
    prefix = str(where) if isinstance(where, Place) else where and f"sheet {where}"
    sentence = f"{prefix}: {text}" if prefix else text
    return sentence[0].upper() + sentence[1:]


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    groups: defaultdict[K, list[T]] = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return dict(groups)


def some(items: Iterable[object], most: int = 5) -> str:
    """The first few of a list, for a sentence."""
    words = list(dict.fromkeys(map(str, items)))
    more = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + more


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quote(value: object) -> str:
    """A cell's content, short enough for a sentence."""
    text = f"{value:.15g}" if isinstance(value, float) else " ".join(str(value).split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
