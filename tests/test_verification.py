import gzip
import io
import itertools
import os
import random
import shutil
import signal
import subprocess
import threading
from array import array

import pytest
from long_runs import proof_rules as rules
from long_runs import proofs
from pysat.solvers import Solver
from support import ROOT, SAMPLES, pigeonhole, random_formula, run

from sat2clique import (
    ArgumentError,
    Formula,
    InputError,
    OutputError,
    TimeLimitError,
    read_cnf,
    solve,
    verify,
    write_cnf,
)
from sat2clique.budget import Budget
from sat2clique.verification import ProofCheck

FOUR = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
EIGHT = [*map(list, itertools.product((1, -1), (2, -2), (3, -3)))]
UNSAT = SAMPLES / "random-100-unsat.cnf"


def check(formula, content, **options):
    data = content.encode() if isinstance(content, str) else content
    return verify(formula, io.BytesIO(data), **options)


def pysat_steps(formula):
    with Solver(name="glucose4", bootstrap_with=formula, with_proof=True) as solver:
        assert not solver.solve()
        lines = [line.split()[:-1] for line in solver.get_proof()]
    return [("d", [*map(int, w[1:])]) if w[:1] == ["d"] else ("a", [*map(int, w)]) for w in lines]


class Trickle(io.BytesIO):
    """A pipe that gives a few bytes at a time."""

    def read(self, size):
        return super().read(3)


def test_seeded_proofs_and_their_mutants():
    proofs.campaign(100, seed=10**6)
    counts = proofs.campaign(1000, peers=())
    for system in "drat", "dsr", "lrat":
        assert counts[f"{system}, unsatisfiable: accepted"] > 50
        assert counts[f"{system}, satisfiable: rejected"] > 0


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("file", [io.BytesIO, Trickle, lambda d: io.BytesIO(gzip.compress(d))])
def test_each_form_is_told_by_its_content(binary, file):
    formula, form = list(read_cnf(UNSAT).clauses), "binary" if binary else "text"
    steps = [("d", [1, 2]), *pysat_steps(formula)]
    result = verify(formula, file(rules.drat_bytes(steps, binary)), lrat=(lrat := io.BytesIO()))
    assert result.reason == f"the DRAT proof ({form}, {len(steps):,} steps) refutes the formula"
    lines = rules.lrat_lines(lrat.getvalue())
    for some in lines, [line for line in lines if line[1] != "d"]:
        result = verify(formula, file(rules.lrat_bytes(some, binary)))
        assert result
        assert f"LRAT proof ({form}," in result.reason


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_text_as_people_save_it(encoding):
    assert check(
        FOUR,
        "o proof DRUP\r\nd 5 6 0\r\nc a note\r\n\r\n 1\t0 \r\ns UNSATISFIABLE\r\n0".encode(
            encoding
        ),
    )
    assert check(FOUR[:3], "c é\r\ns SATISFIABLE\r\nv 1\r\nv\t2 0".encode(encoding))


@pytest.mark.parametrize(
    ("formula", "proof", "reason"),
    [
        (FOUR, "", "ends before it reaches the empty clause"),
        (FOUR, "0\n", "step 1 of the DRAT proof (text, 1 step): the empty clause does not follow"),
        (FOUR[:3], "3 0\n-1 0\n", "step 2 of the DRAT proof (text, 2 steps): the lemma -1 0 is"),
        (FOUR, "d 1 2 0\nd 1 -2 0\nd -1 2 0\n1 0\n0\n", "the empty clause does not follow"),
        # A deleted unit or reason must be there for RAT, if it is there for propagation.
        ([[1]], "d 1 0\n-1 0\n0\n", "neither RUP nor RAT"),
        ([[1], [-1, 2]], "d -1 2 0\n-2 0\n0\n", "neither RUP nor RAT"),
        ([[1], [-1, 2]], "d 1 0\n-2 -2 -1 0\n0\n", "neither RUP nor SR"),
        # One of two copies is left.
        ([[1, 2], [2, 1], [1, -2]], "d 1 2 0\n-1 0\n0\n", "neither RUP nor RAT"),
        ([[1, 2]], "7 0\n-7 0\n0\n", "step 2"),
        (FOUR, "5 1 0 1 2 0\n", "ends before"),
        (FOUR, "5 1 0 1 2 0\n6 0 5 3 0\n", "has hints that reach no conflict"),
        (FOUR, "5 0 1 0\n", "has the hint 1, which is not unit"),
        (FOUR, "4 d 2 0\n5 1 0 1 2 0\n", "has the hint 2, but there is no such clause"),
        (FOUR, "4 1 0 1 2 0\n", "has the id 4, which is in use"),
        (FOUR[:3], "4 -1 0 -1 3 0\n", "fails as RAT at clause"),
    ],
)
def test_a_bad_proof_is_rejected_at_its_step(formula, proof, reason):
    result = check(formula, proof)
    assert (bool(result), result.certificate) == (False, "proof")
    assert reason in result.reason


@pytest.mark.parametrize(
    ("proof", "line", "cause"),
    [
        (b"1 0\n0\n2\n3", 3, "cut short"),
        (b"1 0\nc note\n2 x7 0\n", 3, "'x7' is not a number"),
        (b"1 0\n2\nd 3 0\n", 3, "is a 0 missing"),
        (b"1 0\n2147483648 0\n", 2, "past the limit"),
        (b"1 0\n-2147483648 0\n", 2, "past the limit"),
        (b"1 0\n" + b"9" * 30 + b" 0\n", 2, "too large"),
        (b"1 0\n2 \0\0\0", 2, "no part of a text proof"),
        (b"5 1 0 1 2 0\n6 0 5", 2, "cut short"),
        (b"a\2\0a\4", None, "offset 3: this step does not end"),
        (b"a\2\0a\4\0a\6\0a\3\0x\4\0", None, "offset 12: a step must begin with a or d"),
        (b"a" + b"\xff" * 12 + b"\0", None, "offset 10: a number is too large"),
        (gzip.compress(b"1 0\n0\n" * 999, mtime=0)[:-9], None, "cut short"),
        (b"s SATISFIABLE\nv 1 x 0\n", 2, "'x' is no literal"),
        (b"v 1 0\nv 2 0\n", 2, "values follow the 0"),
        (b"UNSAT\n", None, "no proof and no model"),
    ],
)
def test_damage_gets_its_place_and_cause(proof, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        check(FOUR, proof)
    assert caught.value.line == line


def test_the_lines_of_get_proof():
    with Solver(name="glucose4", bootstrap_with=pigeonhole(4), with_proof=True) as solver:
        assert not solver.solve()
        assert verify(pigeonhole(4), solver.get_proof())
        assert not verify(pigeonhole(4)[1:], solver.get_proof())


def test_models():
    formula = [[1, 2], [-1, 3]]
    for good in "s SATISFIABLE\nv -1\nc note\nv 2 -3 0\n", "SAT\n1 3 0\n", "v 1 3\n":
        assert check(formula, good).certificate == "model"
        assert check(formula, good)
    assert verify(formula, solve(formula))
    assert verify(formula, iter([2, -1, 2]))
    assert not verify([*formula, [-1], [-2]], solve(formula))
    assert verify(formula, [1, 2]).reason == "clause 2 has no true literal: -1 3 0"
    assert verify(formula, [1, -1, 3]).reason == "the model has both 1 and -1"
    assert not check(formula, "s SATISFIABLE\n")
    assert not check(formula, "1 3 0\n")  # a lemma, which must not pass for a refutation
    assert "put v before it" in check(formula, "1 3 0\n").reason
    with pytest.raises(ArgumentError, match="has no model"):
        verify(FOUR, solve(FOUR))


def swapping_pigeons(holes):
    """Pigeon by pigeon, DSR says that the hole is left to the pigeon before."""
    seat = [[holes * pigeon + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    formula = [*seat]
    for hole in zip(*seat, strict=True):
        formula += ([-a, -b] for a, b in itertools.combinations(hole, 2))
    steps = []
    for hole in range(holes - 1):
        for pigeon in range(holes, hole, -1):
            mine, theirs = seat[pigeon], seat[pigeon - 1]
            swaps = zip(mine[hole + 1 :], theirs[hole + 1 :], strict=True)
            pairs = [x for a, b in swaps for x in (a, b, b, a)]
            steps.append(("a", [-mine[hole], -mine[hole], theirs[hole], -mine[hole], *pairs]))
    return formula, steps


@pytest.mark.parametrize("binary", [False, True])
def test_witnesses(binary, tmp_path):
    formula, steps = swapping_pigeons(12)
    proof = rules.drat_bytes(steps, binary)
    assert "the DSR proof" in check(formula, proof).reason
    assert check(formula, proof)
    assert not check(formula, proof, proof_system="drat")
    assert not check(formula[1:], proof)
    with pytest.raises(OutputError, match="needs witnesses"):
        check(formula, proof, lrat=tmp_path / "p.lrat")
    assert not os.listdir(tmp_path)


def test_a_repeated_first_literal_is_also_read_as_drat(tmp_path):
    formula, proof = [[*clause, sign * 4] for clause in EIGHT for sign in (1, -1)], ""
    for size in 3, 2, 1:
        clauses = sorted({tuple(clause[:size]) for clause in EIGHT})
        proof += "".join(f"{c[0]} {' '.join(map(str, c))} 0\n" for c in clauses)
    (path := tmp_path / "proof").write_text(proof)
    assert verify(formula, path, lrat=tmp_path / "p.lrat")
    assert verify(formula, tmp_path / "p.lrat")
    assert "--proof-system drat" in check(formula, proof).reason
    assert check(formula, proof, proof_system="drat")


def test_large_variables_cost_no_memory():
    big, bigger = 10**9, 2**31 - 1
    formula = [[a, b * big] for a in (1, -1) for b in (1, -1)]
    lrat = io.BytesIO()
    assert check(formula, f"{bigger} 0\n-{bigger} {big} 0\n0\n", lrat=lrat)
    assert check(formula, lrat.getvalue())
    assert check(formula, f"{2**62} {big} 0 1 3 0\n7 0 {2**62} 2 4 0\n")
    assert verify(formula[:3], solve(formula[:3]))


def test_hints_spare_propagation_in_either_order():
    formula = Formula([[-1, 2], [-2, 3], [-3, 4], [-4, -2], [1, 5], [1, -5]])
    keys = [*map(rules.key, formula.clauses[:4])]
    for hints, propagated in (keys, 0), (keys[::-1], 0), (keys[:2], 1), ([1, 2, 3], 1):
        proof = ProofCheck(formula, Budget())
        proof.feed(array("i", [2, len(hints), *hints, 0, 1, -1]).tobytes())
        assert proof.finish()
        assert (proof.checker.core, proof.checker.propagated) == (1, propagated)


@pytest.mark.parametrize("batch", [[0], [0, 2, 1], [0, -1], [9, 0], [0, 1, 0], [1, 1, -(2**31)]])
def test_a_bad_batch_ends_the_check(batch):
    proof = ProofCheck(Formula([[1], [-1]]), Budget())
    with pytest.raises(ValueError, match="a record"):
        proof.feed(array("i", batch).tobytes())
    with pytest.raises(ValueError, match="interrupted"):
        proof.finish()


@pytest.mark.parametrize("segment_words", [0, 10**7])
def test_long_proofs_with_definitions_become_lrat(segment_words, tmp_path):
    cases = proofs.Campaign(tmp_path)
    for formula in pigeonhole(9), random_formula(random.Random(1), 120, 600):
        proof = io.StringIO()
        assert not solve(formula, proof=proof, threads=1)
        lines = [line.split()[:-1] for line in proof.getvalue().splitlines()]
        steps = [("d" if "d" in w else "a", [int(x) for x in w if x != "d"]) for w in lines]
        accepted, lrat = proofs.fed(random.Random(0), formula, steps, segment_words)
        assert accepted
        cases.require_lrat(formula, lrat)


def slow_case(size=100_000):
    """Each lemma is needed, and each check walks along the whole chain."""
    chain = [[-v, v + 1] for v in range(1, size)]
    starts = range(size + 1, 2 * size)
    formula = [*chain, *([-s, x] for s in starts for x in (1, -size)), [*starts]]
    return Formula(formula), "".join(f"-{s} 0\n" for s in starts)


def test_the_time_limit_and_ctrl_c_are_heard():
    formula, proof = slow_case()
    with pytest.raises(TimeLimitError):
        check(formula, proof, timeout=0.3)
    threading.Timer(0.4, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        check(formula, proof)


def test_the_command(tmp_path):
    write_cnf(FOUR, formula := tmp_path / "f.cnf")
    lrat = tmp_path / "p.lrat.gz"
    done = run("verify", formula, "-", "--lrat", lrat, input="0\n")
    assert (done.returncode, done.stdout.splitlines()[-1]) == (1, "s NOT VERIFIED")
    assert not lrat.exists()
    for arguments in ("-", "--lrat", lrat), (lrat,):
        done = run("verify", formula, *arguments, input="1 0\n0\n")
        assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "s VERIFIED")
    done = run("verify", formula, "-", input="1 0\n2")
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("error: <stdin>, line 2: this step does not end with 0")


def test_outputs_that_make_no_sense_are_refused(tmp_path):
    (proof := tmp_path / "proof").write_text("1 0\n0\n")
    with pytest.raises(OutputError, match="also an input"):
        verify(FOUR, proof, lrat=proof)
    for certificate in "5 1 0 1 2 0\n", "v 1 2 0\n":
        with pytest.raises(ArgumentError, match="LRAT"):
            check(FOUR, certificate, lrat=tmp_path / "p.lrat")
    assert os.listdir(tmp_path) == ["proof"]


@pytest.mark.parametrize("form", [[], ["--no-binary"]])
@pytest.mark.parametrize("solver", ["kissat", "cadical", "cadical --lrat"])
def test_other_solvers_proofs(solver, form, tmp_path):
    if not shutil.which(solver.split()[0]):
        pytest.skip(f"{solver} is not on the path")
    write_cnf(pigeonhole(7), formula := tmp_path / "f.cnf")
    subprocess.run([*solver.split(), "-q", *form, formula, tmp_path / "proof"], capture_output=True)
    assert verify(formula, tmp_path / "proof")
    assert not verify(pigeonhole(7)[:-1], tmp_path / "proof")


def test_drat_trim_makes_sound_lrat_of_our_proof_despite_repeated_literals(tmp_path):
    if not (shutil.which("drat-trim") and shutil.which("cake_lpr")):
        pytest.skip("drat-trim or cake_lpr is not on the path")
    formula = [[*clause, clause[at % 3]] for at, clause in enumerate(read_cnf(UNSAT).clauses)]
    write_cnf(formula, tmp_path / "f.cnf")
    solve(formula, proof=tmp_path / "p.drat")
    subprocess.run(["drat-trim", "f.cnf", "p.drat", "-L", "p.lrat"], cwd=tmp_path, check=True)
    proofs.Campaign(tmp_path).require_lrat(formula, (tmp_path / "p.lrat").read_bytes())


def test_the_checker_includes_nothing_of_the_search():
    files = list((ROOT / "sat2clique/_kernel/checker").iterdir())
    lines = {line for file in files for line in file.read_text().splitlines()}
    others = {x for x in lines if x.startswith('#include "') and '"checker/' not in x}
    assert others == {'#include "core/control.hpp"'}


@pytest.mark.parametrize("first", range(1, 50))
def test_short_binary_lrat_whatever_its_hints_begin_with(first):
    clauses = [[3, 4]] * (first - 1) + [[1], [-1, 2], [-2]]
    lemma = bytes([97, 2 * first + 6, 4, 0, 2 * first, 2 * first + 2, 0])
    proof = lemma + bytes([97, 2 * first + 8, 0, 2 * first + 6, 2 * first + 4, 0])
    assert "LRAT" in verify(clauses, io.BytesIO(proof)).reason
    assert verify(clauses, io.BytesIO(proof))
