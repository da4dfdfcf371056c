"""What can be known here of installing and printing on other systems."""

import io
import os
import subprocess
import sys

import pytest
from packaging.requirements import Requirement

from glpea_ui.cli import main
from tests.helpers import ROOT

LINES = (ROOT / "requirements.txt").read_text().splitlines()
REQUIREMENTS = [Requirement(line) for line in LINES if not line.startswith("#")]


def mac(darwin, machine):
    version = f"Darwin Kernel Version {darwin}: Mon Jul 29 21:14:30 PDT 2024; root:xnu-10063.141.2"
    return "darwin", machine, darwin, version


@pytest.mark.parametrize(
    ("system", "has_torch"),
    [
        (("linux", "x86_64", "6.1.0-18-amd64", "#1 SMP Debian 6.1.76-1 (2024-02-01)"), True),
        (("linux", "aarch64", "5.15.0-1034-raspi", "#37-Ubuntu SMP PREEMPT"), True),
        (("win32", "AMD64", "10", "10.0.22631"), True),
        (("win32", "ARM64", "10", "10.0.22631"), False),
        (mac("20.6.0", "arm64"), False),
        (mac("22.6.0", "arm64"), False),
        (mac("23.0.0", "arm64"), True),
        (mac("30.1.0", "arm64"), True),
        (mac("23.6.0", "x86_64"), False),
    ],
)
def test_torch_is_required_where_it_has_a_wheel(system, has_torch):
    names = "sys_platform", "platform_machine", "platform_release", "platform_version"
    environment = dict(zip(names, system, strict=True))
    pins = [r for r in REQUIREMENTS if r.name == "torch" and r.marker.evaluate(environment)]
    wanted = "==2.14.1" if system[0] == "win32" else "==2.13.0"
    assert [str(pin.specifier) for pin in pins] == ([wanted] if has_torch else [])


@pytest.fixture
def history(tmp_path):
    rows = (f"2024-{month:02},一号炉,100,{1200 + month}" for month in range(1, 13))
    path = tmp_path / "历史.csv"
    path.write_text("\n".join(["month,furnace,production,co2", *rows]), encoding="utf-8")
    return path


def test_chinese_names_are_spelt_out_on_a_western_console(history, monkeypatch):
    out, err = (io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True) for _ in range(2))
    monkeypatch.setattr(sys, "stdout", out)
    monkeypatch.setattr(sys, "stderr", err)
    target = history.with_name("预测.xlsx")
    assert main(["forecast", str(history), "--method", "quick", "-o", str(target)]) == 0
    assert target.exists()
    assert rb"\u9884\u6d4b.xlsx" in out.buffer.getvalue()
    assert main(["optimize", "工厂.xlsx", "-o", str(target)]) == 2
    assert rb"\u5de5\u5382.xlsx" in err.buffer.getvalue()


@pytest.mark.slow
def test_a_command_does_its_work_when_nobody_reads_its_output(history):
    target = history.with_name("forecast.xlsx")
    command = ["forecast", history, "--method", "quick", "-o", target]
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as closed:
        run = [sys.executable, "-m", "glpea_ui.cli", *command]
        assert subprocess.call(run, stdout=closed, stderr=closed, cwd=ROOT) == 0
    assert target.exists()
