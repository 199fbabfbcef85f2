"""The ``c`` lines that tell how the SAT search is going, and where its time went."""

from collections.abc import Iterator
from typing import Any

from sat2clique.budget import GAINS, Budget
from sat2clique.cli.output.progress import SILENT_SECONDS, log, time_and_memory
from sat2clique.cli.output.stages import symmetry_line
from sat2clique.wording import aligned, counted

_BEFORE = "reading", "reducing", "two-phase"  # the stages around the exact search
_AFTER = "writing the proof", "checking the proof"


class Watch:
    """``aside`` sends the lines to standard error, where standard output holds JSON or a proof."""

    def __init__(self, budget: Budget, quiet: bool, verbose: bool, aside: bool) -> None:
        self.budget, self.quiet, self.aside = budget, quiet, aside
        self.table = verbose  # whether a short run gets one too
        self._printed: dict[str, dict[str, Any]] = {}  # by technique, as of its last step
        self._has_advised = False
        if verbose and not quiet:
            budget.on_step = self._print_step

    def print_table(self) -> None:
        """Each technique's time and gain, if the run was long or that was asked for."""
        self.budget.on_step()  # for the last step
        if not self.quiet and (self.table or self.budget.elapsed > SILENT_SECONDS):
            log(aligned(self._rows()), self.aside)

    def print_progress(self) -> None:
        now = self.budget.statistics()
        if now["symmetry"] and now["symmetry"]["needs_dsr"] and not self._has_advised:
            self._has_advised = True
            log([symmetry_line(now["symmetry"])], self.aside)
        phrases = [time_and_memory(self.budget), counted(now["conflicts"], "conflict")]
        if now["variables"] is not None and not self.budget.progress:
            variables = counted(now["variables"], "variable")
            phrases.append(f"{variables} and {counted(now['clauses'], 'clause')} left")
        if self.budget.stage != "exact search":
            phrases.append(self.budget.describe())
        log([", ".join(phrases)], self.aside)

    def _print_step(self) -> None:
        """A line for each technique that has run since the last call."""
        for name, now in self.budget.statistics()["techniques"].items():
            before, self._printed[name] = self._printed.get(name, {}), now
            step = {key: now[key] - before.get(key, 0) for key in now}
            gains = [f"{key.replace('_', ' ')} {step[key]:,}" for key in GAINS if step[key]]
            # CDCL applies its units before every pass, which is no step of its own.
            if gains or not before or step["seconds"] > (0.001 if name == "cdcl" else 0):
                log([", ".join([f"{name}: {step['seconds']:.3f} s", *gains])], self.aside)

    def _stages(self, names: tuple[str, ...]) -> dict[str, dict[str, float]]:
        return {name: {"seconds": t} for name in names if (t := self.budget.seconds_in(name))}

    def _rows(self) -> Iterator[list[str]]:
        techniques = self.budget.statistics()["techniques"]
        totals = {key: sum(each[key] for each in techniques.values()) for key in GAINS}
        rows = self._stages(_BEFORE) | techniques | self._stages(_AFTER)
        rows["total"] = totals | {"seconds": self.budget.elapsed}
        yield ["technique", "seconds", *(key.replace("_", " ") for key in GAINS)]
        for name, row in rows.items():
            gains = (f"{row[key]:,}" if row.get(key) else "-" for key in GAINS)
            yield [name, f"{row['seconds']:,.2f}", *gains]
