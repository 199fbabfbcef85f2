"""Solver as PySAT's back end. Both sides are chosen by name, and run the same Python code."""

import copy
import itertools
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from pysat.examples.bbscan import BBScan
from pysat.examples.hitman import Hitman
from pysat.examples.lbx import LBX
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver

from benchmarks.generators import Clauses, colouring, uniform
from benchmarks.harness import Row, expect
from sat2clique import read_cnf, read_wcnf, register_with_pysat

OURS, PEER = "sat2clique", "cadical195"
Program = Callable[[Any, str], object]

# The MaxSAT files on which RC2, with the peer, takes more than a second or two.
_TOO_HARD = ("Brazil", "Italy", "auctions", "g2_", "large_", "t3g3")
_SATISFIABLE = "cbs flat100-239 flat200-479 uf100-430 uf150-645 ii blocksworld hanoi"


def measure(data: Path | None) -> Iterator[Row]:
    register_with_pysat()
    yield _race("`add_clause`, a million times", _add, [uniform(0, 20_000, 5) * 10], 1)
    growing = [uniform(0, 2000, 3), uniform(0, 150), colouring(0, 200)]
    yield _race("A `solve` after each `add_clause`", _add_and_solve, growing, 1.5)
    yield _race("The same, blocking each model", _block, [uniform(0, 500, 3)], 1.5)

    if data is None:
        soft = [_weighted([], uniform(seed, 40, 6)) for seed in range(10)]
        small = soft
        sets = [uniform(seed, 40) for seed in range(10)]
        satisfiable = [uniform(seed, 150, 3.8) for seed in range(10)]
    else:
        paths = sorted((data / "maxsat").iterdir())
        read = {p.name: read_wcnf(p) for p in paths if not p.name.startswith(_TOO_HARD)}
        named = {n: _weighted(list(f.hard), list(f.soft), list(f.weights)) for n, f in read.items()}
        soft = list(named.values())
        # LBX makes a call for each soft clause, and on Ramsey's formula each call is hard.
        small = [f for name, f in named.items() if len(f.soft) <= 5000 and "ram_" not in name]
        sets = [*_family(data, "uf20-91"), *itertools.islice(_family(data, "uf50-218"), 5)]
        satisfiable = [clauses for name in _SATISFIABLE.split() for clauses in _family(data, name)]
    rows = [
        _race("RC2", _rc2, soft),
        _race("Hitman, on the variables of each clause", _hitman, sets),
        _race("LBX, the first 10 correction sets", _lbx, small),
        _race("BBScan", _bbscan, [CNF(from_clauses=clauses) for clauses in satisfiable]),
    ]
    yield from rows
    ours, theirs = sum(row.ours or 0 for row in rows), sum(row.theirs or 0 for row in rows)
    yield Row("Those four programs", PEER, ours, theirs, 1)


def _race(work: str, program: Program, inputs: list[Any], target: float | None = None) -> Row:
    """In CPU time. The sides take turns, and must give the same result for each input."""
    seconds = {OURS: 0.0, PEER: 0.0}
    for given in inputs:
        results = []
        for name in seconds:
            own = copy.deepcopy(given) if isinstance(given, WCNF) else given  # RC2 changes it
            start = time.process_time()
            results.append(program(own, name))
            seconds[name] += time.process_time() - start
        expect(results[0] == results[1], work)
    note = f"{len(inputs)} inputs" if len(inputs) > 1 else ""
    return Row(work, PEER, seconds[OURS], seconds[PEER], target, note)


def _family(data: Path, name: str) -> Iterator[Clauses]:
    return (list(read_cnf(path).clauses) for path in sorted((data / "satlib" / name).iterdir()))


def _weighted(hard: Clauses, soft: Clauses, weights: list[int] | None = None) -> WCNF:
    formula = WCNF()
    formula.extend(hard)
    formula.extend(soft, weights or [1] * len(soft))
    return formula


def _add(clauses: Clauses, name: str) -> object:
    with Solver(name=name) as solver:
        for clause in clauses:
            solver.add_clause(clause)
        return solver.nof_vars()


def _add_and_solve(clauses: Clauses, name: str) -> object:
    answers = []
    with Solver(name=name) as solver:
        for clause in clauses:
            solver.add_clause(clause)
            answers.append(solver.solve())
    return answers


def _block(clauses: Clauses, name: str) -> object:
    """Here no model serves twice."""
    with Solver(name=name, bootstrap_with=clauses) as solver:
        for _ in range(3000):
            expect(solver.solve(), "a formula with many models")
            solver.add_clause([-literal for literal in solver.get_model()[:50]])
        return solver.solve()


def _rc2(formula: WCNF, name: str) -> object:
    with RC2(formula, solver=name) as solver:
        solver.compute()
        return solver.cost


def _hitman(clauses: Clauses, name: str) -> object:
    with Hitman([sorted({abs(x) for x in clause}) for clause in clauses], solver=name) as solver:
        return len(solver.get())


def _lbx(formula: WCNF, name: str) -> object:
    count = 0
    with LBX(formula, solver_name=name) as solver:
        for correction in itertools.islice(solver.enumerate(), 10):
            solver.block(correction)
            count += 1
    return count


def _bbscan(formula: CNF, name: str) -> object:
    with BBScan(formula, solver=name) as solver:
        return sorted(solver.compute())
