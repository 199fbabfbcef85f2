"""What one solver did with one formula."""

from typing import Any, Literal, NamedTuple

from sat2clique.processes.usage import Usage
from sat2clique.solution import Status

Cause = Literal[
    "timeout",
    "gave-up",
    "crash",  # also a limit on memory or output, or no answer that can be read
    "false-model",
    "rejected-proof",
    "checker-timeout",
    "checker-crash",
]
FALSE_CERTIFICATES = ("false-model", "rejected-proof")
DEFINITE = (Status.SAT, Status.UNSAT)


class Run(NamedTuple):
    """A solver's claim, and its cost. A false model leaves no ``status``.

    ``certificate`` is there if it was checked and holds. ``cause`` tells what went amiss, and
    ``message`` says it in words that follow the solver's name, such as "ran out of time".
    """

    status: Status | None = None
    usage: Usage = Usage()
    certificate: Literal["model", "proof"] | None = None
    cause: Cause | None = None
    message: str = ""
    # Only our engine has these, which are as in a row of `check`.
    decided_by: str | None = None
    two_phase: str | None = None
    largest_clique: int | None = None

    @property
    def answer(self) -> Status | None:
        """SAT or UNSAT, unless the run's own certificate speaks against that."""
        sound = self.status in DEFINITE and self.cause not in FALSE_CERTIFICATES
        return self.status if sound else None

    @property
    def has_proof_to_check(self) -> bool:
        """For a solver that writes proofs."""
        return self.status is Status.UNSAT and not self.cause

    def plain(self) -> tuple[Any, ...]:
        """With no classes in it, whose pickling would show in a batch of small formulas."""
        return self.status and self.status.value, tuple(self.usage), *self[2:]


def from_plain(fields: tuple[Any, ...]) -> Run:
    status, usage, *others = fields
    return Run(status and Status(status), Usage(*usage), *others)


def out_of_time(usage: Usage) -> Run:
    return Run(status=Status.UNKNOWN, usage=usage, cause="timeout", message="ran out of time")


def false_model(usage: Usage, flaw: object) -> Run:
    return Run(usage=usage, cause="false-model", message=f"gave a false model: {flaw}")


def opposite(one: Status | None, other: Status | None) -> bool:
    return one is not other and one in DEFINITE and other in DEFINITE


def unverified(run: Run, failure: str | None = None) -> Run:
    """A run whose proof checker had that failure, or else ran out of time."""
    what = failure or "ran out of time"
    message = f"gave a proof that is not verified: the proof checker {what}"
    return run._replace(cause="checker-crash" if failure else "checker-timeout", message=message)
