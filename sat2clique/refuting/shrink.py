"""Making a failing formula smaller while it still fails."""

import random
from collections.abc import Callable
from typing import TypeVar

Clauses = list[list[int]]
Fails = Callable[[Clauses], bool]
_Item = TypeVar("_Item")

_MOST_FRUITLESS_CHANGES = 2_000


def drop_items(items: list[_Item], fails: Callable[[list[_Item]], bool]) -> list[_Item]:
    """Drop runs of items, ever shorter, until no single item can go.

    A failure need not be monotonic: an item may only become free once another has gone. So the
    last pass is one in which every item was tried and none went.
    """
    length = max(len(items) // 2, 1)
    while True:
        before = len(items)
        for start in reversed(range(0, before, length)):
            if fails(rest := items[:start] + items[start + length :]):
                items = rest
        if length == 1 and len(items) == before:
            return items
        length = max(min(length, len(items)) // 2, 1)


def drop_literals(clauses: Clauses, fails: Fails) -> Clauses:
    def clauses_of(literals: list[tuple[int, int]]) -> Clauses:
        shorter: Clauses = [[] for _ in clauses]
        for index, literal in literals:
            shorter[index].append(literal)
        return shorter

    literals = [(index, literal) for index, clause in enumerate(clauses) for literal in clause]
    return clauses_of(drop_items(literals, lambda rest: fails(clauses_of(rest))))


def wander(clauses: Clauses, fails: Fails, rng: random.Random) -> Clauses | None:
    """Walk among failing formulas to a smaller one, or give up.

    A formula from which no clause can be dropped is often a few changes away from one where some
    can. Every clause keeps a positive literal, so a model that sets all variables true survives.
    """
    goal = _size(clauses)
    for _ in range(min(2 * goal[1] ** 2, _MOST_FRUITLESS_CHANGES)):
        changed = _changed(clauses, rng)
        if changed != clauses and all(max(c, default=0) > 0 for c in changed) and fails(changed):
            clauses = changed
            if _size(clauses) < goal:
                return clauses
    return None


def _size(clauses: Clauses) -> tuple[int, int]:
    return len(clauses), sum(map(len, clauses))


def _changed(clauses: Clauses, rng: random.Random) -> Clauses:
    clauses = [list(clause) for clause in clauses]
    index = rng.randrange(len(clauses))
    clause = clauses[index]
    change = rng.choice(["drop", "drop", "move", "shuffle", "shorten", "lengthen", "replace"])
    if change == "drop" and len(clauses) > 1:
        del clauses[index]
    elif change == "move":
        clauses.insert(rng.randrange(len(clauses)), clauses.pop(index))
    elif change == "shuffle":
        rng.shuffle(clause)
    else:
        variable = abs(rng.choice(rng.choice(clauses)))
        if change != "lengthen":
            del clause[rng.randrange(len(clause))]
        if change != "shorten" and variable not in map(abs, clause):
            clause.insert(rng.randint(0, len(clause)), rng.choice((variable, -variable)))
    return clauses
