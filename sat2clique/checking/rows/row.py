"""What checking one file against one reference gives."""

from dataclasses import dataclass, fields
from itertools import zip_longest
from typing import Literal, get_args

from sat2clique.solution import Status

FORMAT_VERSION = 2
Verdict = Literal["agree", "certified", "missed", "wrong", "timeout", "unchecked", "error"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
CONFIRMED = ("agree", "certified")
FAILURES = ("missed", "wrong", "error")
DEFINITE = (Status.SAT, Status.UNSAT)
NO_REFERENCE = "none"

# Messages that are read back from stored rows.
CHECKER_TIMED_OUT = "the proof checker ran out of time"
PROOF_REJECTED = "the proof checker rejects the engine's proof"


@dataclass(frozen=True, slots=True, kw_only=True)
class CheckRow:
    """What ``check`` found for one file and one reference. What never became known is None.

    The fields are also the columns of a result file.

    The verdict
        ``verdict`` is one of these, and ``message`` gives the reason:

        - "agree": the reference has our answer. With no reference, the known answer is ours.
        - "certified": it was not confirmed so, but under ``proofs`` our proof or model holds.
        - "missed": two-phase, run alone, found no clique although there is a model.
        - "wrong": two answers contradict each other, or a model or a proof fails its check.
        - "timeout": our engine was stopped.
        - "unchecked": our engine finished, and nothing confirms or contradicts it.
        - "error": the file is unreadable, or a side crashed or went past the memory limit.

    The file
        ``file`` is its path as given, ``sha256`` the hash of its bytes, and ``variables`` and
        ``clauses`` its size. ``warnings`` has what the reader accepted against the format.
        ``expected`` is its known answer.

    Our side
        ``status`` is the answer of ``engine``, and ``decided_by`` the engine that found it.
        ``certificate`` is "model" or "proof" if one was checked and holds. ``two_phase`` is
        "found", "not-found" or "stopped", and ``largest_clique`` the size of the largest clique
        found. ``seconds`` (wall time), ``cpu_seconds`` and ``memory_mb`` (the peak) are its cost.

    The reference
        ``reference`` is its name, or "none". ``reference_status`` is its answer, and
        ``reference_seconds``, ``reference_cpu_seconds`` and ``reference_memory_mb`` its cost.

    The run
        ``timeout`` is the limit in seconds. ``sat2clique_version`` wrote the row, in
        ``format_version``.

    >>> from sat2clique import check
    >>> (row,) = check("cnf_samples/tiny.cnf")
    >>> row.verdict, row.status, row.certificate
    ('agree', <Status.SAT: 'SAT'>, 'model')
    """

    format_version: int = FORMAT_VERSION
    file: str
    sha256: str | None = None
    variables: int | None = None
    clauses: int | None = None
    engine: str
    decided_by: str | None = None
    timeout: float | None = None
    status: Status | None = None
    two_phase: str | None = None
    largest_clique: int | None = None
    reference: str
    reference_status: Status | None = None
    verdict: Verdict
    seconds: float | None = None
    reference_seconds: float | None = None
    message: str | None = None
    warnings: str | None = None
    sat2clique_version: str | None = None
    cpu_seconds: float | None = None
    memory_mb: float | None = None
    reference_cpu_seconds: float | None = None
    reference_memory_mb: float | None = None
    expected: Status | None = None
    certificate: Literal["model", "proof"] | None = None


FIELDS = tuple(field.name for field in fields(CheckRow))
NEW_IN_FORMAT_2 = FIELDS[FIELDS.index("cpu_seconds") :]


def _unpickle(row: CheckRow, values: list[object]) -> None:
    """A row that was pickled in format 1 lacks the last fields."""
    for name, value in zip_longest(FIELDS, values):
        object.__setattr__(row, name, value)


# Set here, because the dataclass of Python 3.10 would replace a method of this name.
CheckRow.__setstate__ = _unpickle  # type: ignore[attr-defined]
