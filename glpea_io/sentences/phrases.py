"""What the sentences are made of."""

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Any, Self

from glpea_core.messages import Formatted, Message, message
from glpea_core.model.formatting import furnace_name, listed
from glpea_core.model.months import month_label, month_name
from glpea_core.model.plant import Plant
from glpea_io import i18n


class Sentence(Message):
    """A message that can mark its key phrase: that of a message given to it, or else `key`."""

    def __new__(cls, before: str, key: str = "", after: str = "") -> Self:
        parts = {"before": before, "key": key, "after": after}
        return super().__new__(cls, "{before}**{key}**{after}", parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(self.parameters.values())

    @property
    def parts(self) -> tuple[str, str, str]:
        """The English before, in and after the first key phrase."""
        edge = "\uffff"  # No text holds this code point.
        with i18n.language(i18n.ENGLISH):
            before, _, rest = self.marked(str, f"{edge}{{}}{edge}").partition(edge)
        key, _, after = rest.partition(edge)
        return before, key, after.replace(edge, "")

    def marked(self, escape: Callable[[str], str], strong: str = "**{}**") -> str:
        """Translated, as markup with the key phrase in bold. The default is Markdown."""
        return i18n.marked(self, escape, strong)


def months(plant: Plant, places: Iterable[int]) -> str:
    """Like "Feb to Apr, Jun 2027 and Jan 2028": a year is said once."""
    runs = groupby(enumerate(places), lambda pair: pair[1] - pair[0])
    spans = [[plant.months[i] for _, i in run] for _, run in runs]
    named = sorted({month for span in spans for month in (span[0], span[-1])})

    def name(month: str) -> str:
        """English has the year after its last month. Other languages get it with its first."""
        first, *_, last = [each for each in named if each[:4] == month[:4]] * 2
        english = month_label(month) if month == last else month_name(month)
        return Formatted(english, "month", month, "yMMM" if month == first else "MMM")

    return listed(
        [
            message("{first} to {last}", first=name(first), last=name(rest[-1]))
            if rest
            else name(first)
            for first, *rest in spans
        ]
    )


def as_title(name: str) -> str:
    """A name that stands within sentences, translated for where it stands alone."""
    text = i18n.translate(name)
    return text[:1].upper() + text[1:]


def furnaces(plant: Plant, places: Iterable[int]) -> str:
    """Like "#1, #2 and #5"."""
    return listed([furnace_name(plant.names[j]) for j in places])
