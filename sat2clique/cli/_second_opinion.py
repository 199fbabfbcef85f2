"""The reference's answer for one formula, worked out while our engine runs."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any

from sat2clique.budget import Budget
from sat2clique.errors import Sat2CliqueError
from sat2clique.formula import Formula, WeightedFormula
from sat2clique.processes.runners import Local
from sat2clique.processes.workers import Crashed, WorkerPool
from sat2clique.reference import DEFAULT, load_solvers, solver_name, timed_answer
from sat2clique.solution import Solution, Status


@dataclass
class Opinion:
    """What the reference said. It stays UNKNOWN if time ran out, or there was a ``failure``."""

    reference: str = DEFAULT
    status: Status = Status.UNKNOWN
    seconds: float | None = None
    failure: str | None = None
    cost: int | None = None  # the least, for a MaxSAT problem

    def __post_init__(self) -> None:
        solver_name(DEFAULT)  # PySAT must be there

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
    def asked(self, formula: Formula | WeightedFormula, budget: Budget) -> Iterator[None]:
        """Run the reference beside the block, then wait for it as long as the budget allows."""
        with closing(Local[str, Any](WorkerPool(preload=load_solvers), jobs=1)) as runner:
            runner.submit("", lambda pool: pool.call(timed_answer, formula, self.reference))
            yield
            budget.begin(f"waiting for {self.reference}")
            try:
                while not (finished := runner.collect(wait=True)):
                    if budget.remaining <= 0:
                        return
                self.status, self.cost, self.seconds = finished[1]
            except (Crashed, Sat2CliqueError, MemoryError) as error:
                self.failure = str(error) or "ran out of memory"
