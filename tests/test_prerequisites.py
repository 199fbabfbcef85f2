"""A machine that cannot build is told, in one line, what to install."""

import os
import runpy
import shutil
import subprocess
import sys

import pytest
from support import ROOT

SCRIPT = ROOT / "tools/prerequisites.py"
PYTHON = f"python{sys.version_info.major}.{sys.version_info.minor}"


def complaint():
    with pytest.raises(SystemExit) as caught:
        runpy.run_path(str(SCRIPT), run_name="__main__")
    return caught.value.code


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
@pytest.mark.parametrize("compiler", ["no-such-compiler", "false"])
def test_make_stops_before_it_makes_anything(compiler, tmp_path):
    for name in "Makefile", "pyproject.toml", "tools", "sat2clique":
        (tmp_path / name).symlink_to(ROOT / name)
    done = subprocess.run(
        ["make", "demo", f"PYTHON={sys.executable}"],
        cwd=tmp_path,
        env={"PATH": os.environ["PATH"], "CXX": compiler},
        capture_output=True,
        text=True,
    )
    ours, _from_make = done.stderr.splitlines()
    assert (
        ours == "error: the build needs a C++20 compiler. On Debian or Ubuntu: sudo apt install g++"
    )
    assert not (tmp_path / ".venv").exists()


def test_missing_headers_and_venv_are_named_together(monkeypatch, tmp_path):
    monkeypatch.setenv("CXX", "true")
    monkeypatch.setattr("sysconfig.get_path", lambda name: str(tmp_path))
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    assert complaint().endswith(f"sudo apt install {PYTHON}-dev {PYTHON}-venv")


def test_an_old_python():
    assert list(runpy.run_path(str(SCRIPT))["missing"]((3, 9))) == ["Python 3.10 or later"]
