import itertools
import os
import pickle
import random
import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from paper_examples import SMALLEST_MISS
from support import (
    COMMAND,
    SAMPLES,
    literal_finds,
    pysat_says_sat,
    random_graph,
    run,
    satisfies,
    table,
)

from sat2clique import ArgumentError, InputError, LimitError, read_cnf, reduce_to_clique
from sat2clique.cli import commands
from sat2clique.cliques.largest import find_clique, maximum_clique
from sat2clique.refuting.formulas import SIZES, formulas_of
from sat2clique.refuting.search import refute
from sat2clique.refuting.shrink import drop_items

GREEDY = """
import sys
lines = [line.split() for line in (open(sys.argv[1]) if sys.argv[1:] else sys.stdin)]
edges = {frozenset(words[1:]) for words in lines if words[0] == "e"}
[count] = [int(words[2]) for words in lines if words[0] == "p"]
clique = []
for v in map(str, range(1, count + 1)):
    if all(frozenset((u, v)) in edges for u in clique):
        clique.append(v)
print(*clique)
"""
# Starts a child that outlives it, and leaves the child's process id in the file $0.
SLEEPER = "sleep 600 & echo $! > $0.part; mv $0.part $0; wait"


def command_line(*arguments):
    return CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)


def literal_engine_misses(clauses):
    reduction = reduce_to_clique(clauses)
    return max(map(len, literal_finds(reduction.graph, reduction.k))) < reduction.k


def assert_minimal_miss(clauses):
    clauses = list(clauses)
    assert pysat_says_sat(clauses)
    assert literal_engine_misses(clauses)
    for i in range(len(clauses)):
        assert not literal_engine_misses(clauses[:i] + clauses[i + 1 :])


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.01)
    return condition()


def has_ended(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, check=False)
    return state.stdout.strip()[:1] in (b"", b"Z")


@pytest.mark.parametrize("seed", range(3))
def test_two_phase_is_refuted_in_at_most_ten_clauses(seed):
    found = refute(seed=seed, timeout=None)
    assert (found.kind, found.minimal, found.timeouts) == ("missed", True, 0)
    assert len(found.formula.clauses) <= 10
    assert satisfies(found.model, found.formula.clauses)
    assert_minimal_miss(found.formula.clauses)
    assert pickle.loads(pickle.dumps(found)) == found


def test_the_file_holds_a_model_and_the_answer_and_repeats(tmp_path):
    path = tmp_path / "small.cnf"
    done = command_line("refute", "-o", path)
    assert (done.exit_code, done.stdout) == (0, "")
    text = path.read_text()
    model = text.split("confirmed by PySAT:")[1].splitlines()[0].split()
    assert satisfies(list(map(int, model)), read_cnf(path, strict=True).clauses)
    assert "c answer: gave the vertices" in text
    assert command_line("refute").stdout == text


def test_a_given_formula_only_loses_clauses():
    miss = [[x * 100_000_000 for x in clause] for clause in SMALLEST_MISS]
    found = refute(formula=[[7, 8], *miss[:2], [9], *miss[2:], [-7, 9]])
    assert found.formula.clauses == miss
    assert satisfies(found.model, miss)


def test_a_missed_uf20_file_shrinks(shared):
    path = shared / "data" / "satlib" / "uf20-91" / table("two-phase/uf20.tsv")[0]["file"]
    found = refute(formula=path, timeout=None)
    rest = iter(read_cnf(path).clauses)
    assert all(clause in rest for clause in found.formula.clauses)
    assert found.minimal
    assert len(found.formula.clauses) < 45
    assert literal_engine_misses(found.formula)


def test_five_clauses_are_the_fewest():
    assert_minimal_miss(SMALLEST_MISS)
    rng = random.Random(0)
    for _ in range(200):
        graph = random_graph(rng, rng.randint(1, 14), rng.uniform(0.2, 0.6))
        largest = max(map(len, literal_finds(graph)))
        assert largest >= min(4, len(maximum_clique(graph).vertices))


@given(st.integers(1, 30), st.integers())
def test_shrinking_ends_where_no_clause_can_go(count, salt):
    def fails(clauses):
        return len(clauses) == count or random.Random(f"{salt}{clauses}").random() < 0.3

    rest = drop_items([[i] for i in range(count)], fails)
    assert fails(rest)
    assert not any(fails(rest[:i] + rest[i + 1 :]) for i in range(len(rest)))


def test_every_formula_tried_is_satisfiable():
    rng = random.Random(0)
    for size in SIZES:
        for clauses in formulas_of(size, rng):
            assert len(clauses) == size
            assert all(max(clause) > 0 for clause in clauses)


def test_shrinking_keeps_the_kind():
    def suspect(graph, k):
        if k > 3:
            raise RuntimeError("too big")

    found = refute(suspect, [[i] for i in range(1, 10)])
    assert (found.kind, found.answer) == ("crash", "raised RuntimeError: too big")
    assert len(found.formula.clauses) == 4


@pytest.mark.parametrize(
    ("suspect", "kind", "answer"),
    [
        (lambda graph, k: None, "missed", "found no clique"),
        (lambda graph, k: [0], "missed", "a clique of only 1"),
        (lambda graph, k: [0] * k, "false-clique", "given twice"),
        (lambda graph, k: range(k), "false-clique", "both in clause 1"),
        (lambda graph, k: [-5], "false-clique", "no vertex"),
        (lambda graph, k: [10**30], "false-clique", "not all in the graph"),
        (lambda graph, k: itertools.count(), "false-clique", "no vertex"),
        (lambda graph, k: True, "false-clique", "no list of vertices"),
        (lambda graph, k: sys.exit(3), "crash", "SystemExit"),
        ("true", "missed", "found no clique"),
        ("sh -c 'echo 1; exit 10'", "missed", "a clique of only 1"),
        ("sh -c 'exit 20'", "missed", "found no clique"),
        ("echo 1 2", "false-clique", "both in clause 1"),
        ("echo v 99", "false-clique", "printed 'v 99'"),
        (
            "sh -c 'test {k} = 1 && exit; echo oops >&2; exit 3'",
            "crash",
            "exited with status 3: oops",
        ),
        ("sh -c 'test {k} = 1 || kill -KILL $$'", "crash", "killed by signal 9"),
    ],
)
def test_kinds(suspect, kind, answer):
    found = refute(suspect, [[1, 2], [2, 3]])
    assert found.kind == kind
    assert answer in found.answer


def test_output_in_an_unknown_format_is_no_counterexample():
    with pytest.raises(ArgumentError, match="printed 'Best: one'"):
        refute("echo Best: one")


@pytest.mark.parametrize("formula", [[], [SAMPLES / "tiny.cnf"]])
@pytest.mark.parametrize("suspect", [f"{sys.executable} -S mistyped.py {{graph}}", "false"])
def test_a_command_that_always_fails_is_bad_usage(suspect, formula):
    done = command_line("refute", *formula, "--command", suspect)
    assert (done.exit_code, done.stdout) == (2, "")
    assert "fails on every input tried" in done.stderr


def test_a_command_that_fails_on_the_smallest_graphs_alone_is_refuted():
    assert refute("test {k} -gt 2", [[1]]).kind == "crash"


def test_a_right_function_is_not_refuted():
    found = refute(lambda graph, k: find_clique(graph, k, threads=1), timeout=0.5)
    assert not found
    assert (found.formula, found.kind) == (None, None)


def test_a_function_that_hangs_is_counted_and_stopped():
    found = refute(lambda graph, k: time.sleep(600), [[1]], run_timeout=0.01)
    assert (bool(found), found.runs, found.timeouts) == (False, 1, 1)
    assert signal.getsignal(signal.SIGALRM) is signal.SIG_DFL


def test_a_slow_first_run_does_not_end_the_search():
    runs = itertools.count()

    def suspect(graph, k):
        if next(runs) == 0:
            raise TimeoutError
        return None if k > 5 else find_clique(graph, k, threads=1)

    assert len(refute(suspect).formula.clauses) == 6


def test_ctrl_c_keeps_the_counterexample_so_far(tmp_path):
    suspect = "sh -c 'test -e asked && kill -INT $(ps -o ppid= -p $PPID); touch asked'"
    arguments = ["refute", SAMPLES / "tiny.cnf", "--command", suspect, "-o", "out.cnf"]
    assert run(*arguments, cwd=tmp_path).returncode == 130
    assert "c failure: missed" in (tmp_path / "out.cnf").read_text()


def test_a_timeout_while_shrinking_leaves_the_result_open():
    def suspect(graph, k):
        if k < 3:
            raise TimeoutError

    found = refute(suspect, [[1], [2], [3], [4]])
    assert (len(found.formula.clauses), found.minimal) == (3, False)


@pytest.mark.parametrize("arguments", ["{graph} {k}", ""])
def test_a_greedy_script_is_caught(tmp_path, monkeypatch, arguments):
    (folder := tmp_path / "a b; c").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    (script := tmp_path / "greedy one.py").write_text(GREEDY)
    suspect = f"{shlex.join([sys.executable, '-S', str(script)])} {arguments}"
    done = command_line("refute", "--command", suspect, "--timeout", 600)
    assert done.exit_code == 0
    assert "c failure: missed" in done.stdout
    assert "p cnf 2 2" in done.stdout
    assert not list(folder.iterdir())


@pytest.mark.skipif(not shutil.which("cliquer"), reason="Cliquer is not installed")
def test_nothing_is_found_against_cliquer(tmp_path):
    (path := tmp_path / "old.cnf").write_text("kept")
    done = command_line(
        "refute", "--command", "cliquer -u -m {k} {graph}", "--timeout", 2, "-o", path
    )
    assert (done.exit_code, path.read_text()) == (1, "kept")
    assert "this proves nothing" in done.stderr


def test_no_shell_reads_the_command(tmp_path):
    assert refute(f"true ; touch {tmp_path}/made", [[1]]).kind == "missed"
    assert not list(tmp_path.iterdir())


def test_endless_output_is_stopped():
    found = refute("yes 1", [[1]], timeout=None)
    assert (bool(found), found.timeouts) == (False, 1)


def test_a_timeout_ends_the_whole_process_group(tmp_path):
    found = refute(["sh", "-c", SLEEPER, tmp_path / "pid"], [[1]], run_timeout=2)
    assert (bool(found), found.timeouts) == (False, 1)
    assert eventually(lambda: has_ended(int((tmp_path / "pid").read_text())))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_ends_the_whole_process_group(tmp_path, number):
    suspect = shlex.join(["sh", "-c", SLEEPER, "pid"])
    arguments = ["refute", "--command", suspect, "--timeout", "6000", "-o", "out.cnf"]
    with subprocess.Popen(
        [*COMMAND, *arguments], cwd=tmp_path, stderr=subprocess.DEVNULL
    ) as process:
        assert eventually((tmp_path / "pid").exists)
        process.send_signal(number)
    assert process.returncode == (-9 if number == signal.SIGKILL else 128 + number)
    assert eventually(lambda: has_ended(int((tmp_path / "pid").read_text())))
    assert os.listdir(tmp_path) == ["pid"]


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["--command", "./absent {graph}"], 2, "cannot start './absent'"),
        (["--command", "'open"], 2, "cannot split"),
        (["--command", ""], 2, "empty"),
        (["-o", "absent/out.cnf"], 1, "cannot write"),
        (["in.cnf", "-o", "in.cnf"], 1, "also an input"),
        (["--command", "cat in.cnf", "-o", "in.cnf"], 1, "also an input"),
        (["in.cnf"], 1, "no counterexample: 1 run"),
        ([SAMPLES / "pigeonhole-4.cnf"], 1, "pigeonhole-4.cnf: the formula is unsatisfiable"),
        (["--timeout", "0"], 1, "0 runs"),
    ],
)
def test_refusals(tmp_path, monkeypatch, arguments, code, message):
    monkeypatch.chdir(tmp_path)
    Path("in.cnf").write_text("p cnf 1 1\n1 0\n")
    done = command_line("refute", *arguments)
    assert (done.exit_code, done.stdout) == (code, "")
    assert message in done.stderr


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"suspect": [[1, 2]]}, ArgumentError),
        ({"suspect": 3}, ArgumentError),
        ({"run_timeout": 0}, ArgumentError),
        ({"formula": [[]]}, InputError),
        ({"formula": [[1]] * 5001}, LimitError),
    ],
)
def test_bad_arguments(arguments, error):
    with pytest.raises(error):
        refute(**arguments)


def test_ctrl_c_carries_the_counterexample_so_far():
    runs = iter(range(3))

    def suspect(graph, k):
        if next(runs, None) is None:
            raise KeyboardInterrupt
        return []

    with pytest.raises(KeyboardInterrupt) as stop:
        refute(suspect, [[v, v + 1] for v in range(1, 200)])
    assert (stop.value.best.kind, stop.value.best.minimal) == ("missed", False)
