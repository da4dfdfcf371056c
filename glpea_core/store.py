"""Saved work: JSON documents in one SQLite file. Every save is one transaction."""

import json
import os
import sqlite3
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, Literal

from platformdirs import user_data_path

from glpea_core.errors import InputError

VERSION = 1
APPLICATION_ID = int.from_bytes(b"GLPA")

Shelf = Literal["workspace", "scenario"]
"""A workspace is one browser's work in progress. A scenario is saved under a name."""

_SCHEMA = """
CREATE TABLE parts (
    shelf TEXT NOT NULL, name TEXT NOT NULL, part TEXT NOT NULL,
    body TEXT NOT NULL, saved INTEGER NOT NULL,
    PRIMARY KEY (shelf, name, part)
)"""


class StoreError(InputError):
    """The store cannot be used. The file is left as it is."""


def default_path() -> Path:
    folder = os.environ.get("GLPEA_HOME") or user_data_path("glpea-planner", appauthor=False)
    return Path(folder) / "store.sqlite"


class Store:
    """A document is a dict of parts. Parts are saved one by one, so small changes stay cheap."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)

    def check(self) -> None:
        """Read the whole file, and raise if any of it is damaged."""
        with self._transaction() as database:
            if (found := database.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                raise ValueError(found)

    def names(self, shelf: Shelf) -> list[str]:
        with self._transaction() as database:
            rows = database.execute("SELECT DISTINCT name FROM parts WHERE shelf = ?", [shelf])
            return sorted((name for (name,) in rows), key=str.casefold)

    def stamps(self, shelf: Shelf, name: str) -> dict[str, int]:
        """When each part was saved, in nanoseconds. Empty if there is no such document."""
        with self._transaction() as database:
            query = "SELECT part, saved FROM parts WHERE shelf = ? AND name = ?"
            return dict(database.execute(query, [shelf, name]))

    def load(self, shelf: Shelf, name: str) -> dict[str, Any]:
        with self._transaction() as database:
            query = "SELECT part, body FROM parts WHERE shelf = ? AND name = ?"
            return {part: json.loads(body) for part, body in database.execute(query, [shelf, name])}

    def save(self, shelf: Shelf, name: str, parts: Mapping[str, Any]) -> int:
        """Add or replace these parts, all or none. Gives their stamp."""
        stamp = time.time_ns()
        rows = [(shelf, name, part, json.dumps(body), stamp) for part, body in parts.items()]
        with self._transaction() as database:
            database.executemany("REPLACE INTO parts VALUES (?, ?, ?, ?, ?)", rows)
        return stamp

    def delete(self, shelf: Shelf, name: str) -> None:
        with self._transaction() as database:
            database.execute("DELETE FROM parts WHERE shelf = ? AND name = ?", [shelf, name])

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, timeout=10, isolation_level=None)) as database:
                database.execute("BEGIN IMMEDIATE")
                self._check_version(database)
                yield database
                database.execute("COMMIT")
        except StoreError:
            raise
        except (OSError, sqlite3.OperationalError) as error:
            raise StoreError(
                f"The saved work in {self.path} cannot be used: {error}. "
                "Check the folder's permissions and free space."
            ) from None
        except (sqlite3.DatabaseError, ValueError):
            raise self._damaged() from None

    def _check_version(self, database: sqlite3.Connection) -> None:
        owner, version, tables = (
            database.execute(f"PRAGMA {name}").fetchone()[0]
            for name in ("application_id", "user_version", "schema_version")
        )
        # SQLite takes a file of one byte for an empty database.
        if not (owner or version or tables or self.path.stat().st_size):
            database.execute(_SCHEMA)
            database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            database.execute(f"PRAGMA user_version = {VERSION}")
        elif owner != APPLICATION_ID:
            raise self._damaged()
        elif version > VERSION:
            raise StoreError(
                f"The saved work in {self.path} has format version {version}, but this GLPEA "
                f"Planner reads only up to version {VERSION}. Update GLPEA Planner."
            )

    def _damaged(self) -> StoreError:
        return StoreError(
            f"The saved work in {self.path} is damaged, and was left as it is. "
            "Put a backup in its place, or move it away to start afresh."
        )
