"""What one solver did with one formula."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Literal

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


@dataclass(frozen=True, kw_only=True)
class Run:
    """A solver's claim, and its cost. A false model leaves no ``status``.

    ``certificate`` is there if it was checked and holds. ``cause`` tells what went amiss, and
    ``message`` says it in words that follow the solver's name, such as "ran out of time".
    """

    status: Status | None = None
    usage: Usage = field(default_factory=Usage)
    certificate: Literal["model", "proof"] | None = None
    cause: Cause | None = None
    message: str = ""

    @property
    def answer(self) -> Status | None:
        """SAT or UNSAT, unless the run's own certificate speaks against that."""
        sound = self.status in DEFINITE and self.cause not in FALSE_CERTIFICATES
        return self.status if sound else None

    @property
    def has_proof_to_check(self) -> bool:
        """For a solver that writes proofs."""
        return self.status is Status.UNSAT and not self.cause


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
    return replace(run, cause="checker-crash" if failure else "checker-timeout", message=message)
