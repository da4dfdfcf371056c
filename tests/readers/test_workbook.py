import io
import json
import re
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from glpea_core import InputError, Plant, new_plant, read_history, read_plant, write_plant
from glpea_io.i18n import LANGUAGES, PSEUDO, language
from glpea_io.readers import limits
from glpea_io.readers.workbook import read_plant_fields
from tests.helpers import AWKWARD_NAMES, ROOT, plants, reference_plant, small_plant, smelters
from tests.readers.sheets import edited, ods, sheets_of, text, xls, xlsx

names = st.text(st.characters(exclude_categories=("C", "Zl", "Zp")), min_size=1, max_size=8)


def written(plant, code):
    with language(code):
        return write_plant(plant)


@given(
    plants() | smelters(stops=False),
    st.lists(names.map(str.strip).filter(bool), min_size=5, max_size=5, unique=True),
    st.sampled_from(["1999-11", "2027-01"]),
    st.sampled_from(LANGUAGES),
)
def test_write_then_read_gives_the_same_plant(plant, names, start, code):
    plant = plant.replace(names=names[: plant.shape[1]], start=start)
    assert read_plant(written(plant, code)) == plant


@pytest.mark.parametrize(
    "names", [["#1", "#12"], ["1号炉", "#2"], ["合计", "是"], ["产能", "月份"]]
)
def test_a_chinese_workbook_reads_back_in_both_languages(names):
    plant = new_plant([900, 700], [1200, 900], names=names)
    data = written(plant, "zh")
    assert read_plant(data) == plant
    with language("zh"):
        assert read_plant(data) == plant


def test_a_chinese_workbook_is_chinese_and_names_its_own_sheets_in_errors():
    sheets = sheets_of(written(small_plant(names=["#1", "#2"]), "zh"))
    assert [row[0] for row in sheets["矿热炉"]] == ["矿热炉", "1号炉", "2号炉"]
    del sheets["填写说明"]
    sheets["月份"][0][3], sheets["矿热炉"][0][1] = "拖期惩罚（元/千克）", "产能（千吨/月）"
    draft = read_plant_fields(xlsx(**sheets), answers={"demand_unit": "same"})
    assert (draft["capacity"], draft["penalty"]) == ([100_000, 60_000], [10_000, 20_000])
    sheets["矿热炉"][1][1] = -5
    with pytest.raises(InputError, match="Sheet 矿热炉, cell B2"):
        read_plant(xlsx(**sheets))


def test_no_text_of_the_template_bypasses_the_catalogue():
    sheets = sheets_of(written(new_plant([900, 700], [1200, 900]), PSEUDO))
    del sheets["Marks"]
    texts = [*sheets, *(x for rows in sheets.values() for row in rows for x in row)]
    assert [x for x in texts if isinstance(x, str) and re.search("[A-Za-z]", x)] == ["CNY"]


def test_assumed_figures_are_shaded_until_they_are_changed():
    plant = new_plant([900, 700], [1200, 900], power_use=[13, 12])
    furnaces = openpyxl.load_workbook(io.BytesIO(write_plant(plant)))["Furnaces"]
    assert [cell.font.i for cell in furnaces[2][:4]] == [False, False, True, False]
    cells = {"Furnaces_A2": "East", "Furnaces_C3": 500, "Months_E3": 350, "Plant_B5": 60}
    assumed = read_plant(edited(plant, **cells)).assumed
    assert (assumed["min_load"], assumed["power_price"]) == (["East"], ["2027-01"])
    assert plant.assumed.keys() - assumed.keys() == {"holding_cost"}
    assert read_plant(edited(plant, Marks_A2="[{"), notes=(notes := [])).assumed == {}
    assert "damaged" in notes[0]


@pytest.mark.parametrize("name", AWKWARD_NAMES)
@pytest.mark.parametrize("position", [0, 1])
def test_any_name_comes_back(name, position):
    plant = small_plant(names=np.roll([name, "B"], position), actual=[[101.5, 0]], demand=[120, 40])
    assert read_plant(write_plant(plant)) == plant


def test_the_example_is_the_reference_plant_and_says_what_is_synthetic():
    path = ROOT / "data" / "example.xlsx"
    assert read_plant(path) == reference_plant()
    assert "synthetic" in str(sheets_of(path.read_bytes())["Instructions"])


def test_the_smelter_is_the_reference_plant_and_says_that_it_is_synthetic():
    path = ROOT / "data" / "smelter.xlsx"
    limits = {"currency": "CNY", "max_restarts": 7, "min_running": 4}
    assert read_plant(path) == reference_plant("smelter").replace(**limits)
    assert "synthetic" in sheets_of(path.read_bytes())["Instructions"][0][0]


@pytest.mark.parametrize("version", [1, 2, 3, "3-zh"])
def test_a_released_workbook_opens_whole(version):
    fixtures = ROOT / "tests" / "fixtures"
    saved = fixtures / f"plant-v{str(version)[0]}.json"
    expected = Plant(**json.loads(saved.read_text(encoding="utf-8")))
    assert read_plant(fixtures / f"plant-v{version}.xlsx") == expected


def test_a_newer_version_is_refused():
    with pytest.raises(InputError, match=r"format version 4.*Update"):
        read_plant(edited(small_plant(), Instructions_B4="4"))


@pytest.mark.parametrize("write", [xls, ods, xlsx])
def test_other_formats_with_furnaces_and_months_in_another_order(write):
    sheets = sheets_of(write_plant(reference_plant()))
    for name in ("Maintenance", "Emission factors"):
        rows = [[row[0], *row[:0:-1]] for row in sheets[name][2:]]
        sheets[name] = [rows[0], *rows[:0:-1]]
    assert read_plant(write(**sheets)) == reference_plant()


def test_a_plant_made_by_hand_in_chinese():
    notes = []
    data = xlsx(
        炉子=[
            ["2027年产能表"],
            ["炉号", "产能（千克）"],
            ["1号炉", 100_000],
            ["2号炉", "60,000.0"],
            ["合计", 160_000],
        ],
        需求=[["月份", "需求量", "罚金"], ["2027年4月", 120, 10], ["2027年5月", 60, 20]],
        检修天数=[["月份", "2号炉", "1号炉"], ["2027年4月", None, 0], ["2027年5月", 15, 0]],
        碳排放因子=[["炉号", "2027年4月", "2027年5月"], ["#1", 14, 12], ["#2", 11, 10]],
    )
    expected = small_plant(names=["1号炉", "2号炉"], start="2027-04", days=[30, 31])
    assert read_plant(data, notes=notes) == expected
    assert any("converted from 千克" in note for note in notes)
    assert any("counts as 0 days" in note for note in notes)


def test_a_plant_in_one_long_table():
    header = ["Month", "Furnace", "Capacity", "Demand", "Penalty", "Days", "Maintenance", "Factor"]
    rows = [
        ["2027-01", "A", 100, 120, 10, 30, 0, 14],
        ["2027-01", "B", 60, 120, 10, 30, 0, 11],
        ["2027-02", "A", 100, 60, 20, 30, 0, 12],
        ["2027-02", "B", 60, 60, 20, 30, 15, 10],
    ]
    assert read_plant(text([header, *rows])) == small_plant()


def test_every_bad_cell_is_named_at_once():
    data = edited(
        small_plant(), Furnaces_B2=-5, Months_C3="soon", Maintenance_C5=45, Emission_factors_B4=None
    )
    with pytest.raises(InputError) as caught:
        read_plant(data)
    assert {problem.split(":")[0] for problem in caught.value.problems} == {
        "Sheet Furnaces, cell B2",
        "Sheet Months, cell C3",
        "Sheet Maintenance, cell C5",
        "Sheet Emission factors, cell B4",
    }


def test_an_infeasible_plant_can_be_written_and_read_for_editing():
    data = write_plant(small_plant().to_dict() | {"demand": [300, 60]})
    assert read_plant_fields(data)["demand"] == [300, 60]
    with pytest.raises(InputError, match="70 t short"):
        read_plant(data)


def test_limits_are_refused_by_name():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", b" " * (limits.UNPACKED_MB * 10**6 + 1))
    header = ["month", "furnace", "production", "co2"]
    for data, words in {
        b"x" * (limits.FILE_MB * 10**6 + 1): "20 MB",
        packed.getvalue(): "when unpacked",
        edited(small_plant(), Months_XFD1048576=1): "XFD1048576",
        text([header, *(["2024-01", f"F{n}", 1, 2] for n in range(1001))]): "1,000 furnaces",
    }.items():
        with pytest.raises(InputError, match=words):
            read_history(data)
