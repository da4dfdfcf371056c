import shutil
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from glpea_core import (
    Plan,
    business_as_usual,
    forecast,
    optimize,
    read_history,
    read_plan,
    read_plant,
)
from glpea_core.files.writers.plans import plan_csv
from glpea_ui.cli import main
from tests.files.sheets import sheets_of
from tests.helpers import ROOT, assert_feasible, reference_plant


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copy(ROOT / "data" / "example.xlsx", tmp_path / "plant.xlsx")
    shutil.copy(ROOT / "data" / "history.csv", tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def planned(flags, output="out.xlsx"):
    assert main(f"optimize plant.xlsx -o {output} {flags}".split()) == 0
    plan = Plan(reference_plant(), read_plan(output, reference_plant()))
    assert_feasible(plan.plant, plan.tonnes)
    assert (plan.tonnes % 1 == 0).all()
    return plan


def test_a_front_is_written_whole(folder, capsys):
    planned("--population 20 --generations 15 --seed 4")
    front = optimize(reference_plant(), population=20, generations=15, seed=4)
    sheets = sheets_of((folder / "out.xlsx").read_bytes())
    np.testing.assert_allclose([row[1:4] for row in sheets["Plans"][3:]], front.figures)
    np.testing.assert_allclose(
        [row[2:] for row in sheets["Tonnes"][3:]], front.plans.reshape(-1, 7)
    )
    assert "15/15" in capsys.readouterr().err


def test_improved_plans_are_cleaner(folder):
    least = []
    for flags in ("", "--improve"):
        planned(f"--population 8 --generations 5 {flags}")
        least.append(sheets_of((folder / "out.xlsx").read_bytes())["Plans"][3][1])
    assert least[1] < least[0] - 100


def test_limits_hold_after_rounding():
    plan = planned("--max-penalty 100000 --max-spread 1200", "out.csv")
    assert plan.penalty <= 100_000
    assert 1190 < plan.spread <= 1200


def test_a_users_plan_is_beaten(folder):
    usual = business_as_usual(reference_plant())
    (folder / "mine.csv").write_bytes(plan_csv(usual))
    assert (planned("--my-plan mine.csv").figures <= usual.figures - [1000, 0, 0]).all()


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (
            "optimize plant.xlsx -o out.xlsx --max-spread 5",
            "nearest limit that can be met is 687 t",
        ),
        ("optimize plant.xlsx -o plant.xlsx", "would replace an input"),
        ("optimize plant.xlsx -o out.csv", "must end in .xlsx"),
        ("optimize plant.xlsx -o out.xlsx --preset on-time --max-co2 1", "only one of"),
        ("optimize plant.xlsx -o out.xlsx --gsr 2", "gsr must be"),
        ("optimize missing.xlsx -o out.xlsx", "no file missing.xlsx"),
        ("forecast history.csv -o history.csv", "would replace"),
        ("study -o out --sizes big", "like m7i12"),
    ],
)
def test_bad_input_gets_a_message_and_writes_nothing(command, words, folder, capsys):
    assert main(command.split()) == 2
    assert words in capsys.readouterr().err
    assert sorted(path.name for path in folder.iterdir()) == ["history.csv", "plant.xlsx"]


def test_a_forecast_goes_into_a_plant():
    command = (
        "forecast history.csv -o f.csv --method quick --plant plant.xlsx --plant-output new.xlsx"
    )
    assert main(command.split()) == 0
    expected = forecast(read_history("history.csv"), method="quick").factors
    np.testing.assert_allclose(read_plant("new.xlsx").factors, expected)


def test_the_wheel_holds_the_whole_dashboard_under_two_names(folder):
    subprocess.run([sys.executable, "-m", "build", "-qwn", "-o", folder, ROOT], check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        assert {n.split("/")[0] for n in wheel.namelist() if "dist-info" not in n} == {
            "glpea_core",
            "glpea_ui",
        }
        wheel.extractall(folder)
    script = f"""
from streamlit.testing.v1 import AppTest
from glpea_ui.paths import SITE
assert SITE.is_relative_to({str(folder.resolve())!r}) and (SITE / ".streamlit/config.toml").exists()
app = AppTest.from_file(SITE / "pages/choose_plan.py", default_timeout=120).run()
assert not app.exception and len(app.metric) == 4
"""
    subprocess.run([sys.executable, "-c", script], check=True)
