"""Better models, by asking for one that costs less than the best, until there is none.

The cost is counted by the dynamic polynomial watchdog (Paxian, Reimer and Becker 2018): a count
for each binary place of the weights, which carries half of itself to the next place.
"""

from __future__ import annotations

from sat2clique.maxsat.counts import Count, count_of
from sat2clique.maxsat.oracle import Oracle, Task, Turns

_MOST_CLAUSES = 2_000_000
_WORK_A_CLAUSE = 50


def descend(task: Task) -> Turns:
    wishes, bounds = task.wishes, task.bounds
    # The counts shrink with the best cost. Until they are affordable, the others go on.
    waited = 0
    while True:
        allowed = bounds.upper - wishes.unavoidable - 1
        weights = {wish: weight for wish, weight in wishes.weights.items() if weight <= allowed}
        size = _clauses_needed(list(weights.values()), allowed)
        if size <= min(waited // _WORK_A_CLAUSE, _MOST_CLAUSES):
            break
        yield (waited := 2 * waited + 100 * len(wishes.weights) + 1)

    oracle = Oracle(task)
    oracle.clauses += [(wish,) for wish in wishes.weights if wish not in weights]
    top, tares = _watchdog(weights, allowed, oracle)
    followed, conflicts = None, 1000
    while True:
        yield oracle.spent
        if bounds.best is not followed:
            followed, conflicts = bounds.best, 1000
            oracle.follow_best()
        # The tares fill the cost to be beaten up to a whole number of the top place's units.
        cost = bounds.upper
        units, tare = divmod(wishes.unavoidable - cost, 1 << len(tares))
        if -units <= top.most:
            oracle.clauses.append([-top.digits[-units - 1]])
        assumed = [x if tare >> place & 1 else -x for place, x in enumerate(tares)]
        if oracle.ask(assumed, conflicts) is False:
            bounds.exclude_below(cost)
            return
        conflicts += conflicts // 4


def _watchdog(weights: dict[int, int], allowed: int, oracle: Oracle) -> tuple[Count, list[int]]:
    """The top place of the sum of the lost weights and the tares, and the tare of each other."""
    lengths = _lengths(max(weights.values(), default=1), allowed)
    tares = [oracle.new_variable() for _ in lengths[1:]]
    total = Count([])
    for place, length in enumerate(lengths):
        lost = [-wish for wish, weight in weights.items() if weight >> place & 1]
        total = Count([], (count_of(lost + tares[place : place + 1]), Count(total.digits[1::2])))
        total.extend(length, oracle)
    return total, tares


def _lengths(heaviest: int, allowed: int) -> list[int]:
    """How far each place must count, from the lowest."""
    top = heaviest.bit_length() - 1
    return [((allowed >> top) + 1) << (top - place) for place in range(top + 1)]


def _clauses_needed(weights: list[int], allowed: int) -> int:
    """Roughly. Each place is counted, since one of them may have most of the digits."""
    lengths = _lengths(max(weights, default=1), allowed)
    places = len(lengths)
    digits = "".join(map(f"{{:0{places}b}}".format, weights))
    counts = (digits[places - 1 - place :: places].count("1") + 1 for place in range(places))
    return sum(2 * n * min(n, length) for n, length in zip(counts, lengths, strict=True))
