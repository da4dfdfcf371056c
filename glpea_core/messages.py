"""Text for a user: an English string that remembers how it was made, so that it can be translated.

A template is a gettext id: one whole sentence or label, with `{named}` places and perhaps a key
phrase between `**`. Results and errors carry messages through caches and worker processes, and
whoever shows one translates it.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from string import Formatter
from typing import Any, Self


class Message(str):
    template: str
    parameters: Mapping[str, Any]
    plural: str | None
    """The template for a `count` other than 1."""
    context: str | None

    def __new__(
        cls,
        template: str,
        parameters: Mapping[str, Any],
        plural: str | None = None,
        context: str | None = None,
    ) -> Self:
        english = plural if plural and parameters["count"] != 1 else template
        text = "".join(part for part, _ in filled(english, parameters, lambda x: [(x, False)]))
        self = super().__new__(cls, text)
        self.template, self.parameters = template, parameters
        self.plural, self.context = plural, context
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.template, self.parameters, self.plural, self.context)


class Formatted(str):
    """A month, an amount of money or a list: a value that each language writes in its own way."""

    kind: str
    arguments: tuple[Any, ...]

    def __new__(cls, english: str, kind: str, *arguments: Any) -> Self:
        self = super().__new__(cls, english)
        self.kind, self.arguments = kind, arguments
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self[:], self.kind, *self.arguments)


def message(template: str, /, **parameters: Any) -> Message:
    return Message(template, parameters)


def plural(one: str, many: str, count: float, /, **parameters: Any) -> Message:
    """Either template may use `{count}`."""
    return Message(one, {"count": count, **parameters}, many)


def in_context(context: str, template: str, /, **parameters: Any) -> Message:
    """For English that has two meanings, such as Stop for a furnace and for a search."""
    return Message(template, parameters, context=context)


Run = tuple[str, bool]
"""Some text, and whether it belongs to the key phrase."""


def filled(
    template: str, parameters: Mapping[str, Any], nested: Callable[[str], list[Run]]
) -> Iterator[Run]:
    """The template with its places filled. A parameter that is text goes through `nested`."""
    for literal, name, spec, strong in _parsed(template):
        yield literal, strong
        if name is None:
            continue
        if isinstance(value := parameters[name], str):
            yield from ((text, strong or inner) for text, inner in nested(value))
        else:
            yield format(value, spec or ""), strong


@lru_cache(maxsize=4096)
def _parsed(template: str) -> list[tuple[str, str | None, str | None, bool]]:
    return [
        (literal, name, spec, bool(n % 2))
        for n, phrase in enumerate(template.split("**"))
        for literal, name, spec, _ in Formatter().parse(phrase)
    ]
