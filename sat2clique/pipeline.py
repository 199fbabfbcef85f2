"""Section 7 of the paper, end to end: read, reduce, search for a k-clique, check, lift."""

from __future__ import annotations

import os
from typing import Any, cast

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.engines import Engine, check_engine, partite, two_phase
from sat2clique.formats.cnf import parse_cnf
from sat2clique.formats.drat import nogood_writer
from sat2clique.formats.files.source import Source, open_input
from sat2clique.formats.files.target import Discard, Target, Write, open_output, refuse_overwriting
from sat2clique.formula import Formula, FormulaLike, to_formula
from sat2clique.reduction import Reduction, class_literals, karp, lift
from sat2clique.solution import Finding, Solution, Status, TwoPhaseReport, certified


def solve(
    formula: FormulaLike | Source,
    *,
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

    >>> solve([[1, 2], [-1], [-2]]).status
    <Status.UNSAT: 'UNSAT'>
    """
    budget = Budget(timeout, seed, threads)
    check_engine(engine, proof)
    refuse_overwriting(proof, [formula])
    try:
        formula = load(formula, budget)
    except TimeUp:
        return Solution(Status.UNKNOWN, seconds=budget.elapsed)
    return decide(formula, engine, budget, proof)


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


def decide(formula: Formula, engine: str, budget: Budget, proof: Target | None = None) -> Solution:
    """Solve a loaded formula, and keep the proof only if there is one."""
    if proof is None:
        return _search(formula, engine, budget, None)
    with open_output(proof) as write:
        solution = _search(formula, engine, budget, write)
        if solution.status is not Status.UNSAT:
            raise Discard
    return solution


def _search(formula: Formula, engine: str, budget: Budget, proof: Write | None) -> Solution:
    status = Status.UNKNOWN
    known: dict[str, Any] = {"variables": formula.variables, "clauses": len(formula.clauses)}
    try:
        budget.begin("reducing")
        reduction = karp(formula, budget.control)
        graph, clique = reduction.graph, None
        known.update(vertices=graph.vertex_count, edges=graph.edge_count)

        if engine != "exact":
            run = two_phase.search(graph, reduction.k, budget, brief=engine == "auto")
            report = TwoPhaseReport(run.outcome, len(run.clique), run.stopped_by)
            known.update(engine="two-phase", two_phase=report)
            if run.outcome == "found":
                clique = native.IntArray(run.clique)

        # The paper stops here, and calls the formula unsatisfiable if it has no clique yet.
        if clique is None and engine != "two-phase":
            known.update(engine="exact")
            result = partite.search(
                graph, budget, nogood_writer(reduction, proof) if proof else None
            )
            if result.parts:
                check_counting(reduction, result, budget)
            known.update(_finding=_finding(result))
            clique = result.clique
            if clique is None:
                status = Status.UNSAT

        if clique is not None:
            budget.begin("checking")
            model = lift(reduction, clique, budget.control)
            return certified(Solution(status, seconds=budget.elapsed, **known), clique, model)
    except TimeUp:
        pass
    return Solution(status, seconds=budget.elapsed, **known)


def check_counting(reduction: Reduction, result: native.PartiteResult, budget: Budget) -> None:
    from sat2clique.hall import require_crowded

    budget.begin("checking")
    names = class_literals(reduction)
    clauses, groups = (
        [{names[twin_class] for twin_class in row} for row in rows]
        for rows in (result.parts, result.groups)
    )
    require_crowded(reduction.formula, clauses, groups, budget)


def _finding(result: native.PartiteResult) -> Finding | None:
    technique = result.decided_by
    if technique is None:
        return None
    return Finding(technique.name, len(result.parts), len(result.groups), result.equations)
