import pytest

from glpea_core import read_plant, write_plant
from glpea_ui.cli import main
from tests.helpers import small_plant
from tests.readers.sheets import edited, sheets_of, text


@pytest.fixture
def plant(tmp_path):
    write_plant(small_plant(), path := tmp_path / "plant.xlsx")
    return str(path)


@pytest.mark.parametrize("place", [0, 1, 2])
def test_the_language_may_stand_anywhere(place, plant, tmp_path, capsys):
    words = ["optimize", plant, "--minimize=co2", "-o", str(tmp_path / "plan.xlsx")]
    assert main([*words[:place], "--lang", "zh", *words[place:]]) == 0
    assert "已读取 2 台炉，2027年1月至2027年2月。" in capsys.readouterr().out
    assert "车间计划表" in sheets_of((tmp_path / "plan.xlsx").read_bytes())


def test_errors_come_in_the_language_and_the_next_command_is_english_again(tmp_path, capsys):
    (path := tmp_path / "plant.xlsx").write_bytes(edited(small_plant(), Months_B2=0, Months_B3=0))
    words = ["optimize", str(path), "-o", str(tmp_path / "plan.xlsx")]
    assert main([*words, "--lang=zh"]) == 2
    assert capsys.readouterr().err.count("一个月的天数不能为 0") == 2
    with pytest.raises(SystemExit):
        main(["--lang", "zh", "optimize"])
    assert "缺少必需的参数：plant" in capsys.readouterr().err
    assert main(words) == 2
    assert capsys.readouterr().err.startswith("glpea: 2 problems:\n- Sheet Months, cell B2: A ")


def test_a_filter_and_an_answer_go_to_the_file_that_they_are_for(plant, tmp_path, capsys):
    rows = [["Month", "Furnace", "Mark", "Output"], ["2027-01", "A", "old", 99_000]]
    rows += [["2027-01", "A", "new", 70_000], ["2027-01", "B", "new", 50_000]]
    (made := tmp_path / "made.csv").write_bytes(text(rows))
    words = ["optimize", plant, "--actual", str(made), "--rows", "Mark=new"]
    words += ["--minimize=co2", "-o", str(tmp_path / "plan.xlsx")]
    assert main(words) == 2
    assert "actual_unit=kg (Kilograms: 70 t)" in capsys.readouterr().err
    assert main([*words, "--answers", "actual_unit=kg"]) == 0
    assert read_plant(tmp_path / "plan.xlsx").actual.tolist() == [[70, 50]]
