import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest

from glpea_core import InputError
from glpea_core.search.settings import Settings
from glpea_io.study import runner
from glpea_io.study.folder import code_version
from glpea_io.study.runner import Study, comparison_tasks
from glpea_io.study.summary import read_summary, summary_bytes
from glpea_ui.cli import main
from tests.helpers import ROOT

BASE = Settings(population=20, generations=40)
TASKS = comparison_tasks(["m3i2"], ["glpea", "moead"], 8, BASE)
SMALL = ["--population=20", "--generations=40", "--sizes=m3i2"]
FLAGS = [*SMALL, "--seeds=8", "--algorithms", "glpea", "moead"]


def results(folder):
    return Study(folder, BASE).table().drop(columns=["seconds", "timed_share"])


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    assert main(["study", "-o", str(folder), *FLAGS, "--workers", "1"]) == 0
    return folder


@pytest.mark.slow
def test_a_killed_study_resumes_with_nothing_lost_or_repeated(serial, tmp_path):
    command = [sys.executable, "-m", "glpea_ui.cli", "study", "-o", tmp_path, *FLAGS, "--workers=2"]
    (temporary := tmp_path / "临时文件").mkdir()  # joblib cannot name such a folder.
    environment = os.environ | dict.fromkeys(("TMPDIR", "JOBLIB_TEMP_FOLDER"), str(temporary))
    with subprocess.Popen(command, cwd=ROOT, env=environment, start_new_session=True) as process:
        while not any(tmp_path.glob("runs/*.json")) and process.poll() is None:
            time.sleep(0.005)
        os.killpg(process.pid, signal.SIGKILL)
    saved = {path.stem: path.stat().st_mtime_ns for path in tmp_path.glob("runs/*.json")}
    assert 0 < len(saved) < len(TASKS)
    resumed = [task.name for task in Study(tmp_path, BASE).run(TASKS, workers=1)]
    assert sorted([*saved, *resumed]) == sorted(task.name for task in TASKS)
    assert all((tmp_path / "runs" / f"{n}.json").stat().st_mtime_ns == t for n, t in saved.items())
    pd.testing.assert_frame_equal(results(tmp_path), results(serial), check_exact=True)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_results(serial, tmp_path):
    from distributed import LocalCluster

    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**options) as cluster:
        assert (
            main(["study", "-o", str(tmp_path), *FLAGS, "--scheduler", cluster.scheduler_address])
            == 0
        )
        assert cluster.scheduler.n_tasks >= len(TASKS)
    pd.testing.assert_frame_equal(results(tmp_path), results(serial), check_exact=True)


def test_other_settings_are_refused(serial, capsys):
    assert main(["study", "-o", str(serial), *FLAGS, "--gsr", "0.5", "--plant-seed", "1"]) == 2
    message = capsys.readouterr().err
    assert "gsr 0.3, not 0.5" in message
    assert "plant_seed 0, not 1" in message


def test_runs_of_changed_code_are_not_mixed(serial, tmp_path, monkeypatch):
    folder = shutil.copytree(serial, tmp_path / "study")
    monkeypatch.setattr(runner, "code_version", lambda: "later")
    study = Study(folder, BASE)
    assert list(study.run(TASKS, workers=1)) == []
    with pytest.raises(InputError, match="runs of MOEA/D from another version"):
        study.pending(comparison_tasks(["m4i2"], ["moead", "nsga2"], 1, BASE))
    assert len(list(study.run(comparison_tasks(["m3i2"], ["nsga2"], 1, BASE), workers=1))) == 1


def test_the_code_version_follows_the_code_but_not_its_comments(tmp_path):
    versions = []
    for n, text in enumerate(["PM = 0.2", "PM = (0.2)  # Mutation", "PM = 0.3"]):
        (tmp_path / str(n) / "search").mkdir(parents=True)
        (tmp_path / str(n) / "search" / "operators.py").write_text(text)
        versions.append(code_version(tmp_path / str(n)))
    assert versions[0] == versions[1] != versions[2]


@pytest.mark.parametrize(("release", "cautioned"), [("v1", True), ("v1.1", False)])
def test_a_released_folder_resumes_and_keeps_its_runs(release, cautioned, tmp_path, capsys):
    folder = shutil.copytree(ROOT / "tests" / "fixtures" / f"study-{release}", tmp_path / "study")
    old = read_summary((folder / "summary.csv").read_bytes())
    saved = {path: path.read_bytes() for path in folder.glob("runs/*")}
    flags = ["study", "-o", str(folder), "--population=10", "--generations=5", "--sizes=m3i4"]
    flags += ["--workers=1", "--algorithms", "glpea", "nsga2"]
    assert main([*flags, f"--seeds={len(saved) // 2}"]) == 0
    pd.testing.assert_frame_equal(read_summary((folder / "summary.csv").read_bytes()), old)
    assert main([*flags, "--seeds=4"]) == 0
    assert capsys.readouterr().out.count("GLPEA and NSGA-II are from release 1.0") == cautioned
    assert len(read_summary((folder / "summary.csv").read_bytes())) == 8
    assert all(path.read_bytes() == data for path, data in saved.items())


def test_the_code_version_is_the_same_in_every_python(tmp_path):
    """Python 3.11, 3.12, 3.13 and 3.14 give this hash, and three different ones by `ast.dump`."""
    (tmp_path / "search").mkdir()
    source = 'class A:\n def f(self, x=None, y=0):\n  return f"{x:{y}} 吨", [], "", False'
    (tmp_path / "search" / "a.py").write_text(source, encoding="utf-8")
    assert code_version(tmp_path) == "318129698d1bd44d"


def test_every_run_is_scored_against_the_saved_front(serial, tmp_path):
    folder = shutil.copytree(serial, tmp_path / "study")
    path, name = folder / "fronts" / "m3i2.json", "runs/m3i2-glpea-0.json"
    own = json.loads((folder / name).read_text())["objectives"]
    saved = json.loads(path.read_text()) | {"objectives": own}
    (folder / name).unlink()
    for change, words in (({"plant": "other"}, "another plant"), ({"objectives": [1]}, "damaged")):
        path.write_text(json.dumps(saved | change))
        with pytest.raises(InputError, match=words):
            list(Study(folder, BASE).run(TASKS, workers=1))
    path.write_text(json.dumps(saved))
    list(Study(folder, BASE).run(TASKS, workers=1))
    assert json.loads((folder / name).read_text())["scores"]["share"] == pytest.approx(1)


@pytest.mark.slow
def test_a_plant_with_stops_is_measured_against_the_best_known(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(runner, "EXACT_PLANS", 20)
    flags = ["--population=10", "--generations=5", "--seeds=1", "--workers=1", "--sizes=s3i2"]
    assert main(["study", "-o", str(tmp_path), *flags]) == 0
    assert "Share of the best known" in capsys.readouterr().out
    table = read_summary((tmp_path / "summary.csv").read_bytes())
    assert "glpea-plus" in set(table["algorithm"])
    assert table["co2_gap"].isna().all()


def test_the_summary_reads_back_also_when_saved_by_a_spreadsheet(serial):
    table = Study(serial, BASE).table()
    data = summary_bytes(table)
    for form in (data, data.decode().replace(",", ";").encode("utf-16")):
        pd.testing.assert_frame_equal(
            read_summary(form).reset_index(drop=True),
            table,
            check_like=True,
            rtol=1e-5,
            check_dtype=False,
        )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda lines: lines[1:], "no column"),
        (lambda lines: lines[:1], "no runs"),
        (lambda lines: [*lines, lines[1]], "Row 18 repeats"),
        (lambda lines: [lines[0], lines[1].replace(b"glpea", b"<b>")], "Row 2: algorithm"),
        (lambda lines: [*lines[:2], lines[2].replace(b",40,", b",41,")], "different settings"),
    ],
)
def test_a_wrong_summary_is_refused(serial, change, words):
    lines = (serial / "summary.csv").read_bytes().splitlines()
    with pytest.raises(InputError, match=words):
        read_summary(b"\n".join(change(lines)))
