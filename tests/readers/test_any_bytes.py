"""Whatever a file holds, a reader gives a result or an `InputError`, within the limits."""

import io
import os
import random
import zipfile

import pytest

from glpea_core import InputError, read_actual, read_history, read_plan, write_plant
from glpea_io.readers.preview import preview
from glpea_io.readers.questions import Question
from glpea_io.readers.workbook import read_plant_fields
from tests.helpers import small_plant
from tests.readers.shapes import HEADER, ROWS, SHAPES, html, xml
from tests.readers.sheets import ods, sheets_of, text, xls, xlsx
from tests.readers.test_plant_shapes import PLANTS

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))
TABLE = [HEADER, *ROWS[:3]]
_WORDS = (
    "Month|Furnace|Total|Output|CO2|Year|Fiscal year|Unit|Start|End|Due date|Day|Grade"
    "|Scenario|Demand|Capacity|Maintenance|Factor|Opening stock|Can stop|Budget|Actual"
    "|Output YTD|t|kg|#1|A|B|2024-03|2027-01|2027-02-30|31/12/24|01/02/2027|2023-12-31T16:00Z"
    "|1999-12-31 99:99|Mar|fev|Q1|FY24|2023/24|2024|2024.1|1|13|31|0|-1|0.5|1,5|1.240|1e999"
    "|5 kg|停产|-|CO2 in kg|||||||"
)
WORDS = _WORDS.split("|")


def outcome(read, data):
    """Whether it could be read. Each question gets an answer."""
    answers = {}
    for _ in range(12):
        try:
            return read(data, answers=answers) is not None
        except Question as question:
            answers[question.key] = list(question.options)[len(data) % len(question.options)]
        except InputError:
            return False
    return False


def outcomes(data):
    plant = small_plant()
    readers = (
        read_history,
        read_plant_fields,
        lambda data, answers: read_plan(data, plant, answers=answers),
        lambda data, answers: read_actual(data, plant, answers=answers),
        lambda data, answers: preview(data),
    )
    return [outcome(read, data) for read in readers][:4]


def damaged(data, rng):
    """A zipped workbook is damaged inside, where its checksums do not show it."""
    if zipfile.is_zipfile(io.BytesIO(data)) and rng.random() < 0.9:
        source, out = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
        victim = rng.choice(
            [n for n in source.namelist() if "sheet" in n or "content" in n or "styles" in n]
        )
        with zipfile.ZipFile(out, "w") as archive:
            for name in source.namelist():
                part = source.read(name)
                archive.writestr(name, damaged(part, rng) if name == victim else part)
        return out.getvalue()
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        at, other = rng.randrange(len(data)), rng.randrange(len(data))
        data[at : at + rng.choice([0, 1, 1, 9])] = rng.choice(
            [rng.randbytes(1), data[other : other + 9], rng.choice(WORDS).encode() or b"9"]
        )
    return bytes(data)


FILES = {
    "csv": lambda: text(TABLE),
    "html": lambda: html(TABLE).replace("<td>", '<td colspan="1" rowspan="1">').encode(),
    "xml": lambda: xml(Data=TABLE).encode(),
    "xlsx": lambda: xlsx(Data=TABLE),
    "xls": lambda: xls(Data=TABLE),
    "ods": lambda: ods(Data=TABLE),
}


@pytest.mark.parametrize("form", FILES)
def test_damaged_bytes(form):
    rng, data = random.Random(0), FILES[form]()
    assert {outcome(read_history, damaged(data, rng)) for _ in range(80 * ROUNDS)} == {True, False}


@pytest.mark.slow
def test_tables_of_random_words():
    rng = random.Random(0)
    for _ in range(400 * ROUNDS):
        width = rng.randint(1, 5)
        rows = [
            rng.choices(WORDS[:24] if n < 1 else WORDS, k=width) for n in range(rng.randint(0, 6))
        ]
        assert len(outcomes(text(rows))) == 4


@pytest.mark.slow
def test_sound_tables_with_stray_cells():
    rng, read = random.Random(0), 0
    files = [make() for name, make in (SHAPES | PLANTS).items() if "day" not in name]
    tables = [
        [line.split(",") for line in f.decode().splitlines()]
        for f in files
        if b"\r\n" in f[:200] and f[:2] != b"PK" and f[0] < 128
    ]
    tables.append(
        [
            row
            for sheet in list(sheets_of(write_plant(small_plant())).values())[1:]
            for row in [*sheet, []]
        ]
    )
    for _ in range(250 * ROUNDS):
        rows = [list(row) for row in rng.choice(tables)[: rng.choice([6, 12, 40])]]
        for row in rng.choices(rows, k=rng.randint(1, 3)):
            at = rng.randint(0, len(row))
            row[at : at + rng.choice([0, 1, 1, 9])] = [rng.choice(WORDS)]
        read += any(outcomes(text(rows)))
    assert read > 10


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ('<table><tr><td colspan="99999" rowspan="99999">1</table>', "more than"),
        ('<table><tr><td colspan="2001">1</table>', "2,000 columns"),
        (xml(Data=TABLE).replace('Index="2"', 'Index="9999"'), "2,000 columns"),
        (xml(Data=TABLE).replace("<Row>", '<Row ss:Index="250001">', 1), "250,000 rows"),
        (xml(**{f"S{n}": [] for n in range(1001)}), "1,000 sheets"),
        (xml(Data=TABLE).replace("?>", '?><!DOCTYPE a [<!ENTITY b "c">]>'), "entities"),
        (xml(Data=TABLE)[:-60], "cut short"),
        (html(TABLE)[:-30], "cut short"),
        ("<html><body><p>Please sign in</p></body></html>", "without a table"),
    ],
    ids=range(9),
)
def test_markup_has_the_same_limits(page, words):
    with pytest.raises(InputError, match=words):
        read_history(page.encode())


def test_markup_reads_no_other_file(tmp_path):
    (other := tmp_path / "names.dtd").write_text('<!ENTITY name "from another file">')
    page = xml(Data=TABLE).replace("?>", f'?><!DOCTYPE Workbook SYSTEM "{other.as_uri()}">')
    try:
        names = set(read_history(page.replace("#1", "#1&name;").encode())["furnace"])
    except InputError:
        names = {"#1"}
    assert names == {"#1"}
