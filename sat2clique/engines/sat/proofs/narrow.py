"""A proof with no new variables, for constraints that lie along a strip, such as a long board.

The constraints are added up one by one. If each running sum has few variables, it can be written
out as clauses, and these follow from the sum before by unit propagation and a few cases. drat-trim
checks that in linear time, where a proof with definitions takes it quadratic time.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, combinations
from math import comb
from typing import NamedTuple, TypeVar

from sat2clique.budget import Budget
from sat2clique.engines.sat.certificate import (
    Certificate,
    Clause,
    Equations,
    HallViolator,
    odd_clauses,
)
from sat2clique.engines.sat.proofs.order import breadth_first, rows_by_item
from sat2clique.engines.sat.proofs.steps import Steps

_MOST_LEMMAS_PER_CONSTRAINT = 1000
_MOST_VARIABLES = 20
_MOST_NEIGHBORS = 100


class _Parity(NamedTuple):
    """The number of true ``literals``, which are positive, is odd or is even."""

    literals: frozenset[int] = frozenset()
    odd: bool = False

    def plus(self, other: _Parity) -> _Parity:
        return _Parity(self.literals ^ other.literals, self.odd != other.odd)

    def clause_count(self) -> int:
        return 1 << len(self.literals) - 1 if self.literals else self.odd

    def clauses(self) -> Iterable[Clause]:
        if not self.literals:
            return [()] * self.odd
        first, *others = sorted(self.literals)
        return odd_clauses([first if self.odd else -first, *others])


class _AtLeast(NamedTuple):
    """At least ``bound`` of the literals are true. In a sum, x and -x together make one."""

    literals: frozenset[int] = frozenset()
    bound: int = 0

    def plus(self, other: _AtLeast) -> _AtLeast:
        opposed = {x for y in other.literals if -y in self.literals for x in (y, -y)}
        bound = self.bound + other.bound - len(opposed) // 2
        return _AtLeast((self.literals | other.literals) - opposed, bound)

    def clause_count(self) -> int:
        return comb(len(self.literals), self._clause_size())

    def clauses(self) -> Iterable[Clause]:
        return combinations(sorted(self.literals), self._clause_size())

    def _clause_size(self) -> int:
        return max(len(self.literals) - self.bound + 1, 0)


_Constraint = TypeVar("_Constraint", _Parity, _AtLeast)


def refute(certificate: Certificate, steps: Steps, budget: Budget) -> bool:
    """Returns False, and writes nothing, if the proof would be long."""
    if isinstance(certificate, Equations):
        equations = [
            _Parity(frozenset(map(abs, row)), sum(x < 0 for x in row) % 2 == 0)
            for row in certificate.rows
        ]
        return _add_up(_Parity(), equations, steps, budget)
    return _add_up(_AtLeast(), _inequalities(certificate), steps, budget)


def _inequalities(violator: HallViolator) -> list[_AtLeast]:
    """They are none unless each variable is in just one clause and one at-most-one constraint."""
    demands, places = violator
    wanted, placed = ({x for each in side for x in each.literals} for side in violator)
    constraints = [_AtLeast(frozenset(placed.intersection(d.literals)), d.bound) for d in demands]
    for place in places:
        negated = frozenset(-x for x in place.literals if x in wanted)
        constraints.append(_AtLeast(negated, len(negated) - 1))
    uses = Counter(abs(x) for each in constraints for x in each.literals)
    plain = set(uses.values()) <= {2} and not any(each.adders for each in chain(demands, places))
    return constraints if plain else []


def _add_up(
    zero: _Constraint, constraints: list[_Constraint], steps: Steps, budget: Budget
) -> bool:
    sums: list[tuple[_Constraint, list[int]]] = []
    total, allowed = zero, _allowed_lemmas(len(constraints))
    variables = [frozenset(map(abs, each.literals)) for each in constraints]
    for index, cancelled in _along_the_strip(variables):
        budget.check()
        # Propagation finds the value of one cancelled variable, and the others are cases.
        total, cases = total.plus(constraints[index]), sorted(cancelled)[1:]
        sums.append((total, cases))
        if (allowed := allowed - (total.clause_count() << len(cases))) < 0:
            return False
    if not sums or len(sums) < len(constraints):
        return False

    before: list[Clause] = []
    for total, cases in sums:
        clauses = list(total.clauses())
        for clause in clauses:
            before += steps.add_by_cases(clause, cases)
        if () in clauses:
            break
        steps.delete(before)
        before = clauses
    return True


def _allowed_lemmas(constraints: int) -> int:
    """A proof with definitions has some 150 for each, but they cost more in a larger formula."""
    return constraints * min(constraints // 2, _MOST_LEMMAS_PER_CONSTRAINT)


def _along_the_strip(rows: list[frozenset[int]]) -> Iterator[tuple[int, frozenset[int]]]:
    """Each row, and the variables that it shares with the sum so far. It ends if that gets wide.

    The order starts at one end, and goes on with the oldest neighbour, unless a younger one would
    not widen the sum.
    """
    rows_of, done = rows_by_item(rows), set[int]()
    for start in reversed(breadth_first(rows)):
        if start in done:
            continue
        neighbors, front = {start: None}, frozenset[int]()
        while neighbors:
            harmless = (i for i in neighbors if len(front ^ rows[i]) <= len(front))
            index = next(chain(harmless, neighbors))
            cancelled, front = front & rows[index], front ^ rows[index]
            if len(front) > _MOST_VARIABLES or len(neighbors) > _MOST_NEIGHBORS:
                return
            yield index, cancelled
            done.add(index)
            del neighbors[index]
            neighbors |= {i: None for x in rows[index] for i in rows_of[x] if i not in done}
