"""What an earlier run's rows leave to be done for a file."""

from __future__ import annotations

from collections.abc import Sequence

from sat2clique.checking.inputs import Item
from sat2clique.checking.rows.row import CHECKER_TIMED_OUT, FIELDS, FORMAT_VERSION, CheckRow
from sat2clique.checking.settings import Settings
from sat2clique.checking.steps import Facts, trouble
from sat2clique.checking.verdicts import Job, judged
from sat2clique.errors import InputError
from sat2clique.formats.files.source import LENIENT_MARK
from sat2clique.solution import Status

_OUR_FIELDS = (
    *("status", "decided_by", "two_phase", "largest_clique", "certificate"),
    *("seconds", "cpu_seconds", "memory_mb", "sat2clique_version"),
)


def plan(
    item: Item, earlier: Sequence[CheckRow], settings: Settings, expected: Status | None
) -> tuple[list[CheckRow], Job]:
    """The earlier rows that are kept, and a job for the references that are left, if any."""
    try:
        sha256 = item.sha256() if earlier else None
    except InputError:
        earlier, sha256 = [], None
    usable = [row for row in earlier if row.sha256 == sha256 and _ours_stands(row, settings)]
    answers = {row.reference: row.reference_status for row in usable}
    kept = {
        row.reference: _judged_again(row, settings, expected)
        for row in usable
        if row.reference in settings.references and _theirs_stands(row, settings, expected)
    }
    left = [name for name in settings.references if name not in kept]
    # A wrong row does not tell whether our side was at fault.
    ours = next((_our_facts(row) for row in usable if row.status and row.verdict != "wrong"), None)
    return list(kept.values()), Job(item, left, expected, ours, answers)


def _ours_stands(row: CheckRow, now: Settings) -> bool:
    """Whether reading the file and running our side again would tell nothing new."""
    if row.engine != now.engine or row.verdict == "error":
        return False
    if row.warnings and (now.strict or (LENIENT_MARK in row.warnings and not now.lenient)):
        return False
    if row.verdict == "timeout":
        return not _had_less_time(row, now)
    if now.proofs and row.status is Status.UNSAT and not row.certificate and row.verdict != "wrong":
        return CHECKER_TIMED_OUT in (row.message or "") and not _had_less_time(row, now)
    return True


def _theirs_stands(row: CheckRow, now: Settings, expected: Status | None) -> bool:
    if row.verdict == "wrong" and row.expected != expected:
        return False
    stopped = row.reference_status is Status.UNKNOWN or row.verdict == "unchecked"
    return not (stopped and _had_less_time(row, now))


def _had_less_time(row: CheckRow, now: Settings) -> bool:
    return row.timeout is not None and row.timeout < now.seconds


def _our_facts(row: CheckRow) -> Facts:
    facts = {name: getattr(row, name) for name in _OUR_FIELDS}
    if row.status is Status.SAT:
        facts["certificate"] = "model"  # which format 1 checked, but did not record
    if row.verdict == "timeout":
        return facts | trouble("timeout", row.message or "")
    if CHECKER_TIMED_OUT in (row.message or ""):
        return facts | trouble("unchecked", CHECKER_TIMED_OUT)
    return facts


def _judged_again(row: CheckRow, now: Settings, expected: Status | None) -> CheckRow:
    """A new known answer, or --proofs on a model, can change a verdict with nothing run."""
    certifiable = now.proofs and row.verdict == "unchecked" and row.status is Status.SAT
    if not row.status or (expected in (None, row.expected) and not certifiable):
        return row
    stored = {name: getattr(row, name) for name in FIELDS if name not in ("verdict", "message")}
    parts = [stored, _our_facts(row), {"format_version": FORMAT_VERSION}]
    parts.append({"expected": expected or row.expected})
    if row.reference_status is Status.UNKNOWN and row.verdict in ("unchecked", "certified"):
        parts.append(trouble("unchecked", (row.message or "").rpartition("; ")[2]))
    return CheckRow(**judged(parts, row.reference, now, {}))
