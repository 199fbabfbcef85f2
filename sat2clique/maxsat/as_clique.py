"""Hard clauses that only forbid pairs of soft literals, as in an auction, describe a graph.

Its vertices are the soft literals, and the forbidden pairs are its non-edges. A best model makes
the literals of a heaviest clique true.
"""

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import in_time
from sat2clique.engines.clique import exact
from sat2clique.engines.scheduling import Job
from sat2clique.maxsat.oracle import Task


def clique_search(task: Task) -> Job | None:
    """The search of the graph, if the problem has that shape and the weighted search takes it."""
    weights = task.soft.weights
    if task.soft.relaxed.clauses or sum(weights.values()) > limits.TOTAL_WEIGHT:
        return None
    hard_literals: set[int] = set()  # each is made true, unless its negation is in the clique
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
    graph = native.Graph(len(literals), ends, task.budget.control).complement()
    return _find_heaviest(task, graph, literals, hard_literals)


def _find_heaviest(task: Task, graph: native.Graph, literals: list[int], hard: set[int]) -> Job:
    weights, bounds = task.soft.weights, task.bounds
    whole = task.soft.offset + sum(weights.values())  # the cost of the empty clique
    instance = native.CliqueInstance(graph, [weights[x] for x in literals])
    offered = -1

    def exchange_bounds() -> None:
        nonlocal offered
        if instance.best_weight > offered:
            offered, chosen = instance.best_weight, {literals[v] for v in instance.best}
            true = chosen | {x for x in hard if -x not in chosen}
            bounds.offer(native.IntArray(sorted(x for x in true if x > 0)))
        bounds.raise_lower(whole - instance.upper_bound)

    try:
        for work in exact.solve(instance, task.budget):
            exchange_bounds()
            yield work
            instance.raise_cutoff(whole - bounds.upper)
    finally:
        exchange_bounds()
