"""Outside solvers and proof checkers, sound and unsound."""

import gzip
import hashlib
import json
import resource
import shlex
import shutil
import subprocess
import sys

import faults
import pytest
from faults import is_gone, wait_for, write
from support import COMMAND, SAMPLES, run

from sat2clique import ArgumentError, check, read_cnf, write_cnf

UNSATISFIABLE = SAMPLES / "pigeonhole-4.cnf"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells this")


@pytest.fixture(autouse=True)
def scratch(monkeypatch, tmp_path):
    """The folder for temporary files, which each test must leave empty."""
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.chdir(tmp_path)
    yield folder
    assert list(folder.iterdir()) == []


def shell(script):
    return f"sh -c {shlex.quote(script)} sh {{formula}}"


def race(file, scripts, **options):
    """A row for each script, run as a solver."""
    solvers = [f"s{n}={shell(script)}" for n, script in enumerate(scripts)]
    rows = list(check(file, solver=solvers, **options))
    assert [row.reference for row in rows] == [f"s{n}" for n in range(len(scripts))]
    return rows


def test_each_answer_and_each_misdeed_costs_only_its_own_row(tmp_path):
    false, gave_up = "the reference gave a false model:", ("unchecked", "the reference gave up")
    cases = {
        "exit 20": ("wrong", "the reference says UNSAT, but the engine's model holds"),
        "echo v -1 2 0; exit 10": ("wrong", f"{false} clause 3 has no true literal: 1 -2 0"),
        "echo v 1 0; exit 10": ("wrong", f"{false} clause 2 has no true literal: -1 2 0"),
        "echo v 1; exit 10": ("wrong", f"{false} it is cut short"),
        "echo v; exit 10": ("wrong", f"{false} it is cut short"),
        "echo v 1 2 -1 0; exit 10": ("wrong", f"{false} the model has both 1 and -1"),
        "echo v 1 x2 0; exit 10": ("wrong", f"{false} it is not a list of literals"),
        "echo v 1 2 99999999999 0; exit 10": ("wrong", f"{false} it is not a list of literals"),
        "echo v 1 2 0; echo v 1 -2 0; exit 10": (
            "wrong",
            f"{false} clause 2 has no true literal: -1 2 0",
        ),
        "echo v 1 2 3 0; echo v 1 2 -3 0; exit 10": ("agree", None),
        "echo s SATISFIABLE; echo v 1 2": ("agree", None),
        "echo s INDETERMINATE; exit 15": gave_up,
        "echo INDETERMINATE": gave_up,
        "echo '*** INTERRUPTED ***'; exit 1": gave_up,
        "echo c UNKNOWN; echo c more": gave_up,
        "echo timeout": gave_up,
        "timeout 0.01 sleep 9": gave_up,
        "echo s UNSATISFIABLE; exit 10": ("error", "the reference says both SAT and UNSAT"),
        "echo c thinking": ("error", "the reference gave no answer"),
        "echo bad flag >&2; exit 1": ("error", "the reference crashed: bad flag"),
        "echo s SATISFIABLE; kill -9 0": ("error", "the reference crashed: signal 9 (Killed)"),
        "kill -9 $PPID; sleep 60": ("error", "the reference crashed: signal 9 (Killed)"),
        "echo s SATISFIABLE; echo v -1; exit 139": (
            "error",
            "the reference crashed: exit code 139",
        ),
        "yes": ("error", "the reference printed more than 64 MiB"),
        "echo s UNKNOWN": ("unchecked", "the reference gave up"),
        'rm "$1"; exit 10': ("agree", None),
        r"test -s $1 && printf 's SATISFIABLE\r\nv 1\r\nv 2 0'": ("agree", None),
    }
    rows = race(write(tmp_path / "f.cnf"), cases)
    assert [(row.verdict, row.message) for row in rows] == list(cases.values())
    assert len({(row.status, row.seconds, row.cpu_seconds) for row in rows}) == 1


def test_a_variable_that_a_model_leaves_out_is_not_taken_for_false(tmp_path):
    write_cnf([[-1], [-2]], "f.cnf")
    rows = race("f.cnf", ["echo v -1 0; exit 10", "echo v -1 -2 0; exit 10"])
    assert [row.cause for row in rows] == ["reference-false-model", None]


def test_result_files_are_checked(tmp_path):
    results = {
        "SAT\n1 2 0": ("agree", "model"),
        "1 2 0": ("error", None),
        "s SATISFIABLE\nv 1 2 0": ("agree", "model"),
        "SAT\n-1 2 0": ("wrong", None),
        "SAT": ("wrong", None),
        "UNSAT": ("wrong", None),
        "INDET": ("unchecked", None),
    }
    solvers = [f"s{n}=sh -c 'echo \"{text}\" > {{result}}'" for n, text in enumerate(results)]
    rows = check(write(tmp_path / "f.cnf"), solver=solvers)
    assert [(row.verdict, row.reference_certificate) for row in rows] == list(results.values())


def test_a_solvers_proof_is_checked():
    file = SAMPLES / "all-eight-clauses.cnf"
    sound = r'printf "1 2 0\n1 0\n2 0\n0\n" > {proof}; exit 20'
    unsound = [f"echo {text} > {{proof}}; exit 20" for text in ("0", "1 x 0", "v 1 2 3 0")]
    rows = race(file, [sound, *unsound, ": {proof}; exit 20", "exit 20"])
    assert [(row.cause, row.reference_certificate) for row in rows] == [
        (None, "proof"),
        *[("reference-rejected-proof", None)] * 4,
        (None, None),
    ]


@pytest.mark.parametrize("command", ["kissat {formula} {proof}", "minisat {formula} {result}"])
def test_real_solvers(command):
    if not shutil.which(command.split()[0]):
        pytest.skip("needs that solver")
    sat, unsat = check([SAMPLES / "random-50.cnf", UNSATISFIABLE], solver=f"real={command}")
    assert (sat.verdict, sat.reference_certificate, unsat.verdict) == ("agree", "model", "agree")
    assert unsat.reference_certificate == ("proof" if "proof" in command else None)


def test_a_formula_that_propagation_refutes_needs_no_proof():
    write_cnf([[1], [-1]], "f.cnf")
    (row,) = race("f.cnf", [": {proof}; exit 20"])
    assert row.reference_certificate == "proof"


def test_our_proof_is_made_to_settle_a_dispute():
    (row,) = race(UNSATISFIABLE, ["exit 10"])
    assert (row.cause, row.certificate) == ("reference-contradicted", "proof")


def test_beside_a_program_every_side_is_a_whole_process(monkeypatch, tmp_path):
    """Each Python that starts is held up, which only the time of a whole process shows."""
    (tmp_path / "sitecustomize.py").write_text("import time; time.sleep(0.3)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    pysat, _ = check(SAMPLES / "tiny.cnf", reference="glucose4", solver="x=true")
    assert (pysat.timing, pysat.verdict, pysat.reference_certificate) == (
        "process",
        "agree",
        "model",
    )
    assert (pysat.decided_by, pysat.largest_clique) == ("two-phase", 3)
    assert min(pysat.seconds, pysat.reference_seconds) > 0.3
    assert next(check(SAMPLES / "tiny.cnf")).timing == "search"


def test_resume_runs_a_program_again_if_its_command_or_its_file_has_changed(tmp_path):
    def cause(command):
        (row,) = check(SAMPLES / "tiny.cnf", solver=f"x={command}", out="r.csv", resume=True)
        assert row.reference_command == command
        return row.cause, (tmp_path / "runs").read_text().count("\n"), row.reference_sha256

    (program := tmp_path / "solver").touch(0o755)
    for start in "./solver", "sh solver":
        program.write_text("#!/bin/sh\necho >> runs; exit 10")
        (tmp_path / "runs").write_text("")
        assert cause(start)[:2] == cause(start)[:2] == (None, 1)
        assert cause(f"{start} --flag")[:2] == (None, 2)
        program.write_text("#!/bin/sh\necho >> runs; exit 20")
        assert cause(f"{start} --flag")[:2] == ("reference-contradicted", 3)
    assert cause("./solver")[2] == hashlib.sha256(program.read_bytes()).hexdigest()


def test_a_solver_that_is_added_can_show_an_earlier_one_wrong():
    options = {"engine": "two-phase", "out": "r.csv", "resume": True}
    file, liar = SAMPLES / "two-phase-misses.cnf", f"liar={shell('exit 20')}"
    assert [row.verdict for row in check(file, solver=liar, **options)] == ["agree"]
    rows = check(file, reference="glucose4", solver=liar, **options)
    assert [row.cause for row in rows] == ["missed", "reference-contradicted"]


def test_a_proof_that_cannot_be_written_costs_only_its_row():
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))

    files = [SAMPLES / "random-100-unsat.cnf", SAMPLES / "all-eight-clauses.cnf"]
    done = run("check", *files, "--proofs", "--jobs", "1", preexec_fn=limit)
    assert "File too large" in done.stdout
    assert done.stdout.endswith("1 agree, 1 error.\n")


@pytest.mark.parametrize(
    ("honest", "verdicts"),
    [("glucose4", ["missed", "missed", "wrong"]), ([], ["wrong", "wrong"])],
)
def test_where_we_have_no_answer_only_a_checked_model_tells_who_lies(honest, verdicts):
    solvers = [f"yes={shell('exit 10')}", f"no={shell('exit 20')}"]
    file = SAMPLES / "two-phase-misses.cnf"
    rows = check(file, engine="two-phase", reference=honest, solver=solvers)
    assert [row.verdict for row in rows] == verdicts


def test_a_program_gets_a_plain_copy_whatever_the_file_is_called(tmp_path):
    file = tmp_path / "$(touch hacked); {formula}.cnf.gz"
    file.write_bytes(gzip.compress(b"c SATLIB's end\np cnf 2 1\n1\n-2 0\n%\n0\n"))
    solvers = ["named=cp {formula} named", "piped=tee piped"]
    assert len(list(check(file, solver=solvers))) == 2
    assert {(tmp_path / name).read_text() for name in ("named", "piped")} == {"p cnf 2 1\n1 -2 0\n"}
    assert not (tmp_path / "hacked").exists()


@on_linux
def test_children_are_timed_with_their_parent_and_end_with_it(tmp_path):
    scripts = [
        "while :; do :; done & echo $! >> pids; wait",
        "sleep 60 & echo $! >> pids; setsid sleep 60 & echo $! >> pids; exit 10",
    ]
    hangs, leaves = race(write(tmp_path / "f.cnf"), scripts, timeout=1)
    assert (hangs.verdict, hangs.reference_status) == ("unchecked", "UNKNOWN")
    assert hangs.reference_seconds == 1
    assert hangs.reference_cpu_seconds > 0.02
    assert leaves.verdict == "agree"
    assert [is_gone(int(pid)) for pid in (tmp_path / "pids").read_text().split()] == [True] * 3


@on_linux
def test_memory_is_measured_for_each_side_and_limited_for_the_whole_group(tmp_path):
    hold = f"{sys.executable} -S -c 'import time; held = b\"x\" * (80 << 20); time.sleep(%d)'"
    scripts = [f"{hold % 0}; exit 10", f"{hold % 60} & {hold % 60} & wait", "sleep 0.2; exit 10"]
    one, two, small = race(write(tmp_path / "f.cnf"), scripts, memory=150)
    assert 80 < one.reference_memory_mb < 110
    assert two.message == "the reference went past the memory limit of 150 MB"
    assert small.reference_memory_mb < 10 < small.memory_mb < 80


@pytest.mark.parametrize(
    ("content", "mode", "cause"),
    [
        ("#!/bin/sh\n", 0o644, "not an executable"),
        ("#!/bin/sh\r\n", 0o755, "first line names"),
        ("exit 10\n", 0o755, "without a first line"),
    ],
)
def test_a_program_that_cannot_start_is_refused_at_once(tmp_path, content, mode, cause):
    (tmp_path / "solver").write_text(content)
    (tmp_path / "solver").chmod(mode)
    with pytest.raises(ArgumentError, match=cause):
        check(SAMPLES, solver="mine=./solver")


def test_kill_9_leaves_nothing_and_resume_runs_only_the_missing_pairs(scratch, tmp_path):
    files = [write(tmp_path / "a.cnf"), write(tmp_path / "b.cnf", 3)]
    script = (
        "echo >> runs; if grep -q 'cnf 3' $1 && [ ! -e pid ]; "
        "then sleep 60 & echo $! > pid; wait; fi; exit 10"
    )
    out = tmp_path / "rows.jsonl"
    arguments = ["check", *files, "--jobs", "1", "--out", out, "--solver", f"x={shell(script)}"]
    with subprocess.Popen([*COMMAND, *arguments]) as process:
        try:
            pid = wait_for(lambda: (tmp_path / "pid").exists() and (tmp_path / "pid").read_text())
            wait_for(out.read_text)
        finally:
            process.kill()
    wait_for(lambda: is_gone(int(pid)) and not any(scratch.iterdir()))

    done = run(*arguments, "--resume", "--reference", "minisat22")
    assert done.stdout.endswith("Checked 2 files against 2 references: 4 agree.\n")
    assert (tmp_path / "runs").read_text() == "\n" * 3
    first, added, *_ = rows = list(map(json.loads, out.read_text().splitlines()))
    assert [row["reference"] for row in rows] == ["x", "minisat22", "minisat22", "x"]
    assert (first["seconds"], first["cpu_seconds"]) == (added["seconds"], added["cpu_seconds"])


def test_references_that_contradict_each_other_are_wrong_though_we_have_no_answer():
    rows = race(UNSATISFIABLE, ["exit 10", "exit 20"], engine="two-phase")
    assert [(row.verdict, row.message) for row in rows] == [
        ("wrong", "the reference says SAT, and s1 says UNSAT: no model or proof settles it"),
        ("wrong", "the reference says UNSAT, and s0 says SAT: no model or proof settles it"),
    ]


@pytest.mark.parametrize("checker", [None, "drat-trim {formula} {proof}"])
def test_a_sound_proof_certifies_and_a_corrupted_one_is_wrong(monkeypatch, tmp_path, checker):
    if checker and not shutil.which("drat-trim"):
        pytest.skip("needs drat-trim")
    faults.enable(monkeypatch, tmp_path / "marks")
    forged = tmp_path / "forged.cnf"
    write_cnf(read_cnf(UNSATISFIABLE), forged)
    forged.write_text(forged.read_text().replace("p cnf 20", f"p cnf {faults.FORGES_PROOF}"))
    paths = [UNSATISFIABLE, SAMPLES / "empty-clause.cnf", SAMPLES / "tiny.cnf", forged]
    rows = list(check(paths, reference="none", proofs=True, proof_checker=checker, jobs=1))
    assert [(row.verdict, row.certificate) for row in rows] == [
        ("certified", "proof"),
        ("certified", "proof"),
        ("certified", "model"),
        ("wrong", None),
    ]
    assert rows[3].message.startswith("the engine gave a proof that is rejected: ")


@pytest.mark.parametrize(
    ("script", "verdict", "end"),
    [
        ("test -s $2", "certified", "no known answer"),
        ("echo c checking >&2; echo s VERIFIED UNSAT", "certified", "no known answer"),
        ("echo s VERIFIED >&2", "certified", "no known answer"),
        ("exit 1", "wrong", "rejected: exit code 1"),
        ("echo c bad step 3; echo s NOT VERIFIED", "wrong", "c bad step 3 s NOT VERIFIED"),
        ("echo c VERIFIED derivation; echo s DERIVATION", "wrong", "s DERIVATION"),
        ("echo s VERIFIED TRANSFORMATION", "error", "gave no answer"),
        ("echo c step 3 fails >&2", "error", "gave no answer: c step 3 fails"),
        ("echo s VERIFIED; echo c Checking failed >&2", "error", "but also: c Checking failed"),
        ("echo s VERIFIED; exit 1", "error", "then crashed: exit code 1"),
        ("echo s VERIFIED; kill -9 $$", "error", "then crashed: signal 9 (Killed)"),
        ("echo s TIMEOUT", "unchecked", "the proof checker ran out of time"),
    ],
)
def test_what_a_checker_can_say(script, verdict, end):
    (row,) = check(UNSATISFIABLE, reference="none", proof_checker=f"{shell(script)} {{proof}}")
    assert (row.verdict, bool(row.certificate)) == (verdict, verdict == "certified")
    assert row.message.endswith(end)


def test_a_slow_checker_is_stopped_and_shown_and_another_can_finish_the_row():
    file, options = (
        SAMPLES / "all-eight-clauses.cnf",
        {"timeout": 0.2, "out": "r.csv", "resume": True},
    )
    (row,) = check(file, proof_checker=shell("sleep 60") + " {proof}", **options)
    assert (row.verdict, row.cause) == ("unchecked", "engine-checker-timeout")
    (row,) = check(file, proofs=True, **options)
    assert (row.verdict, row.certificate) == ("agree", "proof")


def test_resuming_with_proofs_runs_only_what_is_unsatisfiable():
    paths, options = [SAMPLES / "tiny.cnf", UNSATISFIABLE], {"reference": "none", "out": "r.csv"}
    before = list(check(paths, jobs=1, **options))
    after = list(check(paths, proofs=True, resume=True, **options))
    assert [row.verdict for row in before + after] == ["unchecked"] * 2 + ["certified"] * 2
    assert [old.seconds == new.seconds for old, new in zip(before, after, strict=True)] == [1, 0]


def test_a_partial_model_need_not_set_the_variable_of_a_tautology(tmp_path):
    write_cnf([[1, -1], [2, 3], [-2, 3]], file := tmp_path / "f.cnf")
    right, wrong = race(file, ["echo v 3 0; exit 10", "echo v 2 0; exit 10"])
    assert (right.verdict, right.reference_certificate) == ("agree", "model")
    assert wrong.message.endswith("clause 3 has no true literal: -2 3 0")


def test_a_model_may_be_printed_beside_a_result_file_that_has_none(tmp_path):
    (row,) = race(write(tmp_path / "f.cnf"), ["echo SAT > {result}; echo v 1 2 0"])
    assert (row.verdict, row.reference_certificate) == ("agree", "model")


@pytest.mark.parametrize(
    "checker", [f"{shlex.join(COMMAND)} verify --proof-system lrat", "lrat-check"]
)
def test_a_checker_that_reads_only_lrat_certifies_our_engine(tmp_path, checker):
    if not shutil.which(checker.split()[0]):
        pytest.skip(f"{checker} is not installed")
    write_cnf([[1], []], empty := tmp_path / "empty.cnf")
    checker += " {formula} {proof}"
    rows = check([UNSATISFIABLE, empty], reference="none", proof_checker=checker)
    assert [row.verdict for row in rows] == ["certified", "certified"]
