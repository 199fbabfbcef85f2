import json
import signal
import subprocess
import sys

import faults
import pytest
from faults import is_gone, stuck, wait_for, write
from support import COMMAND, SAMPLES, run


@pytest.fixture
def marks(monkeypatch, tmp_path):
    return faults.enable(monkeypatch, tmp_path / "marks")


def test_agreement():
    done = run("solve", "--check", SAMPLES / "pigeonhole-4.cnf")
    *_, remark, status = done.stdout.splitlines()
    assert remark.startswith("c check: PySAT's cadical195 says UNSAT")
    assert (status, done.returncode) == ("s UNSATISFIABLE", 20)


def test_the_reference_never_answers_for_us():
    path = SAMPLES / "two-phase-misses.cnf"
    done = run("solve", "--check", "--json", "--engine", "two-phase", path)
    fields = json.loads(done.stdout)
    assert (fields["status"], fields["reference_status"], done.returncode) == ("UNKNOWN", "SAT", 0)


@pytest.mark.parametrize("fault", [faults.LIES, faults.REFERENCE_LIES])
def test_a_disagreement_is_unknown(marks, tmp_path, fault):
    done = run("solve", "--check", "-q", "--engine", "exact", write(tmp_path / "f.cnf", fault))
    assert (done.stdout, done.returncode) == ("s UNKNOWN\n", 1)
    assert "but the exact engine says" in done.stderr


def test_a_crashed_reference_fails_the_check(marks, tmp_path):
    done = run("solve", "--check", write(tmp_path / "f.cnf", faults.REFERENCE_CRASHES))
    assert "s SATISFIABLE" in done.stdout
    assert done.returncode == 1
    assert "cadical195: crashed" in done.stderr


def test_the_timeout_stops_the_reference(marks, tmp_path):
    path = write(tmp_path / "f.cnf", faults.REFERENCE_HANGS)
    done = run("solve", "--check", "--timeout", "2", path)
    assert "gave no answer within the time limit" in done.stdout
    assert all(map(is_gone, stuck(marks)))


def test_ctrl_c_stops_the_reference(marks, tmp_path):
    path = write(tmp_path / "f.cnf", faults.REFERENCE_HANGS)
    with subprocess.Popen([*COMMAND, "solve", "--check", path]) as process:
        try:
            (pid,) = wait_for(lambda: stuck(marks))
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert is_gone(pid)


def test_plain_solve_imports_no_workers():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "solve", SAMPLES / "tiny.cnf"]
    imported = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    assert "sat2clique.pipeline" in imported
    assert "pysat" not in imported
    assert "sat2clique.processes" not in imported


@pytest.mark.parametrize(
    ("shadow", "remedy"),
    [("pysat/__init__.py", "pip uninstall -y pysat &&"), ("pysat.py", "rename that file")],
)
@pytest.mark.parametrize("command", [["solve", "--check"], ["check"]], ids=" ".join)
def test_a_shadowed_pysat_gets_its_remedy(monkeypatch, tmp_path, shadow, remedy, command):
    (tmp_path / shadow).parent.mkdir(exist_ok=True)
    (tmp_path / shadow).touch()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    done = run(*command, SAMPLES / "tiny.cnf")
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert remedy in done.stderr
