"""`refute --solver`, on a small solver with planted bugs."""

import random
import shlex
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from support import SAMPLES, pysat_says_sat, random_formula, run, satisfies

from sat2clique import ArgumentError, Formula, read_cnf, refute, write_cnf
from sat2clique.refuting.formulas import fuzzed
from sat2clique.refuting.shrink import drop_items

SCRIPT = str(Path(__file__).with_name("buggy_solver.py"))


def solver(bug):
    return f"{shlex.join([sys.executable, '-SE', SCRIPT, bug])} {{formula}} {{proof}}"


def failure_of(bug, clauses, folder):
    """What the solver does wrong, as PySAT and dratify see it."""
    import dratify

    write_cnf(clauses, path := folder / "f.cnf")
    command = [sys.executable, "-SE", SCRIPT, bug, path, proof := folder / "proof"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        return "crash"
    if "s SATISFIABLE" in done.stdout:
        model = list(map(int, done.stdout.split()[3:-1]))
        return None if satisfies(model, clauses) else "false-model"
    if pysat_says_sat(clauses):
        return "wrong-answer"
    formula = dratify.CNF()
    for clause in clauses:
        formula.add_dimacs(clause)
    holds = dratify.check_proof(formula, dratify.parse_proof(proof.read_text())).ok
    return None if holds else "rejected-proof"


@pytest.mark.parametrize(
    ("bug", "kind", "most_clauses"),
    [
        ("long-clauses-are-cut", "wrong-answer", 4),
        ("decisions-are-printed-negated", "false-model", 1),
        ("lemmas-are-lost", "rejected-proof", 8),
        ("tautologies-overflow", "crash", 1),
    ],
)
def test_each_planted_bug_is_found_and_shrunk(tmp_path, bug, kind, most_clauses):
    found = refute(solver=solver(bug), timeout=None)
    clauses = list(found.formula.clauses)
    assert (found.kind, found.minimal, failure_of(bug, clauses, tmp_path)) == (kind, True, kind)
    assert len(clauses) <= most_clauses
    assert {abs(x) for c in clauses for x in c} == set(range(1, found.formula.variables + 1))
    assert satisfies(found.model, clauses) if kind == "wrong-answer" else found.model is None
    for at, clause in enumerate(clauses):
        shorter = [[clause[:i] + clause[i + 1 :]] for i in range(len(clause))]
        for middle in [], *shorter:
            assert failure_of(bug, clauses[:at] + middle + clauses[at + 1 :], tmp_path) != kind


@pytest.mark.parametrize("command", [solver("none"), "minisat {formula} {result}"])
def test_nothing_is_found_against_a_right_solver(command):
    if not shutil.which(shlex.split(command)[0]):
        pytest.skip("needs minisat")
    found = refute(solver=command, timeout=1.5)
    assert (bool(found), found.runs > 0) == (False, True)


def test_a_false_sat_is_shown_by_our_proof_and_shrinks_to_the_empty_clause():
    found = refute(formula=SAMPLES / "pigeonhole-4.cnf", solver="sh -c 'exit 10'")
    assert (found.kind, found.formula) == ("wrong-answer", Formula([[]]))
    assert found.answer == "says SAT, but the formula is UNSAT"


def test_shrinking_does_not_slip_into_another_crash():
    script = "grep -q ^0 $0 && echo empty >&2 && exit 1; grep -q 7 $0 && kill -SEGV $$; exit 10"
    found = refute(formula=[[1, 2], [3, 7, 4]], solver=f"sh -c '{script}' {{formula}}")
    assert "signal 11" in found.answer
    assert (list(found.formula.clauses), found.formula.variables) == ([], 7)


def test_ten_clauses_are_found_among_100000_in_few_runs():
    needed, runs = set(random.Random(0).sample(range(100_000), 10)), []

    def fails(items):
        runs.append(len(items))
        return needed.issubset(items)

    assert set(drop_items(list(range(100_000)), fails)) == needed
    assert len(runs) < 500


def test_the_command_that_check_prints_shrinks_a_large_file(tmp_path):
    rng = random.Random(1)
    clauses = [[abs(x) + 4 for x in clause] for clause in random_formula(rng, 50, 2000)]
    clauses[700:700] = [[1, 2, 3, 4], [-1], [-2], [-3]]
    write_cnf(clauses, tmp_path / "it's.cnf")
    done = run("check", ".", "--solver", f"mine={solver('long-clauses-are-cut')}", cwd=tmp_path)
    headline, _, command, *_ = done.stdout.splitlines()
    assert headline == "mine was wrong on 1 file."
    assert run(*shlex.split(command)[1:], "-o", "small.cnf", cwd=tmp_path).returncode == 0
    assert read_cnf(tmp_path / "small.cnf") == Formula([[1, 2, 3, 4], [-1], [-2], [-3]])
    assert "c failure: wrong-answer" in (tmp_path / "small.cnf").read_text()


def test_each_family_has_formulas_with_and_without_a_model():
    rng = random.Random(0)
    answers = Counter(
        (family, pysat_says_sat(clauses))
        for size in [20, 50, 150] * 15
        for family, clauses in enumerate(fuzzed(size, rng))
    )
    assert len(answers) == 10


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"solver": "true {cnf}"}, "has {cnf}"),
        ({"solver": "absent {formula}"}, "cannot start"),
        ({"solver": "false"}, "fails on every input tried"),
        ({"solver": ["true"]}, "must be a command"),
        ({"solver": "true", "suspect": "true"}, "not both"),
    ],
)
def test_bad_usage(arguments, cause):
    with pytest.raises(ArgumentError, match=cause):
        refute(**arguments)


def test_an_earlier_counterexample_is_kept_and_does_not_pass_for_a_new_one(tmp_path):
    (out := tmp_path / "small.cnf").write_text("p cnf 1 1\n1 0\n")
    done = run("refute", SAMPLES / "tiny.cnf", "--solver", solver("none"), "-o", out)
    assert (done.returncode, out.read_text()) == (1, "p cnf 1 1\n1 0\n")
    assert "small.cnf is left as it was: it is not from this run" in done.stderr
