"""Small regions of a large formula, in which the core-guided search finds cores cheaply.

A call to the oracle takes time in proportion to its whole formula, so thousands of small cores
would take quadratic time. But a core of some of the clauses is a core of them all. To know where
to look, we keep an assignment that makes every soft literal true, and take the clauses around one
that it leaves false. The region's own best model then repairs the assignment there. Once no clause
is false, the assignment is a best model of the whole formula.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from sat2clique.budget import in_time
from sat2clique.maxsat.oracle import Oracle, Task

Clauses = list[Sequence[int]]


class Regions:
    def __init__(self, task: Task, oracle: Oracle, soft_literals: Iterable[int]) -> None:
        self._oracle, self._budget = oracle, task.budget
        self._clauses: Clauses = []
        self._occurrences: dict[int, list[int]] = defaultdict(list)  # of each variable
        self._size = 0
        given = chain(task.bounds.formula.hard, task.soft.relaxed.clauses, oracle.clauses)
        self._add(sorted(in_time(given, task.budget), key=len))
        self.assignment = set(task.bounds.model().literals())
        self.assign(set(soft_literals))

    def false_clauses(self) -> Clauses:
        self._oracle.charge(4 * len(self._clauses))
        return list(filter(self.assignment.isdisjoint, in_time(self._clauses, self._budget)))

    def around_false_clauses(self, size: int) -> Iterator[Clauses]:
        """Regions of about so many literals. What they leave false gets regions twice as large.

        Tiny components share a region, since a new oracle costs more than solving one of them.
        """
        while 2 * size < self._size and (false := self.false_clauses()):
            region: Clauses = []
            for clause in filter(self.assignment.isdisjoint, false):
                if len(clause) <= size and clause not in region:
                    region += self._around(clause, size)
                if len(region) > size // 64:
                    yield region
                    region = []
            if region:
                yield region
            size *= 2

    def assigned_in(self, region: Clauses) -> list[int]:
        return [x for v in _variables(region) for x in (v, -v) if x in self.assignment]

    def repair(self, region: Clauses, solved: Oracle, soft_literals: Iterable[int]) -> None:
        """Take over the new clauses and the last model of a region's oracle."""
        self._add(solved.clauses)
        true = set(solved.true_variables().tolist())
        variables = _variables([*region, *solved.clauses, soft_literals])
        self.assign({v if v in true else -v for v in variables})

    def _add(self, clauses: Clauses) -> None:
        size = sum(map(len, clauses))
        for index, clause in enumerate(in_time(clauses, self._budget), len(self._clauses)):
            for literal in clause:
                self._occurrences[abs(literal)].append(index)
        self._clauses += clauses
        self._size += size
        self._oracle.charge(5 * size)

    def assign(self, literals: set[int]) -> None:
        self.assignment -= {-literal for literal in literals}
        self.assignment |= literals

    def _around(self, first: Sequence[int], size: int) -> Clauses:
        """Breadth first. No long clause, and no variable that is everywhere, may fill it alone."""
        most = 3 + size // 16  # literals in a clause, and clauses of a variable, the shortest first
        region, room, reached, taken = [first], size, set[int](), set[int]()
        for variable in map(abs, chain.from_iterable(region)):  # which grows meanwhile
            if room <= 0:
                break
            if variable not in reached:
                reached.add(variable)
                for index in self._occurrences[variable][:most]:
                    if index not in taken and len(clause := self._clauses[index]) <= most:
                        taken.add(index)
                        region.append(clause)
                        room -= len(clause)
        self._oracle.charge(20 * (size - room))
        return region


def _variables(clauses: Iterable[Iterable[int]]) -> set[int]:
    return set(map(abs, chain.from_iterable(clauses)))
