"""What an earlier run's rows leave to be done for a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from sat2clique.checking.inputs import Item, sha256_of
from sat2clique.checking.rows.row import CheckRow
from sat2clique.checking.rows.sides import our_run, timings
from sat2clique.checking.settings import Settings
from sat2clique.errors import InputError
from sat2clique.formats.files.source import LENIENT_MARK
from sat2clique.processes.commands import program_hash
from sat2clique.solution import Status


@dataclass(frozen=True)
class Job:
    """A file, its known answer, and what is left of an earlier run."""

    item: Item
    number: int  # its place in the batch
    expected: Status | None = None
    finished: Sequence[CheckRow] = ()  # these may include references that are no longer asked for
    ours: CheckRow | None = None  # a row whose run of our engine serves for new rows too
    program_hashes: Mapping[str, str | None] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.item.name

    def references_left(self, settings: Settings) -> list[str]:
        done = [row.reference for row in self.finished]
        return [name for name in settings.references if name not in done]


def plan(item: Item, number: int, earlier: Sequence[CheckRow], settings: Settings) -> Job:
    """The job for a file that has these rows, with the known answer that they had."""
    if not earlier:
        return Job(item, number)
    try:
        with item.open() as file:
            sha256 = sha256_of(file)
    except InputError:
        return Job(item, number)
    usable = [row for row in earlier if row.sha256 == sha256 and _ours_stands(row, settings)]
    alike = (row for row in usable if row.status and timings(row)[0] == settings.timing)
    return Job(
        item,
        number,
        next((row.expected for row in usable if row.expected), None),
        [row for row in usable if _theirs_stands(row, settings)],
        next((row for row in alike if our_run(row).cause in (None, "timeout")), None),
    )


def with_programs_here(job: Job, settings: Settings) -> Job:
    """Less the rows of rebuilt programs. A cluster's workers have their own, so they call this."""
    hashes = {name: program_hash(settings.command(name)) for name in settings.programs}
    finished = [
        row
        for row in job.finished
        if row.reference not in hashes or row.reference_sha256 in (None, hashes[row.reference])
    ]
    return replace(job, finished=finished, program_hashes=hashes)


def _ours_stands(row: CheckRow, now: Settings) -> bool:
    """Whether reading the file and running our side again would tell nothing new."""
    if row.engine != now.engine or row.verdict == "error":
        return False
    if row.warnings and (now.strict or (LENIENT_MARK in row.warnings and not now.lenient)):
        return False
    if row.verdict == "timeout" or our_run(row).cause == "timeout":
        return not _had_less_time(row, now)
    return not (now.proofs and row.status is Status.UNSAT and not row.certificate)


def _theirs_stands(row: CheckRow, now: Settings) -> bool:
    if row.reference not in now.references:
        return True
    # Before format 3, a row had no command.
    if row.timing and row.reference_command != now.programs.get(row.reference):
        return False
    if now.writes_proof(row.reference) and row.reference_status is Status.UNSAT:
        return bool(row.reference_certificate)
    return not (row.reference_status is Status.UNKNOWN and _had_less_time(row, now))


def _had_less_time(row: CheckRow, now: Settings) -> bool:
    return row.timeout is not None and row.timeout < now.seconds
