"""Wishes that exclude each other: cliques in the graph of their conflicts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from sat2clique.maxsat.oracle import Oracle

Rivals = dict[int, set[int]]


def merge_exclusive(weights: dict[int, int], oracle: Oracle, probed: Iterable[int]) -> int:
    """Replace each clique by wishes that one of its members be granted. Returns the sure cost."""
    sure = 0
    for clique in _cliques(_rivals(weights, oracle, probed), weights, oracle):
        # All but one are lost, at best all but the heaviest. Each step down in weight is lost too,
        # unless a wish above that step is granted.
        clique.sort(key=weights.__getitem__, reverse=True)
        steps = [*map(weights.pop, clique), 0]
        sure += sum(steps[1:])
        above: list[int] = []
        for index, wish in enumerate(clique):
            above.append(wish)
            if step := steps[index] - steps[index + 1]:
                if len(above) > 1:
                    oracle.clauses.append([*above, -(any_above := oracle.new_variable())])
                    above = [any_above]
                weights[above[0]] = step
    return sure


def _rivals(weights: dict[int, int], oracle: Oracle, probed: Iterable[int]) -> Rivals:
    """The pairs of wishes that propagation shows to conflict, as far as the work allows."""
    rivals: Rivals = defaultdict(set)
    denials, until = {-wish for wish in weights}, oracle.spent + 50_000_000
    for wish in probed:
        for denial in (found := denials.intersection(oracle.implied(wish))):
            rivals[wish].add(-denial)
            rivals[-denial].add(wish)
        oracle.charge(6 * len(found))
        if oracle.spent > until:
            break
    return rivals


def _cliques(rivals: Rivals, weights: dict[int, int], oracle: Oracle) -> Iterator[list[int]]:
    """Disjoint cliques, greedily. Wishes with few rivals have few chances, so they choose first."""
    free = set(rivals)
    for first in sorted(rivals, key=lambda wish: len(rivals[wish])):
        if first not in free:
            continue
        clique, candidates = [first], rivals[first] & free
        while candidates:
            oracle.charge(4 * len(candidates))
            clique.append(min(candidates, key=lambda w: (-weights[w], len(rivals[w]), w)))
            candidates &= rivals[clique[-1]]
        if len(clique) > 1:
            free.difference_update(clique)
            yield clique
