"""Furnace names: the same furnace is `#3` on one sheet and `3号炉` on the next."""

import re
from collections.abc import Iterable
from functools import lru_cache

from glpea_io.readers.parsers.units import fold

_ROMAN = "I II III IV V VI VII VIII IX X XI XII XIII XIV XV XVI".split()  # noqa: SIM905
_DIGITS = "一二三四五六七八九"
_FURNACE = r"furnace|ofen|forno|horno|ovn|печь|(矿热|电)?[炉爐]|#"


def tidy(name: str) -> str:
    """Without differences of case, width and spacing."""
    return re.sub(r"[ \u200b]", "", fold(name))


def in_digits(text: str) -> str:
    """With Chinese numerals up to 99 as numbers: `二十一号` is `21号`."""
    text = re.sub(f"十(?![{_DIGITS}])", "十0", re.sub(f"(?<![{_DIGITS}])十", "一十", text))
    return text.translate(str.maketrans(f"{_DIGITS}〇零", "12345678900", "十"))


@lru_cache(maxsize=4096)
def core(name: str) -> str:
    """What is left of `Furnace no. 03`, `F3`, `Furnace III` and `三号炉`."""
    name = re.sub(rf"\b({'|'.join(_ROMAN)})$", lambda n: str(_ROMAN.index(n[0]) + 1), name)
    name = in_digits(tidy(name))
    name = re.sub(rf"{_FURNACE}|n[or]\.?(?=\d)|[第号號_]|(?<!\d)-|-(?!\d)", "", name)
    return re.sub(r"^f(?=\d+$)|^saf(?=.)|(?<![\d.])0+(?=\d)", "", name)


def looks_like_furnace(name: str) -> bool:
    return re.search(_FURNACE, fold(name)) is not None


def in_order(names: Iterable[str]) -> list[str]:
    """Sorted as people count: #2 before #10."""
    return sorted(names, key=lambda name: (re.sub(r"\d+", lambda n: n[0].zfill(9), name), name))


class Names:
    """Finds a furnace by its exact name or, where only one fits, by another spelling."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.exact = dict.fromkeys(names)
        self._loose: dict[tuple[int, str], list[str]] = {}
        for name in self.exact:
            for key in enumerate((tidy(name), core(name))):
                self._loose.setdefault(key, []).append(name)

    def find(self, name: str) -> str | None:
        if name in self.exact:
            return name
        fits = (self._loose.get(key, []) for key in enumerate((tidy(name), core(name))))
        return next((found[0] for found in fits if len(found) == 1), None)
