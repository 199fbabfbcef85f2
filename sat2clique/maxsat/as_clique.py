"""Hard clauses that are only conflicts between wishes, as in an auction, describe a graph.

Its vertices are the wishes, two are adjacent unless they conflict, and a best model grants a
heaviest clique.
"""

from __future__ import annotations

from typing import NamedTuple

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.engines.clique.weighted_parts import FIRST_ROUND, part_for
from sat2clique.maxsat.oracle import Task, Turns
from sat2clique.maxsat.wishes import in_time

_LONGEST_ROUND = 2**28  # in about nanoseconds: a better model is announced after its round


class Conflicts(NamedTuple):
    wishes: list[int]  # by vertex
    graph: native.Graph
    denials: set[int]  # the literals of the hard clauses: each holds unless a granted wish objects


def conflicts_of(task: Task) -> Conflicts | None:
    """The graph, if the problem has that shape and the weighted search can take it."""
    weights = task.wishes.weights
    if task.wishes.links.clauses or sum(weights.values()) > limits.TOTAL_WEIGHT:
        return None
    denials: set[int] = set()
    pairs, barred = [], set()
    for clause in in_time(task.bounds.formula.hard, task.budget):
        denials.update(clause)
        if any(x in weights or -x in denials for x in clause):
            return None
        if len(rivals := {-x for x in clause}) > len(rivals & weights.keys()):
            continue  # no wish objects to one of its literals
        if len(rivals) > 2:
            return None
        if len(rivals) == 2:
            pairs.append(tuple(rivals))
        else:
            barred |= rivals
    wishes = [wish for wish in weights if wish not in barred]
    vertex = {wish: index for index, wish in enumerate(wishes)}
    ends = native.IntArray(vertex[x] for pair in pairs if barred.isdisjoint(pair) for x in pair)
    graph = native.Graph.from_edges(len(wishes), ends, task.budget.control).complement()
    return Conflicts(wishes, graph, denials)


def find_heaviest(task: Task, conflicts: Conflicts) -> Turns:
    weights, bounds = task.wishes.weights, task.bounds
    whole = task.wishes.unavoidable + sum(weights.values())  # the cost of granting nothing
    search = part_for(conflicts.graph, [weights[wish] for wish in conflicts.wishes], task.budget)
    work, turn, offered = 0, FIRST_ROUND, -1
    while True:
        floor = whole - bounds.upper
        try:
            search.advance(turn, floor)
        finally:  # also when the time is up
            if search.weight > offered:
                offered, granted = search.weight, {conflicts.wishes[v] for v in search.clique()}
                true = granted | {x for x in conflicts.denials if -x not in granted}
                bounds.offer(native.IntArray(sorted(x for x in true if x > 0)))
        bounds.exclude_below(whole - search.ceiling)
        task.budget.check()
        yield (work := work + turn // 10)
        turn = min(2 * turn, _LONGEST_ROUND)
