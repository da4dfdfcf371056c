import shutil
import sqlite3
import subprocess
import sys
import time

import pytest

from glpea_core.store import Store, StoreError
from tests.helpers import ROOT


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
from glpea_core.store import Store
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
    shutil.copy(ROOT / "tests" / "fixtures" / "store-v1.sqlite", store.path)
    database = sqlite3.connect(store.path)
    database.execute("PRAGMA user_version = 2")
    database.close()
    with pytest.raises(StoreError, match=r"version 2.*Update"):
        store.save("workspace", "w", {"a": 1})
