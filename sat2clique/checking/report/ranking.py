"""Solvers compared as the SAT Competition does: by files decided, and then by PAR-2."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sat2clique.checking.rows.row import DEFINITE, NO_REFERENCE, PROOF_REJECTED, CheckRow
from sat2clique.formats.files.names import natural_key
from sat2clique.solution import Status

VIRTUAL_BEST = "virtual best"
COLUMNS = ("solver", "decided", "SAT", "UNSAT", "PAR-2 (s)", "CPU (s)", "peak (MB)")


class Run(NamedTuple):
    """One solver on one file. ``answer`` is None unless it is definite and not in doubt."""

    answer: Status | None
    seconds: float | None
    cpu_seconds: float | None
    memory_mb: float | None
    weight: int = 0  # our side has a row for each reference, and the weightiest counts


def solver_names(row: CheckRow, source: str) -> tuple[str, str]:
    """What our engine and the reference are called. ``source`` tells experiments apart."""
    suffix = f" ({source})" if source else ""
    return f"sat2clique {row.engine}{suffix}", f"{row.reference}{suffix}"


class Ranking:
    """Each solver's run on each file that could be read."""

    def __init__(self) -> None:
        self.runs: defaultdict[str, dict[str, Run]] = defaultdict(dict)
        self.files: set[str] = set()
        self._longest_limit = 0.0
        self._shortest_limit_reached = math.inf

    def add(self, row: CheckRow, source: str = "") -> None:
        if row.clauses is None:
            return
        self.files.add(row.file)
        (engine, reference), (ours, theirs) = solver_names(row, source), _sound_answers(row)
        run = Run(ours, row.seconds, row.cpu_seconds, row.memory_mb, _weight(row, ours))
        if run.weight >= self.runs[engine].get(row.file, run).weight:
            self.runs[engine][row.file] = run
        if row.reference != NO_REFERENCE:
            cost = row.reference_seconds, row.reference_cpu_seconds, row.reference_memory_mb
            self.runs[reference][row.file] = Run(theirs, *cost)
        limit = math.inf if row.timeout is None else row.timeout
        self._longest_limit = max(self._longest_limit, limit)
        if row.verdict == "timeout" or row.reference_status is Status.UNKNOWN:
            self._shortest_limit_reached = min(self._shortest_limit_reached, limit)

    @property
    def limit(self) -> float:
        """The time that every run had, or did not need. A later answer does not count."""
        return min(self._shortest_limit_reached, self._longest_limit)

    def decided(self, solver: str) -> dict[str, Run]:
        """The files that a solver decided. The virtual best takes the fastest run on each."""
        best: dict[str, Run] = {}
        for name in self.runs if solver == VIRTUAL_BEST else [solver]:
            for file, run in self.runs[name].items():
                to_beat = best[file].seconds if file in best else self.limit
                if run.answer and (run.seconds or 0) <= (to_beat or 0):
                    best[file] = run
        return best

    def par2(self, decided: Mapping[str, Run]) -> float:
        """The mean time for a file, where one that is not decided counts as twice the limit."""
        seconds = sum(run.seconds or 0 for run in decided.values())
        if undecided := len(self.files) - len(decided):
            seconds += 2 * self.limit * undecided
        return seconds / len(self.files)

    def solvers(self) -> list[str]:
        """Best first. Several solvers are followed by their virtual best."""
        decided = {solver: self.decided(solver) for solver in self.runs}
        ranked = sorted(decided, key=lambda name: (-len(decided[name]), self.par2(decided[name])))
        return [*ranked, VIRTUAL_BEST] if len(ranked) > 1 else ranked

    def table(self) -> Iterator[list[str]]:
        """The cells under COLUMNS. The CPU time is the total, and the memory the highest peak."""
        for solver in self.solvers():
            decided, runs = self.decided(solver), self.runs.get(solver, {}).values()
            answers, par2 = Counter(run.answer for run in decided.values()), self.par2(decided)
            cpu = [run.cpu_seconds for run in runs if run.cpu_seconds is not None]
            peak = max((run.memory_mb or 0 for run in runs), default=0)
            yield [
                solver,
                *(f"{count:,}" for count in (len(decided), *(answers[a] for a in DEFINITE))),
                f"{par2:,.{3 if par2 >= 0.1 else 6}f}" if par2 < math.inf else "",
                f"{sum(cpu):,.3f}" if cpu and len(cpu) == len(runs) else "",
                f"{peak:,.0f}" if peak >= 1 else "",
            ]

    def decided_by_one(self) -> dict[str, list[str]]:
        """For each of several solvers, the files that it alone decided, if there are any."""
        decided = {solver: self.decided(solver) for solver in self.runs if len(self.runs) > 1}
        deciders = Counter(file for files in decided.values() for file in files)
        alone = {name: [f for f in files if deciders[f] == 1] for name, files in decided.items()}
        return {name: sorted(files, key=natural_key) for name, files in alone.items() if files}


def _weight(row: CheckRow, ours: Status | None) -> int:
    """A row that confirms our answer outweighs one that disputes it, which outweighs the rest."""
    if ours and (row.certificate or row.verdict in ("agree", "wrong")):
        return 3
    return 2 if row.verdict == "wrong" else 1 if ours else 0


def _sound_answers(row: CheckRow) -> tuple[Status | None, Status | None]:
    """Our answer and the reference's. In a wrong row, one counts only if the row bears it out."""
    ours, theirs = (s if s in DEFINITE else None for s in (row.status, row.reference_status))
    if row.verdict != "wrong":
        return ours, theirs
    truth = ours if ours is Status.SAT or row.certificate else row.expected
    if truth is None and theirs in (ours, None):  # a certificate failed, and no answer is disputed
        truth = ours
    rejected = PROOF_REJECTED in (row.message or "")
    return ours if ours is truth and not rejected else None, theirs if theirs is truth else None
