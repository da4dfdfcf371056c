"""Messages in the user's language. A language is one gettext catalogue in `locale/`."""

import gettext
import io
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

from glpea_core.messages import Formatted, Message, Run, filled, in_context, message
from glpea_core.model.formatting import exactly

LOCALE = Path(__file__).with_name("locale")
ENGLISH = "en"
LANGUAGES = (ENGLISH, *sorted(path.stem for path in LOCALE.glob("*.po")))
PSEUDO = "pseudo"
"""English in full-width letters. A plain word in it has bypassed the catalogue."""

_WIDE = {n: n + 0xFEE0 for n in range(128) if chr(n).isalpha()}
_chosen: ContextVar[str | None] = ContextVar("language", default=None)
_fallback: list[Callable[[], str | None]] = []


@contextmanager
def language(code: str) -> Iterator[None]:
    """Translate into this language within the block, in this thread."""
    token = _chosen.set(code)
    try:
        yield
    finally:
        _chosen.reset(token)


def set_fallback(find: Callable[[], str | None]) -> None:
    """How to find the language outside a `language` block. A server asks the user's session."""
    _fallback[:] = [find]


def current_language() -> str:
    return _chosen.get() or next((find() for find in _fallback), None) or ENGLISH


def tr(template: str, /, **parameters: Any) -> str:
    """`message`, translated at once. Never keep the result where two users could share it."""
    return translate(Message(template, parameters))


def translate(text: object) -> str:
    """A message in the current language. Other text, such as a user's, stays as it is."""
    if not isinstance(text, Message | Formatted):
        return str(text)
    return "".join(part for part, _ in _runs(text))


def marked(text: str, escape: Callable[[str], str], strong: str = "**{}**") -> str:
    """Translated and escaped, with the key phrase in bold. The default is Markdown."""
    parts = []
    for is_key, runs in groupby((run for run in _runs(text) if run[0]), lambda run: run[1]):
        part = escape("".join(each for each, _ in runs))
        parts.append(strong.format(part) if is_key else part)
    return "".join(parts)


def to_json(text: Any) -> Any:
    """A message as it is saved, in no language. `from_json` gives it back."""
    if isinstance(text, Message):
        parameters = {name: to_json(value) for name, value in text.parameters.items()}
        return {"message": [text.template, parameters, text.plural, text.context]}
    if isinstance(text, Formatted):
        return {"formatted": [text[:], text.kind, *map(to_json, text.arguments)]}
    return text.item() if hasattr(text, "item") else text


def from_json(saved: Any) -> Any:
    """Plain text, as earlier releases saved it, stays plain."""
    if not isinstance(saved, dict):
        return saved
    if "formatted" in saved:
        return Formatted(*map(from_json, saved["formatted"]))
    template, parameters, *rest = saved["message"]
    return Message(template, {name: from_json(x) for name, x in parameters.items()}, *rest)


def _runs(text: str) -> list[Run]:
    code = current_language()
    if isinstance(text, Message):
        template = _template(text, ENGLISH if code == PSEUDO else code)
        if code == PSEUDO:
            return list(filled(_widened(template), text.parameters, _runs))
        return list(filled(template, text.parameters, _runs))
    if isinstance(text, Formatted) and text.kind == "paragraph":
        gap = tr("{sentence} {next_sentence}", sentence="", next_sentence=""), False
        return [run for each in text.arguments for run in (gap, *_runs(each))][1:]
    if not isinstance(text, Formatted) or code == ENGLISH:
        return [(text[:], False)]
    if code == PSEUDO:
        return [(text.translate(_WIDE), False)]
    return [(_FORMATS[text.kind](code, *text.arguments), False)]


def _template(text: Message, code: str) -> str:
    catalogue = _catalogue(code)
    if text.plural:
        count = text.parameters["count"]
        return catalogue.ngettext(text.template, text.plural, 1 if count == 1 else int(count) or 2)
    if text.context:
        return catalogue.pgettext(text.context, text.template)
    return catalogue.gettext(text.template) if text.template else ""


def _widened(template: str) -> str:
    parts = (part.rpartition("}") for part in template.split("{"))
    return "{".join(place + brace + words.translate(_WIDE) for place, brace, words in parts)


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    """Compiled when it is first used, so that no set-up step is needed."""
    if code == ENGLISH:
        return gettext.NullTranslations()
    from babel.messages.mofile import write_mo
    from babel.messages.pofile import read_po

    compiled = io.BytesIO()
    with (LOCALE / f"{code}.po").open("rb") as source:
        write_mo(compiled, read_po(source), use_fuzzy=False)
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


@cache
def _month(code: str, month: str, skeleton: str) -> str:
    from babel.dates import format_skeleton

    return format_skeleton(skeleton, date(int(month[:4]), int(month[5:]), 1), locale=code)


def _list(code: str, *items: Sequence[str]) -> str:
    from babel.lists import format_list

    return format_list([translate(item) for item in items], locale=code)


def _currency(code: str, label: str) -> str:
    from babel.numbers import get_currency_name

    if label.upper() in ("CNY", "RMB"):
        return translate(in_context("currency", "CNY"))
    return get_currency_name(label, locale=code)


def _money(code: str, value: float, currency: str, sign: str) -> str:
    large = float(translate(in_context("what M stands for in an amount of money", "1000000")))
    size, name = abs(value), _currency(code, currency)
    if size < large - 0.5:
        amount = sign + exactly(round(size, 2 if size < 10 else 0))
        return tr("{amount} {currency}", amount=amount, currency=name).strip()
    amount = sign + exactly(round(size / large, max(2 - int(math.log10(size / large + 1e-3)), 0)))
    return translate(message("{amount} M {currency}", amount=amount, currency=name)).strip()


_FORMATS: dict[str, Callable[..., str]] = {
    "month": _month,
    "list": _list,
    "currency": _currency,
    "money": _money,
}
