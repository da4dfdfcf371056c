"""Saved work: JSON documents in one SQLite file. Every save is one transaction."""

import json
import os
import re
import sqlite3
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Literal

from platformdirs import user_data_path

from glpea_core.errors import InputError
from glpea_core.messages import message

VERSION = 3
APPLICATION_ID = int.from_bytes(b"GLPA")

Shelf = Literal["workspace", "scenario"]
"""A workspace is one browser's work in progress. A scenario is saved under a name."""

_DELETE = "DELETE FROM parts WHERE shelf = ? AND name = ?"


class StoreError(InputError):
    """The store cannot be used. The file is left as it is."""


class StaleError(InputError):
    """The document has been saved since the caller read it. Nothing was written."""


def default_path() -> Path:
    folder = os.environ.get("GLPEA_HOME") or user_data_path("glpea-planner", appauthor=False)
    return Path(folder) / "store.sqlite"


class Store:
    """A document is a dict of parts. Parts are saved one by one, so small changes stay cheap.

    Each save gives the document a later *stamp*, which is its time in nanoseconds. One that does
    not exist has the stamp 0. A change made `after` a stamp fails unless that is still the latest.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)

    def check(self) -> None:
        """Read the whole file, and raise if any of it is damaged."""
        with self._transaction() as database:
            if (found := database.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                raise ValueError(found)

    def stamps(self, shelf: Shelf) -> dict[str, int]:
        """Of every document, in the order of their names."""
        with self._transaction() as database:
            query = "SELECT name, max(saved) FROM parts WHERE shelf = ? GROUP BY name"
            return dict(sorted(database.execute(query, [shelf]), key=lambda row: row[0].casefold()))

    def names(self, shelf: Shelf) -> list[str]:
        return list(self.stamps(shelf))

    def read(self, shelf: Shelf, name: str, since: int = 0) -> tuple[int, dict[str, Any]]:
        """The document's stamp, and the parts that were saved later than `since`."""
        with self._transaction() as database:
            return _stamp(database, shelf, name), _parts(database, shelf, name, since)

    def load(self, shelf: Shelf, name: str) -> dict[str, Any]:
        return self.read(shelf, name)[1]

    def save(
        self, shelf: Shelf, name: str, parts: Mapping[str, Any], after: int | None = None
    ) -> int:
        """Add or replace these parts, all or none. Gives the new stamp."""
        bodies = {part: json.dumps(body) for part, body in parts.items()}
        with self._transaction(write=True) as database:
            # Clocks can be coarse, and can be set back.
            stamp = max(time.time_ns(), _stamp(database, shelf, name, after) + 1)
            rows = [(shelf, name, part, body, stamp) for part, body in bodies.items()]
            database.executemany("REPLACE INTO parts VALUES (?, ?, ?, ?, ?)", rows)
        return stamp

    def delete(self, shelf: Shelf, name: str, after: int | None = None) -> None:
        with self._transaction(write=True) as database:
            _stamp(database, shelf, name, after)
            database.execute(_DELETE, [shelf, name])

    def prune(
        self,
        shelf: Shelf,
        before: int,
        only: Collection[str],
        worthless: Callable[[dict[str, Any]], bool],
    ) -> None:
        """Delete the `worthless` among documents last saved `before`, with `only` such parts."""
        query = f"""
            SELECT name, max(saved) FROM parts WHERE shelf = ? GROUP BY name
            HAVING max(saved) < ? AND min(part IN ({", ".join("?" * len(only))}))"""
        with self._transaction() as database:
            old = database.execute(query, [shelf, before, *only]).fetchall()
            old = [(name, stamp) for name, stamp in old if worthless(_parts(database, shelf, name))]
        if old:
            with self._transaction(write=True) as database:
                idle = [name for name, stamp in old if _stamp(database, shelf, name) == stamp]
                database.executemany(_DELETE, [(shelf, name) for name in idle])

    @contextmanager
    def _transaction(self, write: bool = False) -> Iterator[sqlite3.Connection]:
        """Reading takes no write lock, unless the file must first be made or upgraded."""
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, timeout=10, isolation_level=None)) as database:
                database.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                if self._version(database) < VERSION:
                    database.execute("ROLLBACK")
                    database.execute("BEGIN IMMEDIATE")
                    for upgrade in _UPGRADES[self._version(database) :]:
                        upgrade(database)
                    database.execute(f"PRAGMA user_version = {VERSION}")
                yield database
                database.execute("COMMIT")
        except InputError:
            raise
        except (OSError, sqlite3.OperationalError) as error:
            raise StoreError(
                message(
                    "The saved work in {path} cannot be used: {cause}. Check the folder's "
                    "permissions and free space.",
                    path=str(self.path),
                    cause=str(error),
                )
            ) from None
        except (sqlite3.DatabaseError, ValueError):
            raise self._damaged() from None

    def _version(self, database: sqlite3.Connection) -> int:
        """0 for an empty file."""
        owner, version, tables = (
            database.execute(f"PRAGMA {name}").fetchone()[0]
            for name in ("application_id", "user_version", "schema_version")
        )
        # SQLite takes a file of one byte for an empty database.
        if not (owner or version or tables or self.path.stat().st_size):
            return 0
        if owner != APPLICATION_ID or version < 1:
            raise self._damaged()
        if version > VERSION:
            raise StoreError(
                message(
                    "The saved work in {path} has format version {found}, but this GLPEA Planner "
                    "reads only up to version {version}. Update GLPEA Planner.",
                    path=str(self.path),
                    found=version,
                    version=VERSION,
                )
            )
        return version

    def _damaged(self) -> StoreError:
        return StoreError(
            message(
                "The saved work in {path} is damaged, and was left as it is. Put a backup in its "
                "place, or move it away to start afresh.",
                path=str(self.path),
            )
        )


def _stamp(database: sqlite3.Connection, shelf: Shelf, name: str, after: int | None = None) -> int:
    query = "SELECT coalesce(max(saved), 0) FROM parts WHERE shelf = ? AND name = ?"
    (stamp,) = database.execute(query, [shelf, name]).fetchone()
    if after in (None, stamp):
        return stamp
    if stamp:
        raise StaleError(message("Someone has saved {name} in the meantime.", name=name))
    raise StaleError(message("Someone has deleted {name} in the meantime.", name=name))


def _parts(database: sqlite3.Connection, shelf: Shelf, name: str, since: int = 0) -> dict[str, Any]:
    query = "SELECT part, body FROM parts WHERE shelf = ? AND name = ? AND saved > ?"
    return {part: json.loads(body) for part, body in database.execute(query, [shelf, name, since])}


def _to_version_1(database: sqlite3.Connection) -> None:
    database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    database.execute("""
        CREATE TABLE parts (
            shelf TEXT NOT NULL, name TEXT NOT NULL, part TEXT NOT NULL,
            body TEXT NOT NULL, saved INTEGER NOT NULL,
            PRIMARY KEY (shelf, name, part)
        )""")


def _to_version_2(database: sqlite3.Connection) -> None:
    """The one step that could be undone becomes the first of many. Plants stay as they are."""
    database.execute("CREATE INDEX stamps ON parts (shelf, name, saved)")
    query = "SELECT shelf, name, body, saved FROM parts WHERE part = 'previous' AND body != 'null'"
    for shelf, name, body, saved in database.execute(query).fetchall():
        step = json.loads(body)
        way = "redo" if step["what"].startswith("undoing ") else "undo"
        step["what"] = step["what"].removeprefix("undoing ")
        parts = {"step.0": step, "steps": {"undo": [], "redo": []} | {way: ["step.0"]}}
        rows = [(shelf, name, part, json.dumps(value), saved) for part, value in parts.items()]
        database.executemany("INSERT INTO parts VALUES (?, ?, ?, ?, ?)", rows)
    database.execute("DELETE FROM parts WHERE part = 'previous'")


def _to_version_3(database: sqlite3.Connection) -> None:
    """Also in the undo steps. Stamps stay, and a plant's new fields are at their defaults."""
    query = "SELECT rowid, part, body FROM parts WHERE part = 'source' OR part GLOB 'step.*'"
    for row, part, body in database.execute(query).fetchall():
        old = json.loads(body)
        new = _source(old) if part == "source" else old | {"parts": upgraded(old["parts"])}
        if new != old:
            database.execute("UPDATE parts SET body = ? WHERE rowid = ?", [json.dumps(new), row])


def upgraded(parts: dict[str, Any]) -> dict[str, Any]:
    """Parts of version 2, as version 3 has them."""
    return parts | {"source": _source(parts["source"])} if "source" in parts else parts


def _source(saved: Any) -> Any:
    """Before version 3, a plant that was not the user's own was known by an English label."""
    if saved == "The example plant":
        return {"kind": "paper"}
    if saved == "The smelter example":
        return {"kind": "smelter"}
    size = re.fullmatch(r"Synthetic plant ([ms]\d+i\d+)", str(saved))
    return {"kind": "generated", "size": size[1]} if size else saved


_UPGRADES = (_to_version_1, _to_version_2, _to_version_3)
