"""Judging runs. Nothing here reads, writes or runs anything."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sat2clique.checking.rows.row import Judgement, Verdict
from sat2clique.processes.runs import Cause, Run, opposite
from sat2clique.solution import Status

# Runs on one formula, each with the name of its solver.
Runs = Sequence[tuple[str, Run]]

_VERDICTS: dict[Cause, Verdict] = {
    "false-model": "wrong",
    "rejected-proof": "wrong",
    "crash": "error",
    "checker-crash": "error",
    "timeout": "timeout",
    "gave-up": "timeout",
    "checker-timeout": "unchecked",
}
GRAVEST_FIRST = ("wrong", "error", "timeout", "missed", "unchecked")


class Truth(NamedTuple):
    """A formula's answer, if that is settled, and the words that say by what."""

    answer: Status | None = None
    evidence: str = ""


def truth_of(runs: Runs, expected: Status | None) -> Truth:
    """A checked model counts before a checked proof, and that before the known answer."""
    for certificate in "model", "proof":
        for solver, run in runs:
            if run.certificate == certificate:
                return Truth(run.status, f"{solver}'s {certificate} holds")
    return Truth(expected, f"the table says {expected}") if expected else Truth()


def judge(
    ours: Run, theirs: Run | None, others: Runs, expected: Status | None, proofs: bool
) -> Judgement:
    """The verdict of a row. ``theirs`` is None with no reference, and ``others`` has more runs."""
    sides = {"engine": ours} if theirs is None else {"engine": ours, "reference": theirs}
    runs = [*((f"the {side}", run) for side, run in sides.items()), *others]
    truth = truth_of(runs, expected)
    troubles = [*_failures(sides), *_contradictions(sides, runs, truth, expected)]
    known = truth.answer or (theirs and theirs.answer)
    if ours.status is Status.UNKNOWN and not ours.cause and known is Status.SAT:
        message = "the formula is satisfiable, but two-phase found no k-clique"
        troubles.append(Judgement("missed", "missed", message))
    if troubles:
        return _gravest(troubles)
    if theirs.answer if theirs else expected:
        return Judgement("agree")
    verdict: Verdict = "certified" if proofs and ours.certificate else "unchecked"
    if theirs:
        return Judgement(verdict, f"reference-{theirs.cause}", f"the reference {theirs.message}")
    return Judgement(verdict, "no-reference", "there is no reference, and no known answer")


def _failures(sides: dict[str, Run]) -> Iterator[Judgement]:
    """A reference that was stopped has not failed: it only leaves our answer unconfirmed."""
    for side, run in sides.items():
        if run.cause and not (side == "reference" and run.status is Status.UNKNOWN):
            message = f"the {side} {run.message}"
            yield Judgement(_VERDICTS[run.cause], f"{side}-{run.cause}", message)


def _contradictions(
    sides: dict[str, Run], runs: Runs, truth: Truth, expected: Status | None
) -> Iterator[Judgement]:
    for side, run in sides.items():
        if opposite(run.status, truth.answer):
            message = f"the {side} says {run.status}, but {truth.evidence}"
            yield Judgement("wrong", f"{side}-contradicted", message)
    answers = [run.answer for run in sides.values()]
    if opposite(expected, truth.answer) and truth.answer in answers:
        message = f"the table says {expected}, but {truth.evidence}"
        yield Judgement("wrong", "table-contradicted", message)
    # A reference that agrees with us is not drawn into another's dispute.
    if not truth.answer and len(answers) == 2 and answers[0] is not answers[1]:
        for solver, run in runs:
            if opposite(answers[1], run.answer):
                claims = f"the reference says {answers[1]}, and {solver} says {run.answer}"
                yield Judgement("wrong", "disputed", f"{claims}: no model or proof settles it")
                break


def _gravest(troubles: Sequence[Judgement]) -> Judgement:
    """The first cause of the gravest verdict, with the messages of all that have this verdict."""
    verdict, cause, _ = min(troubles, key=lambda trouble: GRAVEST_FIRST.index(trouble.verdict))
    gravest = [trouble for trouble in troubles if trouble.verdict == verdict]
    word = (cause or "").removeprefix("engine-")
    if word != cause and any(trouble.cause == f"reference-{word}" for trouble in gravest):
        cause = f"both-{word}"
    return Judgement(verdict, cause, "; ".join(str(trouble.message) for trouble in gravest))
