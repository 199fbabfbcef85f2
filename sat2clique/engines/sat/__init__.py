"""The exact engine on a graph in partite form: is there a clique that meets every part?

It is a SAT solver over the twin classes. `plan` schedules its techniques, `session` keeps it
between incremental calls, and `checked` verifies and proves what counting and parity find.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.engines.sat.plan import Plan, measured, planner
from sat2clique.graph import Graph, kernel_graph

ProofSink = Callable[[native.IntArray], None]
"""Receives DRAT steps in batches: ``native.DELETE`` for a deletion, then literals, then 0."""

EMPTY_CLAUSE = native.IntArray([0])


class Labelled(NamedTuple):
    """A graph with a part for each clause, and then a part of one vertex for each assumption."""

    graph: Graph
    clauses: native.Ragged
    assumed: native.IntArray
    names: native.IntArray  # the literal of each twin class
    variables: int  # a proof's own are above these


class Decision(NamedTuple):
    clique: native.IntArray | None
    core: list[int]  # if there is no clique: the failed assumptions
    finding: native.PartiteResult


def search(
    graph: Graph,
    budget: Budget,
    log: Callable[[native.IntArray], None] | None = None,
    plan: Plan = measured,
) -> native.PartiteResult:
    """Find a clique that meets every part, or refute it. Tests force techniques with ``plan``.

    ``log`` receives the clauses that the search learns and deletes, in twin classes.
    """
    budget.begin("exact search", "conflicts")
    return native.search_partite(
        kernel_graph(graph), planner(plan), budget.seed, budget.threads, log, budget.control
    )


def decide(
    problem: Labelled, budget: Budget, proof: ProofSink | None, plan: Plan = measured
) -> Decision:
    """Search, check a certificate against the clauses, and end the proof. Raises TimeUp."""
    if problem.assumed:
        return _decide_assuming(problem, budget, proof)
    log = (lambda steps: proof(native.drat_steps(steps, problem.names))) if proof else None
    result = search(problem.graph, budget, log, plan)
    if result.certificate:
        from sat2clique.engines.sat.checked import CheckedCertificate

        budget.begin("checking")
        checked = CheckedCertificate(problem.clauses, problem.names, result.certificate, budget)
        if proof:
            budget.begin("writing the proof")
            checked.prove(proof, problem.variables, budget)
    if proof and result.clique is None:
        proof(EMPTY_CLAUSE)
    return Decision(result.clique, [], result)


def _decide_assuming(problem: Labelled, budget: Budget, proof: ProofSink | None) -> Decision:
    """Solve in a Session, which keeps assumptions apart from clauses and so can give a core."""
    from sat2clique.engines.sat.session import Session

    budget.begin("exact search", "conflicts")
    session = Session(budget.seed, proof, problem.names)
    session.add_clauses(problem.clauses, budget.control)
    if session.solve(problem.assumed, budget, plan=measured):
        parts = problem.clauses.with_singles(problem.assumed)
        clique = native.first_true_literals(parts, session.true_variables(), budget.control)
        return Decision(clique, [], session.finding)
    decision = Decision(None, session.core(), session.finding)
    with suppress(TimeUp):
        if decision.core and session.fails_plainly(budget):
            decision = Decision(None, [], session.finding)
    if proof:
        session.flush_proof()
        session.conclude(proof, budget, problem.variables)
    return decision
