from pathlib import Path

import pytest

from glpea_core import baseline_plan, preset, read_plan, read_plant, write_plant
from glpea_io.approval import Approval
from glpea_io.approval_sheet import read_saved_approval
from glpea_io.writers.plans import plan_workbook
from glpea_ui.cli import main
from tests.helpers import assert_feasible, small_smelter
from tests.readers.sheets import sheets_of


@pytest.fixture(scope="module")
def first():
    plant = small_smelter()
    plan = preset(plant, "lowest-cost", whole=True)
    approval = Approval.following(None, plan, baseline_plan(plant), "Lowest cost")
    return approval, plan_workbook(plan, {"Plant": "North works"}, approval=approval)


@pytest.fixture(autouse=True)
def approved(first, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("v1.xlsx").write_bytes(first[1])
    return first[0].plan


def month(name, when, tonnes):
    Path(name).write_text(f"Month,A,B\n{when},{tonnes[0]:g},{tonnes[1]:g}\n")


def replanned(line, output="v2.xlsx"):
    assert main(["replan", *line.split(), "-o", output]) == 0
    approval = Approval.from_json(read_saved_approval(output))
    assert_feasible(approval.plan.plant, approval.plan.tonnes)
    return approval


def test_a_monthly_job_goes_on_from_its_own_output(first, approved, capsys):
    month("january.csv", "2027-01", approved.tonnes[0])
    second = replanned("v1.xlsx --actual january.csv")
    assert (second.version, second.plan.tonnes.tolist()) == (2, approved.tonnes.tolist())
    assert (second.baseline.tonnes == first[0].baseline.tonnes).all()
    said = capsys.readouterr().out
    assert "After 1 month, output is on plan." in said
    assert "Nothing changes for the shop floor." in said

    made = approved.tonnes[1] * 0.9
    month("february.csv", "2027-02", made)
    third = replanned("v2.xlsx --actual february.csv --roll --max-changes any", "v3.xlsx")
    plant = third.plan.plant
    assert sheets_of(Path("v3.xlsx").read_bytes())["Plan"][0][0] == "North works"
    assert (third.version, plant.start) == (3, "2027-03")
    assert (read_plan("v3.xlsx", read_plant("v3.xlsx")) == third.plan.tonnes).all()
    stock = 40 + approved.tonnes[0].sum() + made.sum() - 200
    assert plant.opening_stock - plant.carried_over == pytest.approx(stock)
    assert "behind plan" in capsys.readouterr().out


def test_a_history_gives_output_and_co2_and_a_new_plant_its_prices(approved, capsys):
    rows = zip("AB", approved.tonnes[0], approved.plant.factors[0] + 1, strict=True)
    lines = [f"2027-01,{name},{made},{made * factor}" for name, made, factor in rows]
    Path("history.csv").write_text("\n".join(["Month,Furnace,Production (t),CO2 (t)", *lines]))
    write_plant(approved.plant.replace(power_price=[50, 50, 120, 30]), "dear.xlsx")
    kept = replanned("v1.xlsx --history history.csv --plant dear.xlsx")
    said = capsys.readouterr().out
    assert f"emission factors for +{approved.tonnes[0].sum():.0f} t" in said
    assert not kept.changed.any()
    changes = said.partition("Add --max-changes ")[2].split()[0]
    better = replanned(f"v1.xlsx --history history.csv --plant dear.xlsx --max-changes {changes}")
    assert better.changed.sum() == int(changes)
    assert better.plan.cost < kept.plan.cost


def test_a_plan_without_an_approval_is_version_1_and_a_shortfall_gets_a_plan(approved, capsys):
    Path("plain.xlsx").write_bytes(plan_workbook(approved, {}))
    Path("cold.csv").write_text("Month,A,B\n2027-01,0,5\n2027-02,0,5\n")
    second = replanned("plain.xlsx --actual cold.csv")
    assert (second.version, second.plan.plant.shortfall) == (2, pytest.approx(110))
    assert "falls 110 t short" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("v1.xlsx -o v1.xlsx", "would replace an input"),
        ("v1.xlsx -o v2.csv", "must end in .xlsx"),
        ("v1.xlsx --actual march.csv -o v2.xlsx", "march.csv: "),
        ("v1.xlsx --frozen -1 -o v2.xlsx", "0 or more"),
        ("v1.xlsx --plant earlier.xlsx -o v2.xlsx", "has left Dec 2026 behind"),
    ],
)
def test_what_cannot_be_done_is_said_and_nothing_is_written(line, words, approved, capsys):
    month("march.csv", "2027-03", [90, 50])
    if "earlier" in line:
        write_plant(approved.plant.replace(start="2026-12"), "earlier.xlsx")
    assert main(["replan", *line.split()]) == 2
    assert words in capsys.readouterr().err
    assert not list(Path().glob("v2.*"))
