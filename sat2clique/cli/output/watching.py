"""The ``c`` lines that tell how the SAT search is going, and where its time went."""

from collections.abc import Iterator
from contextlib import contextmanager

from sat2clique.budget import GAINS, Budget
from sat2clique.cli.output.progress import SILENT_SECONDS, log, showing_progress, time_and_memory
from sat2clique.wording import counted

_STAGES = "reading", "reducing", "two-phase"  # before the exact engine


class Watch:
    """``aside`` sends the lines to standard error, where standard output holds JSON or a proof."""

    def __init__(self, budget: Budget, quiet: bool, verbose: bool, aside: bool) -> None:
        self.budget, self.quiet, self.verbose, self.aside = budget, quiet, verbose, aside
        self.table = verbose  # whether a short run gets one too

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Print progress during the block."""
        if self.verbose and not self.quiet:
            self.budget.on_step = self._print_step
        with showing_progress(self.budget, not self.quiet, self._print_progress):
            yield

    def print_table(self) -> None:
        """Each technique's time and gain, if the run was long or that was asked for."""
        if not self.quiet and (self.table or self.budget.elapsed > SILENT_SECONDS):
            log(_aligned(list(self._rows())), self.aside)

    def _print_progress(self) -> None:
        now = self.budget.statistics()
        phrases = [time_and_memory(self.budget), counted(now["conflicts"], "conflict")]
        if now["variables"] is not None:
            variables = counted(now["variables"], "variable")
            phrases.append(f"{variables} and {counted(now['clauses'], 'clause')} left")
        if self.budget.stage != "exact search":
            phrases.append(self.budget.stage)
        log([", ".join(phrases)], self.aside)

    def _print_step(self, technique: str, seconds: float, gain: dict[str, int]) -> None:
        gains = [f"{key.replace('_', ' ')} {gain[key]:,}" for key in GAINS if gain[key]]
        log([f"{technique}: " + ", ".join([f"{seconds:.3f} s", *gains])], self.aside)

    def _rows(self) -> Iterator[list[str]]:
        budget, techniques = self.budget, self.budget.statistics()["techniques"]
        stages = {name: {"seconds": t} for name in _STAGES if (t := budget.seconds_in(name))}
        totals = {key: sum(each[key] for each in techniques.values()) for key in GAINS}
        rows = stages | techniques | {"total": totals | {"seconds": budget.elapsed}}
        yield ["technique", "seconds", *(key.replace("_", " ") for key in GAINS)]
        for name, row in rows.items():
            gains = (f"{row[key]:,}" if row.get(key) else "-" for key in GAINS)
            yield [name, f"{row['seconds']:,.2f}", *gains]


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        yield "  ".join([name.ljust(first), *map(str.rjust, cells, widths)])
