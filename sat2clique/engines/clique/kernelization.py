"""Kernelization of a graph that lacks few edges, by the reduction rules of independent-set solvers.

The rules decide vertices or fold them away. What is left is the kernel. The components of its
complement are solved one by one, since a clique of the kernel is just a clique of each.
"""

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.clique.searches import Instance
from sat2clique.engines.scheduling import Job

Rule = native.Rule
ALL_RULES = ~Rule(0)
# Each stage costs more for a vertex than the one before, and so is spared what that one removes.
_STAGES = Rule.simplicial, Rule.simplicial | Rule.folding, ALL_RULES

_WORK_AT_A_TIME = 10_000
# A vertex that goes is worth this much work, which is then not charged. Nor is the first stage.
_WORTH_OF_A_VERTEX = 1_000


def kernelize(reducer: native.Reducer, rules: native.Rule, budget: Budget) -> Job:
    """Apply the rules everywhere, for as long as a pass removes one vertex in a hundred."""
    for stage in _STAGES:
        before = reducer.left
        yield from _one_pass(reducer, stage & rules, budget)
    while reducer.left and 100 * (before - reducer.left) > before:
        before = reducer.left
        yield from _one_pass(reducer, rules, budget)


def _one_pass(reducer: native.Reducer, rules: native.Rule, budget: Budget) -> Job:
    reducer.enqueue_all()
    ended = False
    while not ended:
        left, spent = reducer.left, reducer.spent
        ended = reducer.reduce(rules, _WORK_AT_A_TIME, budget.control)
        cost = reducer.spent - spent - _WORTH_OF_A_VERTEX * (left - reducer.left)
        yield 0 if rules == Rule.simplicial else max(cost, 0)


def exchange_bounds(whole: Instance, reducer: native.Reducer, components: list[Instance]) -> None:
    """Give the whole graph what its components have found, and them the cutoffs that follow."""
    if reducer.offset + sum(each.best_weight for each in components) > whole.best_weight:
        whole.offer(reducer.lift([each.best for each in components]))
    bound = reducer.offset + sum(each.upper_bound for each in components)
    whole.lower_upper_bound(bound)
    for each in components:
        each.raise_cutoff(whole.cutoff - (bound - each.upper_bound))
