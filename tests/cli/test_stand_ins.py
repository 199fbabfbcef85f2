"""`sat2clique FILE [PROOF]` and `sat2clique-minisat`, as other programs call them."""

import gzip
import os
import random
import re
import shutil
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import cnfgen
import pytest
from long_runs.differential import proof_holds
from support import COMMAND, SAMPLES, endless_formula, random_formula, run, satisfies

from sat2clique import read_cnf, write_cnf

BIN = Path(sys.executable).parent
SAT, UNSAT = SAMPLES / "random-50.cnf", SAMPLES / "pigeonhole-4.cnf"


MINISAT = BIN / "sat2clique-minisat"


@pytest.fixture(scope="module")
def endless(tmp_path_factory):
    write_cnf(endless_formula(), path := tmp_path_factory.mktemp("hard") / "endless.cnf")
    return path


def minisat(*arguments, program=MINISAT, **options):
    command = [program, *arguments]
    return subprocess.run(command, capture_output=True, errors="replace", timeout=120, **options)


@pytest.mark.parametrize(
    ("program", "same_as"),
    [("sat2clique", "kissat"), ("sat2clique", "sat4j"), ("sat2clique-minisat", "minisat")],
)
def test_cnfgen_calls_it(program, same_as, monkeypatch):
    # Its own test for that starts a process, and never waits for it.
    monkeypatch.setattr("cnfgen.utils.solver.some_solver_installed", lambda **_: True)
    monkeypatch.setenv("PATH", f"{BIN}{os.pathsep}{os.environ['PATH']}")
    assert cnfgen.PigeonholePrinciple(5, 4).solve(cmd=program, sameas=same_as) == (False, None)
    formula = cnfgen.PigeonholePrinciple(4, 4)
    answer, model = formula.solve(cmd=program, sameas=same_as)
    assert answer
    assert satisfies(model, formula.clauses())


def test_the_second_file_is_the_proof(tmp_path):
    done = run("--no-binary", "--quiet=true", "--seed=3", "--time=60", UNSAT, tmp_path / "proof")
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\n")
    assert proof_holds(read_cnf(UNSAT), (tmp_path / "proof").read_text())
    assert run("--binary=true", UNSAT, tmp_path / "proof").returncode == 20
    assert (tmp_path / "proof").read_bytes().endswith(b"a\0")


@pytest.mark.parametrize(
    ("flag", "name", "system"),
    [("--lrat", "proof", "LRAT"), ("--lrat=1", "proof", "LRAT"), ("--no-lrat", "a.lrat", "DRAT")],
)
def test_the_flag_with_which_cadical_chooses_lrat(tmp_path, flag, name, system):
    assert run(flag, UNSAT, tmp_path / name).returncode == 20
    checked = run("verify", UNSAT, tmp_path / name)
    assert (checked.returncode, system in checked.stdout) == (0, True)


def test_the_flags_of_kissat_and_cadical():
    flags = "-q", "-n", "-t", "60", "-vv", "--no-colors", "--relaxed", "--sat"
    done = run(*flags, input="p cnf 2 9\n1 2 0\n")
    assert (done.returncode, done.stdout) == (10, "s SATISFIABLE\n")
    done = run("--conflicts=10", SAT)  # a limit must not be ignored
    assert (done.returncode, "Use --time" in done.stderr) == (1, True)


def test_a_command_wins_over_a_file(tmp_path):
    for name in "solve", "formula":
        shutil.copy(UNSAT, tmp_path / name)
    for command in ["solve"], ["--", "solve"]:
        assert run(*command, input=SAT.read_text(), cwd=tmp_path).returncode == 10
    assert run("formula", cwd=tmp_path).returncode == 20
    assert "after the command" in run("-q", "solve", "formula", cwd=tmp_path).stderr
    assert "Did you mean 'solve'" in run("sovle", "formula", cwd=tmp_path).stderr


@pytest.mark.parametrize("nothing", [{"stdin": subprocess.DEVNULL}, {"input": ""}])
def test_with_nothing_piped_in_it_shows_the_help(nothing):
    assert "Commands:" in run(**nothing).stderr


@pytest.mark.parametrize(
    ("call", "name", "content"),
    [
        (run, "b.cnf", b"1 2 0\n"),
        (run, "b", gzip.compress(b"c a comment\n\np cnf 1 1\n1 0\n")),
        (minisat, "b.txt", b"p cnf 1 1\n1 0\n"),
        (partial(run, "-f"), "b.cnf", b"A title\np cnf 1 1\n1 0\n"),
    ],
    ids=["by its name", "packed", "minisat", "forced"],
)
def test_a_formula_is_never_overwritten(call, name, content, tmp_path):
    (tmp_path / name).write_bytes(content)
    done = call(UNSAT, tmp_path / name)
    assert (done.returncode, (tmp_path / name).read_bytes()) == (1, content)
    assert "sat2clique check" in done.stderr


def test_the_comments_give_the_counts(tmp_path):
    write_cnf(
        random_formula(random.Random(0), 2000, 200) + [*read_cnf(UNSAT).clauses] * 30,
        tmp_path / "f.cnf",
    )
    lines = run(tmp_path / "f.cnf").stdout
    assert re.findall(r"^c (\w+)", lines, re.M) == [
        "formula",
        "graph",
        "exact",
        "CDCL",
        "decided",
    ]
    assert re.search(r"CDCL: [1-9]\d* conflicts, [1-9][\d,]* decisions", lines)


@pytest.mark.skipif(not shutil.which("minisat"), reason="minisat is not installed")
@pytest.mark.parametrize(
    "text",
    [
        "p cnf 40 40\n" + "".join(f"{v if v % 3 else -v} 0\n" for v in range(1, 41)),
        UNSAT.read_text(),
        "p cnf 0 0\n",
        "p cnf 2 5\n1 0\n-1 -2 0\n",
        "p cnf 1 1\n1 x 0\n",
        "p cnf 3 4\n1 0\n2 0\n-1 -2",
        "p cnf 2 2\n1\n-1\n",
        None,
    ],
    ids=["one model", "none", "empty", "wrong header", "no DIMACS", "cut", "no zeros", "missing"],
)
def test_the_result_file_and_exit_code_are_minisats(text, tmp_path):
    if text:
        (tmp_path / "f.cnf").write_text(text)

    def outcome(name, **program):
        done = minisat("-verb=0", "-no-luby", "-rinc=1.5", "f.cnf", name, cwd=tmp_path, **program)
        if not (tmp_path / name).exists():
            return done.returncode
        return done.returncode, (tmp_path / name).read_text(), done.stdout.splitlines()[-1]

    assert outcome("ours") == outcome("theirs", program="minisat")


@pytest.mark.parametrize("seconds", [0, 1])
def test_minisats_limit_on_cpu_time(endless, tmp_path, seconds):
    done = minisat(f"-cpu-lim={seconds}", "-verb=0", endless, tmp_path / "result")
    assert (done.returncode, done.stdout) == (0, "s UNKNOWN\nINDETERMINATE\n")
    assert (tmp_path / "result").read_text() == "INDET\n"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits a process's data")
def test_minisats_limit_on_memory(tmp_path):
    (tmp_path / "f.cnf").write_bytes(b"p cnf 3 6000000\n" + b"1 2 3 0\n" * 6_000_000)
    done = minisat("-mem-lim=64", "-verb=0", "f.cnf", "result", cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "s UNKNOWN\nINDETERMINATE\n", "")
    assert (tmp_path / "result").read_text() == "INDET\n"


@pytest.mark.parametrize(
    ("command", "sent", "code", "left"),
    [
        ([MINISAT], signal.SIGINT, 0, "INDET\n"),
        ([MINISAT], signal.SIGTERM, -signal.SIGTERM, "INDET\n"),
        ([MINISAT], signal.SIGKILL, -signal.SIGKILL, ""),
        (COMMAND, signal.SIGINT, -signal.SIGINT, ""),
        (COMMAND, signal.SIGALRM, 0, ""),
        (COMMAND, signal.SIGXCPU, 0, ""),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_a_signal_ends_it_as_it_ends_them(endless, tmp_path, command, sent, code, left):
    (output := tmp_path / "output").write_text("of an earlier run")
    os.mkfifo(formula := tmp_path / "formula")
    in_background = partial(signal.signal, signal.SIGINT, signal.SIG_IGN)
    arguments = [*command, formula, output]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, preexec_fn=in_background) as child:
        formula.write_bytes(endless.read_bytes())  # this waits until the run has begun
        child.send_signal(sent)
        printed = child.stdout.read()
    assert (child.returncode, output.read_text()) == (code, left)
    assert (b"s UNKNOWN\n" in printed) == (sent != signal.SIGKILL)


@pytest.mark.parametrize(
    ("call", "name", "end"), [(run, "p", "\n0\n"), (minisat, "r.cnf.gz", "UNSAT\n")]
)
def test_the_output_is_written_in_place(tmp_path, call, name, end):
    (path := tmp_path / name).write_text("SAT\n" + "1 " * 9999)
    with path.open() as held:
        assert call(UNSAT, path).returncode == 20
        assert held.read().endswith(end)


def test_no_proof_is_left_for_a_formula_with_a_model(tmp_path):
    assert run(UNSAT, proof := tmp_path / "p.gz").returncode == 20
    assert proof_holds(read_cnf(UNSAT), gzip.decompress(proof.read_bytes()).decode())
    assert (run(tmp_path / "mistyped.cnf", proof).returncode, bool(proof.read_bytes())) == (1, True)
    assert (run(SAT, proof).returncode, proof.read_bytes()) == (10, b"")


def test_force_replaces_a_proof_that_is_named_as_a_formula(tmp_path):
    codes = [run(*flags, UNSAT, tmp_path / "p.cnf").returncode for flags in ([], [], ["-f"])]
    assert codes == [20, 1, 20]


def test_minisat_reads_the_formula_before_it_opens_a_pipe_for_the_result(tmp_path):
    for name in "in", "out":
        os.mkfifo(tmp_path / name)
    with subprocess.Popen([MINISAT, "in", "out"], cwd=tmp_path):
        (tmp_path / "in").write_text("p cnf 1 1\n-1 0\n")
        assert (tmp_path / "out").read_text() == "SAT\n-1 0\n"


@pytest.mark.parametrize(
    ("call", "option", "code"),
    [
        (run, "-t0", 20),
        (run, "-t-1", 1),
        (run, "--time=0", 1),
        (minisat, "-cpu-lim=-1", 1),
        (minisat, "-mem-lim=0", 1),
    ],
)
def test_limits_of_zero_and_less(call, option, code):
    assert call(option, UNSAT).returncode == code


@pytest.mark.parametrize(("call", "option"), [(run, "-seed"), (minisat, "-dimacs")])
def test_an_unknown_option_is_named_in_full(call, option):
    done = call(f"{option}=1", UNSAT)
    assert (done.returncode, option in done.stderr.splitlines()[-1]) == (1, True)


@pytest.mark.parametrize("option", ["--relaxed", "-f"])
def test_a_cut_clause_is_refused_however_relaxed(option):
    assert run(option, input="p cnf 2 3\n1 0\n-1").returncode == 1
