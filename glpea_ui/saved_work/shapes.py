"""Check the parts that come from a file, so that no page meets one that it cannot draw."""

import hashlib
import json
import re
import sys
from collections.abc import Callable, Sequence, Set
from typing import Any

from glpea_core import InputError
from glpea_core.messages import message
from glpea_core.model.checks import LARGEST
from glpea_core.model.fields import FIELDS, with_defaults
from glpea_core.model.months import is_month
from glpea_core.model.results import TradeOff
from glpea_io import approval, record
from glpea_io.i18n import LANGUAGES, from_json, language, translate
from glpea_io.readers import limits
from glpea_io.readers.history import QUANTITIES
from glpea_ui.saved_work.parts import blank
from glpea_ui.saved_work.source import is_source
from glpea_ui.saved_work.steps import Parts
from glpea_ui.shared.settings import CONTROLS, from_url

Test = Callable[[Any], bool]


_WRONG_KIND = message("It is of the wrong kind or size.")


class _Fault(Exception):
    """Its argument is a sentence about a part."""


def checked(parts: Any, where: str) -> Parts:
    """All the parts of a piece of work. An `InputError` names each that is unfit."""
    if not isinstance(parts, dict) or "plant" not in parts:
        raise InputError(message("{work} has no plant.", work=where))
    problems = [
        message('{work} has an unknown part, "{part}".', work=where, part=part[:40])
        for part in parts
        if part not in blank()
    ]
    parts = blank() | parts
    for part, check in _CHECKS.items():
        try:
            parts[part] = check(parts[part])
        except _Fault as fault:
            place = {"work": where, "part": part, "fault": fault.args[0]}
            problems.append(message('{work}, part "{part}": {fault}', **place))
    if problems:
        raise InputError(problems)
    if parts["pick"] and not _fits(parts["pick"], parts["plant"]):
        parts["pick"] = None  # It was picked for an earlier plant, and is of no use for this one.
    return parts


def _text(value: Any) -> bool:
    return isinstance(value, str)


def _label(value: Any) -> bool:
    """Text, or a saved message that every language can show."""
    if not isinstance(value, dict):
        return _text(value)
    if re.search(r"{\w*(!\w)?:[^{}\"]*\d{3}", json.dumps(value)):  # A place of absurd width.
        return False
    try:
        for code in LANGUAGES:
            with language(code):
                translate(from_json(value))
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
        return False
    return True


def _trade_off(value: Any) -> bool:
    try:
        return bool(TradeOff(**value))
    except (TypeError, ValueError, AttributeError, OverflowError):
        return False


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
        raise _Fault(_WRONG_KIND)
    for name, test in tests.items():
        if not test(value.get(name)):
            if name not in value:
                raise _Fault(message('It has no "{name}".', name=name))
            raise _Fault(message('Its "{name}" is of the wrong kind or size.', name=name))
    return value


def _only(value: Parts, known: Set[str]) -> None:
    if unknown := sorted(value.keys() - known):
        raise _Fault(message('It has an unknown entry, "{name}".', name=unknown[0][:40]))


def _passing(test: Test) -> Callable[[Any], Any]:
    def check(value: Any) -> Any:
        if not test(value):
            raise _Fault(_WRONG_KIND)
        return value

    return check


def _draft(draft: Any) -> Any:
    names, months = _filled(_text, limits.FURNACES), _filled(_cell, limits.MONTHS)
    _record(draft, names=names, demand=months, start=is_month)
    size = len(draft["demand"]), len(draft["names"])
    _only(draft, {*FIELDS, "names", "start", "assumed"})
    tests = {
        name: _array(_text if field.kind == "text" else _cell, field.shape(*size))
        for name, field in FIELDS.items()
    }
    tests |= {name: field.choices.__contains__ for name, field in FIELDS.items() if field.choices}
    tests["actual"] = lambda rows: _array(_cell, [None, size[1]])(rows) and len(rows) <= size[0]
    tests["assumed"] = _optional(_mapping(FIELDS.__contains__, _array(_text, [None])))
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
    _only(columns, {"month", "furnace", *QUANTITIES})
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
        for year in _record(doubt, years=_optional(_array(bool, [None]))).get("years") or []:
            _record(year, start=is_month, predicted=grid, actual=grid)
    return doubt


def _settings(settings: Any) -> Any:
    if not _mapping(_text, lambda x: _plain(x) or _array(_plain, [None])(x))(settings):
        raise _Fault(message("It may hold only numbers, text and lists of them."))
    given = {name: str(settings[name]) for name in CONTROLS if name in settings}
    for name, text in given.items():
        if from_url({name: text})[1]:
            raise _Fault(message('Its "{name}" is out of range.', name=name))
    values, _ = from_url(given)
    return settings | {name: values[name] for name in given}


def _pick(pick: Any) -> Any:
    if pick is None:
        return None
    _record(pick, plant=_text, label=_label, tonnes=_filled(_array(_number, [None]), limits.MONTHS))
    grid = _array(_number, [None, len(pick["tonnes"][0])])
    same = _array(_number, [len(pick["tonnes"]), len(pick["tonnes"][0])])
    _record(pick, tonnes=grid, pinned=_optional(same), trade_off=_optional(_trade_off))
    _record(pick, settings=_optional(_mapping(_text, lambda x: _plain(x) or _label(x))))
    _record(pick, gap=_optional(_number), optimal=_optional(lambda x: isinstance(x, bool)))
    return {"optimal": False, "settings": None, "pinned": None} | pick


def _fits(pick: Parts, draft: Parts) -> bool:
    return _array(_number, [len(draft["demand"]), len(draft["names"])])(pick["tonnes"])


def _shortlist(entries: Any) -> Any:
    if not isinstance(entries, list):
        raise _Fault(_WRONG_KIND)
    for entry in entries:
        _record(entry, id=_text, name=_label, plant=bool, pick=bool)
        entry["pick"] = _pick(entry["pick"])
        if not _fits(entry["pick"], _draft(entry["plant"])):
            name = from_json(entry["name"])
            raise _Fault(message('The plan "{name}" is not of its plant\'s size.', name=name))
    if len({entry["id"] for entry in entries}) < len(entries):
        raise _Fault(message("It holds a plan twice."))
    return entries


def _baseline(baseline: Any) -> Any:
    if baseline is not None:
        _record(baseline, name=_label, start=is_month, names=_filled(_text, limits.FURNACES))
        _record(baseline, tonnes=_filled(_array(_number, [len(baseline["names"])]), limits.MONTHS))
        _record(baseline, in_use=_optional(lambda x: isinstance(x, bool)))
    return baseline


def _entries(check: Callable[[Any], object], *labels: str) -> Callable[[Any], Any]:
    """A list whose entries have a check of their own, and may hold these labels."""

    def check_all(entries: Any) -> Any:
        for entry in _passing(lambda x: isinstance(x, list))(entries):
            _record(entry, **dict.fromkeys(labels, _optional(_label)))
            try:
                check(entry)
            except InputError as error:
                raise _Fault(error.problems[0]) from None
        return entries

    return check_all


_CHECKS: dict[str, Callable[[Any], Any]] = {
    "plant": _draft,
    "source": _passing(is_source),
    "history": _history,
    "overrides": _passing(_mapping(_text, _mapping(is_month, _cell))),
    "lasting_steps": _lasting_steps,
    "doubt": _doubt,
    "settings": _settings,
    "pick": _pick,
    "shortlist": _shortlist,
    "baseline": _baseline,
    "approvals": _entries(approval.check, "label", "baseline_name"),
    "record": _entries(record.check),
}
