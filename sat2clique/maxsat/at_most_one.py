"""Intrinsic at-most-one constraints: groups of soft literals of which no two can be true.

RC2 calls this step ``adapt_am1`` (Ignatiev, Morgado and Marques-Silva 2019).
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

from sat2clique.budget import in_time
from sat2clique.maxsat.oracle import Oracle, Task

_LARGE = 100  # members, from which a group is not probed one by one
_MOST_BITS = 2**30  # a large group's members, times the literals that one of them implies


def adapt_at_most_ones(task: Task, weights: dict[int, int], oracle: Oracle) -> int:
    """Replace each group by soft literals that ask for one member. Returns the cost left over."""
    cost = 0
    for group in list(find_groups(task, oracle)):
        # All but one are false, at best all but the heaviest. Each step down in weight is paid
        # too, unless a literal above that step is true.
        group.sort(key=weights.__getitem__, reverse=True)
        # Trying a light member first would cost a conflict, and with it all the assumptions again.
        oracle.prefer([-literal for literal in group[1:]])
        steps = [*map(weights.pop, group), 0]
        cost += sum(steps[1:])
        above: list[int] = []
        for index, literal in enumerate(group):
            above.append(literal)
            if step := steps[index] - steps[index + 1]:
                if len(above) > 1:
                    oracle.clauses.append([*above, -(any_above := oracle.new_variable())])
                    above = [any_above]
                weights[above[0]] = step
    return cost


def find_groups(task: Task, oracle: Oracle) -> Iterator[list[int]]:
    """Disjoint groups that unit propagation shows, as far as the work allows."""
    formula, weights, binaries = task.bounds.formula, task.soft.weights, None
    free, tried = set(weights), set[int]()
    excluded: dict[int, set[int]] = defaultdict(set)  # the literals that cannot be true with each
    until = oracle.spent + 50_000_000 + 1000 * len(weights)
    for literal in weights:
        if literal not in free or abs(literal) > formula.variables:
            continue
        implied = oracle.propagate(literal)
        found = [-x for x in implied if -x in free]
        # Whether all the probes would take longer than a pass over the clauses in Python.
        costly = oracle.spent + 10 * len(found) * len(implied) > 300 * len(formula.hard)
        if costly and len(found) >= _LARGE and literal not in tried:
            tried.update(found := found[: _MOST_BITS // len(implied)])
            before, binaries = oracle.spent, binaries or _binary_clauses(task)
            near = [pair for x in implied for pair in binaries[abs(x)]]
            group = _large_group([literal, *found], near, oracle)
            if 2 * len(group) > len(found):
                until += oracle.spent - before
                free.difference_update(group)
                yield group
                continue
        for other in found:
            excluded[literal].add(other)
            excluded[other].add(literal)
        oracle.charge(6 * len(found))
        until += 50 * min(len(found), _LARGE)  # so that any number of small groups is found
        if oracle.spent > until:
            break
    # Greedy cliques. A literal in few pairs has few chances, so it chooses first.
    for first in filter(free.__contains__, sorted(excluded, key=lambda x: len(excluded[x]))):
        group, candidates = [first], excluded[first] & free
        while candidates:
            oracle.charge(4 * len(candidates))
            group.append(min(candidates, key=lambda x: (-weights[x], len(excluded[x]), x)))
            candidates &= excluded[group[-1]]
        if len(group) > 1:
            free.difference_update(group)
            yield group


def _binary_clauses(task: Task) -> dict[int, list[list[int]]]:
    """For each variable, its hard clauses that have two literals after unit propagation."""
    hard, binaries = list(in_time(task.bounds.formula.hard, task.budget)), defaultdict(list)
    units = [clause[0] for clause in hard if len(clause) == 1]
    fixed = set(units and Oracle(task, [c for c in hard if len(c) > 1]).propagate(*units))
    for clause in in_time(hard, task.budget):
        if len(pair := [x for x in clause if -x not in fixed]) == 2:
            for literal in pair:
                binaries[abs(literal)].append(pair)
    return binaries


def _large_group(members: list[int], clauses: list[list[int]], oracle: Oracle) -> list[int]:
    """Greedily, members that exclude each other through these binary clauses.

    A probe of each would take quadratic time, so each literal gets a bit for each member that it
    rules out. The clauses come in the order in which the first member propagates. The usual
    encodings are much like trees, so one pass towards that member and one back spread all the bits.
    """
    rules_out = defaultdict(int, {-x: 1 << bit for bit, x in enumerate(members)})
    oracle.charge(20 * len(clauses))
    for a, b in chain(reversed(clauses), clauses):
        rules_out[-a] |= rules_out[b]
        rules_out[-b] |= rules_out[a]
    group, candidates = members[:1], -2
    for bit, literal in enumerate(members):
        if candidates >> bit & 1:
            group.append(literal)
            candidates &= rules_out[literal]
    return group
