"""The steps of a certificate's proof, on their way to the tracer."""

from collections.abc import Iterable, Sequence

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.sat.certificate import Clause


class Steps:
    def __init__(self, tracer: native.Tracer, budget: Budget) -> None:
        self._tracer, self._budget = tracer, budget
        self.new_variable = tracer.new_variable

    def add(self, clause: Sequence[int]) -> None:
        """Add a clause that follows by unit propagation, or defines its first variable."""
        self._budget.check()
        self._tracer.derive(clause)

    def add_by_cases(self, clause: Clause, cases: list[int]) -> list[Clause]:
        """Add a clause that follows by propagation once the ``cases`` have values.

        Returns the lemmas that were added on the way to it.
        """
        lemmas: list[Clause] = []
        for depth, variable in enumerate(cases):
            lemma = (*clause, *(-x for x in cases[:depth]), variable)
            lemmas += (*self.add_by_cases(lemma, cases[depth + 1 :]), lemma)
        self.add(clause)
        return lemmas

    def delete(self, clauses: Iterable[Sequence[int]]) -> None:
        for clause in clauses:
            self._budget.check()
            self._tracer.delete(clause)
