"""What ``solve --all`` prints."""

import sys
from collections.abc import Sequence
from typing import NoReturn

from sat2clique.budget import Budget
from sat2clique.cli.output import emit
from sat2clique.cli.output.answer import EXIT_CODES, STATUS_LINES
from sat2clique.errors import InputError, warn
from sat2clique.formats.files.source import source_name
from sat2clique.formula import Formula
from sat2clique.incremental.enumeration import model_batches, projection
from sat2clique.solution import Status
from sat2clique.wording import counted


def shown_variables(
    formula: Formula, over: Sequence[list[int] | str], file: str
) -> list[int] | None:
    """What the values of ``--over`` stand for, or None for all the variables."""
    declared, name = formula.projection, source_name(file)
    if "declared" in over:
        if declared is None:
            raise InputError(
                "--over declared needs a 'c ind' or 'c p show' line of variables", name
            )
        if declared and declared[-1] > formula.variables:
            warn(
                f"the declared variable {declared[-1]} is in no clause, so it takes both values",
                name,
            )
    elif declared is not None and not over:
        warn("the file declares a projection, which is ignored: use --over declared", name)
    lists = ((declared or ()) if isinstance(value, str) else value for value in over)
    return [variable for variables in lists for variable in variables] if over else None


def list_models(
    formula: Formula,
    over: list[int] | None,
    limit: int | None,
    budget: Budget,
    as_json: bool,
    quiet: bool,
) -> NoReturn:
    """The ``s`` line, a ``v`` line for each model, and their number. Or a JSON array a line."""
    count = 0
    for batch in model_batches(formula, None if over is None else projection(over), budget):
        if count == 0 and not as_json:
            emit([STATUS_LINES[Status.SAT]])
        shown = batch[: limit and limit - count]
        emit(["".join(map(_array if as_json else _line, shown)).encode()])
        count += len(shown)
        if count == limit:
            break
    if count == 0 and not as_json:
        emit([STATUS_LINES[Status.UNSAT]])
    if not (as_json or quiet):
        end = "stopped by --limit: there may be more" if count == limit else "which is all"
        emit([f"c {counted(count, 'model')} in {budget.elapsed:.3f} s, {end}\n".encode()])
    sys.exit(EXIT_CODES[Status.SAT if count else Status.UNSAT])


def _array(model: list[int]) -> str:
    return f"{model}\n"


def _line(model: list[int]) -> str:
    return f"v {str([*model, 0])[1:-1].replace(',', '')}\n"
