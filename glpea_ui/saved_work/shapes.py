"""Check the parts that come from a file, so that no page meets one that it cannot draw."""

import hashlib
import json
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

from glpea_core import InputError
from glpea_core.model.checks import LARGEST
from glpea_core.model.fields import FIELDS, with_defaults
from glpea_core.model.months import is_month
from glpea_io.readers import limits
from glpea_io.readers.history import QUANTITIES
from glpea_ui.saved_work.parts import blank
from glpea_ui.saved_work.steps import Parts
from glpea_ui.shared.settings import CONTROLS, from_url
from glpea_ui.shared.workspace import planned

Test = Callable[[Any], bool]


class _Fault(Exception):
    """Its argument ends a sentence about a part."""


def checked(parts: Any, where: str) -> Parts:
    """All the parts of a piece of work. An `InputError` names each that is unfit."""
    if not isinstance(parts, dict) or "plant" not in parts:
        raise InputError(f"{where} has no plant.")
    problems = [f'{where} has an unknown part, "{p[:40]}".' for p in parts if p not in blank()]
    parts = blank() | parts
    for part, check in _CHECKS.items():
        try:
            parts[part] = check(parts[part])
        except _Fault as fault:
            problems.append(f'{where}: the part "{part}" {fault}.')
    if not problems and (pick := parts["pick"]) and not _fits(pick, parts["plant"]):
        with suppress(InputError):  # A pick may be older than the plant, and is then not used.
            if planned(parts["plant"]).fingerprint == pick["plant"]:
                problems.append(f"{where}: the picked plan is not of the plant's size.")
    if problems:
        raise InputError(problems)
    return parts


def _text(value: Any) -> bool:
    return isinstance(value, str)


def _number(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) <= LARGEST


def _cell(value: Any) -> bool:
    """Whatever can be typed into a draft, where `Plant` will judge it."""
    if isinstance(value, int):
        return abs(value) <= sys.float_info.max
    return value is None or isinstance(value, float)


def _plain(value: Any) -> bool:
    return _text(value) or _cell(value)


def _optional(test: Test) -> Test:
    return lambda value: value is None or test(value)


def _array(test: Test, shape: Sequence[int | None]) -> Test:
    """Nested lists of these lengths. None stands for any length."""
    if not shape:
        return test
    inner = _array(test, shape[1:])
    return lambda x: isinstance(x, list) and shape[0] in (None, len(x)) and all(map(inner, x))


def _filled(test: Test, most: int) -> Test:
    return lambda value: _array(test, [None])(value) and 0 < len(value) <= most


def _mapping(key: Test, test: Test) -> Test:
    return lambda x: isinstance(x, dict) and all(map(key, x)) and all(map(test, x.values()))


def _record(value: Any, **tests: Test) -> Any:
    if not isinstance(value, dict):
        raise _Fault("is not a table of named entries")
    for name, test in tests.items():
        if not test(value.get(name)):
            wrong = f'has a "{name}" of the wrong kind or size'
            raise _Fault(wrong if name in value else f'has no "{name}"')
    return value


def _passing(test: Test, fault: str) -> Callable[[Any], Any]:
    def check(value: Any) -> Any:
        if not test(value):
            raise _Fault(fault)
        return value

    return check


def _draft(draft: Any) -> Any:
    names, months = _filled(_text, limits.FURNACES), _filled(_cell, limits.MONTHS)
    _record(draft, names=names, demand=months, start=is_month)
    size = len(draft["demand"]), len(draft["names"])
    if unknown := sorted(draft.keys() - {*FIELDS, "names", "start"}):
        raise _Fault(f'has an unknown field, "{unknown[0][:40]}"')
    tests = {
        name: _array(_text if field.kind == "text" else _cell, field.shape(*size))
        for name, field in FIELDS.items()
    }
    tests |= {name: field.choices.__contains__ for name, field in FIELDS.items() if field.choices}
    tests["actual"] = lambda rows: _array(_cell, [None, size[1]])(rows) and len(rows) <= size[0]
    _record(draft, capacity=tests["capacity"])
    _record(with_defaults(draft), **tests)
    return draft


def _history(history: Any) -> Any:
    if history is None:
        return None
    columns = _record(history, source=_text, columns=lambda x: isinstance(x, dict))["columns"]
    rows = len(_record(columns, month=_filled(is_month, limits.CELLS))["month"])
    figures = dict.fromkeys(QUANTITIES, _array(_cell, [rows]))
    _record(columns, furnace=_array(_text, [rows]), **figures)
    if columns.keys() - {"month", "furnace", *QUANTITIES}:
        raise _Fault("has an unknown column")
    # Forecasts are cached under this, so it is never taken on trust.
    return history | {"fingerprint": hashlib.sha256(json.dumps(columns).encode()).hexdigest()[:20]}


def _lasting_steps(steps: Any) -> Any:
    places = _array(lambda x: _array(_text, [2])(x) and is_month(x[1]), [None])
    return _record(steps, declared=places, dismissed=places)


def _doubt(doubt: Any) -> Any:
    if doubt is not None:
        months, names = _filled(is_month, limits.MONTHS), _filled(_text, limits.FURNACES)
        _record(doubt, months=lambda x: months(x) and len(set(x)) == len(x), names=names)
        grid = _array(_number, [len(doubt["months"]), len(doubt["names"])])
        _record(doubt, factors=grid, errors=_filled(grid, limits.CELLS))
    return doubt


def _settings(settings: Any) -> Any:
    if not _mapping(_text, lambda x: _plain(x) or _array(_plain, [None])(x))(settings):
        raise _Fault("may hold only numbers, text and lists of them")
    given = {name: str(settings[name]) for name in CONTROLS if name in settings}
    values, notices = from_url(given)
    if notices:
        raise _Fault(f"is out of range: {notices[0].rpartition('. ')[0]}")
    return settings | {name: values[name] for name in given}


def _pick(pick: Any) -> Any:
    if pick is None:
        return None
    _record(pick, plant=_text, label=_text, tonnes=_filled(_array(_number, [None]), limits.MONTHS))
    grid = _array(_number, [None, len(pick["tonnes"][0])])
    same = _array(_number, [len(pick["tonnes"]), len(pick["tonnes"][0])])
    _record(pick, tonnes=grid, pinned=_optional(same), settings=_optional(_mapping(_text, _plain)))
    _record(pick, gap=_optional(_number), optimal=_optional(lambda x: isinstance(x, bool)))
    return {"optimal": False, "settings": None, "pinned": None} | pick


def _fits(pick: Parts, draft: Parts) -> bool:
    return _array(_number, [len(draft["demand"]), len(draft["names"])])(pick["tonnes"])


def _shortlist(entries: Any) -> Any:
    if not isinstance(entries, list):
        raise _Fault("is not a list")
    for entry in entries:
        _record(entry, id=_text, name=_text, plant=bool, pick=bool)
        entry["pick"] = _pick(entry["pick"])
        if not _fits(entry["pick"], _draft(entry["plant"])):
            raise _Fault(f'has a plan, "{entry["name"][:40]}", that is not of its plant\'s size')
    if len({entry["id"] for entry in entries}) < len(entries):
        raise _Fault("holds a plan twice")
    return entries


_CHECKS: dict[str, Callable[[Any], Any]] = {
    "plant": _draft,
    "source": _passing(_text, "is not text"),
    "history": _history,
    "overrides": _passing(
        _mapping(_text, _mapping(is_month, _cell)), "must hold factors by furnace and month"
    ),
    "lasting_steps": _lasting_steps,
    "doubt": _doubt,
    "settings": _settings,
    "pick": _pick,
    "shortlist": _shortlist,
}
