"""Solvers compared as the SAT Competition does: by files decided, and then by PAR-2."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property

from sat2clique.checking.rows.row import NO_REFERENCE, CheckRow, Timing
from sat2clique.checking.rows.sides import our_run, their_run, timings
from sat2clique.checking.verdicts import truth_of
from sat2clique.formats.files.names import natural_key
from sat2clique.processes.runs import DEFINITE, FALSE_CERTIFICATES, Run, opposite
from sat2clique.solution import Status

VIRTUAL_BEST = "virtual best"


def solver_names(row: CheckRow, source: str) -> tuple[str, str]:
    """What our engine and the reference are called. ``source`` tells experiments apart."""
    suffix = f" ({source})" if source else ""
    return f"sat2clique {row.engine}{suffix}", f"{row.reference}{suffix}"


class Ranking:
    """Each solver's run on each file that could be read. Add every row before asking anything."""

    def __init__(self) -> None:
        self.runs: defaultdict[str, dict[str, Run]] = defaultdict(dict)
        self.files: dict[str, Status | None] = {}  # each with its known answer
        self._timings: defaultdict[str, set[Timing]] = defaultdict(set)
        self._longest_limit = 0.0
        self._shortest_limit_reached = math.inf

    def add(self, row: CheckRow, source: str = "") -> None:
        if row.clauses is None:
            return
        self.files[row.file] = row.expected or self.files.get(row.file)
        limit = math.inf if row.timeout is None else row.timeout
        self._longest_limit = max(self._longest_limit, limit)
        runs = [our_run(row)] if row.reference == NO_REFERENCE else [our_run(row), their_run(row)]
        for solver, run, timing in zip(solver_names(row, source), runs, timings(row), strict=False):
            # Our side has a row for each reference, and the one that tells most counts.
            runs_of = self.runs[solver]
            if row.file not in runs_of or _weight(run) >= _weight(runs_of[row.file]):
                runs_of[row.file] = run
            self._timings[solver].add(timing)
            if run.cause == "timeout":
                self._shortest_limit_reached = min(self._shortest_limit_reached, limit)

    @cached_property
    def limit(self) -> float:
        """The time that every run had, or did not need. A later answer does not count."""
        return min(self._shortest_limit_reached, self._longest_limit)

    @cached_property
    def timed_alike(self) -> list[str]:
        """The largest group of solvers whose times can be compared."""
        groups = (
            [solver for solver, kinds in self._timings.items() if kinds == {timing}]
            for timing in ("process", "search")
        )
        return max(groups, key=len)

    @property
    def compares_times(self) -> bool:
        return len(self.timed_alike) == len(self.runs)

    @cached_property
    def _truths(self) -> dict[str, Status | None]:
        return {file: truth_of(self._on(file), known).answer for file, known in self.files.items()}

    def _on(self, file: str) -> list[tuple[str, Run]]:
        return [(solver, runs[file]) for solver, runs in self.runs.items() if file in runs]

    def wrong(self, solver: str) -> list[str]:
        """The files on which a solver's answer, model or proof is shown to be false."""
        return [
            file
            for file, run in self.runs[solver].items()
            if run.cause in FALSE_CERTIFICATES or opposite(run.status, self._truths[file])
        ]

    @cached_property
    def decided(self) -> dict[str, dict[str, Run]]:
        """The files that each solver decided. The virtual best takes the fastest run on each."""
        decided = {
            solver: {file: run for file, run in runs.items() if self._decides(run, file)}
            for solver, runs in self.runs.items()
        }
        all_runs = (entry for runs in decided.values() for entry in runs.items())
        slowest_first = sorted(all_runs, key=lambda entry: -seconds_of(entry[1]))
        return decided | {VIRTUAL_BEST: dict(slowest_first)}

    def _decides(self, run: Run, file: str) -> bool:
        """An answer in dispute counts only if a second solver gives it."""
        if not run.answer or seconds_of(run) > self.limit:
            return False
        if truth := self._truths[file]:
            return run.answer is truth
        answers = [other.answer for _, other in self._on(file) if other.answer]
        return len(answers) == 1 or answers.count(run.answer) > 1

    def par2(self, decided: Mapping[str, Run]) -> float:
        """The mean time for a file, where one that is not decided counts as twice the limit."""
        seconds = sum(map(seconds_of, decided.values()))
        if undecided := len(self.files) - len(decided):
            seconds += 2 * self.limit * undecided
        return seconds / len(self.files)

    def solvers(self) -> list[str]:
        """Best first. Several solvers whose times compare are followed by their virtual best."""
        decided = self.decided
        if not self.compares_times:
            return sorted(self.runs, key=lambda name: (-len(decided[name]), name))
        ranked = sorted(self.runs, key=lambda name: (-len(decided[name]), self.par2(decided[name])))
        return [*ranked, VIRTUAL_BEST] if len(ranked) > 1 else ranked

    def table(self) -> Iterator[list[str]]:
        """A heading, and each solver's line, with its total CPU time and highest peak of memory."""
        costs = ["PAR-2 (s)", "CPU (s)", "peak (MB)"] if self.compares_times else []
        yield ["solver", "wrong", "decided", "SAT", "UNSAT", "checked", *costs]
        for solver in self.solvers():
            decided = self.decided[solver]
            answers = Counter(run.answer for run in decided.values())
            counts = [f"{n:,}" for n in (len(decided), *(answers[a] for a in DEFINITE))]
            wrong = checked = ""
            if solver != VIRTUAL_BEST:
                wrong = f"{len(self.wrong(solver)):,}"
                checked = f"{sum(bool(run.certificate) for run in decided.values()):,}"
            yield [solver, wrong, *counts, checked, *(self._costs(solver) if costs else [])]

    def _costs(self, solver: str) -> list[str]:
        par2, runs = self.par2(self.decided[solver]), self.runs.get(solver, {}).values()
        cpu = [run.usage.cpu_seconds for run in runs if run.usage.cpu_seconds is not None]
        peak = max((run.usage.memory_mb or 0 for run in runs), default=0)
        return [
            f"{par2:,.{3 if par2 >= 0.1 else 6}f}" if par2 < math.inf else "",
            f"{sum(cpu):,.3f}" if cpu and len(cpu) == len(runs) else "",
            f"{peak:,.0f}" if peak >= 1 else "",
        ]

    def decided_by_one(self) -> dict[str, list[str]]:
        """For each of several solvers, the files that it alone decided, if there are any."""
        decided = {name: self.decided[name] for name in self.runs if len(self.runs) > 1}
        deciders = Counter(file for files in decided.values() for file in files)
        alone = {name: [f for f in files if deciders[f] == 1] for name, files in decided.items()}
        return {name: sorted(files, key=natural_key) for name, files in alone.items() if files}


def seconds_of(run: Run) -> float:
    return run.usage.seconds or 0


def _weight(run: Run) -> tuple[bool, ...]:
    return run.cause in FALSE_CERTIFICATES, bool(run.certificate), bool(run.answer)
