"""Furnace names: the same furnace is `#3` on one sheet and `3号炉` on the next."""

import re
from collections.abc import Iterable

from glpea_core.files.parsers.units import fold


def tidy(name: str) -> str:
    """Without differences of case, width and spacing."""
    return re.sub(r"[ \u200b]", "", fold(name))


def _core(name: str) -> str:
    return re.sub(r"furnace|no\.|[#号炉_]|(?<![\d.])0+(?=\d)", "", tidy(name))


def in_order(names: Iterable[str]) -> list[str]:
    """Sorted as people count: #2 before #10."""
    return sorted(names, key=lambda name: (re.sub(r"\d+", lambda n: n[0].zfill(9), name), name))


class Names:
    """Finds a furnace by its exact name or, where only one fits, by another spelling."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.exact = dict.fromkeys(names)
        self._loose: dict[tuple[int, str], list[str]] = {}
        for name in self.exact:
            for key in enumerate((tidy(name), _core(name))):
                self._loose.setdefault(key, []).append(name)

    def find(self, name: str) -> str | None:
        if name in self.exact:
            return name
        fits = (self._loose.get(key, []) for key in enumerate((tidy(name), _core(name))))
        return next((found[0] for found in fits if len(found) == 1), None)
