"""`solve --work`: simplify once, hand out cubes until none is open, and join their proofs."""

from __future__ import annotations

import os
from array import array
from collections import Counter
from contextlib import closing, nullcontext, suppress
from functools import partial

from sat2clique import pipeline
from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.cubes.conquering import Result, conquer, prepare
from sat2clique.cubes.folder import NAMES, Folder, Proving
from sat2clique.cubes.plain import PlainSearch
from sat2clique.cubes.schedule import Cube, Record, Schedule, closing_clauses
from sat2clique.engines.sat.session import ProofOutput, Session
from sat2clique.errors import CertificateError, Sat2CliqueError
from sat2clique.formats.files.target import Discard, open_output, refuse_clashes
from sat2clique.formats.proofs import ProofRequest
from sat2clique.formula import Formula, packed_clauses
from sat2clique.processes.runners import Runner, check_jobs, new_runner
from sat2clique.processes.workers import WorkerPool
from sat2clique.reduction import karp
from sat2clique.solution import ExactReport, Solution, Status, changed, explained, rejection
from sat2clique.verification import ProofCheck

_MOST_CRASHES = 3  # on one cube


def decide(
    formula: Formula,
    budget: Budget,
    proof: ProofRequest,
    work: str,
    jobs: int | None,
    scheduler: str | None,
) -> Solution:
    """As ``pipeline.decide``."""
    check_jobs(jobs, scheduler)
    refuse_clashes([proof.target, *(os.path.join(work, name) for name in NAMES)], [])
    kept = Proving(
        None if proof.target is None else "dsr" if proof.system == "dsr" else "drat", proof.verify
    )
    solution = Solution(Status.UNKNOWN, "exact", None, formula.variables, len(formula.clauses))
    with (
        closing(Folder(work, formula, kept)) as folder,
        nullcontext() if proof.target is None else open_output(proof.target) as write,
    ):
        with suppress(TimeUp):
            graph = karp(formula, budget.control).graph
            solution = changed(solution, vertices=graph.vertex_count, edges=graph.edge_count)
            coordinator = _Coordinator(formula, folder, budget)
            if (last := coordinator.run(jobs, scheduler)).model is not None:
                solution = _lifted(formula, last.model, budget)
            else:
                output = write and ProofOutput(write, proof.system, proof.binary)
                checked = bool(output and coordinator.join_proofs(output, last.plain))
                technique = "the plain search" if last.plain else "cube-and-conquer"
                report = ExactReport(technique, 0, 0, 0, (), checked or folder.proving.verified)
                solution = explained(solution, Status.UNSAT, report)
        if write and solution.status is not Status.UNSAT:
            raise Discard
    return solution


def _lifted(formula: Formula, model: list[int], budget: Budget) -> Solution:
    """A search of the graph fills in the variables that were simplified away, and checks it all."""
    solution = pipeline.decide(formula, "exact", budget, assumed=native.IntArray(model))
    if solution.status is Status.UNSAT:
        raise CertificateError("a cube's model is none of the formula, which is a bug")
    return solution


class _Coordinator:
    def __init__(self, formula: Formula, folder: Folder, budget: Budget) -> None:
        self._formula, self._folder, self._budget = formula, folder, budget
        self._schedule = Schedule()
        self._last: Record | None = None  # the one that gives the answer
        self._crashes: Counter[Cube] = Counter()

    def run(self, jobs: int | None, scheduler: str | None) -> Record:
        """The record with a model of the simplified formula, or that refutes it. Raises TimeUp."""
        for _, record, _ in self._folder.records():
            self._budget.check()
            self._take(record)
        if self._last is None:
            with closing(PlainSearch(self._formula, self._folder, self._budget)) as plain:
                simplified = self._folder.simplified or self._simplify()
                system, verified = self._folder.proving
                preload = partial(prepare, simplified, self._budget.seed, bool(system), verified)
                runner = new_runner(partial(WorkerPool, None, preload), jobs, scheduler)
                with closing(runner):
                    self._conquer(runner, plain, simplified, is_local=scheduler is None)
            self._folder.save()
        assert self._last
        return self._last

    def join_proofs(self, output: ProofOutput, is_plain: bool) -> bool:
        """Write one proof. Returns whether it has been checked on its way, as LRAT is."""
        self._budget.begin("writing the proof")
        outputs, check = pipeline.proof_outputs(self._formula, self._budget, output, verify=False)
        tracer, schedule, places = Session(proof=outputs).tracer, Schedule(), array("q")
        for steps in () if is_plain else self._folder.steps():
            tracer.replay(steps)
        for place, record, span in self._folder.records():
            if record.plain if is_plain else schedule.settle(record):
                places.append(place)
                for steps in self._folder.steps(span):
                    self._budget.check()
                    tracer.replay(steps)
        for place in reversed(places):
            for clause in closing_clauses(next(self._folder.records(place))[1]):
                tracer.derive(clause)
        tracer.conclude()
        if check:
            check.require(refutation=True)
        return check is not None

    def _simplify(self) -> Formula:
        self._budget.begin("simplifying")
        (system, verified), steps = self._folder.proving, bytearray()
        outputs = [ProofOutput(steps.extend, system, binary=True)] if system else []
        if check := ProofCheck(self._formula, self._budget) if verified else None:
            outputs.append(ProofOutput(check.feed, "records"))
        session = Session(self._budget.seed, outputs)
        session.add_clauses(packed_clauses(self._formula), self._budget.control)
        simplified = Formula(session.simplify(self._budget))
        if check:
            check.require(refutation=False)
        self._folder.begin(simplified, [bytes(steps)])
        return simplified

    def _take(self, record: Record) -> None:
        if (
            record.plain
            or record.model is not None
            or (self._schedule.settle(record) and not self._schedule)
        ):
            self._last = self._last or record

    def _conquer(
        self,
        runner: Runner[Cube, Result | str],
        plain: PlainSearch,
        simplified: Formula,
        is_local: bool,
    ) -> None:
        self._budget.begin("conquering")
        schedule, earlier, in_flight = self._schedule, self._schedule.seconds, 0
        # Cubes mostly win on formulas of a few hundred variables, and lose on industrial ones.
        literals = native.number_literals(packed_clauses(simplified), self._budget.control)[1]
        share = min(max(len(literals) / 10_000, 0.04), 1)
        while self._last is None:
            if plain.solution.done():
                self._take_plain(plain)
                break
            self._budget.check()
            capacity = runner.capacity()
            workers, spent = runner.workers, schedule.seconds - earlier
            self._budget.progress = schedule.settled, schedule.seconds_left() / workers
            # The plain search gets that share of the cubes' time. It takes a job, or half of one.
            allowance = share * (spent + schedule.seconds_left())
            if is_local and workers == 1:
                allowance = min(allowance, spent)
            if plain.allow(allowance) and is_local:
                capacity = workers - 1
            while in_flight < capacity and (cube := schedule.take()) is not None:
                runner.submit(cube, partial(conquer, cube, schedule.slice(workers)))
                in_flight += 1
            if finished := runner.collect(wait=True):
                in_flight -= 1
                self._take_result(*finished)

    def _take_plain(self, plain: PlainSearch) -> None:
        solution = plain.solution.result()
        if reason := rejection(solution):
            raise CertificateError(reason)
        if solution.status is Status.UNKNOWN:
            raise TimeUp
        self._take(record := Record((), (), 0, solution.model, plain=True))
        self._folder.add(record, plain.steps() if solution.model is None else ())

    def _take_result(self, cube: Cube, result: Result | str | None) -> None:
        if isinstance(result, Result):
            record, proof, search, counts = result
            native.charge(self._budget.control, search, record.seconds, *counts)
            self._folder.add(record, [proof])
            self._take(record)
            return
        self._schedule.put_back(cube)
        self._crashes[cube] += 1
        if self._crashes[cube] >= _MOST_CRASHES:
            cause = result or "was lost"
            raise Sat2CliqueError(f"{_MOST_CRASHES} workers failed on one cube: the last {cause}")
