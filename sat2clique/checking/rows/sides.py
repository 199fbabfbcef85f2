"""The two runs that a row holds. What formats 1 and 2 did not store is worked out here."""

from typing import Any, get_args

from sat2clique.checking.rows.row import NO_REFERENCE, CheckRow, Timing
from sat2clique.processes.runs import Cause, Run
from sat2clique.processes.usage import Usage
from sat2clique.reference import solver_aliases
from sat2clique.solution import Status

_OURS_ALONE = "decided_by", "two_phase", "largest_clique"
_CAUSES: dict[str, Cause] = {cause: cause for cause in get_args(Cause)}
_MESSAGES_BEFORE_FORMAT_3 = {
    "the proof checker rejects the engine's proof": "engine-rejected-proof",
    "the engine's certificate fails": "engine-false-model",
    "the reference's certificate fails": "reference-false-model",
    "the proof checker ran out of time": "engine-checker-timeout",
}


def fields_of(ours: Run, theirs: Run) -> dict[str, Any]:
    """The fields of a row that hold the runs."""
    fields = {name: getattr(ours, name) for name in _OURS_ALONE}
    for prefix, run in ("", ours), ("reference_", theirs):
        held = {"status": run.status, "certificate": run.certificate, **run.usage._asdict()}
        fields |= {prefix + name: value for name, value in held.items()}
    return fields


def our_run(row: CheckRow) -> Run:
    run = Run(
        status=row.status,
        usage=Usage(row.seconds, row.cpu_seconds, row.memory_mb),
        certificate="model" if row.status is Status.SAT else row.certificate,
        **{name: getattr(row, name) for name in _OURS_ALONE},
    )
    finished = row.engine == "two-phase" and row.two_phase == "not-found"
    return run if finished else _with_cause(run, row, "engine")


def their_run(row: CheckRow) -> Run:
    has_model = row.reference_status is Status.SAT and timings(row)[1] == "search"  # PySAT's
    run = Run(
        status=row.reference_status,
        usage=Usage(row.reference_seconds, row.reference_cpu_seconds, row.reference_memory_mb),
        certificate="model" if has_model else row.reference_certificate,
    )
    return run if row.reference == NO_REFERENCE else _with_cause(run, row, "reference")


def timings(row: CheckRow) -> tuple[Timing, Timing]:
    """How each side was timed. Before format 3, only an outside program ran as a process."""
    if row.timing:
        return row.timing, row.timing
    return "search", "search" if row.reference in solver_aliases() else "process"


def _with_cause(run: Run, row: CheckRow, side: str) -> Run:
    """A row has the cause of its verdict alone. Failing that, the side's status tells."""
    message = "" if row.timing else row.message or ""
    old = (word for text, word in _MESSAGES_BEFORE_FORMAT_3.items() if text in message)
    for word in [row.cause] if row.cause else old:
        whose, _, cause = word.partition("-")
        if whose in (side, "both") and cause in _CAUSES:
            return run._replace(cause=_CAUSES[cause], message=f"had the fault {cause}")
    if run.status is Status.UNKNOWN:
        return run._replace(cause="timeout", message="ran out of time")
    return run if run.status else run._replace(cause="crash", message="gave no answer")
