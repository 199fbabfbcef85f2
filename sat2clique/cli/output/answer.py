"""SAT Competition lines and exit codes, which `solve`, `lift` and `clique` share."""

from collections.abc import Iterable, Iterator

from sat2clique._kernel import native
from sat2clique.formula import Model
from sat2clique.solution import Solution, Status, certificate

EXIT_CODES = {Status.SAT: 10, Status.UNSAT: 20, Status.UNKNOWN: 0}

STATUS_LINES = {
    Status.SAT: b"s SATISFIABLE\n",
    Status.UNSAT: b"s UNSATISFIABLE\n",
    Status.UNKNOWN: b"s UNKNOWN\n",
}
NUMBERS_PER_BLOCK = 1 << 16


def competition_lines(solution: Solution, comments: Iterable[str] = ()) -> Iterator[bytes]:
    """The ``c`` lines, the one ``s`` line and the ``v`` lines, in blocks."""
    yield from comment_lines(comments)
    yield STATUS_LINES[solution.status]
    if found := certificate(solution):
        yield from value_lines(found[1])


def comment_lines(comments: Iterable[str]) -> Iterator[bytes]:
    for comment in comments:
        for line in comment.splitlines():
            yield f"c {line}\n".encode(errors="backslashreplace")


def value_lines(model: Model) -> Iterator[bytes]:
    """The ``v`` lines, in blocks."""
    last = b"v\n"
    for index, block in enumerate(_model_blocks(model)):
        if index:
            yield last
        last = block
    yield last[:-1] + b" 0\n"


def _model_blocks(model: Model) -> Iterator[bytes]:
    """The ``v`` lines, without the closing 0."""
    end = model.variables + 1
    for first in range(1, end, NUMBERS_PER_BLOCK):
        yield native.model_lines(model.true_variables, first, min(first + NUMBERS_PER_BLOCK, end))


def joined_literals(model: Model, separator: bytes = b", ") -> Iterator[bytes]:
    """The literals on one line, in blocks."""
    for index, block in enumerate(_model_blocks(model)):
        numbers = block[2:-1].replace(b"\nv", b"").replace(b" ", separator)
        yield separator + numbers if index else numbers
