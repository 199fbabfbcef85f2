"""What checking one file gives."""

from dataclasses import dataclass, fields
from typing import Literal, get_args

from sat2clique.solution import Status

FORMAT_VERSION = 1
Verdict = Literal["agree", "missed", "wrong", "timeout", "unchecked", "error"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
FAILURES = ("missed", "wrong", "error")


@dataclass(frozen=True, slots=True, kw_only=True)
class CheckRow:
    """One file's verdict, and the facts behind it. What never became known is None.

    docs/checking.md defines the fields, which are also the columns of a result file.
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


FIELDS = tuple(field.name for field in fields(CheckRow))
