"""Linear SAT-UNSAT search: ask for a model that costs less than the best, until there is none.

The cost is encoded by the dynamic polynomial watchdog (Paxian, Reimer and Becker 2018): a totalizer
for each bit of the weights, called a bucket, which carries half of its sum to the next bucket.
It beats core-guided search on weighted parity constraints, whose cores are long.
"""

from sat2clique.engines.scheduling import Job
from sat2clique.maxsat.oracle import Oracle, Task
from sat2clique.maxsat.totalizer import Totalizer, totalizer_of

_MOST_CLAUSES = 2_000_000
_WORK_PER_CLAUSE = 50


def linear_search(task: Task) -> Job:
    soft, bounds = task.soft, task.bounds
    # The encoding shrinks with the best cost. Until it is affordable, the other methods go on.
    waited = 0
    while True:
        allowed = bounds.upper - soft.offset - 1
        weights = {literal: weight for literal, weight in soft.weights.items() if weight <= allowed}
        size = _clauses_needed(list(weights.values()), allowed)
        if size <= min(waited // _WORK_PER_CLAUSE, _MOST_CLAUSES):
            break
        yield (wait := waited + 100 * len(soft.weights) + 1)
        waited += wait

    oracle = Oracle(task)
    oracle.clauses += [(literal,) for literal in soft.weights if literal not in weights]
    top, tares = _watchdog(weights, allowed, oracle)
    oracle.reported = min(waited, oracle.spent)  # the wait has paid for the encoding
    followed, conflicts = None, 1000
    while True:
        yield oracle.report()
        if bounds.best is not followed:
            followed, conflicts = bounds.best, 1000
            oracle.follow_best()
        # The tares fill the cost to be beaten up to a whole number of the top bucket's units.
        cost = bounds.upper
        units, tare = divmod(soft.offset - cost, 1 << len(tares))
        if -units <= top.size:
            oracle.clauses.append([-top.outputs[-units - 1]])
        assumed = [x if tare >> bit & 1 else -x for bit, x in enumerate(tares)]
        if oracle.solve(assumed, conflicts) is False:
            bounds.raise_lower(cost)
            return
        conflicts += conflicts // 4


def _watchdog(weights: dict[int, int], allowed: int, oracle: Oracle) -> tuple[Totalizer, list[int]]:
    """The top bucket of the sum of the cost and the tares, and the tare of each other bucket."""
    lengths = _lengths(max(weights.values(), default=1), allowed)
    tares = [oracle.new_variable() for _ in lengths[1:]]
    bucket = Totalizer([])
    for bit, length in enumerate(lengths):
        inputs = [-literal for literal, weight in weights.items() if weight >> bit & 1]
        carries = Totalizer(bucket.outputs[1::2])
        bucket = Totalizer([], (totalizer_of(inputs + tares[bit : bit + 1]), carries))
        bucket.extend(length, oracle)
    return bucket, tares


def _lengths(heaviest: int, allowed: int) -> list[int]:
    """How far each bucket must count, from the lowest."""
    top = heaviest.bit_length() - 1
    return [((allowed >> top) + 1) << (top - bit) for bit in range(top + 1)]


def _clauses_needed(weights: list[int], allowed: int) -> int:
    """Roughly. Each bucket is counted, since one of them may have most of the inputs."""
    lengths = _lengths(max(weights, default=1), allowed)
    bits = len(lengths)
    digits = "".join(map(f"{{:0{bits}b}}".format, weights))
    counts = (digits[bits - 1 - bit :: bits].count("1") + 1 for bit in range(bits))
    return sum(2 * n * min(n, length) for n, length in zip(counts, lengths, strict=True))
