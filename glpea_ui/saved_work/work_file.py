"""One file with a workspace and all scenarios, to keep or to take to another machine."""

import gzip
import io
import json
import zlib
from itertools import count
from typing import Any, NamedTuple

from glpea_core import InputError
from glpea_core.messages import message, plural
from glpea_io.readers import limits
from glpea_io.store import StaleError, upgraded
from glpea_ui.saved_work.parts import blank, whole
from glpea_ui.saved_work.shapes import checked
from glpea_ui.saved_work.steps import Parts
from glpea_ui.shared.workspace import Workspace

SUFFIX = "glpea"
FORMAT, VERSION = "GLPEA Planner work", 3
OLDEST = 2
LONGEST_NAME = 200
MOST_SCENARIOS = 1_000

_NOT_OURS = message(
    "This is not a work file. One is made by Download all work, and its name ends in .{suffix}. "
    "Upload a plant's workbook on the Data page.",
    suffix=SUFFIX,
)


class Contents(NamedTuple):
    work: Parts
    scenarios: dict[str, Parts]


def write(work: Workspace) -> bytes:
    """Without the scenarios while the store cannot be used: the work matters most just then."""
    names = [] if work.trouble else work.store.names("scenario")
    scenarios = {name: work.store.load("scenario", name) for name in names}
    document = {
        "format": FORMAT,
        "version": VERSION,
        "work": {part: work[part] for part in blank()},
        "scenarios": {name: parts for name, parts in scenarios.items() if parts},
    }
    return gzip.compress(json.dumps(document).encode(), 6, mtime=0)


def read(data: bytes) -> Contents:
    document = _parsed(_unpacked(data))
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(_NOT_OURS)
    if (version := document.get("version")) not in range(OLDEST, VERSION + 1):
        raise InputError(
            message(
                "This work file has format version {found}, but this GLPEA Planner reads only up "
                "to version {version}. Update GLPEA Planner.",
                found=f"{version!s:.20}",
                version=VERSION,
            )
        )

    def parts(saved: Any, where: str) -> Parts:
        is_old = version != VERSION and isinstance(saved, dict)
        return checked(upgraded(saved) if is_old else saved, where)

    return Contents(
        parts(document.get("work"), message("The work")),
        {
            name: parts(saved, message("The scenario {name}", name=name))
            for name, saved in _scenarios(document).items()
        },
    )


def _scenarios(document: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(scenarios := document.get("scenarios"), dict):
        raise InputError(message("The file has no list of scenarios."))
    if len(scenarios) > MOST_SCENARIOS:
        raise InputError(
            message(
                "The file has more than {limit:,} scenarios, which is the limit. Delete some, and "
                "download it again.",
                limit=MOST_SCENARIOS,
            )
        )
    if not all(0 < len(name.strip()) <= LONGEST_NAME for name in scenarios):
        raise InputError(
            message(
                "A scenario has no name, or one of over {limit} characters.", limit=LONGEST_NAME
            )
        )
    return scenarios


def take_up(work: Workspace, name: str, data: bytes) -> list[str]:
    """Open a file's work as a step that can be undone, and add its scenarios. Gives notes."""
    contents = read(data)
    if not work.replace(message("opening {name}", name=name), **contents.work):
        return []
    notes: list[str] = [message("Opened {name}. Undo brings back what you had.", name=name)]
    if work.trouble:
        if contents.scenarios:
            notes.append(message("Its scenarios need the store of saved work."))
        return notes
    added = {old: _add(work, old, parts) for old, parts in contents.scenarios.items()}
    if new := [each for each in added.values() if each]:
        notes.append(plural("Added {count:,} scenario.", "Added {count:,} scenarios.", len(new)))
    return notes + [
        message(
            "Another scenario {name} was here already, so the file's is called {new_name}.",
            name=old,
            new_name=each,
        )
        for old, each in added.items()
        if each not in (None, old)
    ]


def _add(work: Workspace, name: str, parts: Parts) -> str | None:
    """The name that the scenario got. None if it was there already."""
    for number in count(1):
        free = name if number == 1 else f"{name} ({number})"
        try:
            work.store.save("scenario", free, parts, after=0)
            return free
        except StaleError:
            if whole(blank() | work.store.load("scenario", free)) == whole(parts):
                break
    return None


def _unpacked(data: bytes) -> bytes:
    """Some browsers unpack a download, so plain JSON is welcome too."""
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.UNPACKED_MB * 10**6 + 1)
        except (OSError, EOFError, zlib.error):
            problem = message("The file is damaged or cut short. Download it again.")
            raise InputError(problem) from None
    if len(data) > limits.UNPACKED_MB * 10**6:
        raise InputError(
            message(
                "The file has more than {limit:,} MB once unpacked, which is the limit. Delete "
                "scenarios with long histories, and download it again.",
                limit=limits.UNPACKED_MB,
            )
        )
    return data


def _parsed(data: bytes) -> Any:
    try:
        document = json.loads(data)
        json.dumps(document, ensure_ascii=False).encode()  # JSON can spell half a character.
    except json.JSONDecodeError as error:
        if FORMAT not in error.doc[:200]:
            raise InputError(_NOT_OURS) from None
        problem = message(
            "The file is damaged at line {line:,}, column {column:,}. Download it again.",
            line=error.lineno,
            column=error.colno,
        )
        raise InputError(problem) from None
    except UnicodeEncodeError:
        raise InputError(message("The file is damaged: it holds a broken character.")) from None
    except (ValueError, RecursionError):
        raise InputError(_NOT_OURS) from None
    return document
