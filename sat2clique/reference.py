"""The referee: a PySAT solver, run in this process.

Nothing but Ctrl-C stops a solver here. For a time limit, call it in a worker of `processes`.
"""

import signal
import sys
import threading
import time
from collections.abc import Iterable
from functools import cache
from importlib.util import find_spec
from typing import Any

from sat2clique._kernel import native
from sat2clique.budget import Budget, unlimited
from sat2clique.errors import ArgumentError, CertificateError, MissingDependencyError
from sat2clique.formats.cnf import read_cnf
from sat2clique.formula import Formula, WeightedFormula, closed_up, cost_of, halves, packed_clauses
from sat2clique.solution import Status

DEFAULT = "cadical195"


def reference_status(formula: Formula, name: str = DEFAULT) -> Status:
    """The reference's answer. Raises CertificateError if its model is none."""
    return Status.UNSAT if true_variables(formula, name) is None else Status.SAT


def reference_cost(formula: WeightedFormula) -> int | None:
    """The least cost according to RC2, or None if the hard clauses cannot hold."""
    load_solvers()
    from pysat.examples.rc2 import RC2Stratified
    from pysat.formula import WCNF

    formula, _ = closed_up(formula, Budget())
    # RC2 takes no empty clause, and a weight of 0 for a hard one. With no soft clause it crashes.
    problem, lost = WCNF(), 0
    for clause, weight in zip(formula.soft, formula.weights, strict=True):
        if clause and weight:
            problem.append(clause, weight)
        else:
            lost += weight
    if not (problem.soft and all(formula.hard)):
        return lost if reference_status(halves(formula)[0]) is Status.SAT else None
    problem.extend(formula.hard)
    with RC2Stratified(problem, adapt=True, exhaust=True, minz=True) as solver:
        if (model := solver.compute()) is None:
            return None
        claimed = lost + solver.cost
    if (cost := cost_of(formula, native.IntArray(x for x in model if x > 0))) != claimed:
        raise CertificateError(f"the model of RC2 costs {cost}, and not {claimed}")
    return cost


def timed_answer(formula: Formula | WeightedFormula, name: str) -> tuple[Status, int | None, float]:
    """For a worker: the status, a MaxSAT problem's least cost, and the seconds they took."""
    start, cost = time.perf_counter(), None
    if isinstance(formula, WeightedFormula):
        status = Status.UNSAT if (cost := reference_cost(formula)) is None else Status.SAT
    else:
        status = reference_status(formula, name)
    return status, cost, round(time.perf_counter() - start, 6)


def solver_name(name: object) -> str:
    """The full name of the solver that ``name`` or an alias stands for, once it is known to run."""
    aliases = solver_aliases()
    wanted = name.lower() if isinstance(name, str) else None
    full = next((full for full, names in aliases.items() if wanted in names), None)
    if full is None:
        raise ArgumentError(f"reference must be one of {', '.join(aliases)}, not {name!r}")
    if full.startswith("crypto") and not find_spec("pycryptosat"):
        raise MissingDependencyError(
            f"{full} needs pycryptosat. Run: python -m pip install pycryptosat"
        )
    return full


@cache
def solver_aliases() -> dict[str, tuple[str, ...]]:
    """By full name, which is the attribute's if PySAT takes that, or else the last alias."""
    return {
        (key if key in names else names[-1]): names
        for key, names in vars(load_solvers().SolverNames).items()
        if not key.startswith("_") and "sat2clique" not in names  # we are not our own referee
    }


def load_solvers() -> Any:
    """The module pysat.solvers, or an error that says how to mend the installation."""
    try:
        import pysat.solvers
    except Exception as error:  # the other pysat runs code of its own on import
        spec = find_spec("pysat")
        if spec is None:
            raise MissingDependencyError(
                "checking needs PySAT. Run: python -m pip install python-sat"
            ) from error
        if spec.origin and not spec.submodule_search_locations:
            raise MissingDependencyError(f"{spec.origin} hides PySAT: rename that file") from error
        raise MissingDependencyError(
            "the `pysat` that Python finds is not a working PySAT: the unrelated package of that "
            "name may shadow python-sat. Run: python -m pip uninstall -y pysat && "
            "python -m pip install --force-reinstall python-sat"
        ) from error
    return pysat.solvers


def true_variables(formula: Formula, name: str = DEFAULT) -> set[int] | None:
    """Those of the reference's model, once that is checked, or None for UNSAT."""
    if (model := _pysat_model(formula, name)) is None:
        return None
    # Variables that a solver leaves out of its model are false.
    true = [literal for literal in model if literal > 0]
    false = native.false_clauses(packed_clauses(formula), native.IntArray(true), unlimited())
    if len(false):
        raise CertificateError(f"the model of {name} leaves clause {false.tolist()[0] + 1} false")
    return set(true)


def _pysat_model(formula: Formula, name: str) -> list[int] | None:
    name = solver_name(name)
    if not formula.clauses:  # maplesat crashes on this
        return []
    if native.largest_variable(literals := packed_clauses(formula).values) <= len(literals):
        return _solve(formula.clauses, name)
    dense, used = closed_up(WeightedFormula(formula), Budget())
    model = _solve(dense.hard, name)
    return [used[x - 1] if x > 0 else -used[-x - 1] for x in model] if model and used else model


def _solve(clauses: Iterable[list[int]], name: str) -> list[int] | None:
    with load_solvers().Solver(name=name) as solver:
        add_clause = solver.solver.add_clause
        for clause in clauses:
            add_clause(clause)
        try:
            return list(solver.get_model() or []) if solver.solve() else None
        except Exception as error:
            if "keyboard interrupt" not in str(error).lower():
                raise
            # PySAT jumps out of its own handler, which stays installed with the signal blocked.
            if threading.current_thread() is threading.main_thread():
                signal.signal(signal.SIGINT, signal.getsignal(signal.SIGINT))
                signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
            raise KeyboardInterrupt from None


def main() -> None:
    """`python -m sat2clique.reference NAME FILE`: a PySAT solver as a whole process."""
    name, file = sys.argv[1:]
    if (model := _pysat_model(read_cnf(file), name)) is None:
        print("s UNSATISFIABLE")
    else:
        print("s SATISFIABLE\nv", " ".join(map(str, model)), 0)


if __name__ == "__main__":
    main()
