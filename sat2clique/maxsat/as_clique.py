"""Hard clauses that only forbid pairs of soft literals, as in an auction, describe a graph.

Its vertices are the soft literals, and the forbidden pairs are its non-edges. A best model makes
the literals of a heaviest clique true.
"""

from __future__ import annotations

from typing import NamedTuple

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.engines.clique.weighted_parts import FIRST_ROUND, part_for
from sat2clique.engines.scheduling import Job, growing_turns
from sat2clique.maxsat.oracle import Task
from sat2clique.maxsat.soft_literals import in_time

_LONGEST_ROUND = 2**28  # in about nanoseconds: a better model is announced after its round


class CliqueProblem(NamedTuple):
    literals: list[int]  # the soft literal of each vertex
    graph: native.Graph
    hard_literals: set[int]  # each is made true, unless its negation is in the clique


def clique_problem_of(task: Task) -> CliqueProblem | None:
    """The graph, if the problem has that shape and the weighted search can take it."""
    weights = task.soft.weights
    if task.soft.relaxed.clauses or sum(weights.values()) > limits.TOTAL_WEIGHT:
        return None
    hard_literals: set[int] = set()
    pairs, barred = [], set()
    for clause in in_time(task.bounds.formula.hard, task.budget):
        hard_literals.update(clause)
        if any(x in weights or -x in hard_literals for x in clause):
            return None
        if len(forbidden := {-x for x in clause}) > len(forbidden & weights.keys()):
            continue  # one of its literals can be true at no cost
        if len(forbidden) > 2:
            return None
        if len(forbidden) == 2:
            pairs.append(tuple(forbidden))
        else:
            barred |= forbidden
    literals = [literal for literal in weights if literal not in barred]
    vertex = {literal: index for index, literal in enumerate(literals)}
    ends = native.IntArray(vertex[x] for pair in pairs if barred.isdisjoint(pair) for x in pair)
    graph = native.Graph.from_edges(len(literals), ends, task.budget.control).complement()
    return CliqueProblem(literals, graph, hard_literals)


def find_heaviest(task: Task, problem: CliqueProblem) -> Job:
    weights, bounds = task.soft.weights, task.bounds
    whole = task.soft.offset + sum(weights.values())  # the cost of the empty clique
    search = part_for(problem.graph, [weights[x] for x in problem.literals], task.budget)
    offered = -1
    for turn in growing_turns(FIRST_ROUND, 2, _LONGEST_ROUND):
        floor = whole - bounds.upper
        try:
            search.advance(turn, floor)
        finally:  # also when the time is up
            if search.weight > offered:
                offered, chosen = search.weight, {problem.literals[v] for v in search.clique()}
                true = chosen | {x for x in problem.hard_literals if -x not in chosen}
                bounds.offer(native.IntArray(sorted(x for x in true if x > 0)))
        bounds.raise_lower(whole - search.ceiling)
        task.budget.check()
        yield turn // 10
