"""Section 7 of the paper, end to end: read, reduce, search for a k-clique, check, lift."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext, suppress
from math import comb
from typing import SupportsIndex

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.engines import Engine, check_engine, sat, two_phase
from sat2clique.engines.sat.session import ProofOutput
from sat2clique.errors import warn
from sat2clique.formats.cnf import load
from sat2clique.formats.files.source import Source
from sat2clique.formats.files.target import Discard, Target, open_output, refuse_overwriting
from sat2clique.formats.proofs import ProofFormat, ProofSystem, proof_system_for
from sat2clique.formula import Formula, FormulaLike, packed_clauses, packed_literals, with_units
from sat2clique.graph import Graph, kernel_graph
from sat2clique.reduction import Reduction, class_literals, karp, lift
from sat2clique.solution import (
    ExactReport,
    Solution,
    Status,
    TwoPhaseReport,
    accounted,
    certified,
    changed,
    explained,
    rejection,
)

_NOTHING = native.IntArray(())


def _size_without(graph: Graph, assumed: native.IntArray) -> tuple[int, int]:
    """The vertices and edges of the formula's own graph, before those of the assumptions came."""
    if not assumed:
        return graph.vertex_count, graph.edge_count
    vertices, times = graph.vertex_count - len(assumed), Counter(assumed.tolist())
    among_them = comb(len(assumed), 2) - sum(times[x] * times[-x] for x in times if x > 0)
    degrees = sum(map(kernel_graph(graph).degree, range(vertices, graph.vertex_count)))
    return vertices, graph.edge_count - degrees + among_them


def _exact(
    known: Solution,
    formula: Formula,
    assumed: native.IntArray,
    reduction: Reduction,
    budget: Budget,
    proof: ProofOutput | None,
    verify: bool,
) -> tuple[Solution, native.IntArray | None]:
    """Run the exact engine. A proof goes to its file, to the checker, or through that as LRAT."""
    lrat = proof if proof and proof.system == "lrat" else None
    outputs, check = [proof] if proof and not lrat else [], None
    if verify or lrat:
        from sat2clique.verification import ProofCheck

        write, binary = (lrat.write, lrat.binary) if lrat else (None, False)
        check = ProofCheck(reduction.formula, budget, write, binary)
        outputs.append(ProofOutput(check.feed, "records"))
    names, variables = class_literals(reduction), reduction.formula.variables
    labelled = sat.Labelled(reduction.graph, packed_clauses(formula), assumed, names, variables)
    clique, core, technique, found = sat.decide(labelled, budget, outputs)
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
    reduction = karp(with_units(formula, assumed) if assumed else formula, budget.control)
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
    proof: Target | None = None,
    assumed: native.IntArray = _NOTHING,
    proof_format: ProofFormat = "text",
    proof_system: ProofSystem = "drat",
    verify: bool = False,
    on_stage: Callable[[Solution], None] = lambda _: None,
) -> Solution:
    """Solve a loaded formula, and keep the proof only if there is one. ``accounted`` adds costs.

    ``on_stage`` is told what is known after each stage that gave no answer.
    """
    with nullcontext() if proof is None else open_output(proof) as write:
        output = ProofOutput(write, proof_system, proof_format == "binary") if write else None
        with suppress(TimeUp):
            for solution in _section_7(formula, assumed, engine, budget, output, verify):
                if solution.status is Status.UNKNOWN:
                    on_stage(solution)
        if write and solution.status is not Status.UNSAT:
            raise Discard
    return solution


def solve(
    formula: FormulaLike | Source,
    *,
    assumptions: Iterable[SupportsIndex] | None = None,
    engine: Engine = "auto",
    timeout: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    proof: Target | None = None,
    proof_format: ProofFormat = "text",
    proof_system: ProofSystem | None = None,
    verify: bool = False,
) -> Solution:
    """Decide whether a formula has a model, by searching its graph for a k-clique.

    ``formula`` is a Formula, lists of signed integers, a PySAT CNF, or a DIMACS file as a path or
    an open file. ``engine`` is "two-phase" (the paper's algorithm, which never says UNSAT),
    "exact", or "auto" (two-phase for half a millisecond, then exact).

    ``assumptions`` are literals that the model must have. If there is no such model, the result's
    ``core`` has the failed ones, and a proof treats each assumption as a unit clause.

    ``proof`` is a path or an open file that receives a proof, whose ``proof_format`` is "text" or
    "binary". Its ``proof_system`` is "drat", "lrat" or "dsr": by default the one in the file's
    suffix, or else "drat". A path is written only if the status is UNSAT.

    With ``verify``, the status is UNSAT only once our checker has accepted the proof, which needs
    no file. If the checker rejects it, the status is UNKNOWN, and a warning gives the reason.

    After ``timeout`` seconds the status is UNKNOWN. ``threads`` defaults to the usable cores. On
    one thread, the same formula and ``seed`` give the same solution.

    Returns a Solution, whose model has been checked. Raises InputError if the formula cannot be
    read, ArgumentError for a senseless argument, and OutputError if the proof cannot be written.

    >>> solve([[1, 2], [-1], [-2]]).status
    <Status.UNSAT: 'UNSAT'>
    >>> solve([[-1, 2]], assumptions=[1, 3, -2]).core
    [1, -2]
    >>> solve([[1, 2], [-1], [-2]], verify=True).certificate
    'proof'
    """
    budget = Budget(timeout, seed, threads)
    check_engine(engine, proof)
    system = proof_system_for(proof, proof_system, proof_format)
    assumed = _NOTHING if assumptions is None else packed_literals(assumptions, "assumptions")
    refuse_overwriting(proof, [formula])
    try:
        formula = load(formula, budget)
    except TimeUp:
        solution = Solution(Status.UNKNOWN, seconds=budget.elapsed)
    else:
        solution = decide(formula, engine, budget, proof, assumed, proof_format, system, verify)
        solution = accounted(solution, budget)
    if reason := rejection(solution):
        warn(reason)
    return solution
