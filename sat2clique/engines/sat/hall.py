"""Checks the counting bound against the formula. It shares no code with the search.

Clauses with no literal in common each need a literal of their own. If all those literals lie in
groups of which at most one can be true, and the groups are fewer than the clauses, then some clause
goes without.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.errors import CertificateError


def check_counting(
    formula: native.Ragged, names: native.IntArray, result: native.PartiteResult, budget: Budget
) -> None:
    """Check what the engine found. ``names`` has the literal of each twin class."""
    clauses, groups = (
        [{names[twin_class] for twin_class in row} for row in rows]
        for rows in (result.parts, result.groups)
    )
    require_hall_violator(formula, clauses, groups, budget)


def require_hall_violator(
    formula: native.Ragged, clauses: Sequence[set[int]], groups: Sequence[set[int]], budget: Budget
) -> None:
    """Raise CertificateError unless these clauses of the formula compete for too few groups.

    A literal that is in no group must fail by unit propagation, and so must any two of one group.
    """
    if len(groups) >= len(clauses):
        raise _rejected(f"{len(groups)} places are enough for {len(clauses)} clauses")
    literals = set().union(*clauses)
    placed = literals.intersection(set().union(*groups))
    if len(placed) != sum(len(clause & placed) for clause in clauses):
        raise _rejected("two of its clauses share a literal")
    # The clauses near these literals are mostly enough, and far fewer than all.
    scope, steps = literals | {-literal for literal in literals}, 1
    while True:
        try:
            return _verify(_Propagation(formula, scope, budget), clauses, groups)
        except CertificateError:
            size = len(scope)
            for _ in range(steps):
                near = {
                    x for row in _rows(formula, budget) if not scope.isdisjoint(row) for x in row
                }
                scope |= near | {-literal for literal in near}
            if len(scope) == size:
                raise
            steps = min(2 * steps, 8)


def _rows(formula: native.Ragged, budget: Budget) -> Iterator[list[int]]:
    for index in range(len(formula)):
        if index % 4096 == 0:
            budget.check()
        yield formula[index]


def _verify(
    propagation: "_Propagation", clauses: Sequence[set[int]], groups: Sequence[set[int]]
) -> None:
    for clause in clauses:
        if not propagation.has_clause(clause):
            raise _rejected(f"the formula has no clause {sorted(clause)}")
    for literal in set().union(*clauses).difference(*groups):
        if propagation.consequences(literal) is not None:
            raise _rejected(f"literal {literal} has no place, and may be true")
    for group in groups:
        spared = {literal: propagation.spares(literal, group) for literal in group}
        for literal, others in spared.items():
            for other in others:
                if literal in spared[other]:
                    raise _rejected(f"literals {literal} and {other} may both be true")


def _rejected(reason: str) -> CertificateError:
    return CertificateError(f"the counting bound does not hold: {reason}")


class _Propagation:
    """Unit propagation over the clauses that lie within ``scope``."""

    def __init__(self, formula: native.Ragged, scope: set[int], budget: Budget) -> None:
        self.budget = budget
        self.excluded: defaultdict[int, set[int]] = defaultdict(set)  # by clauses of two
        self.longer: list[set[int]] = []
        self.holding: defaultdict[int, list[int]] = defaultdict(list)  # indices into `longer`
        self.open: list[int] = []  # for each of those, the literals that no fact makes false
        self.facts: set[int] = set()
        units: set[int] = set()
        for clause in map(set, filter(scope.issuperset, _rows(formula, budget))):
            if len(clause) == 1:
                units |= clause
            elif len(clause) == 2:
                a, b = clause
                self.excluded[-a].add(-b)
                self.excluded[-b].add(-a)
            else:
                for literal in clause:
                    self.holding[literal].append(len(self.longer))
                self.longer.append(clause)
                self.open.append(len(clause))
        # Should the units contradict each other, to know no facts is still sound.
        self.facts = self.consequences(*units) or set()
        for fact in self.facts:
            for index in self.holding[-fact]:
                self.open[index] -= 1

    def has_clause(self, clause: set[int]) -> bool:
        if len(clause) == 2:
            a, b = clause
            return -b in self.excluded[-a]
        return any(self.longer[i] == clause for i in self.holding[min(clause, default=0)])

    def spares(self, literal: int, group: set[int]) -> set[int]:
        """The other literals of the group that this one does not rule out."""
        self.budget.check()
        others = group - self.excluded[literal] - {literal}
        true = self.consequences(literal, enough={-other for other in others}) if others else None
        return set() if true is None else {other for other in others if -other not in true}

    def consequences(self, *literals: int, enough: Collection[int] = ()) -> set[int] | None:
        """What holds if the literals do, beyond the facts, or None if they cannot.

        It stops early once it has found all of ``enough``.
        """
        true: set[int] = set()
        left: dict[int, int] = {}
        queue, missing = list(literals), len(enough)
        for literal in queue:
            if literal in true or literal in self.facts:
                continue
            if -literal in true or -literal in self.facts:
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
                        x for x in self.longer[index] if -x not in true and -x not in self.facts
                    ]
        return true
