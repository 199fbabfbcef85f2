"""Assumptions, all models and minimal cores. test_solver.py compares them with PySAT at random."""

import itertools
import json
import subprocess
import sys

import pytest
from long_runs.differential import proof_holds
from support import SAMPLES, endless_formula, pysat_says_sat, run

from sat2clique import (
    ArgumentError,
    Formula,
    LimitError,
    Status,
    TimeLimitError,
    models,
    read_cnf,
    reduce_to_clique,
    solve,
    unsatisfiable_core,
    write_cnf,
)

RULES = [[-1, 2], [-2, 4]]


@pytest.fixture
def rules(tmp_path):
    write_cnf(RULES, path := tmp_path / "rules.cnf")
    return path


@pytest.mark.parametrize("engine", ["auto", "exact", "two-phase"])
def test_the_clique_is_of_the_formulas_own_graph(engine):
    solution = solve(RULES, assumptions=[1, 6], engine=engine)
    assert (solution.model, solution.core) == ([1, 2, -3, 4, -5, 6], None)
    assert [*map(reduce_to_clique(RULES).occurrence, solution.clique)] == [(0, 2), (1, 4)]


def test_cores_of_assumptions():
    assert solve(RULES, assumptions=[3, -3]).core == [3, -3]
    assert solve([[1], [-1]]).core == solve([[1], [-1]], assumptions=[1, 2]).core == []
    unknown = solve(RULES, assumptions=[1, -4], engine="two-phase")
    assert (unknown.status, unknown.core) == (Status.UNKNOWN, None)


def test_the_edges_of_listing():
    assert list(models([])) == [[]]
    assert list(models([[]])) == list(models([[1], [-1]], over=[])) == []
    assert list(models(RULES, over=[])) == [[]]
    assert sorted(models(Formula([], 1))) == [[-1], [1]]
    assert sorted(models([[1]], over=[10**9, 1, 1])) == [[1, -(10**9)], [1, 10**9]]
    with pytest.raises(ArgumentError, match="no sign"):
        models(RULES, over=[-1])
    with pytest.raises(LimitError, match="choose some"):
        models([[10**9]])


def test_the_solutions_of_eight_queens():
    rows = [[8 * row + column + 1 for column in range(8)] for row in range(8)]
    attacks = [
        [-a - 1, -b - 1]
        for a, b in itertools.combinations(range(64), 2)
        if a // 8 == b // 8 or abs(a % 8 - b % 8) in (0, b // 8 - a // 8)
    ]
    found = list(map(tuple, models(rows + attacks)))
    assert len(found) == len(set(found)) == 92


def test_listing_is_lazy_and_raises_when_time_is_up():
    assert len(set(map(tuple, itertools.islice(models([[1, 200]]), 500)))) == 500
    for formula in [[1, 200]], endless_formula():
        with pytest.raises(TimeLimitError):
            sum(1 for _ in models(formula, timeout=0.05))


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_memory_does_not_grow_with_the_models():
    program = """
import itertools, sat2clique
listing = sat2clique.models([[v, v + 1, -v - 2] for v in range(1, 40)])
for count in 10_000, 200_000:
    assert sum(1 for _ in itertools.islice(listing, count)) == count
    print(open("/proc/self/statm").read().split()[1])
"""
    before, after = map(int, subprocess.check_output([sys.executable, "-c", program]).split())
    assert after - before < 200  # pages


def test_the_edges_of_minimal_cores():
    assert unsatisfiable_core([]) is unsatisfiable_core(RULES) is None
    assert unsatisfiable_core([[1], [], [2]]) == [1]
    assert unsatisfiable_core([[1, -1], [10**9, 10**9], [-(10**9)]]) == [1, 2]
    assert unsatisfiable_core([[1], [1], [-1]]) in ([0, 2], [1, 2])
    with pytest.raises(TimeLimitError):
        unsatisfiable_core(endless_formula(), timeout=0.05)


def test_the_command_assumes(rules, tmp_path):
    proof = tmp_path / "proof"
    done = run("solve", rules, "--assume", "-4,3", "--assume=1", "--proof", proof, "--check")
    assert done.returncode == 20
    assert "which agrees" in done.stdout
    assert done.stdout.endswith("for each assumption\nc core -4 1\ns UNSATISFIABLE\n")
    assert proof_holds([*RULES, [-4], [3], [1]], proof.read_text())
    answer = json.loads(run("solve", rules, "--assume", "1", "--json").stdout)
    assert (answer["core"], answer["model"][0]) == (None, 1)


def test_the_command_lists(rules):
    done = run("solve", rules, "--all", "--assume", "2", "--json")
    assert sorted(map(json.loads, done.stdout.splitlines())) == sorted(models([*RULES, [2]]))
    done = run("solve", rules, "--all", "--limit", 5, "-q")
    assert (done.returncode, done.stdout.count(" 0\n")) == (10, 5)
    done = run("solve", rules, "--all", "--assume", "1 -4", "-q")
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\n")
    assert run("solve", "-", "--all", "--timeout", 0.1, input="p cnf 90 0\n").returncode == 3


def test_the_command_writes_a_core(rules, tmp_path):
    core = tmp_path / "core.cnf"
    assert run("solve", rules, "--core", core).returncode == 10
    assert not core.exists()
    done = run("solve", SAMPLES / "pigeonhole-4.cnf", "--core", core, "--json")
    whole, part = read_cnf(SAMPLES / "pigeonhole-4.cnf").clauses, list(read_cnf(core).clauses)
    assert part == [whole[n - 1] for n in json.loads(done.stdout)["core_clauses"]]
    assert not pysat_says_sat(part)
    assert "also an input" in run("solve", rules, "--core", rules).stderr
    assert "one file" in run("solve", rules, "--core", core, "--proof", core).stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--assume", "1 0"], "closing 0"),
        (["--assume", "1.5"], "whole number"),
        (["--all", "--over", "-1"], "sign"),
        (["--limit", "1"], "go with --all"),
        (["--all", "--engine", "two-phase"], "exact engine"),
    ],
)
def test_bad_usage(rules, options, cause):
    done = run("solve", rules, *options)
    assert done.returncode == 2
    assert cause in done.stderr
