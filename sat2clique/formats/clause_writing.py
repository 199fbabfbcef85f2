"""Writing DIMACS CNF and WCNF."""

from collections.abc import Iterable, Iterator

from sat2clique._kernel import native
from sat2clique.budget import unlimited
from sat2clique.formats.files.target import Target, open_output
from sat2clique.formula import (
    Formula,
    FormulaLike,
    WeightedLike,
    halves,
    packed_clauses,
    to_formula,
    to_weighted,
)

_CLAUSES_PER_WRITE = 1 << 16


def write_cnf(formula: FormulaLike, target: Target, *, comments: Iterable[str] = ()) -> None:
    """Write a formula as plain DIMACS CNF, with its projection if it has one.

    ``formula`` is a Formula, lists of integers or a PySAT CNF. ``target`` is a path, "-" for
    standard output, or an open file. A path is replaced atomically, and compressed if it ends in
    .gz, .bz2, .xz, .lzma or .zst. ``comments`` become `c` lines. Raises InputError for bad clauses,
    and OutputError if the target cannot be written.

    >>> import sys
    >>> write_cnf([[1, -2]], sys.stdout)
    p cnf 2 1
    1 -2 0
    """
    formula = to_formula(formula, unlimited())
    head = _head_lines(comments, f"p cnf {formula.variables} {len(formula.clauses)}")
    if formula.projection is not None:
        head += " ".join(["c p show", *map(str, formula.projection), "0\n"]).encode()
    with open_output(target) as write:
        write(head)
        for block in _clause_blocks(formula):
            write(block)


def write_wcnf(
    formula: WeightedLike, target: Target, *, comments: Iterable[str] = (), header: bool = True
) -> None:
    """Write ``formula``, a WeightedFormula or a PySAT WCNF, as WCNF with the hard clauses first.

    ``target`` is a path, "-" for standard output, or an open file. A path is replaced atomically,
    and compressed if its suffix says so. ``comments`` become `c` lines. If ``header`` is false, the
    file has the 2022 form, with `h` lines, which does not record unused variables. Raises
    InputError for a bad formula, and OutputError if the target cannot be written.

    >>> import sys
    >>> from sat2clique import WeightedFormula
    >>> write_wcnf(WeightedFormula(soft=[[1, -2]], weights=[5]), sys.stdout, header=False)
    5 1 -2 0
    """
    formula = to_weighted(formula, unlimited())
    count, top = len(formula.hard) + len(formula.soft), sum(formula.weights) + 1
    headers = [f"p wcnf {formula.variables} {count} {top}"] if header or not count else []
    head, mark = _head_lines(comments, *headers), b"%d " % top if header else b"h "
    hard, soft = halves(formula)
    weights = iter(formula.weights)
    with open_output(target) as write:
        write(head)
        for block in _clause_blocks(hard):
            write(mark + block[:-1].replace(b"\n", b"\n" + mark) + b"\n")
        for block in _clause_blocks(soft):
            write(b"".join(b"%d %s\n" % (next(weights), line) for line in block.splitlines()))


def _head_lines(comments: Iterable[str], *header: str) -> bytes:
    texts = [comments] if isinstance(comments, str) else comments or ()
    lines = [f"c {line}".rstrip() for text in texts for line in str(text).splitlines() or [""]]
    return "\n".join([*lines, *header, ""]).encode(errors="backslashreplace")


def _clause_blocks(formula: Formula) -> Iterator[bytes]:
    """The clauses, a line each, in blocks."""
    rows = packed_clauses(formula)
    for first in range(0, len(rows), _CLAUSES_PER_WRITE):
        yield native.clause_lines(rows, first, first + _CLAUSES_PER_WRITE)
