"""Section 7 of the paper, end to end: read, reduce, search for a k-clique, check, lift."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, SupportsIndex, cast

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.engines import Engine, check_engine, partite, two_phase
from sat2clique.engines.plan import measured
from sat2clique.formats.cnf import parse_cnf
from sat2clique.formats.drat import nogood_writer
from sat2clique.formats.files.source import Source, open_input
from sat2clique.formats.files.target import Discard, Target, Write, open_output, refuse_overwriting
from sat2clique.formula import Formula, FormulaLike, packed_literals, to_formula, with_units
from sat2clique.reduction import Reduction, class_literals, karp, lift, true_literals
from sat2clique.solution import Finding, Solution, Status, TwoPhaseReport, certified

_Nogoods = Callable[[native.IntArray], None]
_NOTHING = native.IntArray(())


def solve(
    formula: FormulaLike | Source,
    *,
    assumptions: Iterable[SupportsIndex] | None = None,
    engine: Engine = "auto",
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    proof: Target | None = None,
) -> Solution:
    """Decide a Formula, a CNF file, lists of integers or a PySAT CNF.

    ``engine`` is "two-phase" (the paper's algorithm, which never says UNSAT), "exact", or "auto"
    (two-phase briefly, then exact). After ``timeout`` seconds the status is UNKNOWN. ``threads``
    defaults to the usable cores; on one, the same formula and seed give the same solution.
    ``proof`` receives a DRAT proof. A path is written only if the status is UNSAT.

    ``assumptions`` are literals that the model must have. If there is none, ``core`` has those that
    are to blame, and the proof is of the formula with a unit clause for each assumption.

    >>> solve([[1, 2], [-1], [-2]]).status
    <Status.UNSAT: 'UNSAT'>
    >>> solve([[-1, 2]], assumptions=[1, 3, -2]).core
    [1, -2]
    """
    budget = Budget(timeout, seed, threads)
    check_engine(engine, proof)
    assumed = _NOTHING if assumptions is None else packed_literals(assumptions, "assumptions")
    refuse_overwriting(proof, [formula])
    try:
        formula = load(formula, budget)
    except TimeUp:
        return Solution(Status.UNKNOWN, seconds=budget.elapsed)
    return decide(formula, engine, budget, proof, assumed)


def reduce_to_clique(formula: FormulaLike | Source) -> Reduction:
    """Karp's reduction of a Formula, a CNF file, lists of integers or a PySAT CNF."""
    budget = Budget()
    return karp(load(formula, budget), budget.control)


def load(
    source: FormulaLike | Source, budget: Budget, *, lenient: bool = False, strict: bool = False
) -> Formula:
    """Whatever ``solve`` takes, as a Formula. Raises TimeUp."""
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        with open_input(cast(Source, source), budget, lenient=lenient, strict=strict) as opened:
            return parse_cnf(opened)
    return to_formula(source, budget.control)


def decide(
    formula: Formula,
    engine: str,
    budget: Budget,
    proof: Target | None = None,
    assumed: native.IntArray = _NOTHING,
) -> Solution:
    """Solve a loaded formula, and keep the proof only if there is one."""
    if proof is None:
        return _search(formula, assumed, engine, budget, None)
    with open_output(proof) as write:
        solution = _search(formula, assumed, engine, budget, write)
        if solution.status is not Status.UNSAT:
            raise Discard
    return solution


def _search(
    formula: Formula, assumed: native.IntArray, engine: str, budget: Budget, proof: Write | None
) -> Solution:
    status, k = Status.UNKNOWN, len(formula.clauses)
    known: dict[str, Any] = {"variables": formula.variables, "clauses": k}
    try:
        budget.begin("reducing")
        reduction, clique = karp(formula, budget.control), None
        known.update(vertices=reduction.graph.vertex_count, edges=reduction.graph.edge_count)
        if assumed:
            # The clique must use these twin classes, so each gets a part of one vertex.
            reduction = karp(with_units(formula, assumed), budget.control)
            known.update(variables=reduction.formula.variables)

        if engine != "exact":
            run = two_phase.search(reduction.graph, reduction.k, budget, brief=engine == "auto")
            largest = max(len(run.clique) - len(assumed), 0)
            report = TwoPhaseReport(run.outcome, largest, run.stopped_by)
            known.update(engine="two-phase", two_phase=report)
            if run.outcome == "found":
                clique = native.IntArray(run.clique)

        # The paper stops here, and calls the formula unsatisfiable if it has no clique yet.
        if clique is None and engine != "two-phase":
            known.update(engine="exact")
            nogoods = nogood_writer(class_literals(reduction), proof) if proof else None
            if assumed:
                clique, result, core = _assume(formula, assumed, reduction, budget, nogoods)
                known.update(_core=tuple(core))
            else:
                clique, result = _exact(reduction, budget, nogoods)
            known.update(_finding=_finding(result))
            if clique is None:
                status = Status.UNSAT

        if clique is not None:
            budget.begin("checking")
            model = lift(reduction, clique, budget.control)
            if assumed:
                clique = native.IntArray(sorted(clique.tolist())[:k])
            return certified(Solution(status, seconds=budget.elapsed, **known), clique, model)
    except TimeUp:
        pass
    return Solution(status, seconds=budget.elapsed, **known)


def _exact(
    reduction: Reduction, budget: Budget, nogoods: _Nogoods | None
) -> tuple[native.IntArray | None, native.PartiteResult]:
    result = partite.search(reduction.graph, budget, nogoods)
    if result.parts:
        from sat2clique.hall import check_counting

        budget.begin("checking")
        check_counting(reduction.formula, class_literals(reduction), result, budget)
    return result.clique, result


def _assume(
    formula: Formula,
    assumed: native.IntArray,
    narrowed: Reduction,
    budget: Budget,
    nogoods: _Nogoods | None,
) -> tuple[native.IntArray | None, native.PartiteResult, list[int]]:
    """The exact search tells the assumptions from the clauses, so that it can name a core."""
    from sat2clique.incremental import Incremental

    budget.begin("exact search", "dead ends")
    search = Incremental(budget.seed, nogoods, class_literals(narrowed))
    search.add_clauses(formula, budget.control)
    if search.solve(assumed, budget, plan=measured):
        return true_literals(narrowed, search.true_variables(), budget.control), search.finding, []
    result, core = search.finding, search.core()
    with suppress(TimeUp):
        if core and search.fails_plainly(budget):
            result, core = search.finding, []
    search.conclude()
    return None, result, core


def _finding(result: native.PartiteResult) -> Finding | None:
    technique = result.decided_by
    if technique is None:
        return None
    return Finding(technique.name, len(result.parts), len(result.groups), result.equations)
