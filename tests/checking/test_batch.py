"""Verdicts, and what happens to workers."""

import json
import os
import pickle
import pty
import random
import signal
import subprocess
import sys
from contextlib import suppress

import faults
import psutil
import pytest
from faults import is_gone, stuck, wait_for, write
from support import COMMAND, SAMPLES, endless_formula, pysat_says_sat, random_formula, run

from sat2clique import ArgumentError, InputError, Sat2CliqueWarning, Status, write_cnf
from sat2clique.checking.batch import check


@pytest.fixture
def marks(monkeypatch, tmp_path):
    return faults.enable(monkeypatch, tmp_path / "marks")


def outcomes(tmp_path, kinds, **options):
    """Check a file with each fault, and a sound one after them in the same job."""
    paths = [write(tmp_path / f"{kind}.cnf", kind) for kind in [*kinds, 2]]
    *rows, sound = check(paths, jobs=1, **options)
    assert sound.verdict == "agree"
    return rows


def test_rows_come_in_order_and_match_an_independent_solver(tmp_path):
    rng = random.Random(3)
    formulas = [random_formula(rng, 10, 45) for _ in range(30)] + [[], [[]]]
    for index, clauses in enumerate(formulas):
        write_cnf(clauses, tmp_path / f"f{index}.cnf")
    rows = list(check(tmp_path, jobs=2))
    assert [row.file for row in rows] == [str(tmp_path / f"f{i}.cnf") for i in range(32)]
    assert [row.status is Status.SAT for row in rows] == list(map(pysat_says_sat, formulas))
    assert {(row.verdict, row.status is row.reference_status) for row in rows} == {("agree", True)}
    assert pickle.loads(pickle.dumps(rows)) == rows


def test_two_phase_verdicts(marks, tmp_path):
    paths = [SAMPLES / f"{name}.cnf" for name in ("tiny", "two-phase-misses", "pigeonhole-4")]
    paths.append(write(tmp_path / "large.cnf", faults.TOO_LARGE))
    rows = list(check(paths, engine="two-phase", jobs=1))
    assert [(row.verdict, row.status, row.two_phase, row.decided_by) for row in rows] == [
        ("agree", "SAT", "found", "two-phase"),
        ("missed", "UNKNOWN", "not-found", None),
        ("agree", "UNKNOWN", "not-found", None),
        ("timeout", "UNKNOWN", "stopped", None),
    ]
    assert rows[1].largest_clique < rows[1].clauses
    assert "neighbours" in rows[3].message


def test_a_wrong_engine_is_wrong(marks, tmp_path):
    lie, bad = outcomes(tmp_path, [faults.LIES, faults.BAD_CLIQUE], engine="exact")
    assert (lie.verdict, lie.status, lie.reference_status) == ("wrong", "UNSAT", "SAT")
    assert bad.verdict == "wrong"
    assert "opposite literals" in bad.message


def test_a_crash_costs_one_row(marks, tmp_path):
    rows = outcomes(tmp_path, [faults.CRASHES, faults.RAISES, faults.REFERENCE_CRASHES])
    assert {(row.verdict, row.clauses) for row in rows} == {("error", 3)}
    assert rows[0].message.startswith("the engine crashed: signal 9")
    assert rows[1].message == "the engine crashed: KeyError: 'a bug'"
    assert rows[2].message.startswith("the reference crashed")
    assert rows[2].status is Status.SAT


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_memory_limit(marks, tmp_path):
    (row,) = outcomes(tmp_path, [faults.HOARDS], memory=200)
    assert row.verdict == "error"
    assert row.message == "the engine went past the memory limit of 200 MB"


def test_crashes_and_memory_off_linux(marks, monkeypatch, tmp_path):
    faults.leave_linux(monkeypatch, marks)
    rows = outcomes(tmp_path, [faults.CRASHES, faults.RAISES, faults.SWELLS], memory=120)
    assert {row.verdict for row in rows} == {"error"}
    assert rows[0].message.startswith("the engine crashed: signal 9")
    assert rows[1].message == "the engine crashed: KeyError: 'a bug'"
    assert rows[2].message == "the engine went past the memory limit of 120 MB"


def test_no_worker_outlives_the_command_off_linux(marks, monkeypatch, tmp_path):
    faults.leave_linux(monkeypatch, marks)
    file = write(tmp_path / "f.cnf", faults.REFERENCE_HANGS)
    with subprocess.Popen([*COMMAND, "check", file]) as process:
        try:
            (pid,) = wait_for(lambda: stuck(marks))
        finally:
            process.kill()
    assert wait_for(lambda: is_gone(pid))


def test_hung_workers_are_killed(marks, tmp_path):
    ours, theirs = outcomes(tmp_path, [faults.HANGS, faults.REFERENCE_HANGS], timeout=1)
    assert ours.verdict == "timeout"
    assert (ours.cause, ours.seconds) == ("engine-timeout", 3)
    assert (theirs.verdict, theirs.status) == ("unchecked", "SAT")
    assert theirs.reference_status is Status.UNKNOWN
    assert ours.reference_status is Status.SAT  # another worker took over
    assert 0 < theirs.reference_cpu_seconds < 2
    assert [is_gone(pid) for pid in stuck(marks)] == [True, True]


def test_both_sides_run_out_of_time(tmp_path):
    write_cnf(endless_formula(), tmp_path / "hard.cnf")
    (row,) = check(tmp_path, timeout=0.3, reference="minisat22", engine="two-phase")
    assert row.verdict == "timeout"


def test_bad_files_are_rows_and_warnings_are_passed_on(tmp_path):
    (tmp_path / "a.cnf").write_text("p cnf 2 1\n1 x 0\n")
    (tmp_path / "b.cnf").write_text("p cnf 2 2\n1 2 0\n")
    (tmp_path / "c.cnf").symlink_to("nowhere")
    with pytest.warns(Sat2CliqueWarning, match=r"b\.cnf: line 2: the header declares 2"):
        a, b, c = check(tmp_path, lenient=True, jobs=1)
    assert (a.verdict, a.message) == ("error", "line 2: 'x' is not an integer literal")
    assert (b.verdict, b.warnings[:7]) == ("agree", "line 2:")
    assert (c.verdict, c.message) == ("error", "cannot read: No such file or directory")


@pytest.mark.parametrize(
    "options",
    [
        {"engine": "fast"},
        {"reference": None},
        {"reference": ["none", "minisat22"]},
        {"reference": "sat2clique"},
        {"solver": "true {formula}"},
        {"solver": "a="},
        {"solver": "a=true {formula} {model}"},
        {"proof_checker": "true {formula} {proof} {result}"},
        {"solver": "a=true 'open"},
        {"solver": ["a=true", "a=false"]},
        {"solver": "a=no-such-program"},
        {"solver": {"a": "true"}},
        {"proof_checker": "true {formula}"},
        {"proof_checker": "no-such-program {formula} {proof}"},
        {"proofs": True, "engine": "two-phase"},
        {"expect": 7},
        {"timeout": float("nan")},
        {"jobs": 0},
        {"memory": "1G"},
        {"resume": True},
        {"out": "rows.txt"},
        {"out": "rows.csv", "resume": True, "force": True},
        {"scheduler": 8786},
        {"paths": 7},
    ],
    ids=str,
)
def test_bad_arguments_are_refused_before_the_first_row(options):
    with pytest.raises(ArgumentError):
        check(**{"paths": SAMPLES, **options})


def test_a_missing_path_is_refused_before_the_first_row():
    with pytest.raises(InputError, match="absent: no such file"):
        check([SAMPLES, "absent"])


def test_rows_are_lazy_and_closing_kills_the_workers(marks, tmp_path):
    rows = check([write(tmp_path / "a.cnf"), write(tmp_path / "b.cnf", faults.HANGS)], jobs=1)
    assert next(rows).verdict == "agree"
    (pid,) = wait_for(lambda: stuck(marks))
    rows.close()
    assert not psutil.pid_exists(pid)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM], ids=str)
def test_no_worker_and_no_loss_after_a_signal(marks, monkeypatch, tmp_path, number):
    folder, out = tmp_path / "in", tmp_path / "rows.jsonl"
    for name, fault in enumerate([2, 2, faults.REFERENCE_HANGS, 2]):
        write(folder / f"{name}.cnf", fault)
    arguments = ["check", folder, "--jobs", "1", "--out", out]
    with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE, text=True) as process:
        try:
            (pid,) = wait_for(lambda: stuck(marks))
            wait_for(lambda: out.read_text().count("\n") == 2)
        finally:
            process.send_signal(number)
        printed = process.communicate(timeout=60)[0]
    assert process.returncode == (-9 if number == signal.SIGKILL else 128 + number)
    assert ("Stopped after" in printed) == (number != signal.SIGKILL)
    wait_for(lambda: is_gone(pid))

    before = out.read_text()
    monkeypatch.delenv("PYTHONPATH")
    done = run(*arguments, "--resume")
    assert "Kept the earlier rows of 2 files" in done.stdout
    assert done.stdout.endswith("Checked 4 files: 4 agree.\n")
    assert out.read_text().startswith(before)
    assert len({json.loads(line)["file"] for line in out.read_text().splitlines()}) == 4


def test_summary_and_exit_code(tmp_path):
    write(tmp_path / "one" / "good.cnf")
    (tmp_path / "one" / "notes.txt").touch()
    (tmp_path / "two").mkdir()
    (tmp_path / "two" / "bad\x1b.cnf").touch()
    done = run("check", ".", "-", cwd=tmp_path, input="p cnf 1 2\n1 0\n-1 0\n")
    lines = done.stdout.splitlines()
    assert (done.returncode, done.stderr) == (1, "")
    assert lines[0].startswith("error     two/bad\\x1b.cnf: the file is empty")
    assert [line.split()[:4] for line in lines[2:7]] == [
        ["folder", "files", "agree", "error"],
        [".", *"110"],
        ["one", *"110"],
        ["two", *"101"],
        ["all", *"321"],
    ]
    assert "Skipped 1 file" in done.stdout
    assert "two-phase" not in done.stdout.lower()
    assert lines[-1] == "Checked 3 files: 2 agree, 1 error."


def test_streams_that_only_the_command_has():
    with (SAMPLES / "tiny.cnf").open() as file:
        assert run("check", "/dev/stdin", stdin=file).stdout.endswith("1 agree.\n")
    closed = run("check", SAMPLES / "tiny.cnf", preexec_fn=lambda: [os.close(0), os.close(2)])
    assert closed.stdout.endswith("1 agree.\n")


@pytest.mark.parametrize("no_color", ["", "1"])
def test_colours_on_a_terminal(no_color):
    screen, terminal = pty.openpty()
    environment = {**os.environ, "NO_COLOR": no_color}
    subprocess.run(
        [*COMMAND, "check", SAMPLES / "tiny.cnf"], stdout=terminal, env=environment, check=True
    )
    drawn = b""
    while b"Checked" not in drawn or not drawn.endswith(b"\n"):
        drawn += os.read(screen, 4096)
    os.close(terminal)
    os.close(screen)
    assert (b"\x1b[32m" in drawn) == (not no_color)


def test_a_terminal_gets_a_progress_bar(marks, tmp_path):
    paths = [write(tmp_path / "a.cnf"), write(tmp_path / "b.cnf", faults.WAITS)]
    screen, terminal = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "COLUMNS": "100"}
    with subprocess.Popen([*COMMAND, "check", *paths], stderr=terminal, env=environment) as process:
        os.close(terminal)
        drawn = b""
        with suppress(OSError):
            while block := os.read(screen, 4096):
                drawn += block
                if b"1/2" in drawn:
                    (marks / "go").touch()
    os.close(screen)
    assert process.returncode == 0
    assert b" left" in drawn
    assert b"1 agree" in drawn
