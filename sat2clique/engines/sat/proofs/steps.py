"""The steps of a certificate's proof, on their way to the tracer."""

from collections.abc import Iterable, Sequence

from sat2clique._kernel import native
from sat2clique.budget import Budget

Clause = tuple[int, ...]


class Steps:
    def __init__(self, tracer: native.Tracer, budget: Budget) -> None:
        self._tracer, self._budget = tracer, budget

    def new_variable(self) -> int:
        return self._tracer.new_variable()

    def define(self, clause: Sequence[int]) -> None:
        """Add a clause of the definition of the new variable that it begins with."""
        self._tracer.define(clause)

    def add(self, clause: Sequence[int]) -> None:
        """Add a clause that follows by unit propagation. Raises TimeUp."""
        self._budget.check()
        self._tracer.derive(clause)

    def delete(self, clauses: Iterable[Sequence[int]]) -> None:
        for clause in clauses:
            self._tracer.delete(clause)
