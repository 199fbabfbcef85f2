"""Section 7 of the paper, end to end: read, reduce, search for a k-clique, check, lift."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from math import comb
from typing import TYPE_CHECKING

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.engines import two_phase
from sat2clique.engines.sat.session import ProofOutput, Session
from sat2clique.formats.files.target import Discard, open_output
from sat2clique.formats.proofs import ProofRequest
from sat2clique.formula import Formula, packed_clauses, with_units
from sat2clique.graph import Graph, kernel_graph
from sat2clique.reduction import Reduction, class_literals, karp, lift
from sat2clique.solution import (
    ExactReport,
    Solution,
    Status,
    TwoPhaseReport,
    certified,
    changed,
    explained,
)

if TYPE_CHECKING:
    from sat2clique.verification import ProofCheck

NO_ASSUMPTIONS, _NO_PROOF = native.IntArray(()), ProofRequest()


def _size_without(graph: Graph, assumed: native.IntArray) -> tuple[int, int]:
    """The vertices and edges of the formula's own graph, before those of the assumptions came."""
    if not assumed:
        return graph.vertex_count, graph.edge_count
    vertices, times = graph.vertex_count - len(assumed), Counter(assumed.tolist())
    among_them = comb(len(assumed), 2) - sum(times[x] * times[-x] for x in times if x > 0)
    degrees = sum(map(kernel_graph(graph).degree, range(vertices, graph.vertex_count)))
    return vertices, graph.edge_count - degrees + among_them


def proof_outputs(
    formula: Formula, budget: Budget, proof: ProofOutput | None, verify: bool
) -> tuple[list[ProofOutput], ProofCheck | None]:
    """A proof goes to its file, to the checker, or through the checker to its file as LRAT."""
    lrat = proof if proof and proof.system == "lrat" else None
    outputs = [proof] if proof and not lrat else []
    if not (verify or lrat):
        return outputs, None
    from sat2clique.verification import ProofCheck

    check = ProofCheck(formula, budget, *((lrat.write, lrat.binary) if lrat else (None, False)))
    return [*outputs, ProofOutput(check.feed, "lrat" if lrat else "records")], check


def _exact(
    known: Solution,
    formula: Formula,
    assumed: native.IntArray,
    reduction: Reduction,
    budget: Budget,
    proof: ProofOutput | None,
    verify: bool,
) -> tuple[Solution, native.IntArray | None]:
    outputs, check = proof_outputs(reduction.formula, budget, proof, verify)
    budget.begin("exact search", "conflicts")
    session = Session(budget.seed, outputs, class_literals(reduction), reduction.formula.variables)
    clique, core, technique, found = session.decide(
        reduction.graph, packed_clauses(formula), assumed, budget
    )
    del session  # the checker may need its memory
    demands, places = (sum(each.bound for each in side) for side in (found.demands, found.places))
    report = ExactReport(technique, demands, places, len(found.equations), tuple(core))
    if clique is None and check:
        budget.begin("checking the proof")
        verdict = check.finish()
        report = report._replace(
            proved=bool(verdict), rejection=None if verdict else verdict.reason
        )
    refuted = clique is None and report.rejection is None
    return explained(known, Status.UNSAT if refuted else Status.UNKNOWN, report), clique


def _section_7(
    formula: Formula,
    assumed: native.IntArray,
    engine: str,
    budget: Budget,
    proof: ProofOutput | None,
    verify: bool,
) -> Iterator[Solution]:
    """What is known after each stage. Any stage may raise TimeUp."""
    k, clique = len(formula.clauses), None
    yield (known := Solution(Status.UNKNOWN, variables=formula.variables, clauses=k))

    budget.begin("reducing")
    # The clique must use the assumed twin classes, so each gets a part of one vertex.
    reduction = karp(with_units(formula, assumed), budget.control)
    vertices, edges = _size_without(reduction.graph, assumed)
    variables = reduction.formula.variables
    yield (known := changed(known, variables=variables, vertices=vertices, edges=edges))

    if engine != "exact":
        run = two_phase.search(reduction.graph, reduction.k, budget, brief=engine == "auto")
        report = TwoPhaseReport(run.outcome, max(len(run.clique) - len(assumed), 0), run.stopped_by)
        yield (known := changed(known, engine="two-phase", two_phase=report))
        if run.outcome == "found":
            clique = native.IntArray(run.clique)

    # The paper stops here, and calls the formula unsatisfiable if it has no clique yet.
    if clique is None and engine != "two-phase":
        yield (known := changed(known, engine="exact"))
        known, clique = _exact(known, formula, assumed, reduction, budget, proof, verify)
        yield known

    if clique is not None:
        budget.begin("checking")
        yield certified(known, clique, lift(reduction, clique, budget.control))


def decide(
    formula: Formula,
    engine: str,
    budget: Budget,
    proof: ProofRequest = _NO_PROOF,
    assumed: native.IntArray = NO_ASSUMPTIONS,
    on_stage: Callable[[Solution], None] = lambda _: None,
) -> Solution:
    """Solve a loaded formula, and keep the proof only if there is one. ``accounted`` adds costs.

    ``on_stage`` is told what is known after each stage that gave no answer.
    """
    with nullcontext() if proof.target is None else open_output(proof.target) as write:
        output = ProofOutput(write, proof.system, proof.binary) if write else None
        with suppress(TimeUp):
            for solution in _section_7(formula, assumed, engine, budget, output, proof.verify):
                if solution.status is Status.UNKNOWN:
                    on_stage(solution)
        if write and solution.status is not Status.UNSAT:
            raise Discard
    return solution
