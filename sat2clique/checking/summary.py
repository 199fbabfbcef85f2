"""A batch in a few lines: what needs a look, and counts and times for each folder."""

from __future__ import annotations

import os
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress, takewhile

import click

from sat2clique._support.wording import counted, printable
from sat2clique.checking.rows import FAILURES, VERDICTS, CheckRow
from sat2clique.checking.verdicts import Settings
from sat2clique.formats.files.names import natural_key
from sat2clique.solution import Status

COLORS = {
    "agree": "green",
    "missed": "yellow",
    "wrong": "red",
    "timeout": "cyan",
    "unchecked": "cyan",
    "error": "red",
}
FOLDER_COLUMNS = ("folder", "files", *VERDICTS, "engine (s)", "reference (s)")
_MILDEST_FIRST = ("missed", "unchecked", "timeout", "error", "wrong")


@dataclass
class Tally:
    verdicts: Counter[str] = field(default_factory=Counter)
    seconds: float = 0.0
    reference_seconds: float = 0.0

    @property
    def files(self) -> int:
        return sum(self.verdicts[verdict] for verdict in VERDICTS)

    def cells(self) -> list[str]:
        counts = [self.files, *(self.verdicts[verdict] for verdict in VERDICTS)]
        times = [self.seconds, self.reference_seconds]
        return [*(f"{n:,}" for n in counts), *(f"{seconds:,.3f}" for seconds in times)]


class Summary:
    """Running totals. Of the rows, it remembers only those that need a look."""

    def __init__(self, settings: Settings, expected: int, skipped: int) -> None:
        self.settings = settings
        self.expected = expected
        self.skipped = skipped
        self.resumed = 0
        self.total = Tally()
        self.notable: defaultdict[str, list[tuple[str, str]]] = defaultdict(list)
        self._folders: defaultdict[str, Tally] = defaultdict(Tally)
        self._two_phase: Counter[str] = Counter()

    @property
    def failed(self) -> bool:
        return any(self.total.verdicts[verdict] for verdict in FAILURES)

    def add(self, row: CheckRow, *, resumed: bool = False) -> None:
        self.resumed += resumed
        for tally in self.total, self._folders[os.path.dirname(row.file)]:
            tally.verdicts[row.verdict] += 1
            tally.seconds += row.seconds or 0
            tally.reference_seconds += row.reference_seconds or 0
        if row.verdict != "agree":
            self.notable[row.verdict].append((row.file, row.message or ""))
        if row.two_phase:
            missed = row.two_phase == "not-found" and is_satisfiable(row)
            self._two_phase["missed" if missed else row.two_phase] += 1

    def common_start(self) -> str:
        """The path above the deepest folder that holds every file. Tables leave it out."""
        steps = zip(*(folder.split("/") for folder in self._folders), strict=False)
        shared = list(takewhile(lambda names: len(set(names)) == 1, steps))
        return "".join(f"{names[0]}/" for names in shared[:-1])

    def folder_table(self) -> list[list[str]]:
        """The cells under FOLDER_COLUMNS. Several folders get a last line of totals."""
        skip = len(self.common_start())
        table = [
            [printable(name[skip:] or "."), *self._folders[name].cells()]
            for name in sorted(self._folders, key=natural_key)
        ]
        return [*table, ["all", *self.total.cells()]] if len(table) > 1 else table

    def counts(self) -> list[tuple[str, str]]:
        """Each verdict that occurs, with its count in words."""
        return [(v, f"{n:,} {v}") for v in VERDICTS if (n := self.total.verdicts[v])]

    def setup(self) -> str:
        engine, reference = self.settings.engine, self.settings.reference
        timeout = self.settings.timeout
        limit = "no time limit" if timeout is None else f"{timeout:g} s for each side"
        return f"Engine {engine} against PySAT's {reference}, {limit}."

    def remarks(self) -> Iterator[str]:
        if self.skipped:
            yield f"Skipped {counted(self.skipped, 'file')} not named .cnf or .dimacs."
        if self.resumed:
            yield f"Kept the earlier rows of {counted(self.resumed, 'file')}."
        if self.settings.engine == "auto" and self._two_phase:
            count = self._two_phase
            rest = f", and ran to its end on {count['not-found']:,} with no known model"
            yield (
                f"Two-phase found {count['found']:,}, missed {count['missed']:,} and was stopped "
                f"on {count['stopped']:,}{rest if count['not-found'] else ''}."
            )
            yield "Under auto it has a small budget: to run it to its end, use --engine two-phase."


def summary_lines(summary: Summary) -> Iterator[str]:
    """For click.echo, which drops the colours in a pipe. What matters most comes last."""
    for verdict in _MILDEST_FIRST:
        label = click.style(f"{verdict:9}", fg=COLORS[verdict])
        for file, message in sorted(summary.notable.get(verdict, []), key=_by_name):
            yield f"{label} {printable(file)}: {printable(message)}"
    if summary.notable:
        yield ""
    if table := summary.folder_table():
        # Verdicts that never occur are left out, so that the table fits a terminal.
        shown = [name not in VERDICTS or summary.total.verdicts[name] for name in FOLDER_COLUMNS]
        table = [list(compress(row, shown)) for row in [list(FOLDER_COLUMNS), *table]]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        for index, (name, *numbers) in enumerate(table):
            line = "  ".join([name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:])])
            yield line if index else click.style(line, bold=True)
        yield ""
    yield summary.setup()
    yield from summary.remarks()
    done = summary.total.files
    progress = "Checked" if done >= summary.expected else f"Stopped after {done:,} of"
    counts = ", ".join(click.style(text, fg=COLORS[verdict]) for verdict, text in summary.counts())
    files = counted(max(done, summary.expected), "file")
    yield f"{progress} {files}{': ' if counts else ''}{counts}."


def is_satisfiable(row: CheckRow) -> bool:
    return Status.SAT in (row.status, row.reference_status)


def _by_name(entry: tuple[str, str]) -> tuple[str, str]:
    return natural_key(entry[0])
