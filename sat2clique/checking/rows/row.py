"""What checking one file against one reference gives."""

from dataclasses import dataclass, fields
from typing import Literal, NamedTuple, get_args

from sat2clique.processes.runs import Cause
from sat2clique.solution import Status

FORMAT_VERSION = 3
Verdict = Literal["agree", "certified", "missed", "wrong", "timeout", "unchecked", "error"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
CONFIRMED = ("agree", "certified")
FAILURES = ("missed", "wrong", "error")
Timing = Literal["process", "search"]
NO_REFERENCE = "none"
CAUSES = frozenset(
    f"{side}-{cause}"
    for side in ("engine", "reference", "both")
    for cause in (*get_args(Cause), "contradicted")
) | {
    "table-contradicted",
    "disputed",
    "missed",
    "no-reference",
    "unreadable",
    "reader-timeout",
    "lost",
}


class Judgement(NamedTuple):
    verdict: Verdict
    cause: str | None = None
    message: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class CheckRow:
    """What ``check`` found for one file and one reference. What never became known is None.

    The fields are also the columns of a result file.

    The verdict
        ``verdict`` is one of these. ``message`` gives the reason, and ``cause`` is a fixed word for
        it, such as "reference-false-model".

        - "agree": the reference has our answer. With no reference, the known answer is ours.
        - "certified": it was not confirmed so, but under ``proofs`` our proof or model holds.
        - "missed": two-phase, run alone, found no clique although there is a model.
        - "wrong": two answers contradict each other, or a model or a proof fails its check.
        - "timeout": our engine was stopped.
        - "unchecked": nothing confirms or contradicts our answer, or a proof checker was stopped.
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
        ``reference_certificate`` what was checked of it. ``reference_seconds``,
        ``reference_cpu_seconds`` and ``reference_memory_mb`` are its cost. An outside program has
        its ``reference_command``, and the hash of its file in ``reference_sha256``.

    The run
        ``timeout`` is the limit in seconds. ``timing`` is "process" if both sides were timed as
        whole processes, and "search" if without start-up and reading. ``sat2clique_version`` wrote
        the row, in ``format_version``.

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
    timing: Timing | None = None
    reference_command: str | None = None
    reference_sha256: str | None = None
    reference_certificate: Literal["model", "proof"] | None = None
    cause: str | None = None


FIELDS = tuple(field.name for field in fields(CheckRow))
# Each format has the fields of the one before, and adds its own at the end.
FIELDS_OF_FORMAT = {
    1: FIELDS[: FIELDS.index("cpu_seconds")],
    2: FIELDS[: FIELDS.index("timing")],
    3: FIELDS,
}
