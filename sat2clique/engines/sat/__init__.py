"""The exact engine on a graph in partite form: is there a clique that meets every part?

It is a SAT solver over the twin classes. `plan` schedules its techniques, `session` keeps it
between questions, and `hall` checks its counting arguments.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.engines.sat.plan import Plan, measured, planner
from sat2clique.graph import Graph, kernel_graph

ProofSink = Callable[[native.IntArray], None]
"""Receives the steps of a refutation, in batches."""


class Labelled(NamedTuple):
    """A graph with a part for each clause, and then a part of one vertex for each assumption."""

    graph: Graph
    clauses: native.Ragged
    assumed: native.IntArray
    names: native.IntArray  # the literal of each twin class


class Decision(NamedTuple):
    clique: native.IntArray | None
    core: list[int]  # if there is no clique: the assumptions that are to blame
    finding: native.PartiteResult


def search(
    graph: Graph, budget: Budget, proof: ProofSink | None = None, plan: Plan = measured
) -> native.PartiteResult:
    """Such a clique, or the finding that there is none. Tests force a technique with a ``plan``."""
    budget.begin("exact search", "conflicts")
    return native.search_partite(
        kernel_graph(graph), planner(plan), budget.seed, budget.threads, proof, budget.control
    )


def decide(problem: Labelled, budget: Budget, proof: ProofSink | None) -> Decision:
    """Search, and check a counting argument against the clauses. Raises TimeUp."""
    if problem.assumed:
        return _decide_assuming(problem, budget, proof)
    result = search(problem.graph, budget, proof)
    if result.parts:
        from sat2clique.engines.sat.hall import check_counting

        budget.begin("checking")
        check_counting(problem.clauses, problem.names, result, budget)
    return Decision(result.clique, [], result)


def _decide_assuming(problem: Labelled, budget: Budget, proof: ProofSink | None) -> Decision:
    """A session tells the assumptions from the clauses, so that it can name a core."""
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
    session.conclude()
    return decision
