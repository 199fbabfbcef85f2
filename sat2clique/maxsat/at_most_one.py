"""Intrinsic at-most-one constraints: groups of soft literals of which no two can be true.

RC2 calls this step ``adapt_am1`` (Ignatiev, Morgado and Marques-Silva 2019).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from sat2clique.maxsat.oracle import Oracle

Excluded = dict[int, set[int]]  # for a soft literal, those that cannot be true with it


def adapt_at_most_ones(weights: dict[int, int], oracle: Oracle, probed: Iterable[int]) -> int:
    """Replace each group by soft literals that ask for one member. Returns the cost left over."""
    cost = 0
    for group in _cliques(_probe(weights, oracle, probed), weights, oracle):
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


def _probe(weights: dict[int, int], oracle: Oracle, probed: Iterable[int]) -> Excluded:
    """The pairs that unit propagation shows to exclude each other, as far as the work allows."""
    excluded: Excluded = defaultdict(set)
    negations = {-literal for literal in weights}
    until = oracle.spent + 50_000_000 + 1000 * len(weights)
    for literal in probed:
        for negation in (found := negations.intersection(oracle.propagate(literal))):
            excluded[literal].add(-negation)
            excluded[-negation].add(literal)
        oracle.charge(6 * len(found))
        if oracle.spent > until:
            break
    return excluded


def _cliques(excluded: Excluded, weights: dict[int, int], oracle: Oracle) -> Iterator[list[int]]:
    """Disjoint cliques, greedily. A literal in few pairs has few chances, so it chooses first."""
    free = set(excluded)
    for first in sorted(excluded, key=lambda literal: len(excluded[literal])):
        if first not in free:
            continue
        clique, candidates = [first], excluded[first] & free
        while candidates:
            oracle.charge(4 * len(candidates))
            clique.append(min(candidates, key=lambda x: (-weights[x], len(excluded[x]), x)))
            candidates &= excluded[clique[-1]]
        if len(clique) > 1:
            free.difference_update(clique)
            yield clique
