"""One formula, from its file to the exit code, for `solve` and the commands in others' place."""

import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import NoReturn

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.cli import _signals
from sat2clique.cli.output import emit
from sat2clique.cli.output.answer import EXIT_CODES, competition_lines, solution_json
from sat2clique.cli.output.progress import showing_progress
from sat2clique.cli.output.stages import stage_lines
from sat2clique.cli.output.watching import Watch
from sat2clique.engines import check_engine
from sat2clique.errors import CertificateError, Sat2CliqueError, TimeLimitError
from sat2clique.formats.files.target import Target, is_standard_output
from sat2clique.formats.proofs import ProofFormat, ProofSystem, proof_request
from sat2clique.formula import Formula, with_units
from sat2clique.pipeline import NO_ASSUMPTIONS
from sat2clique.solution import Solution, Status, accounted, rejection, withdrawn
from sat2clique.solving import Work, decide


@dataclass(kw_only=True)
class Run:
    """Its fields are the options that those commands share.

    Call ``decide`` inside ``watched``, and then ``print`` and ``exit``.
    """

    engine: str = "auto"
    check: bool = False
    proof: str | None = None
    proof_format: ProofFormat = "text"
    proof_system: ProofSystem | None = None
    verify: bool = False
    timeout: float | None = None
    seed: int = 0
    threads: int | None = None
    work: Work | None = None
    as_json: bool = False
    quiet: bool = False
    verbose: bool = False

    def __post_init__(self) -> None:
        check_engine(self.engine, self.proof)
        if self.check:
            from sat2clique.cli._second_opinion import Opinion

            self._opinion = Opinion()  # before the clock starts, since this loads PySAT
        self.budget = Budget(self.timeout, self.seed, self.threads)
        aside = self.as_json or (self.proof is not None and is_standard_output(self.proof))
        self.watch = Watch(self.budget, self.quiet, self.verbose, aside)
        self.solution = Solution(Status.UNKNOWN)
        self.remarks: list[str] = []  # further c lines before the answer
        self.fields: dict[str, object] = {}  # further fields of the JSON
        self.failure: BaseException | None = None  # raised once the answer is printed
        _signals.stop_on(signal.SIGXCPU, self.budget.stop)  # as `ulimit -S -t` sends

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Show progress. A limit or a signal ends the block, and leaves what is known to print."""
        try:
            with showing_progress(self.budget, not self.quiet, self.watch.print_progress):
                yield
        except TimeUp:
            pass
        except (KeyboardInterrupt, MemoryError, TimeLimitError) as stop:
            self.failure = stop.with_traceback(None)  # its frames hold the search's memory
        if not self.solution.seconds:  # the pipeline did not get to its end
            self.solution = accounted(self.solution, self.budget)

    def decide(
        self,
        formula: Formula,
        proof: Target | None = None,
        assumed: native.IntArray = NO_ASSUMPTIONS,
    ) -> None:
        """``proof`` is the path of that name, or the file that was opened there."""
        if len(formula.clauses) > 50_000:
            from sat2clique.processes.usage import return_freed_memory

            return_freed_memory()
        with self._checked(formula, assumed) if self.check else nullcontext():
            wanted = proof_request(self.proof, self.proof_system, self.proof_format, self.verify)
            wanted = wanted._replace(target=proof)
            keep = partial(setattr, self, "solution")  # for a run that is interrupted
            keep(decide(formula, self.engine, self.budget, wanted, assumed, self.work, keep))
        if reason := rejection(self.solution):
            self.failure = CertificateError(reason)

    @contextmanager
    def _checked(self, formula: Formula, assumed: native.IntArray) -> Iterator[None]:
        """Ask PySAT beside the block, and withdraw an answer that PySAT contradicts."""
        opinion = self._opinion
        try:
            with opinion.asked(with_units(formula, assumed), self.budget):
                yield
        finally:
            self.fields |= opinion.fields(opinion.contradicts(self.solution.status))
        remark, cause = opinion.compare(self.solution)
        self.remarks.append(f"check: {remark}")
        if cause:
            self.failure = Sat2CliqueError(f"the check failed: {cause}")
        if opinion.contradicts(self.solution.status):
            self.solution = withdrawn(self.solution)

    def print(self, model: bool = True) -> None:
        self.watch.print_table()
        if self.as_json:
            emit(solution_json(self.solution, self.fields))
            return
        comments = chain(stage_lines(self.solution, self.engine, self.failure), self.remarks)
        emit(competition_lines(self.solution, () if self.quiet else comments, model))

    def exit(self) -> NoReturn:
        if self.failure:
            raise self.failure
        sys.exit(EXIT_CODES[self.solution.status])
