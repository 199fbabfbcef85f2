from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import ExitStack
from typing import TYPE_CHECKING

import click

from sat2clique import limits, pipeline
from sat2clique.budget import Budget, TimeUp
from sat2clique.cli import _options as options
from sat2clique.cli._answer import EXIT_CODES, NUMBERS_PER_BLOCK, competition_lines, model_blocks
from sat2clique.cli._progress import showing_progress
from sat2clique.engines import check_engine
from sat2clique.errors import Sat2CliqueError
from sat2clique.formats.files.target import refuse_overwriting
from sat2clique.solution import (
    Finding,
    Solution,
    Status,
    TwoPhaseReport,
    certificate,
    finding,
    withdrawn,
)
from sat2clique.wording import a_clique, counted

if TYPE_CHECKING:
    from sat2clique.checking.second_opinion import Opinion


_TECHNIQUES = {
    "luck": "a lucky guess",
    "weighing": "the weighted walk",
    "choosing": "tabu search",
    "look_ahead": "look-ahead",
}


@click.command("solve")
@click.argument("file", type=options.PATH)
@options.engine("auto")
@click.option("--check", is_flag=True, help="Also ask PySAT, and compare the answers.")
@click.option("--proof", type=click.Path(), metavar="FILE", help="If UNSAT, write a DRAT proof.")
@options.timeout()
@options.seed
@options.threads
@options.as_json
@click.option("--quiet", "-q", is_flag=True, help="Print no c lines and no progress.")
@options.reading
def command(
    file: str,
    engine: str,
    check: bool,
    proof: str | None,
    timeout: float | None,
    seed: int,
    threads: int | None,
    as_json: bool,
    quiet: bool,
    lenient: bool,
    strict: bool,
) -> None:
    """Solve a DIMACS CNF formula through its graph.

    Prints SAT Competition lines. Exits 10 if satisfiable, 20 if unsatisfiable, 0 if unknown,
    and 1 if the file is bad or --check fails.

    \b
    Example:
      sat2clique solve formula.cnf --timeout 60
    """
    check_engine(engine, proof)
    if proof == "-":
        raise click.UsageError("--proof needs a file: the answer goes to standard output")
    for output in proof, "-":  # a proof may share standard output with the answer
        refuse_overwriting(output, [file])
    opinion = None
    if check:
        from sat2clique import reference
        from sat2clique.checking import second_opinion

        opinion = second_opinion.Opinion(reference.solver_name(reference.DEFAULT))
    budget = Budget(timeout, seed, threads)
    try:
        with showing_progress(budget, not quiet), ExitStack() as stack:
            formula = pipeline.load(file, budget, lenient=lenient, strict=strict)
            if opinion:
                stack.enter_context(second_opinion.asking(formula, budget, opinion))
            solution = pipeline.decide(formula, engine, budget, proof)
    except TimeUp:
        solution = Solution(Status.UNKNOWN, seconds=budget.elapsed)

    comments = list(_story(solution))
    fields: dict[str, object] = {}
    failure = None
    if opinion:
        remark, failure = _compare(solution, opinion)
        comments.append(f"check: {remark}")
        fields = {
            "reference": opinion.reference,
            "reference_status": opinion.status.value,
            "reference_seconds": opinion.seconds,
            "conflict": opinion.contradicts(solution.status),
        }
        if opinion.contradicts(solution.status):
            solution = withdrawn(solution)
    if as_json:
        options.emit(_json_blocks(solution, **fields))
    else:
        options.emit(competition_lines(solution, [] if quiet else comments))
    if failure:
        raise Sat2CliqueError(f"the check failed: {failure}")
    sys.exit(EXIT_CODES[solution.status])


def _compare(solution: Solution, opinion: Opinion) -> tuple[str, str | None]:
    """What to say of the reference's answer, and why the check failed, if it did."""
    referee = f"PySAT's {opinion.reference}"
    if opinion.failure:
        return f"{referee} gave no answer", f"{referee}: {opinion.failure}"
    if opinion.status is Status.UNKNOWN:
        return f"{referee} gave no answer within the time limit", None
    says = f"{referee} says {opinion.status}"
    if opinion.contradicts(solution.status):
        conflict = f"{says}, but the {solution.engine} engine says {solution.status}"
        return conflict, conflict
    agreement = ", which agrees" if solution.status is opinion.status else ""
    return f"{says} in {opinion.seconds:.3f} s{agreement}", None


def _json_blocks(solution: Solution, **more: object) -> Iterator[bytes]:
    """One JSON object on one line. The model and the clique stream, and vertices count from 1."""
    import json

    fields = {
        "status": solution.status.value,
        "engine": solution.engine,
        "two_phase": solution.two_phase and vars(solution.two_phase),
        "variables": solution.variables,
        "clauses": solution.clauses,
        "vertices": solution.vertices,
        "edges": solution.edges,
        "seconds": round(solution.seconds, 6),
        **more,
    }
    if (found := certificate(solution)) is None:
        yield json.dumps({**fields, "model": None, "clique": None}).encode() + b"\n"
        return
    clique, model = found
    yield json.dumps(fields)[:-1].encode() + b', "model": ['
    for index, block in enumerate(model_blocks(model)):
        numbers = block[2:-1].replace(b"\nv", b"").replace(b" ", b", ")
        yield b", " + numbers if index else numbers
    yield b'], "clique": ['
    for first in range(0, len(clique), NUMBERS_PER_BLOCK):
        indices = range(first, min(first + NUMBERS_PER_BLOCK, len(clique)))
        yield (", " * bool(first) + ", ".join(str(clique[i] + 1) for i in indices)).encode()
    yield b"]}\n"


def _story(solution: Solution) -> Iterator[str]:
    """What each stage did, a line each."""
    k, report = solution.clauses, solution.two_phase
    if k is not None:
        yield f"formula: {counted(solution.variables or 0, 'variable')}, {counted(k, 'clause')}"
        if solution.vertices is not None:
            vertices = counted(solution.vertices, "vertex")
            yield f"graph: {vertices}, {counted(solution.edges or 0, 'edge')}, k = {k}"
        if report:
            yield f"two-phase: {_two_phase_line(report, k)}"
    if found := finding(solution):
        yield f"exact: {_finding_line(found)}"
    took = f"{solution.seconds:.3f} s"
    decided = f"decided by the {solution.engine} engine in {took}"
    if solution.status is Status.SAT:
        yield f"{decided}: found {a_clique(k or 0)}, and checked its model"
    elif solution.status is Status.UNSAT:
        yield f"{decided}: there is no {k}-clique"
    elif report and solution.engine == "two-phase" and report.outcome == "not-found":
        yield "the paper's rule would say unsatisfiable, which does not follow:"
        yield "two-phase misses cliques. For an answer, use --engine auto or exact"
    elif report and solution.engine == "two-phase" and report.stopped_by == "size":
        yield f"two-phase takes at most {limits.TWO_PHASE_NEIGHBORS:,} neighbours a vertex."
        yield "For an answer, use --engine auto or exact"
    else:
        yield f"stopped by the time limit after {took}"


def _finding_line(found: Finding) -> str:
    if found.clauses:
        return f"counting: {found.clauses} clauses compete for {counted(found.places, 'place')}"
    if found.equations:
        return f"parity: a system of {found.equations} XOR constraints has no solution"
    return f"settled by {_TECHNIQUES.get(found.technique, found.technique)}"


def _two_phase_line(report: TwoPhaseReport, k: int) -> str:
    if report.outcome == "found":
        return f"found {a_clique(k)}"
    if report.outcome == "not-found":
        return f"ran to its end, largest clique {report.largest} of {k}"
    if report.stopped_by == "size":
        return "stopped, the graph is too large for it"
    reason = "its work budget" if report.stopped_by == "budget" else "the time limit"
    return f"stopped by {reason}, largest clique {report.largest} of {k}"
