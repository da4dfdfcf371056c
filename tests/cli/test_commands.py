import re
import shutil
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from lxml import html

from glpea_core import (
    ALGORITHMS,
    Plan,
    business_as_usual,
    forecast,
    optimize,
    read_history,
    read_plan,
    read_plant,
    write_plant,
)
from glpea_io.approval import Approval
from glpea_io.approval_sheet import read_saved_approval
from glpea_io.writers.plans import plan_csv
from glpea_ui.cli import main
from tests.helpers import ROOT, assert_feasible, reference_plant, small_plant, small_smelter
from tests.readers.sheets import edited, sheets_of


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


@pytest.mark.slow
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
            "No plan keeps the load spread within 5 t",
        ),
        ("optimize plant.xlsx -o plant.xlsx", "would replace an input"),
        ("optimize plant.xlsx -o out.csv", "must end in .xlsx"),
        ("optimize plant.xlsx -o out.xlsx --preset on-time --max-co2 1", "only one of"),
        ("optimize plant.xlsx -o out.xlsx --max-co2 1.5%", "is not a limit on CO2"),
        ("optimize plant.xlsx -o out.xlsx --preset on-time --max-restarts 2.5", "is not a limit"),
        ("optimize plant.xlsx -o out.xlsx --minimize cost --carbon-price 0", "not both"),
        ("optimize plant.xlsx -o out.xlsx --yardstick out.xlsx", "would replace an input"),
        ("optimize plant.xlsx -o out.csv --preset on-time --approve", "holds no approval"),
        ("optimize plant.xlsx -o out.xlsx --gsr 2", "gsr must be"),
        ("optimize plant.xlsx -o out.xlsx --report out.pdf", "must end in .html"),
        ("optimize plant.xlsx -o out.xlsx --columns month", "name=value"),
        ("optimize missing.xlsx -o out.xlsx", "no file missing.xlsx"),
        ("forecast history.csv -o history.csv", "would replace"),
        ("study -o out --sizes big", "like m7i12"),
    ],
)
def test_bad_input_gets_a_message_and_writes_nothing(command, words, folder, capsys):
    assert main(command.split()) == 2
    assert words in capsys.readouterr().err
    assert sorted(path.name for path in folder.iterdir()) == ["history.csv", "plant.xlsx"]


def test_the_sheet_is_named_after_the_file_and_the_choice(folder):
    planned("--max-spread 900 --max-penalty 0")
    rows = sheets_of((folder / "out.xlsx").read_bytes())["Plan"]
    assert rows[0][0] == "plant"
    assert re.search("The least CO2, with .*load spread at most 900 t", rows[1][0])


@pytest.mark.parametrize(("flag", "figure"), [("--max-co2", "co2"), ("--max-spread", "spread")])
def test_the_nearest_limit_works_as_it_is_printed(flag, figure, capsys):
    assert main(f"optimize plant.xlsx -o out.csv {flag} 5".split()) == 2
    (nearest,) = re.findall(r"can be met is ([\d,]+) t", capsys.readouterr().err)
    plan = planned(f"{flag} {nearest}", "out.csv")
    assert getattr(plan, figure) <= float(nearest.replace(",", ""))


def asked(flags, **changes):
    write_plant(plant := small_plant(**changes), "small.xlsx")
    assert main(f"optimize small.xlsx -o out.csv {flags}".split()) == 0
    return Plan(plant, read_plan("out.csv", plant))


@pytest.mark.parametrize("limit", ["-5%", "11.81/t"])
def test_a_limit_is_read_against_the_yardstick_or_per_tonne(limit, capsys):
    # Business as usual emits 2,237.3 t, so 2,125 t are allowed. On time, the least is 2,160 t.
    # Each tonne that is late saves 2 t and costs 10.
    assert asked(f"--minimize cost --max-co2 {limit}").cost == 180
    assert re.search("late in 1 month .*by 18 t.*costs 180", capsys.readouterr().out, re.S)


def test_the_nearest_limit_is_offered_in_the_terms_that_were_asked(capsys):
    write_plant(small_plant(), "small.xlsx")
    assert main(["optimize", "small.xlsx", "-o", "out.csv", "--max-co2", "-50%"]) == 2
    (flag,) = re.findall(r"--max-co2 \S+%", capsys.readouterr().err)
    assert asked(flag).co2 == 2040


def test_never_late_holds_where_lateness_is_free(capsys):
    plan = asked("--max-late never", penalty=[0, 0])
    assert (plan.co2, plan.late) == (2160, 0)
    assert "adds 120 t of CO2" in capsys.readouterr().out  # With 60 t late, the least is 2,040 t.


def test_your_own_plan_can_be_the_yardstick(folder, capsys):
    (folder / "mine.csv").write_text("Month,A,B\n2027-01,100,20\n2027-02,50,10\n")  # 2,320 t
    assert asked("--yardstick mine.csv --minimize cost --max-co2 -10%").co2 == 2088
    said = capsys.readouterr().out
    assert "232 t less CO2 (10.0%) than your own plan" in said
    assert "usual" not in said


def test_an_approved_plan_carries_its_choice(folder):
    write_plant(small_plant(), "small.xlsx")
    assert (
        main(["optimize", "small.xlsx", "-o", "out.xlsx", "--max-late", "never", "--approve"]) == 0
    )
    approval = Approval.from_json(read_saved_approval(folder / "out.xlsx"))
    assert (approval.version, approval.plan.co2, approval.baseline_name) == (1, 2160, None)
    assert approval.plan.trade_off.limits == {"late": 0}


def test_an_improved_plan_says_when_it_is_later(folder, capsys):
    (folder / "mine.csv").write_text("Month,A,B\n2027-01,60,60\n2027-02,30,30\n")
    assert asked("--my-plan mine.csv", power_use=1, power_price=[50, 1]).late > 0
    assert "delivers later than your plan in Jan 2027" in capsys.readouterr().out


def test_the_command_answers_in_chinese(capsys):
    asked("--lang zh --minimize cost --max-co2 -5%", names=["#1", "#2"])
    assert set(re.findall("[A-Za-z]+", capsys.readouterr().out)) == {"CO", "out", "csv"}


STOPPING = {"demand": [130] * 4, "power_limit": None, "restart_cost": 10}


@pytest.mark.parametrize("way", ["--minimize cost", "--preset lowest-cost"])
def test_a_limit_on_restarts_takes_the_place_of_the_workbooks(way):
    for given, flag, restarts in ((None, 0, 0), (0, 1, 1)):
        write_plant(plant := small_smelter(**STOPPING, max_restarts=given), "smelter.xlsx")
        assert main(f"optimize smelter.xlsx -o out.csv {way} --max-restarts {flag}".split()) == 0
        assert plant.restarts(read_plan("out.csv", plant)).sum() == restarts


def test_furnaces_are_kept_running(capsys):
    free, kept = (smelted(f"--minimize cost --min-running {n}", **STOPPING) for n in (0, 2))
    assert (free.running.all(), kept.running.all()) == (False, True)
    assert f"running costs {kept.cost - free.cost:,.0f} CNY" in capsys.readouterr().out
    early = {**STOPPING, "power_price": [30, 30, 30, 90]}
    assert not smelted("--minimize cost", **early).running[-1].all()
    for flag in ("--running-at-end", "--min-running 0,0,0,2"):
        assert smelted(f"--minimize cost {flag}", **early).running[-1].all()


def smelted(flags, output="out.csv", **changes):
    write_plant(plant := small_smelter(**changes), "smelter.xlsx")
    assert main(f"optimize smelter.xlsx -o {output} {flags}".split()) == 0
    plan = Plan(plant, read_plan(output, plant))
    assert_feasible(plant, plan.tonnes)
    return plan


@pytest.mark.slow
def test_cost_is_minimised_and_limited():
    cheapest, cleanest = smelted("--preset lowest-cost"), smelted("--preset lowest-co2")
    assert cheapest.cost < cleanest.cost
    assert smelted("--minimize cost").cost == pytest.approx(cheapest.cost, rel=1e-3)
    limit = (cheapest.cost + cleanest.cost) / 2
    between = smelted(f"--max-cost {limit}")
    assert between.cost <= limit
    assert cleanest.co2 < between.co2 < cheapest.co2


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_plans_a_plant_with_stops(algorithm, folder):
    plant = smelted(f"--algorithm {algorithm} --population 8 --generations 3", "out.xlsx").plant
    rows = sheets_of((folder / "out.xlsx").read_bytes())["Tonnes"][3:]
    assert_feasible(plant, [row[2:] for row in rows])


@pytest.mark.slow
def test_the_board_report_says_what_the_command_said(folder, capsys):
    smelted("--preset balanced --report board.html")
    (said,) = re.findall("The plan (emits .*)", capsys.readouterr().out)
    page = html.parse(folder / "board.html").getroot()
    assert said in page.text_content()
    assert page.findtext(".//h1") == "smelter"


def test_a_plan_with_a_gap_is_not_called_optimal(monkeypatch, capsys):
    monkeypatch.setattr(
        "glpea_ui.cli.optimize.preset",
        lambda plant, *_, **__: Plan(plant, plant.feasible_plan, 0.03),
    )
    smelted("--preset balanced", "out.xlsx")
    assert re.findall(r"\w+ optimal", capsys.readouterr().out) == ["of optimal"]


def test_bad_months_point_to_the_flag_that_plans_the_most(folder, capsys):
    write_plant(small_plant(), "small.xlsx")
    (folder / "made.csv").write_text("Month,A,B\n2027-01,10,10\n")
    command = "optimize small.xlsx -o out.csv --preset balanced --actual made.csv"
    assert main(command.split()) == 2
    assert re.search("30 t short.*actual output.*--allow-shortfall", capsys.readouterr().err)
    assert main([*command.split(), "--allow-shortfall"]) == 0
    assert re.search("falls 30 t short.*Feb 2027.*The plan emits", capsys.readouterr().out, re.S)
    assert read_plan("out.csv", small_plant()).tolist() == [[10, 10], [100, 30]]


def test_the_flag_is_not_offered_where_it_would_not_help(folder, capsys):
    (folder / "small.xlsx").write_bytes(edited(small_plant(), Locked_output_B4=500))
    assert main(["optimize", "small.xlsx", "-o", "out.csv", "--preset", "balanced"]) == 2
    error = capsys.readouterr().err
    assert "500 t" in error
    assert "--allow-shortfall" not in error


def test_each_column_goes_to_the_file_that_has_it(folder):
    write_plant(small_plant(), "small.xlsx")
    (folder / "made.csv").write_text("PER,EQ,QTY\n2027-01,A,70000\n2027-01,B,50000\n")
    command = "optimize small.xlsx -o out.csv --preset on-time --actual made.csv --columns"
    assert main([*command.split(), "month=PER,furnace=EQ,production=QTY:kg"]) == 0
    assert read_plan("out.csv", small_plant())[0].tolist() == [70, 50]


def test_a_users_plan_with_the_wrong_total_claims_no_saving(folder, capsys):
    plant = reference_plant()
    (folder / "mine.csv").write_bytes(plan_csv(Plan(plant, 0.9 * business_as_usual(plant).tonnes)))
    planned("--my-plan mine.csv", "out.csv")
    said = capsys.readouterr().out
    assert "Your plan makes 4,540 t too little" in said
    assert "Your plan emits" not in said


def test_a_forecast_goes_into_a_plant():
    command = (
        "forecast history.csv -o f.csv --method quick --plant plant.xlsx --plant-output new.xlsx"
    )
    assert main(command.split()) == 0
    expected = forecast(read_history("history.csv"), method="quick").factors
    np.testing.assert_allclose(read_plant("new.xlsx").factors, expected)


def test_the_wheel_holds_the_whole_dashboard_under_three_names(folder):
    subprocess.run([sys.executable, "-m", "build", "-qwn", "-o", folder, ROOT], check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        assert {n.split("/")[0] for n in wheel.namelist() if "dist-info" not in n} == {
            "glpea_core",
            "glpea_io",
            "glpea_ui",
        }
        wheel.extractall(folder)
    script = f"""
from streamlit.testing.v1 import AppTest
from glpea_ui.paths import SITE
assert SITE.is_relative_to({str(folder.resolve())!r}) and (SITE / ".streamlit/config.toml").exists()
app = AppTest.from_file(SITE / "pages/choose_plan.py", default_timeout=120).run()
assert not app.exception and app.metric[0].label == "CO2"
"""
    subprocess.run([sys.executable, "-c", script], check=True)
