import shutil
import time

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from glpea_core import InputError, Plant
from glpea_io.store import Store
from glpea_ui.saved_work import parts, steps
from glpea_ui.shared import draft
from glpea_ui.shared.feasibility import check
from glpea_ui.shared.workspace import OVERTAKEN, STALE, opened
from tests.helpers import reference_plant, small_plant


def lock(work, tonnes):
    return work.update(plant=draft.with_cell(work["plant"], "locked", 0, 0, tonnes))


def locked(work):
    return work["plant"]["locked"][0][0]


def test_two_browsers_keep_their_own_work():
    first, second = opened("a"), opened("b")
    first.update(plant=small_plant().to_dict())
    second.set(gsr=0.9)
    assert (opened("a").plant, opened("a").setting("gsr", 0.3)) == (small_plant(), 0.3)
    assert (opened("b").plant, opened("b").setting("gsr", 0.3)) == (reference_plant(), 0.9)


def test_two_tabs_of_one_browser_lose_nothing():
    first, second = opened("a"), opened("a")
    first.update(plant=small_plant().to_dict())
    second.set(gsr=0.9)
    for work in (first, second, opened("a")):
        work.sync()
        assert (work.plant, work.setting("gsr", 0.3)) == (small_plant(), 0.9)


def test_work_goes_on_beside_a_damaged_store_and_is_saved_once_that_is_gone(home):
    home.mkdir()
    (home / "store.sqlite").write_bytes(b"not a database")
    work = opened("a")
    work.update(plant=small_plant().to_dict())
    assert "damaged" in work.trouble[0]
    assert (home / "store.sqlite").read_bytes() == b"not a database"
    shutil.rmtree(home)
    work.sync()
    assert opened("a").plant == small_plant()


def test_a_backup_that_is_put_back_is_not_overwritten_and_undo_has_the_tabs_work(home, tmp_path):
    lock(work := opened("a"), 1)
    backup = shutil.copy(home / "store.sqlite", tmp_path)
    (home / "store.sqlite").write_bytes(b"not a database")
    lock(late := opened("a"), 2)
    shutil.copy(backup, home)
    late.sync()
    work.sync()
    assert (locked(late), locked(work), late.notice) == (1, 1, OVERTAKEN)
    assert late.undo()
    assert locked(opened("a")) == 2


def test_a_stale_edit_overwrites_nothing_and_works_once_the_tab_has_caught_up():
    first, second = opened("a"), opened("a")
    second.replace("the upload", plant=small_plant().to_dict())
    first.set(gsr=0.9)  # An earlier callback of the same run must not make the tab seem fresh.
    assert not lock(first, 0)
    assert not first.update(pick={"label": "The rest of the callback that was refused"})
    assert first.notice == STALE
    assert (opened("a").plant, opened("a")["pick"]) == (small_plant(), None)
    first.sync()
    assert lock(first, 90)
    assert opened("a").plant == small_plant(locked=[[90, None], [None, None]])


def test_a_save_that_comes_between_reading_and_writing_is_not_overwritten(monkeypatch):
    first, second, save = opened("a"), opened("a"), Store.save

    def overtaken(*arguments):
        monkeypatch.setattr(Store, "save", save)
        lock(second, 2)
        return save(*arguments)

    monkeypatch.setattr(Store, "save", overtaken)
    assert not lock(first, 1)
    assert locked(opened("a")) == 2


def test_a_click_on_the_old_page_is_stale_until_the_new_one_is_drawn():
    first, second = opened("a"), opened("a")
    lock(second, 2)
    with first.drawing():
        assert not lock(first, 1)
    with first.drawing():
        assert lock(first, 1)


def test_tabs_that_change_different_things_both_keep_them():
    first, second = opened("a"), opened("a")
    lock(first, 1)
    first.set(gsr=0.1)
    assert second.update(overrides={"#1": {"2027-01": 9}}, settings={"dr": 0.2})
    work = opened("a")
    assert (locked(work), work["settings"]) == (1, {"gsr": 0.1, "dr": 0.2})
    assert not first.undo()  # Its button named another step than the last.
    assert work.undo()
    assert (locked(work), work["overrides"]) == (1, {})


def test_undo_goes_back_through_every_kept_step_after_a_restart_and_redo_returns():
    work = opened("a")
    for tonnes in range(steps.MOST + 3):
        lock(work, tonnes)
    work, seen = opened("a"), []
    assert work.step("undo") == "the change to Locked output"
    while work.undo():
        seen.append(locked(work))
    assert seen == list(range(steps.MOST + 1, 1, -1))
    assert len(seen) >= 20
    assert work.redo() and work.redo()
    assert locked(opened("a")) == 4
    saved = work.store.load("workspace", "a")
    assert sum(part.startswith("step.") for part in saved) == steps.MOST


def test_settings_pins_and_edits_that_change_nothing_are_no_steps():
    lock(work := opened("a"), 1)
    lock(work, 1)
    work.set(gsr=0.9)
    work.update(shortlist=[{"id": "kept"}])
    assert work.undo() and not work.undo()
    assert (locked(work), work.setting("gsr", 0), len(work["shortlist"])) == (None, 0.9, 1)


@settings(max_examples=15, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.integers(0, 1), st.sampled_from(["edit", "undo", "redo", "sync"]))))
def test_two_tabs_act_like_one_list_of_states(actions):
    token = str(time.monotonic_ns())
    tabs, states, at, behind = [opened(token), opened(token)], [None], 0, set()
    for turn, (tab, action) in enumerate(actions):
        work = tabs[tab]
        if action == "sync":
            work.sync()
            behind.discard(tab)
            continue
        shown = locked(work)
        done = lock(work, turn) if action == "edit" else work.take(action)
        if tab not in behind:
            assert done == {"edit": True, "undo": at > 0, "redo": at < len(states) - 1}[action]
        if done:
            assert shown == states[at]
            at += -1 if action == "undo" else 1
            states = [*states[:at], turn] if action == "edit" else states
            behind.add(1 - tab)
        assert locked(opened(token)) == states[at]


def test_only_idle_workspaces_that_never_held_more_than_the_example_are_pruned(monkeypatch):
    long_ago = time.time_ns() - (parts.IDLE_DAYS + 1) * 86400 * 10**9
    with monkeypatch.context() as past:
        past.setattr(time, "time_ns", lambda: long_ago)
        (idle := opened("idle")).set(gsr=0.9)
        lock(undone := opened("undone"), 1)
        undone.undo()
        opened("pinned").update(shortlist=[{"id": "kept"}])
        opened("picked").update(pick={"label": "kept"})
        store = idle.store
        store.save("workspace", "idle in version 1", {"plant": reference_plant().to_dict()})
        store.save("workspace", "edited in version 1", {"plant": small_plant().to_dict()})
        store.save("scenario", "example", {"plant": reference_plant().to_dict()})
    opened("recent").set(gsr=0.9)
    parts._tended.cache_clear()
    assert parts.tended_store().names("workspace") == [
        "edited in version 1",
        "picked",
        "pinned",
        "recent",
        "undone",
    ]
    assert store.names("scenario") == ["example"]
    lock(idle, 1)  # Its tab was open all along.
    assert (locked(opened("idle")), opened("idle").setting("gsr", 0)) == (1, 0.9)


def test_orders_that_cannot_be_met_are_planned_as_far_as_they_can():
    work = opened("a")
    work.update(plant=small_plant().to_dict() | {"actual": [[10, 10]]})
    assert work.plant.shortfall == pytest.approx(180 - 20 - 100 - 30)
    assert work.problems == []
    with pytest.raises(InputError) as strict:
        Plant(**work["plant"])
    assert work.strict_problems == strict.value.problems
    assert check(work["plant"]).plant is work.plant is opened("a").plant
    work.update(plant=work["plant"] | {"demand": [-1, 60]})
    assert work.plant is None
    assert "negative" in work.problems[0]
