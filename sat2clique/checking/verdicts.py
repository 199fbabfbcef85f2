"""Checking one file: both sides run in a worker, and their answers are judged here."""

from __future__ import annotations

import math
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sat2clique import limits, pipeline
from sat2clique._version import __version__
from sat2clique.budget import Budget, TimeUp
from sat2clique.checking.inputs import Item
from sat2clique.checking.rows import CheckRow
from sat2clique.checking.workers import Crashed, Crew, Overdue
from sat2clique.errors import CertificateError, InputError, Sat2CliqueWarning
from sat2clique.formats.cnf import load
from sat2clique.formats.files.source import source_name
from sat2clique.formula import Formula
from sat2clique.reference import reference_status
from sat2clique.solution import Status

# Our side stops itself on time. It is killed only if it has not, this much later.
_GRACE_SECONDS = 2.0


@dataclass(frozen=True)
class Settings:
    """How every file of a batch is checked."""

    engine: str
    reference: str
    timeout: float | None
    memory: int | None
    lenient: bool
    strict: bool

    @property
    def seconds(self) -> float:
        return math.inf if self.timeout is None else self.timeout

    def row(self, file: str, **facts: Any) -> CheckRow:
        return CheckRow(
            file=file,
            engine=self.engine,
            reference=self.reference,
            timeout=self.timeout,
            sat2clique_version=__version__,
            **facts,
        )


def check_file(item: Item, settings: Settings, crew: Crew) -> CheckRow:
    """A row for the item, whatever is wrong with it and whatever its worker does."""
    facts: dict[str, Any] = {}
    limit, side = settings.seconds, "the reader"
    try:
        with crew.borrow() as worker:
            worker.start(_steps, item, settings)
            facts |= worker.receive(limit + _GRACE_SECONDS)
            if "verdict" not in facts:
                side = "the engine"
                facts |= worker.receive(limit + _GRACE_SECONDS)
                side = "the reference"
                facts |= worker.receive(limit)
    except Overdue:
        if side == "the reference":
            facts |= {"reference_status": Status.UNKNOWN, "reference_seconds": limit}
        else:
            message = f"{side} did not stop at the time limit, and was killed"
            facts |= _verdict("timeout", message)
            facts |= {"status": Status.UNKNOWN, "seconds": limit + _GRACE_SECONDS}
    except Crashed as crash:
        if facts.get("verdict") != "wrong":
            facts |= _verdict("error", f"{side} {crash}")
    return settings.row(item.name, **(facts if "verdict" in facts else facts | _judge(facts)))


def _judge(facts: dict[str, Any]) -> dict[str, Any]:
    ours, theirs = facts["status"], facts["reference_status"]
    if ours is Status.UNKNOWN and facts["message"]:  # it says what stopped the engine
        return _verdict("timeout", facts["message"])
    if theirs is Status.UNKNOWN:
        return _verdict("unchecked", "the reference ran out of time")
    if ours is Status.UNKNOWN and theirs is Status.SAT:
        found = f"{facts['largest_clique']} of {facts['clauses']}"
        return _verdict("missed", f"satisfiable, but two-phase's largest clique is {found}")
    if ours in (theirs, Status.UNKNOWN):
        return _verdict("agree", None)
    return _verdict("wrong", f"the engine says {ours}, and the reference says {theirs}")


def _verdict(verdict: str, message: str | None) -> dict[str, Any]:
    return {"verdict": verdict, "message": message}


def _steps(item: Item, settings: Settings) -> Iterator[dict[str, Any]]:
    """In the worker: the facts of reading, of our side and of the reference's, as each is known."""
    facts: dict[str, Any] = {}
    try:
        facts["sha256"] = item.sha256()
        with item.open() as file, warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", Sat2CliqueWarning)
            formula = load(
                file,
                Budget(settings.timeout),
                lenient=settings.lenient,
                strict=settings.strict,
            )
    except InputError as error:
        yield facts | _verdict("error", str(InputError(error.cause, None, error.line)))
        return
    except TimeUp:
        yield facts | _verdict("timeout", "the time ran out while reading")
        return
    name = source_name(file)  # the row names the file, so its messages need not
    told = "; ".join(str(warning.message).removeprefix(name).lstrip(",: ") for warning in caught)
    sizes = {"variables": formula.variables, "clauses": len(formula.clauses)}
    yield facts | sizes | {"warnings": told or None}
    yield _our_side(formula, settings)
    yield _reference_side(formula, settings)


def _our_side(formula: Formula, settings: Settings) -> dict[str, Any]:
    budget = Budget(settings.timeout)
    try:
        solution = pipeline.decide(formula, settings.engine, budget)
    except CertificateError as error:
        verdict = _verdict("wrong", f"the engine's certificate fails: {error}")
        return verdict | {"seconds": round(budget.elapsed, 6)}
    report, stopped = solution.two_phase, None
    outcome = report.outcome if report else None
    if solution.status is Status.UNKNOWN:
        if settings.engine == "two-phase" and report and report.stopped_by == "size":
            stopped = f"two-phase takes at most {limits.TWO_PHASE_NEIGHBORS:,} neighbours a vertex"
        elif settings.engine != "two-phase" or outcome != "not-found":
            stopped = "the engine ran out of time"
    largest = report.largest if report else None
    return {
        "status": solution.status,
        "decided_by": None if solution.status is Status.UNKNOWN else solution.engine,
        "two_phase": outcome,
        "largest_clique": solution.clauses if solution.status is Status.SAT else largest,
        "seconds": round(solution.seconds, 6),
        "message": stopped,
    }


def _reference_side(formula: Formula, settings: Settings) -> dict[str, Any]:
    start = time.perf_counter()
    facts: dict[str, Any]
    try:
        facts = {"reference_status": reference_status(formula, settings.reference)}
    except CertificateError as error:
        facts = _verdict("wrong", f"the reference's certificate fails: {error}")
    return facts | {"reference_seconds": round(time.perf_counter() - start, 6)}
