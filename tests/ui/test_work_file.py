import copy
import gzip
import json
import shutil
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from glpea_core import InputError
from glpea_io.i18n import from_json, language, translate
from glpea_io.readers import limits
from glpea_ui.saved_work import source, work_file
from glpea_ui.saved_work.parts import blank, whole
from glpea_ui.shared import draft, forecast_errors
from glpea_ui.shared.feasibility import check
from glpea_ui.shared.workspace import opened
from tests.helpers import ROOT, reference_plant

MINE = "0" * 32


@pytest.fixture
def saved(home):
    """The file of a workspace with every released part, and a scenario. The store is then empty."""
    home.mkdir()
    shutil.copy(ROOT / "tests" / "fixtures" / "store-v1.sqlite", home / "store.sqlite")
    work = opened(MINE)
    data = work_file.write(work)
    shutil.rmtree(home)
    return work, data


def document(saved):
    return json.loads(gzip.decompress(saved[1]))


def test_all_work_moves_to_another_machine_and_undo_brings_back_what_was_there(saved):
    before, data = saved
    work = opened("new")
    work.update(plant=reference_plant("smelter").to_dict())
    assert work_file.take_up(work, "work.glpea", data)[1:] == ["Added 1 scenario."]
    for part in blank():
        assert opened("new")[part] == before[part], part
    assert check(work.store.load("scenario", "Overhaul in June")["plant"]).plant == before.plant
    assert work.undo()
    assert (work.plant, work["shortlist"]) == (reference_plant("smelter"), [])


def test_a_draft_that_cannot_be_planned_travels_too():
    work = opened("a")
    work.update(plant=draft.with_cell(work["plant"], "factors", 0, 0, None) | {"days": [-1] * 12})
    assert work_file.read(work_file.write(work)).work["plant"] == work["plant"]


def test_a_scenario_is_neither_overwritten_nor_doubled(saved):
    work = opened("new")
    work.store.save("scenario", "Overhaul in June", blank())
    notes = work_file.take_up(work, "work.glpea", saved[1])
    assert "is called Overhaul in June (2)" in notes[-1]
    assert len(work_file.take_up(work, "work.glpea", saved[1])) == 1
    assert work.store.names("scenario") == ["Overhaul in June", "Overhaul in June (2)"]
    assert work.store.load("scenario", "Overhaul in June") == blank()


def test_work_can_be_downloaded_beside_a_damaged_store(home):
    home.mkdir()
    (home / "store.sqlite").write_bytes(b"not a database")
    (work := opened("a")).update(source="Mine")
    assert work_file.read(work_file.write(work)).work["source"] == "Mine"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_that_was_unpacked_and_saved_by_an_editor_is_the_same(saved, encoding):
    text = json.dumps(document(saved), ensure_ascii=False, indent=1).replace("\n", "\r\n")
    assert work_file.read(text.encode(encoding)) == work_file.read(saved[1])


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda data: b"", "not a work file"),
        (lambda data: (ROOT / "data" / "example.xlsx").read_bytes(), "not a work file"),
        (lambda data: b"[" * 100_000, "not a work file"),
        (lambda data: data[:-20], "damaged or cut short"),
        (lambda data: data[:500] + bytes([data[500] ^ 1]) + data[501:], "damaged or cut short"),
        (lambda data: gzip.decompress(data)[:900], "damaged at line 1"),
        (lambda data: gzip.decompress(data).replace(b"Keep", rb"\ud800"), "damaged.*character"),
        (lambda data: gzip.compress(b" " * 1_000_001), "more than 1 MB once unpacked"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(saved, monkeypatch, spoil, words):
    monkeypatch.setattr(limits, "UNPACKED_MB", 1)
    with pytest.raises(InputError, match=words):
        work_file.read(spoil(saved[1]))


def changed(tree, path, value):
    tree = inner = copy.deepcopy(tree)
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = value
    return json.dumps(tree).encode()


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (["version"], 4, "version 4.*Update"),
        (["work", "steps"], {}, 'unknown part, "steps"'),
        (["work", "plant", "factors", 1], [1], '"plant": Its "factors" is of the wrong'),
        (["work", "plant", "colour"], 1, 'unknown entry, "colour"'),
        (["work", "settings", "population"], 10**9, '"population" is out of range'),
        (["work", "history", "columns", "month", 0], "May", '"history": Its "month"'),
        (["work", "pick", "tonnes", 0, 0], None, '"pick": Its "tonnes"'),
        (["work", "shortlist", 0, "plant"], blank()["plant"], "Keep this.*not of its plant's size"),
        (["scenarios", "Overhaul in June", "doubt", "errors"], [], 'in June, part "doubt"'),
    ],
)
def test_a_bad_part_is_named_and_nothing_changes(saved, path, value, words):
    work = opened("new")
    with pytest.raises(InputError, match=words):
        work_file.take_up(work, "work.glpea", changed(document(saved), path, value))
    assert work.store.names("workspace") == work.store.names("scenario") == []


def paths(tree, path=()):
    if isinstance(tree, dict | list):
        for key in tree if isinstance(tree, dict) else range(min(len(tree), 1)):
            yield (*path, key)
            yield from paths(tree[key], (*path, key))


ODD = [None, True, -1, 10**400, float("nan"), "", "x", "9999-12", [], [[]], [1, 2], {}, {"a": 1}]


@settings(max_examples=100, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data())
def test_any_one_wrong_value_is_refused_or_harmless(saved, data):
    tree = document(saved) | {"scenarios": {}}
    path, value = data.draw(st.sampled_from(list(paths(tree)))), data.draw(st.sampled_from(ODD))
    with suppress(InputError):
        parts = whole(work_file.read(changed(tree, path, value)).work)
        size = len(draft.labels(parts["plant"])), len(parts["plant"]["names"])
        assert draft.most_output(parts["plant"]).shape == size[:1]
        plant = check(parts["plant"]).plant
        errors = plant and forecast_errors.errors_for(parts["doubt"], plant)
        assert errors is None or errors.shape[1:] == size


LATEST = json.loads(gzip.decompress((ROOT / "tests" / "fixtures" / "work-v3.glpea").read_bytes()))
ADDED = [
    path
    for path in paths(LATEST["work"], ("work",))
    if {"source", "assumed", "baseline", "approvals", "record", "label", "trade_off"} & {*path}
]


@settings(max_examples=100)
@given(st.sampled_from(ADDED), st.sampled_from([*ODD, "{x}", "{count:99999999999}"]))
def test_any_one_wrong_value_in_a_part_of_version_3_is_refused_or_can_be_shown(path, value):
    with suppress(InputError), language("zh"):
        parts = work_file.read(changed(LATEST | {"scenarios": {}}, path, value)).work
        labels = [parts["pick"], *parts["approvals"]]
        assert all(isinstance(translate(from_json(each["label"])), str) for each in labels)
        assert isinstance(translate(source.label(parts["source"])), str)
        marks = draft.marks(parts["plant"])
        assert draft.marks(draft.edited(parts["plant"], {})).keys() <= marks.keys()
