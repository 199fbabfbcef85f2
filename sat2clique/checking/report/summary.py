"""A batch in a few lines: what needs a look, counts and times for each folder, and the ranking."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import compress, takewhile

import click

from sat2clique.checking.report import ranking
from sat2clique.checking.rows.row import CONFIRMED, FAILURES, NO_REFERENCE, VERDICTS, CheckRow
from sat2clique.formats.files.names import natural_key
from sat2clique.solution import Status
from sat2clique.wording import counted, printable

COLORS = {
    "agree": "green",
    "certified": "green",
    "missed": "yellow",
    "wrong": "red",
    "timeout": "cyan",
    "unchecked": "cyan",
    "error": "red",
}
_MILDEST_FIRST = ("missed", "unchecked", "timeout", "error", "wrong")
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
        self.notable: defaultdict[tuple[str, str, str], list[str]] = defaultdict(list)
        self._folders: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._two_phase: dict[tuple[str, str], str] = {}  # what it did under auto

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
        if row.verdict not in CONFIRMED:
            self.notable[row.verdict, row.file, row.message or ""].append(reference)
        if row.two_phase and row.engine == "auto":
            if row.two_phase == "not-found" and is_satisfiable(row):
                self._two_phase[source, row.file] = "missed"
            self._two_phase.setdefault((source, row.file), row.two_phase)

    def common_start(self) -> str:
        """The path above the deepest folder that holds every file. Tables leave it out."""
        steps = zip(*(folder.split("/") for folder in self._folders), strict=False)
        shared = list(takewhile(lambda names: len(set(names)) == 1, steps))
        return "".join(f"{names[0]}/" for names in shared[:-1])

    def folder_table(self) -> list[list[str]]:
        """A heading, each folder's counts and each solver's total time, and totals if several."""
        solvers, skip = self.ranking.runs, len(self.common_start())
        seconds: defaultdict[tuple[str | None, str], float] = defaultdict(float)
        for solver, runs in solvers.items():
            for file, run in runs.items():
                seconds[os.path.dirname(file), solver] += run.seconds or 0
            seconds[None, solver] = sum(run.seconds or 0 for run in runs.values())

        def line(name: str, folder: str | None, counts: Counter[str]) -> list[str]:
            cells = [f"{counts[column]:,}" for column in ("files", *VERDICTS)]
            return [name, *cells, *(f"{seconds[folder, solver]:,.3f}" for solver in solvers)]

        names = (
            ["engine", "reference"] if len(solvers) == 2 * len(self.references) == 2 else solvers
        )
        table = [["folder", "files", *VERDICTS, *(f"{name} (s)" for name in names)]]
        for folder in sorted(self._folders, key=natural_key):
            table.append(line(folder[skip:] or ".", folder, self._folders[folder]))
        if len(self._folders) > 1:
            table.append(line("all", None, sum(self._folders.values(), Counter())))
        return table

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
        for solver, runs in self.ranking.runs.items():
            if lacking := len(self.ranking.files) - len(runs):
                yield f"{solver} has no row for {counted(lacking, 'file')}, counted as not decided."
        if count := Counter(self._two_phase.values()):
            rest = f", and ran to its end on {count['not-found']:,} with no known model"
            yield (
                f"Two-phase found {count['found']:,}, missed {count['missed']:,} and was stopped "
                f"on {count['stopped']:,}{rest if count['not-found'] else ''}."
            )
            yield "Under auto it has a small budget: to run it to its end, use --engine two-phase."


def summary_lines(summary: Summary) -> Iterator[str]:
    """For click.echo, which drops the colours in a pipe. What matters most comes last."""
    in_order = sorted(
        summary.notable, key=lambda e: (_MILDEST_FIRST.index(e[0]), natural_key(e[1]))
    )
    for verdict, file, message in in_order:
        about = summary.notable[verdict, file, message]
        which = f" ({', '.join(about)})" if len(about) < len(summary.references) else ""
        label = click.style(f"{verdict:9}", fg=COLORS[verdict])
        yield f"{label} {printable(f'{file}{which}: {message}')}"
    if summary.notable:
        yield ""
    if summary.files:
        # Verdicts that never occur are left out, so that the table fits a terminal.
        table = summary.folder_table()
        shown = [name not in VERDICTS or summary.verdicts[name] for name in table[0]]
        yield from _aligned([list(compress(row, shown)) for row in table])
    if summary.ranking.files:
        yield from _aligned([ranking.COLUMNS, *summary.ranking.table()])
    for solver, files in summary.ranking.decided_by_one().items():
        more = f" and {len(files) - _NAMED_FILES:,} more" if len(files) > _NAMED_FILES else ""
        yield printable(f"Only {solver} decides {', '.join(files[:_NAMED_FILES])}{more}.")
    yield from map(printable, [summary.setup, *summary.remarks()])
    done = len(summary.files)
    progress = "Checked" if done >= summary.expected else f"Stopped after {done:,} of"
    counts = ", ".join(click.style(text, fg=COLORS[verdict]) for verdict, text in summary.counts())
    yield f"{progress} {summary.scope()}{': ' if counts else ''}{counts}."


def is_satisfiable(row: CheckRow) -> bool:
    return Status.SAT in (row.status, row.reference_status, row.expected)


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """A table under its heading, and then an empty line."""
    table = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for index, (name, *numbers) in enumerate(table):
        line = "  ".join([name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:])]).rstrip()
        yield line if index else click.style(line, bold=True)
    yield ""
