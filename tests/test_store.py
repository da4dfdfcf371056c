import json
import shutil
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress

import pytest

from glpea_io.store import VERSION, StaleError, Store, StoreError
from tests.helpers import ROOT

VERSION_1 = ROOT / "tests" / "fixtures" / "store-v1.sqlite"
VERSION_2 = VERSION_1.with_name("store-v2.sqlite")


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "store.sqlite")


def test_parts_are_saved_replaced_and_deleted(store):
    store.save("scenario", "六月 '; --", {"a": [1, None], "b": 0.1})
    store.save("scenario", "六月 '; --", {"b": 0.2})
    store.save("workspace", "mine", {"a": 3})
    assert store.names("scenario") == ["六月 '; --"]
    assert Store(store.path).load("scenario", "六月 '; --") == {"a": [1, None], "b": 0.2}
    store.delete("scenario", "六月 '; --")
    assert store.names("scenario") == []
    assert store.load("workspace", "mine") == {"a": 3}


def test_a_kill_in_the_middle_of_saving_leaves_a_whole_state(store):
    script = f"""
import sys, types
sys.modules["glpea_core"] = types.ModuleType("glpea_core")
sys.modules["glpea_core"].__path__ = [{str(ROOT / "glpea_core")!r}]
from glpea_io.store import Store
for n in range(10_000):
    Store({str(store.path)!r}).save("workspace", "w", dict.fromkeys("abc", f"{{n:9}}" * 300_000))
    print(flush=True)
"""
    journal = store.path.with_name("store.sqlite-journal")
    for _ in range(3):
        with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as writer:
            writer.stdout.readline()
            while not journal.exists() and writer.poll() is None:
                time.sleep(0.0002)
            writer.kill()
        store.check()
        parts = store.load("workspace", "w")
        assert parts["a"] == parts["b"] == parts["c"]


@pytest.mark.parametrize(
    "damage", [lambda d: b"x", lambda d: b"x" * 100 + d[100:], lambda d: d[:5000]]
)
def test_a_damaged_store_is_reported_and_left_alone(store, damage):
    store.save("workspace", "w", {"a": "text" * 5000})
    store.path.write_bytes(broken := damage(store.path.read_bytes()))
    for action in (store.check, lambda: store.save("workspace", "w", {"a": 1})):
        with pytest.raises(StoreError, match="damaged"):
            action()
    assert store.path.read_bytes() == broken


def test_a_newer_store_is_refused(store):
    shutil.copy(VERSION_1, store.path)
    database = sqlite3.connect(store.path)
    database.execute(f"PRAGMA user_version = {VERSION + 1}")
    database.close()
    with pytest.raises(StoreError, match=rf"version {VERSION + 1}.*Update"):
        store.save("workspace", "w", {"a": 1})


def test_a_change_after_an_old_stamp_writes_nothing(store, monkeypatch):
    monkeypatch.setattr(time, "time_ns", lambda: 1000)  # A clock too coarse to tell saves apart.
    first = store.save("scenario", "June", {"a": 1, "b": 1}, after=0)
    second = store.save("scenario", "June", {"b": 2}, after=first)
    for stale in (0, first):
        with pytest.raises(StaleError, match="saved June"):
            store.save("scenario", "June", {"a": 3}, after=stale)
        with pytest.raises(StaleError):
            store.delete("scenario", "June", after=stale)
    assert store.read("scenario", "June") == (second, {"a": 1, "b": 2})
    assert store.read("scenario", "June", since=first) == (second, {"b": 2})
    store.delete("scenario", "June", after=second)
    with pytest.raises(StaleError, match="deleted"):
        store.save("scenario", "June", {"a": 3}, after=second)


def test_writers_who_race_for_a_new_store_lose_no_count(store):
    def add_one(_):
        while True:
            stamp, parts = store.read("workspace", "w")
            with suppress(StaleError):
                return store.save("workspace", "w", {"n": parts.get("n", 0) + 1}, after=stamp)

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(add_one, range(24)))
    assert store.load("workspace", "w") == {"n": 24}


def test_reading_goes_on_while_another_holds_the_write_lock(store):
    stamp = store.save("workspace", "w", {"a": 1})
    with closing(sqlite3.connect(store.path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        other.execute("UPDATE parts SET body = '2'")
        store.check()
        store.prune("workspace", 0, ["a"], bool)
        assert store.stamps("workspace") == {"w": stamp}
        assert store.load("workspace", "w") == {"a": 1}


def rows(path):
    with closing(sqlite3.connect(path)) as database:
        found = database.execute("SELECT * FROM parts")
        return {row[:3]: (json.loads(row[3]), row[4]) for row in found}


def test_upgrading_version_1_changes_nothing_but_the_undo_step(store):
    before = rows(shutil.copy(VERSION_1, store.path))
    store.check()
    after, mine = rows(store.path), ("workspace", "0" * 32)
    assert after.pop((*mine, "step.0")) == before.pop((*mine, "previous"))
    assert after.pop((*mine, "steps"))[0] == {"undo": ["step.0"], "redo": []}
    assert after == before


@pytest.mark.parametrize(
    ("label", "source"),
    [
        ("The smelter example", {"kind": "smelter"}),
        ("Synthetic plant s5i4", {"kind": "generated", "size": "s5i4"}),
        ("The smelter example.xlsx", "The smelter example.xlsx"),
    ],
)
def test_upgrading_version_2_changes_nothing_but_english_labels(store, label, source):
    with closing(sqlite3.connect(shutil.copy(VERSION_2, store.path))) as database, database:
        change = "UPDATE parts SET body = json_set(body, '$.parts.source', ?) WHERE part = 'step.0'"
        database.execute(change, [label])
    expected = rows(store.path)
    expected["workspace", "0" * 32, "step.0"][0]["parts"]["source"] = source
    key = "scenario", "Dry spring", "source"
    expected[key] = {"kind": "paper"}, expected[key][1]
    store.check()
    assert rows(store.path) == expected


def test_an_undo_of_version_1_can_be_redone(store):
    with closing(sqlite3.connect(shutil.copy(VERSION_1, store.path))) as database, database:
        database.execute("UPDATE parts SET body = replace(body, 'using', 'undoing using')")
    parts = store.load("workspace", "0" * 32)
    assert parts["steps"] == {"undo": [], "redo": ["step.0"]}
    assert parts["step.0"]["what"] == "using the forecast"


def test_an_upgrade_that_fails_leaves_version_1(store):
    with closing(sqlite3.connect(shutil.copy(VERSION_1, store.path))) as database, database:
        database.execute("UPDATE parts SET body = '{' WHERE part = 'previous'")
    before = store.path.read_bytes()
    with pytest.raises(StoreError, match="damaged"):
        store.check()
    assert store.path.read_bytes() == before
