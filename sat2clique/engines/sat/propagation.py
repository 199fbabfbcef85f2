"""Unit propagation for checking certificates. It shares no code with the search."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from typing import TypeVar

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.errors import CertificateError

Result = TypeVar("Result")
Scope = set[int]  # literals, each with its negation


def scope_of(literals: Iterable[int]) -> Scope:
    return {sign * literal for literal in literals for sign in (1, -1)}


def verify_near(
    formula: native.Ragged,
    literals: Iterable[int],
    verify: Callable[["Propagation"], Result],
    budget: Budget,
) -> tuple[Result, Scope]:
    """Call ``verify`` with the clauses over these variables, and with more while it raises.

    The clauses near a certificate are mostly enough, and far fewer than all. Returns its result,
    and the scope that was enough.
    """
    scope, steps = scope_of(literals), 1
    while True:
        try:
            return verify(Propagation(formula, scope, budget)), scope
        except CertificateError:
            size = len(scope)
            for _ in range(steps):
                near = (row for row in rows(formula, budget) if not scope.isdisjoint(row))
                scope |= scope_of({x for row in near for x in row})
            if len(scope) == size:
                raise
            steps = min(2 * steps, 8)


def rows(formula: native.Ragged, budget: Budget) -> Iterator[list[int]]:
    for first in range(0, len(formula), 4096):
        budget.check()
        yield from map(formula.__getitem__, range(first, min(first + 4096, len(formula))))


class Propagation:
    """Unit propagation over the clauses that lie within ``scope``."""

    def __init__(self, formula: native.Ragged, scope: Scope, budget: Budget) -> None:
        self.budget = budget
        self.excluded: defaultdict[int, list[int]] = defaultdict(list)  # by clauses of two
        self.longer: list[frozenset[int]] = []
        self.holding: defaultdict[int, list[int]] = defaultdict(list)  # indices into `longer`
        self.open: list[int] = []  # for each of those, the literals that no unit makes false
        self.fixed: set[int] = set()
        units: set[int] = set()
        for clause in map(frozenset, filter(scope.issuperset, rows(formula, budget))):
            if len(clause) == 1:
                units |= clause
            elif len(clause) == 2:
                a, b = clause
                self.excluded[-a].append(-b)
                self.excluded[-b].append(-a)
            else:
                for literal in clause:
                    self.holding[literal].append(len(self.longer))
                self.longer.append(clause)
                self.open.append(len(clause))
        self.given = set(self.longer)
        # Should the units contradict each other, to fix nothing is still sound.
        self.fixed = self.consequences(*units) or set()
        for unit in self.fixed:
            for index in self.holding[-unit]:
                self.open[index] -= 1

    def implies(self, *clause: int) -> bool:
        """Whether the clause follows by unit propagation (RUP)."""
        self.budget.check()
        last = clause[-1:]
        if frozenset(clause) in self.given or not self.fixed.isdisjoint(clause):
            return True
        true = self.consequences(*(-literal for literal in clause[:-1]), enough=last)
        if true is None or not true.isdisjoint(last):
            return True
        return self.consequences(*(-literal for literal in clause)) is None

    def spares(self, literal: int, group: set[int]) -> set[int]:
        """The other literals of the group that this one does not make false by propagation."""
        self.budget.check()
        others = group.difference(self.excluded[literal], [literal])
        true = self.consequences(literal, enough={-other for other in others}) if others else None
        return set() if true is None else {other for other in others if -other not in true}

    def consequences(self, *literals: int, enough: Collection[int] = ()) -> set[int] | None:
        """What holds if the literals do, beyond the fixed ones, or None if they cannot.

        It stops early once it has found all of ``enough``.
        """
        true: set[int] = set()
        left: dict[int, int] = {}
        queue, missing = list(literals), len(enough)
        for literal in queue:
            if literal in true or literal in self.fixed:
                continue
            if -literal in true or -literal in self.fixed:
                return None
            true.add(literal)
            if literal in enough and (missing := missing - 1) == 0:
                break
            if len(true) % 64 == 0:
                self.budget.check()
            queue += [-other for other in self.excluded[literal]]
            for index in self.holding[-literal]:
                count = left[index] = left.get(index, self.open[index]) - 1
                if count == 0:
                    return None
                if count == 1:
                    queue += [
                        x for x in self.longer[index] if -x not in true and -x not in self.fixed
                    ]
        return true
