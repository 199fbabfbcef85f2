"""The ``c`` lines of ``solve``."""

from collections.abc import Iterator
from typing import Any

from sat2clique import limits
from sat2clique.budget import COUNTS
from sat2clique.solution import ExactReport, Solution, Status, TwoPhaseReport, exact_report
from sat2clique.wording import a_clique, counted

_TECHNIQUES = {
    "lucky": "a lucky guess",
    "cdcl": "CDCL",
    "probsat": "local search (probSAT)",
    "ddfw": "local search (DDFW)",
    "elimination": "variable elimination",
    "tabu": "tabu search",
    "look_ahead": "look-ahead",
}


def stage_lines(solution: Solution, engine: str, failure: BaseException | None) -> Iterator[str]:
    """What each stage did, a line each. ``failure`` tells why there is no answer."""
    k, report = solution.clauses, solution.two_phase
    if k is not None:
        yield f"formula: {counted(solution.variables or 0, 'variable')}, {counted(k, 'clause')}"
        if solution.vertices is not None:
            vertices = counted(solution.vertices, "vertex")
            yield f"graph: {vertices}, {counted(solution.edges or 0, 'edge')}, k = {k}"
        if report and (report.outcome != "stopped" or engine == "two-phase"):
            yield f"two-phase: {_two_phase_line(report, k)}"
    symmetry = solution.statistics["symmetry"]
    if symmetry and symmetry["clauses"]:
        yield symmetry_line(symmetry)
    if found := exact_report(solution):
        yield f"exact: {_exact_line(found)}"
    if k is not None and engine != "two-phase":
        yield _counts_line(solution.statistics)
    took = f"{solution.seconds:.3f} s"
    decided = f"decided by the {solution.engine} engine in {took}"
    if solution.status is Status.SAT:
        yield f"{decided}: found {a_clique(k or 0)}, and checked its model"
    elif solution.status is Status.UNSAT:
        yield f"{decided}: there is no {k}-clique" + " with the assumptions" * bool(solution.core)
        if solution.certificate:
            yield "our checker has accepted the proof"
    elif report and solution.engine == "two-phase" and report.outcome == "not-found":
        yield "the paper's rule would say unsatisfiable, which does not follow:"
        yield "two-phase misses cliques. For an answer, use --engine auto or exact"
    elif report and solution.engine == "two-phase" and report.stopped_by == "size":
        yield f"two-phase takes at most {limits.TWO_PHASE_NEIGHBORS:,} neighbours a vertex."
        yield "For an answer, use --engine auto or exact"
    else:
        yield f"{_ending(failure)} after {took}"


def symmetry_line(found: dict[str, int]) -> str:
    what = counted(found["generators"], "generator")
    if found["rows"]:
        length = counted(found["row_length"], "variable")
        what = f"{found['rows']:,} interchangeable rows of {length}, {what}"
    if found["needs_dsr"]:
        return f"symmetry: {what}. The search can use that only with --proof-system dsr"
    return f"symmetry: {what}, broken by {counted(found['clauses'], 'clause')}"


def _ending(failure: BaseException | None) -> str:
    if isinstance(failure, KeyboardInterrupt):
        return "interrupted"
    if isinstance(failure, MemoryError):
        return "out of memory"
    return "no answer" if failure else "stopped by the time limit"


def _counts_line(statistics: dict[str, Any]) -> str:
    searches = "CDCL and look-ahead" if "look_ahead" in statistics["techniques"] else "CDCL"
    counts = (counted(statistics[key], key.removesuffix("s")) for key in COUNTS)
    return f"{searches}: {', '.join(counts)}"


def _exact_line(found: ExactReport) -> str:
    if found.clauses:
        demands = "demands" if found.technique == "capacities" else "clauses"
        return f"counting: {found.clauses} {demands} compete for {counted(found.places, 'place')}"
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
