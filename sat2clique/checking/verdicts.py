"""Checking one file: its steps run in a worker, and their answers are judged here."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

from sat2clique.checking.inputs import Item
from sat2clique.checking.rows.row import (
    CHECKER_TIMED_OUT,
    DEFINITE,
    NO_REFERENCE,
    CheckRow,
    Verdict,
)
from sat2clique.checking.settings import Settings
from sat2clique.checking.steps import (
    CHECKER,
    ENGINE,
    READER,
    Facts,
    reference_timed_out,
    run_steps,
    trouble,
)
from sat2clique.processes.usage import usage
from sat2clique.processes.workers import Crashed, Overdue, WorkerPool
from sat2clique.solution import Status

# Our side stops itself on time. It is killed only if it has not, this much later.
_GRACE_SECONDS = 2.0
_OF_EACH_SIDE = ("status", "seconds", "cpu_seconds", "memory_mb")


@dataclass(frozen=True)
class Job:
    """A file, and the references for which it needs a row."""

    item: Item
    references: Sequence[str]
    expected: Status | None = None
    # From an earlier run: the facts of our side, and the answers of other references.
    ours: Facts | None = None
    answers: Mapping[str, Status | None] = field(default_factory=dict)

    def __str__(self) -> str:
        return self.item.name


def check_file(job: Job, settings: Settings, pool: WorkerPool) -> list[CheckRow]:
    """A row for each of the job's references, whatever is wrong with the file or a solver."""
    found = _run(job, settings, pool)
    ours = [found[step] for step in (READER, ENGINE, CHECKER) if step in found]
    answers = {name: found[name].get("status") for name in job.references}
    if [name for name in job.references if found[name].pop("has_model", False)]:
        # A checked model settles it: an UNSAT spoils its own row, and no other.
        answers = {name: answer for name, answer in answers.items() if answer is Status.SAT}
    answers = {**job.answers, **answers}
    rows = []
    for name in job.references:
        theirs = {f"reference_{k}" if k in _OF_EACH_SIDE else k: v for k, v in found[name].items()}
        parts = [*ours, theirs, {"expected": job.expected}]
        rows.append(settings.row(job.item.name, name, **judged(parts, name, settings, answers)))
    return rows


def _run(job: Job, settings: Settings, pool: WorkerPool) -> dict[str, Facts]:
    """The facts of each step. If one costs its worker, another worker does the rest."""
    found = {ENGINE: job.ours} if job.ours else {}
    steps = [ENGINE, CHECKER] if settings.proofs and not job.ours else [ENGINE]
    while left := [step for step in (*steps, *job.references) if step not in found]:
        step = READER
        try:
            with pool.borrow() as worker:
                worker.start(run_steps, job.item, settings, left)
                for step in READER, *left:
                    found[step] = worker.receive(_patience(step, settings))
                    if "verdict" in found[READER]:
                        break
        except Overdue as overdue:
            found[step] = _killed(step, settings, overdue)
        except Crashed as crash:
            who = "the reference" if step in job.references else step
            found[step] = trouble("error", f"{who} {crash}")
        if "verdict" in found[READER]:  # that goes for the steps that are left, and only for those
            found |= dict.fromkeys(left, found.pop(READER))
    return found


def _patience(step: str, settings: Settings) -> float:
    """How long a step may take. An outside program is timed by the worker that runs it."""
    if step in (READER, ENGINE, NO_REFERENCE):
        return settings.seconds + _GRACE_SECONDS
    if step == CHECKER:
        return math.inf if settings.proof_checker else settings.checker_seconds
    return math.inf if step in settings.programs else settings.seconds


def _killed(step: str, settings: Settings, overdue: Overdue) -> Facts:
    if step == CHECKER:
        return trouble("unchecked", CHECKER_TIMED_OUT)
    cost = usage(_patience(step, settings), overdue.cpu_seconds, overdue.memory_mb)
    if step not in (READER, ENGINE):
        return cost | reference_timed_out()
    late = trouble("timeout", f"{step} did not stop at the time limit, and was killed")
    return late if step == READER else late | cost | {"status": Status.UNKNOWN}


def judged(
    parts: Sequence[Facts], reference: str, settings: Settings, answers: Mapping[str, Status | None]
) -> Facts:
    """The facts of a row's steps as one, with the verdict. ``answers`` has every reference's."""
    facts: Facts = reduce(operator.or_, parts)
    troubles = {part["message"]: part["verdict"] for part in parts if "verdict" in part}
    if contradiction := _contradiction(facts, answers):
        troubles[contradiction] = "wrong"
    for verdict in "wrong", "error", "timeout":
        if messages := [message for message in troubles if troubles[message] == verdict]:
            return facts | {"verdict": verdict, "message": "; ".join(messages)}

    theirs = facts.get("reference_status")
    known = theirs if theirs in DEFINITE else facts["expected"]
    if facts["status"] is Status.UNKNOWN and known is Status.SAT:
        found = f"{facts['largest_clique']} of {facts['clauses']}"
        return facts | trouble("missed", f"satisfiable, but two-phase's largest clique is {found}")
    remarks = "; ".join(troubles)
    if theirs in DEFINITE or (reference == NO_REFERENCE and known):
        return facts | {"verdict": "agree", "message": remarks or None}
    rest: Verdict = "certified" if settings.proofs and facts.get("certificate") else "unchecked"
    return facts | trouble(rest, remarks or "there is no reference, and no known answer")


def _contradiction(facts: Facts, answers: Mapping[str, Status | None]) -> str | None:
    """Who says what, if the row's answers differ from each other or from the known one."""
    ours, theirs, expected = map(facts.get, ("status", "reference_status", "expected"))
    sides = {ENGINE: ours, "the reference": theirs}
    if expected:
        return "; ".join(
            f"{who} says {answer}, and the table says {expected}"
            for who, answer in sides.items()
            if {answer, expected} == set(DEFINITE)
        )
    if {ours, theirs} == set(DEFINITE):
        return f"the engine says {ours}, and the reference says {theirs}"
    for other, answer in answers.items():
        if ours not in DEFINITE and {theirs, answer} == set(DEFINITE):
            return f"the reference says {theirs}, and {other} says {answer}"
    return None
