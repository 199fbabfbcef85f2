import io
import json
import os
import pickle
import pty
import random
import re
import select
import signal
import subprocess
import sys
import threading

import pytest
from faults import engine_result
from support import (
    COMMAND,
    SAMPLES,
    endless_formula,
    pysat_says_sat,
    random_formula,
    run,
    satisfies,
)

from sat2clique import (
    ArgumentError,
    CertificateError,
    InputError,
    Status,
    read_cnf,
    reduce_to_clique,
    solve,
    write_cnf,
)
from sat2clique._kernel import native
from sat2clique.engines.sat.session import Session

MISSED = SAMPLES / "two-phase-misses.cnf"
ENGINES = ["auto", "exact", "two-phase"]


@pytest.fixture(scope="module")
def endless(tmp_path_factory):
    write_cnf(endless_formula(), path := tmp_path_factory.mktemp("hard") / "endless.cnf")
    return path


def lines_of(output, kind):
    return [line[2:] for line in output.splitlines() if line.startswith(kind + " ")]


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.cnf")), ids=lambda path: path.name)
def test_each_sample_gives_the_answer_in_its_comment(path):
    formula, [answer] = read_cnf(path), re.findall(r"c Answer: (\w+)", path.read_text())
    assert (answer == "SAT") == pysat_says_sat(formula.clauses)
    done = run("solve", path)
    assert (done.returncode, done.stderr) == ({"SAT": 10, "UNSAT": 20}[answer], "")
    assert lines_of(done.stdout, "s") == [answer + "ISFIABLE"]
    assert all(line[:2] in ("c ", "s ", "v ") for line in done.stdout.splitlines())
    if answer == "SAT":
        *model, end = map(int, " ".join(lines_of(done.stdout, "v")).split())
        assert [abs(x) for x in [*model, end]] == [*range(1, formula.variables + 1), 0]
        assert satisfies(model, formula.clauses)


def test_a_miss_is_unknown_and_says_why():
    done = run("solve", "--engine", "two-phase", MISSED)
    assert (done.returncode, lines_of(done.stdout, "s")) == (0, ["UNKNOWN"])
    assert "9 of 10" in done.stdout
    assert "would say unsatisfiable, which does not follow" in done.stdout
    assert "decided by the exact engine" in run("solve", MISSED).stdout


@pytest.mark.parametrize(
    ("name", "engine", "status", "decided_by", "outcome"),
    [
        ("tiny", "auto", "SAT", "two-phase", "found"),
        ("tiny", "exact", "SAT", "exact", None),
        ("two-phase-misses", "auto", "SAT", "exact", "not-found"),
        ("random-100-unsat", "auto", "UNSAT", "exact", "stopped"),
        ("all-eight-clauses", "two-phase", "UNKNOWN", "two-phase", "not-found"),
    ],
)
def test_a_result_names_who_did_what(name, engine, status, decided_by, outcome):
    solution = pickle.loads(pickle.dumps(solve(SAMPLES / f"{name}.cnf", engine=engine)))
    assert (solution.status, solution.engine) == (Status(status), decided_by)
    assert (solution.two_phase and solution.two_phase.outcome) == outcome
    assert (solution.model is None) == (solution.clique is None) == (status != "SAT")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("clauses", "model"), [([], []), ([[2]], [-1, 2]), ([[1], [2]], [1, 2])])
def test_the_smallest_formulas(engine, clauses, model):
    assert solve(clauses, engine=engine).model == model


def test_json_counts_vertices_from_one():
    fields = json.loads(run("solve", "--json", "-", input="p cnf 3 2\n-1 0\n1 2 0\n").stdout)
    assert fields.pop("seconds") >= 0
    assert fields.pop("statistics")["conflicts"] == 0
    assert fields.pop("two_phase") == {"outcome": "found", "largest": 2, "stopped_by": None}
    assert fields == {
        **{"status": "SAT", "engine": "two-phase", "model": [-1, 2, -3], "clique": [1, 3]},
        **{"variables": 3, "clauses": 2, "vertices": 3, "edges": 1, "certificate": "model"},
    }


def test_long_models_wrap_and_stream():
    text, model = "p cnf 150000 1\n70000 0\n", [-v for v in range(1, 150_001)]
    model[69_999] = 70_000
    output = run("solve", "--quiet", "-", input=text).stdout
    assert max(map(len, output.splitlines())) <= 80
    assert " ".join(lines_of(output, "v")) == " ".join(map(str, [*model, 0]))
    assert not lines_of(output, "c")
    assert json.loads(run("solve", "--json", "-", input=text).stdout)["model"] == model


def test_one_thread_and_one_seed_give_one_answer():
    clauses = random_formula(random.Random(5), 200, 760)
    models = [solve(clauses, seed=seed, threads=1).model for seed in (1, 1, 2)]
    assert models[0] == models[1] != models[2]


def test_an_engine_that_lies_is_caught(monkeypatch):
    monkeypatch.setattr(Session, "decide", lambda *_: engine_result(native.IntArray([0, 1])))
    with pytest.raises(CertificateError):
        solve([[1], [-1]], engine="exact")


@pytest.mark.parametrize(
    "options",
    [
        {"engine": "fast"},
        {"timeout": -1},
        {"timeout": float("nan")},
        {"timeout": "1"},
        {"threads": 0},
        {"seed": 0.5},
        {"engine": "two-phase", "proof": "p.drat"},
        {"proof_format": "lrat"},
        {"proof_format": "binary", "proof": io.StringIO()},
    ],
)
def test_bad_arguments(options):
    with pytest.raises(ArgumentError):
        solve([[1]], **options)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("engine", ENGINES)
def test_a_timeout_ends_an_endless_search(endless, engine, threads):
    assert solve(endless, engine=engine, timeout=0.2, threads=threads).status is Status.UNKNOWN


def test_a_timeout_ends_the_wait_for_input():
    reading, writing = os.pipe()
    done = run("solve", "--timeout", 0.2, "-", stdin=reading)
    os.close(reading), os.close(writing)
    assert (done.returncode, lines_of(done.stdout, "s")) == (0, ["UNKNOWN"])


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("engine", ["exact", "two-phase"])
def test_a_signal_handler_can_end_a_search(endless, engine, threads):
    def interrupt(*_):
        raise ZeroDivisionError

    previous = signal.signal(signal.SIGUSR1, interrupt)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGUSR1))
    try:
        with pytest.raises(ZeroDivisionError):  # noqa: PT012
            timer.start()
            solve(endless, engine=engine, threads=threads)
    finally:
        timer.join()
        signal.signal(signal.SIGUSR1, previous)


def test_a_terminal_shows_progress_and_ctrl_c_leaves_no_proof(endless, tmp_path):
    screen, terminal = pty.openpty()
    command = [*COMMAND, "solve", endless, "--proof", tmp_path / "p.drat"]
    environment = {**os.environ, "TERM": "xterm", "TTY_INTERACTIVE": "1"}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=environment
    ) as child:
        shown = b""
        while (
            b"conflicts" not in shown
            and len(shown) < 9999
            and select.select([screen], [], [], 60)[0]
        ):
            shown += os.read(screen, 4096)
        child.send_signal(signal.SIGINT)
    os.close(screen), os.close(terminal)
    assert b"exact search" in shown
    assert (child.returncode, os.listdir(tmp_path)) == (130, [])


def test_a_proof_is_written_only_for_unsat(tmp_path):
    (proof := tmp_path / "p.drat").write_text("my notes")
    assert run("solve", MISSED, "--proof", proof).returncode == 10
    assert proof.read_text() == "my notes"
    assert run("solve", SAMPLES / "pigeonhole-4.cnf", "--proof", proof).returncode == 20
    assert proof.read_text().endswith("\n0\n")
    assert os.listdir(tmp_path) == ["p.drat"]


def test_a_run_with_no_proof_or_core_keeps_the_earlier_ones(tmp_path):
    outputs = "--proof", "p.drat", "--core", "core.cnf"
    run("solve", SAMPLES / "pigeonhole-4.cnf", *outputs, cwd=tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert run("solve", MISSED, *outputs, cwd=tmp_path).returncode == 10
    assert ({path: path.read_bytes() for path in tmp_path.iterdir()}, len(before)) == (before, 2)


def test_a_forgotten_name_does_not_cost_a_formula(tmp_path):
    (path := tmp_path / "a.cnf").write_text("1 0\n")
    assert run("solve", "--proof", path, SAMPLES / "pigeonhole-4.cnf").returncode == 2
    assert run("solve", "--core", path, MISSED).returncode == 10
    assert path.read_text() == "1 0\n"


def test_warnings_go_to_standard_error():
    done = run("solve", "-q", "-", input="1 0\n")
    assert done.stdout == "s SATISFIABLE\nv 1 0\n"
    assert done.stderr.startswith("warning: <stdin>: there is no 'p cnf' header")
    assert run("solve", "--strict", "-", input="1 0\n").returncode == 1


def test_solve_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "solve", MISSED]
    log = subprocess.run(command, capture_output=True, text=True).stderr
    assert "sat2clique.pipeline" in log
    assert not re.findall(r"\| +(pysat|rich|numpy|networkx|sat2clique\.checking)\b", log)


def test_a_solution_is_true_or_false_only_once_decided():
    assert solve([[1]])
    assert not solve([[1], [-1]])
    with pytest.raises(TypeError, match="neither"):
        bool(solve([[1], [-1]], engine="two-phase"))


@pytest.mark.parametrize("clause", [{1: False}, "", b"12"])
def test_what_only_looks_like_a_clause_or_a_model(clause):
    with pytest.raises(InputError, match="not a list"):
        solve([clause])
    with pytest.raises(CertificateError, match="expected a list"):
        reduce_to_clique([[1]]).to_clique(clause)
