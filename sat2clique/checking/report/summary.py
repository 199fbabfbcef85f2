"""A batch in a few lines: what needs a look, counts and times for each folder, and the ranking."""

import os
import shlex
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import takewhile

import click

from sat2clique.checking.report import ranking
from sat2clique.checking.rows.row import CONFIRMED, FAILURES, NO_REFERENCE, VERDICTS, CheckRow
from sat2clique.checking.verdicts import GRAVEST_FIRST
from sat2clique.formats.files.names import natural_key
from sat2clique.formats.files.source import LENIENT_MARK
from sat2clique.wording import aligned, counted, printable

COLORS = {
    "agree": "green",
    "certified": "green",
    "missed": "yellow",
    "wrong": "red",
    "timeout": "cyan",
    "unchecked": "cyan",
    "error": "red",
}
_NAMED_FILES = 10


class Summary:
    """Running totals of rows. ``setup`` says what was run, and ``expected`` on how many files."""

    def __init__(self, setup: str, expected: int = 0, skipped: int = 0) -> None:
        self.setup = setup
        self.expected = expected
        self.skipped = skipped
        self.resumed = 0
        self.files: set[str] = set()
        self.references: dict[str, str] = {}  # each one's name, under that in its experiment
        self.verdicts: Counter[str] = Counter()
        self.ranking = ranking.Ranking()
        # For each verdict, file and message that needs a look: the references that it is about.
        self._notable: defaultdict[tuple[str, str, str], list[str]] = defaultdict(list)
        self._refute_commands: defaultdict[tuple[str, str, str], set[str]] = defaultdict(set)
        self._programs: defaultdict[str, set[tuple[str, str | None]]] = defaultdict(set)
        self._folders: defaultdict[str, Counter[str]] = defaultdict(Counter)

    @property
    def failed(self) -> bool:
        return any(self.verdicts[verdict] for verdict in FAILURES)

    def add(self, row: CheckRow, source: str = "") -> None:
        """``source`` names the row's experiment, if several are compared."""
        reference = ranking.solver_names(row, source)[1]
        self.references[reference] = row.reference
        self.verdicts[row.verdict] += 1
        folder = self._folders[os.path.dirname(row.file)]
        folder[row.verdict] += 1
        folder["files"] += row.file not in self.files
        self.files.add(row.file)
        self.ranking.add(row, source)
        if row.reference_command and row.clauses is not None:
            self._programs[reference].add((row.reference_command, row.reference_sha256))
        note = row.verdict, row.file, row.message or ""
        if row.verdict not in CONFIRMED:
            self._notable[note].append(reference)
        if row.verdict == "wrong":
            self._refute_commands[note].update(_refute_commands(row))

    def who_was_wrong(self) -> Iterator[str]:
        for solver in self.ranking.runs:
            if files := self.ranking.wrong(solver):
                yield f"{solver} was wrong on {counted(len(files), 'file')}."

    def notes(self) -> Iterator[tuple[str, str, list[str]]]:
        """Gravest first: a verdict that needs a look, what it is about, and `refute` commands."""
        for note in sorted(
            self._notable, key=lambda n: (GRAVEST_FIRST.index(n[0]), natural_key(n[1]))
        ):
            (verdict, file, message), about = note, self._notable[note]
            which = f" ({', '.join(about)})" if len(about) < len(self.references) else ""
            yield verdict, f"{file}{which}: {message}", sorted(self._refute_commands.get(note, ()))

    def common_start(self) -> str:
        """The path above the deepest folder that holds every file. Tables leave it out."""
        steps = zip(*(folder.split("/") for folder in self._folders), strict=False)
        shared = list(takewhile(lambda names: len(set(names)) == 1, steps))
        return "".join(f"{names[0]}/" for names in shared[:-1])

    def folder_table(self) -> list[list[str]]:
        """A heading, each folder's counts and each solver's total time, and totals if several."""
        solvers = self.ranking.runs if self.ranking.compares_times else {}
        columns, skip = ["files", *dict(self.counts())], len(self.common_start())
        seconds: defaultdict[tuple[str, str], float] = defaultdict(float)
        for solver, runs in solvers.items():
            for file, run in runs.items():
                seconds[os.path.dirname(file), solver] += ranking.seconds_of(run)

        def line(name: str, *folders: str) -> list[str]:
            counts = (sum(self._folders[f][column] for f in folders) for column in columns)
            times = (sum(seconds[f, solver] for f in folders) for solver in solvers)
            return [name, *(f"{count:,}" for count in counts), *(f"{time:,.3f}" for time in times)]

        is_pair = len(solvers) == 2 * len(self.references) == 2
        names = ["engine", "reference"] if is_pair else solvers
        table = [["folder", *columns, *(f"{name} (s)" for name in names)]]
        table += [line(f[skip:] or ".", f) for f in sorted(self._folders, key=natural_key)]
        return [*table, line("all", *self._folders)] if len(self._folders) > 1 else table

    def counts(self) -> list[tuple[str, str]]:
        """Each verdict that occurs, with its count in words."""
        return [(v, f"{n:,} {v}") for v in VERDICTS if (n := self.verdicts[v])]

    def scope(self) -> str:
        files = max(len(self.files), self.expected)
        references = len(set(self.references.values()) - {NO_REFERENCE})
        return counted(files, "file") + f" against {references} references" * (references > 1)

    def remarks(self) -> Iterator[str]:
        if self.skipped:
            yield f"Skipped {counted(self.skipped, 'file')} not named .cnf or .dimacs."
        if self.resumed:
            yield f"Kept the earlier rows of {counted(self.resumed, 'file')}."
        gaps = {name: len(self.ranking.files) - len(r) for name, r in self.ranking.runs.items()}
        for lacking in sorted(set(gaps.values()) - {0}):
            solvers = ", ".join(solver for solver in gaps if gaps[solver] == lacking)
            yield f"With no row for {counted(lacking, 'file')}, counted as not decided: {solvers}."
        for solver, programs in self._programs.items():
            if len(programs) > 1:
                yield f"The rows of {solver} come from {len(programs)} commands or builds."
        if not self.ranking.compares_times:
            yield (
                "The ranking is by files decided alone: some runs were timed as whole processes, "
                "and others without start-up and reading."
            )


def summary_lines(summary: Summary) -> Iterator[str]:
    """For click.echo, which drops the colours in a pipe."""
    for line in summary.who_was_wrong():
        yield click.style(printable(line), fg=COLORS["wrong"], bold=True)
    for verdict, text, commands in summary.notes():
        yield f"{click.style(f'{verdict:9}', fg=COLORS[verdict])} {printable(text)}"
        yield from (f"{'':9} {printable(command)}" for command in commands)
    if any(verdict not in CONFIRMED for verdict, _ in summary.counts()):
        yield ""
    tables = (summary.files, summary.folder_table), (summary.ranking.files, summary.ranking.table)
    for heading, *lines in (aligned(table()) for files, table in tables if files):
        yield from [click.style(heading, bold=True), *lines, ""]
    for solver, files in summary.ranking.decided_by_one().items():
        more = f" and {len(files) - _NAMED_FILES:,} more" if len(files) > _NAMED_FILES else ""
        yield printable(f"Only {solver} decides {', '.join(files[:_NAMED_FILES])}{more}.")
    yield from map(printable, [summary.setup, *summary.remarks()])
    done = len(summary.files)
    progress = "Checked" if done >= summary.expected else f"Stopped after {done:,} of"
    counts = ", ".join(click.style(text, fg=COLORS[verdict]) for verdict, text in summary.counts())
    yield f"{progress} {summary.scope()}{': ' if counts else ''}{counts}."


def _refute_commands(row: CheckRow) -> Iterator[str]:
    """The commands that shrink a wrong row's formula, one for each side that may be at fault."""
    side, solvers = (row.cause or "").partition("-")[0], []
    if side in ("engine", "both"):
        solvers.append(f"sat2clique solve {{formula}} --engine {row.engine} --threads 1")
        solvers[0] += " --proof {proof}" * (row.cause or "").endswith("proof")
    if side in ("reference", "both", "disputed"):
        pysat = f"{shlex.quote(sys.executable)} -m sat2clique.reference {row.reference} {{formula}}"
        solvers.append(row.reference_command or pysat)
    file = f"./{row.file}" if row.file.startswith("-") else row.file
    options = ["--lenient"] if LENIENT_MARK in (row.warnings or "") else []
    if (seconds := row.reference_seconds or 0) > 1:  # shrinking takes hundreds of runs
        options += ["--timeout", str(round(100 * seconds))]
    advice = "" if os.path.isfile(file) else "  # once the formula is a file at that path"
    for solver in solvers:
        yield shlex.join(["sat2clique", "refute", file, "--solver", solver, *options]) + advice
