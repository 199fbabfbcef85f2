"""The reference's answer for one formula, worked out while our engine runs."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sat2clique.budget import Budget
from sat2clique.errors import Sat2CliqueError
from sat2clique.formula import Formula, WeightedFormula
from sat2clique.processes.workers import Crashed, WorkerPool
from sat2clique.reference import DEFAULT, load_solvers, timed_answer
from sat2clique.solution import Solution, Status


@dataclass
class Opinion:
    """What the reference said. It stays UNKNOWN if time ran out, or there was a ``failure``."""

    reference: str = DEFAULT
    status: Status = Status.UNKNOWN
    seconds: float | None = None
    failure: str | None = None
    cost: int | None = None  # the least, for a MaxSAT problem

    def contradicts(self, ours: Status) -> bool:
        return {ours, self.status} == {Status.SAT, Status.UNSAT}

    def compare(self, ours: Solution) -> tuple[str, str | None]:
        """What to say of the reference's answer, and why the check failed, if it did."""
        referee = f"PySAT's {self.reference}"
        if self.failure:
            return f"{referee} gave no answer", f"{referee}: {self.failure}"
        if self.status is Status.UNKNOWN:
            return f"{referee} gave no answer within the time limit", None
        says = f"{referee} says {self.status}"
        if self.contradicts(ours.status):
            dispute = f"{says}, but the {ours.engine} engine says {ours.status}"
            return dispute, dispute
        agreement = ", which agrees" if ours.status is self.status else ""
        return f"{says} in {self.seconds:.3f} s{agreement}", None

    def fields(self, conflict: bool) -> dict[str, object]:
        """What ``--check`` adds to ``--json``."""
        return {
            "reference": self.reference,
            "reference_status": self.status.value,
            "reference_seconds": self.seconds,
            "conflict": conflict,
        }


@contextmanager
def asking(formula: Formula | WeightedFormula, budget: Budget, opinion: Opinion) -> Iterator[None]:
    """Run the reference beside the block, then wait for it as long as the budget allows."""
    pool = WorkerPool(preload=load_solvers)
    answers: list[tuple[Status, int | None, float] | Exception] = []

    def ask() -> None:
        try:
            with pool.borrow() as worker:
                worker.start(timed_answer, formula, opinion.reference)
                answers.append(worker.receive(math.inf))
        except (Crashed, Sat2CliqueError, MemoryError) as error:
            answers.append(error)

    asker = threading.Thread(target=ask, daemon=True)
    try:
        asker.start()
    except RuntimeError as error:  # no room for the thread's stack
        raise MemoryError from error
    try:
        yield
        budget.begin(f"waiting for {opinion.reference}")
        asker.join(min(max(budget.remaining, 0), threading.TIMEOUT_MAX))
        for answer in answers:
            if isinstance(answer, Exception):
                opinion.failure = str(answer) or "ran out of memory"
            else:
                opinion.status, opinion.cost, opinion.seconds = answer
    finally:
        pool.close()
