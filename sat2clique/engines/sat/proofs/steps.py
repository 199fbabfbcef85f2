"""The steps of a proof, collected into batches."""

from collections.abc import Iterable, Sequence

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.sat import ProofSink

Clause = tuple[int, ...]

_LITERALS_PER_BATCH = 1 << 14


class Steps:
    """A clause must follow by unit propagation, or define the new variable that it begins with."""

    def __init__(self, sink: ProofSink, variables: int, budget: Budget) -> None:
        self._sink, self._variables, self._budget = sink, variables, budget
        self._batch: list[int] = []

    def new_variable(self) -> int:
        self._variables += 1
        return self._variables

    def add(self, clause: Sequence[int]) -> None:
        self._batch += clause
        self._batch.append(0)
        if len(self._batch) > _LITERALS_PER_BATCH:
            self.flush()

    def delete(self, clauses: Iterable[Sequence[int]]) -> None:
        for clause in clauses:
            if len(clause) > 1:  # checkers do not delete units
                self._batch.append(native.DELETE)
                self.add(clause)

    def flush(self) -> None:
        self._budget.check()
        self._sink(native.IntArray(self._batch))
        self._batch.clear()
