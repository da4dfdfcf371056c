"""Figures as they stand in sentences."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from glpea_core.messages import Formatted, message


def _decimals(value: float) -> int:
    """Decimals only where a small amount needs them."""
    return 0 if abs(value) >= 100 or value == 0 else 2 - math.floor(math.log10(abs(value)))


def exactly(value: float) -> str:
    """A figure that was typed or is to be typed, with all its digits."""
    digits = np.format_float_positional(abs(float(value)), 15, fractional=False)
    whole, _, fraction = digits.partition(".")
    return f"{'-' if value < 0 else ''}{int(whole):,}.{fraction}".rstrip("0").rstrip(".")


def tonnes(value: float, difference: float = 0) -> str:
    """With the decimals that it takes to show a `difference` from another figure."""
    decimals = max(_decimals(value), _decimals(difference))
    return message("{amount} t", amount=exactly(round(value, decimals)))


def round_up(value: float, works: Callable[[float], bool] = lambda _: True) -> float:
    """The shortest figure at or above `value` that `works`, so that a remedy can be typed in."""
    for more in (0, 1, 2, 3, 6, 9):
        decimals = _decimals(value) + more
        figure = math.ceil(value * 10**decimals * (1 - math.copysign(1e-11, value)))
        if works(figure := round(figure / 10**decimals, decimals)):
            return figure
    return round(value, _decimals(value) + 9)


def round_down(value: float) -> float:
    return -round_up(-value)


def money(value: float, currency: str = "", *, signed: bool = False) -> str:
    """Like "8,400", "215,340 CNY" or "1.2 M CNY"."""
    size = abs(value)
    if size >= 999_999.5:
        digits = f"{size / 1e6:,.{2 if size < 9.995e6 else 1}f}".rstrip("0").rstrip(".") + " M"
    else:
        digits = exactly(round(size, 2 if size < 10 else 0))
    sign = "−" if value < 0 else "+" if signed else ""
    if digits == "0":
        sign = ""
    return Formatted(f"{sign}{digits} {currency}".rstrip(), "money", float(value), currency, sign)


def currency_name(label: str) -> str:
    return Formatted(label, "currency", label)


def furnace_name(name: str) -> str:
    """A name like `#3` is a number, which other languages write in their own way."""
    return message("#{number}", number=name[1:]) if re.fullmatch(r"#\d+", name) else name


def listed(names: Sequence[str]) -> str:
    """Like "A, B and C"."""
    english = " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
    return Formatted(english, "list", *names)


def either(choices: Sequence[str]) -> str:
    """Like "A or B"."""
    first, *rest = choices
    return message("{one} or {other}", one=first, other=either(rest)) if rest else first


def paragraph(*sentences: str | None) -> str:
    """Whole sentences, one after the other. Empty ones are left out."""
    said = [sentence for sentence in sentences if sentence]
    return Formatted(" ".join(said), "paragraph", *said)
