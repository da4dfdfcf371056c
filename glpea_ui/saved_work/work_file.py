"""One file with a workspace and all scenarios, to keep or to take to another machine."""

import gzip
import io
import json
import zlib
from itertools import count
from typing import Any, NamedTuple

from glpea_core import InputError
from glpea_io.readers import diagnostics, limits
from glpea_io.store import StaleError
from glpea_ui.saved_work.parts import blank, whole
from glpea_ui.saved_work.shapes import checked
from glpea_ui.saved_work.steps import Parts
from glpea_ui.shared.workspace import Workspace

SUFFIX = "glpea"
FORMAT, VERSION = "GLPEA Planner work", 2
LONGEST_NAME = 200
MOST_SCENARIOS = 1_000

_NOT_OURS = (
    f"This is not a work file. One is made by Download all work, and its name ends in .{SUFFIX}. "
    "Upload a plant's workbook on the Data page."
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
    if (version := document.get("version")) != VERSION:
        raise InputError(
            f"This work file has format version {version!s:.20}, but this GLPEA Planner reads "
            f"only version {VERSION}. Update GLPEA Planner."
        )
    scenarios = document.get("scenarios")
    if not isinstance(scenarios, dict):
        raise InputError("The file has no list of scenarios.")
    limits.check(len(scenarios), MOST_SCENARIOS, "scenarios", "Delete some, and download it again.")
    if not all(0 < len(name.strip()) <= LONGEST_NAME for name in scenarios):
        raise InputError(f"A scenario has no name, or one of over {LONGEST_NAME} characters.")
    return Contents(
        checked(document.get("work"), "The work"),
        {name: checked(parts, f"The scenario {name}") for name, parts in scenarios.items()},
    )


def take_up(work: Workspace, name: str, data: bytes) -> list[str]:
    """Open a file's work as a step that can be undone, and add its scenarios. Gives notes."""
    contents = read(data)
    if not work.replace(f"opening {name}", **contents.work):
        return []
    notes = [f"Opened {name}. Undo brings back what you had."]
    if work.trouble:
        return notes + ["Its scenarios need the store of saved work."] * bool(contents.scenarios)
    added = {old: _add(work, old, parts) for old, parts in contents.scenarios.items()}
    if new := [each for each in added.values() if each]:
        notes.append(f"Added {diagnostics.count(len(new), 'scenario')}.")
    return notes + [
        f"Another scenario {old} was here already, so the file's is called {each}."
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
            raise InputError("The file is damaged or cut short. Download it again.") from None
    remedy = "Delete scenarios with long histories, and download it again."
    limits.check(len(data) / 10**6, limits.UNPACKED_MB, "MB once unpacked", remedy)
    return data


def _parsed(data: bytes) -> Any:
    try:
        document = json.loads(data)
        json.dumps(document, ensure_ascii=False).encode()  # JSON can spell half a character.
    except json.JSONDecodeError as error:
        if FORMAT not in error.doc[:200]:
            raise InputError(_NOT_OURS) from None
        place = f"line {error.lineno:,}, column {error.colno:,}"
        raise InputError(f"The file is damaged at {place}. Download it again.") from None
    except UnicodeEncodeError:
        raise InputError("The file is damaged: it holds a broken character.") from None
    except (ValueError, RecursionError):
        raise InputError(_NOT_OURS) from None
    return document
