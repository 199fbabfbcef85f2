"""A MaxSAT answer: the lines and exit codes of the MaxSAT Evaluations, or JSON."""

import json
from bisect import bisect_left
from collections.abc import Iterable, Iterator

from sat2clique.cli.output.answer import (
    EXIT_CODES,
    NUMBERS_PER_BLOCK,
    STATUS_LINES,
    comment_lines,
    joined_literals,
)
from sat2clique.formula import WeightedFormula
from sat2clique.maxsat.answer import MaxSatSolution, stored_model
from sat2clique.solution import Status
from sat2clique.wording import counted


def exit_code(solution: MaxSatSolution) -> int:
    return 30 if _is_optimum(solution) else EXIT_CODES[solution.status]


def cost_line(cost: int) -> bytes:
    return b"o %d\n" % cost


def evaluation_lines(solution: MaxSatSolution, comments: Iterable[str]) -> Iterator[bytes]:
    """The ``c`` lines, the one ``s`` line, and the ``v`` line with a digit for each variable."""
    yield from comment_lines(comments)
    yield b"s OPTIMUM FOUND\n" if _is_optimum(solution) else STATUS_LINES[solution.status]
    if model := stored_model(solution):
        yield b"v "
        true, end = model.true_variables.tolist(), model.variables + 1
        for first in range(1, end, NUMBERS_PER_BLOCK):
            digits = bytearray(b"0") * min(NUMBERS_PER_BLOCK, end - first)
            for variable in true[bisect_left(true, first) : bisect_left(true, first + len(digits))]:
                digits[variable - first] = ord("1")
            yield bytes(digits)
        yield b"\n"


def _is_optimum(solution: MaxSatSolution) -> bool:
    return solution.status is Status.SAT and solution.proved


def sizes_line(formula: WeightedFormula) -> bytes:
    hard = counted(len(formula.hard), "hard clause")
    soft = counted(len(formula.soft), "soft clause")
    return f"c formula: {counted(formula.variables, 'variable')}, {hard}, {soft}\n".encode()


def outcome(solution: MaxSatSolution) -> str:
    took = f"{solution.seconds:.3f} s"
    if solution.proved:
        return f"proved in {took}: {claim(solution)}"
    cause = "interrupted" if solution.interrupted else "stopped by the time limit"
    return f"{cause} after {took}: {claim(solution)}"


def claim(solution: MaxSatSolution) -> str:
    if solution.status is Status.UNSAT:
        return "the hard clauses cannot hold"
    if solution.proved:
        return f"the least cost is {solution.cost}"
    found = "no model" if solution.cost is None else f"cost {solution.cost}"
    return f"{found}, lower bound {solution.lower_bound}"


def maxsat_json(solution: MaxSatSolution, more: dict[str, object]) -> Iterator[bytes]:
    """One JSON object on one line. The model streams."""
    fields = {
        "status": solution.status.value,
        "cost": solution.cost,
        "lower_bound": solution.lower_bound,
        "proved": solution.proved,
        "interrupted": solution.interrupted,
        "seconds": round(solution.seconds, 6),
        **more,
    }
    yield json.dumps(fields)[:-1].encode() + b', "model": '
    if model := stored_model(solution):
        yield b"["
        yield from joined_literals(model)
    yield b"]}\n" if model else b"null}\n"
