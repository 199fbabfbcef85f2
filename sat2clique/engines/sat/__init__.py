"""The exact engine on a graph in partite form: is there a clique that meets every part?

It is a SAT solver over the twin classes. `session` is the one way into it, `plan` schedules its
techniques, and `checked` verifies and proves what counting and parity find.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.engines.sat.plan import Plan, measured
from sat2clique.engines.sat.session import ProofOutput, Session
from sat2clique.graph import Graph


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
    technique: str
    certificate: native.Certificate  # false if it is empty


def decide(
    problem: Labelled, budget: Budget, proof: Sequence[ProofOutput] = (), plan: Plan = measured
) -> Decision:
    """Find a clique that meets every part, or refute it and end the proof. Raises TimeUp."""
    budget.begin("exact search", "conflicts")
    session = Session(budget.seed, proof, problem.names, problem.variables)
    session.load(problem.graph, problem.clauses, len(problem.assumed), budget)
    if problem.assumed:
        satisfiable = session.solve(problem.assumed, budget, plan=plan)
    else:
        satisfiable = session.solve_once(budget, plan)
    if satisfiable:
        return Decision(session.clique(budget), [], *session.decided_by())
    decision = Decision(None, session.core(), *session.decided_by())
    with suppress(TimeUp):
        if decision.core and session.fails_plainly(budget):
            decision = Decision(None, [], *session.decided_by())
    if proof:
        session.conclude(budget)
    return decision
