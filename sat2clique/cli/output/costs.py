"""The lines and exit codes of the MaxSAT Evaluations, which `maxsat` and `lift` share."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator

from sat2clique.cli.output.answer import EXIT_CODES, NUMBERS_PER_BLOCK, STATUS_LINES
from sat2clique.maxsat.answer import MaxSatSolution, stored_model
from sat2clique.solution import Status


def exit_code(solution: MaxSatSolution) -> int:
    return 30 if _is_optimum(solution) else EXIT_CODES[solution.status]


def cost_line(cost: int) -> bytes:
    return b"o %d\n" % cost


def evaluation_lines(solution: MaxSatSolution, comments: Iterable[str]) -> Iterator[bytes]:
    """The ``c`` lines, the one ``s`` line, and the ``v`` line with a digit for each variable."""
    for comment in comments:
        yield f"c {comment}\n".encode(errors="backslashreplace")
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
