"""A formula's answer: the lines and exit codes of the SAT Competition, or JSON."""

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


def competition_lines(
    solution: Solution, comments: Iterable[str] = (), model: bool = True
) -> Iterator[bytes]:
    """The ``c`` lines, the one ``s`` line and the ``v`` lines, in blocks."""
    yield from comment_lines(comments)
    yield STATUS_LINES[solution.status]
    if model and (found := certificate(solution)):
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


def solution_json(solution: Solution, more: dict[str, object]) -> Iterator[bytes]:
    """One JSON object on one line. The model and the clique stream, and vertices count from 1."""
    import json

    fields = {
        "status": solution.status.value,
        "certificate": solution.certificate,
        "engine": solution.engine,
        "two_phase": solution.two_phase and vars(solution.two_phase),
        "variables": solution.variables,
        "clauses": solution.clauses,
        "vertices": solution.vertices,
        "edges": solution.edges,
        "seconds": round(solution.seconds, 6),
        "statistics": solution.statistics,
        **more,
    }
    if (found := certificate(solution)) is None:
        yield json.dumps({**fields, "model": None, "clique": None}).encode() + b"\n"
        return
    clique, model = found
    yield json.dumps(fields)[:-1].encode() + b', "model": ['
    yield from joined_literals(model)
    yield b'], "clique": ['
    for first in range(0, len(clique), NUMBERS_PER_BLOCK):
        indices = range(first, min(first + NUMBERS_PER_BLOCK, len(clique)))
        yield (", " * bool(first) + ", ".join(str(clique[i] + 1) for i in indices)).encode()
    yield b"]}\n"
