"""``solve --all``."""

import sys
from collections.abc import Callable, Sequence
from typing import NoReturn

from sat2clique._kernel import native
from sat2clique.budget import TimeUp
from sat2clique.cli._run import Run
from sat2clique.cli.output import emit
from sat2clique.cli.output.answer import EXIT_CODES, STATUS_LINES
from sat2clique.cli.output.progress import above_progress, log
from sat2clique.errors import InputError, TimeLimitError, warn
from sat2clique.formats.files.source import source_name
from sat2clique.formula import Formula, with_units
from sat2clique.incremental.enumeration import model_batches, projection
from sat2clique.solution import Status
from sat2clique.wording import counted


def list_models(
    run: Run,
    read: Callable[[], Formula],
    file: str,
    assumed: native.IntArray,
    over: Sequence[list[int] | str],
    limit: int | None,
) -> NoReturn:
    """The ``s`` line, a ``v`` line for each model, and their number. Or a JSON array a line."""
    line = "{}\n".format if run.as_json else _line
    count = 0
    with run.watched():
        try:
            formula = read()
        except TimeUp:
            raise TimeLimitError("the time limit came before the formula was read") from None
        variables = _shown_variables(formula, over, source_name(file))
        for batch in model_batches(with_units(formula, assumed), variables, run.budget):
            head = b"" if count or run.as_json else STATUS_LINES[Status.SAT]
            shown = batch[: limit and limit - count]
            lines = "".join(map(line, shown)).encode()
            count += len(shown)
            with above_progress():
                emit([head, lines])
            if count == limit:
                break
    run.watch.print_table()
    if count == 0 and not run.as_json:
        emit([STATUS_LINES[Status.UNKNOWN if run.failure else Status.UNSAT]])
    if run.failure:
        raise run.failure
    if not (run.as_json or run.quiet):
        end = "stopped by --limit: there may be more" if count == limit else "which is all"
        log([f"{counted(count, 'model')} in {run.budget.elapsed:.3f} s, {end}"])
    sys.exit(EXIT_CODES[Status.SAT if count else Status.UNSAT])


def _shown_variables(
    formula: Formula, over: Sequence[list[int] | str], name: str
) -> list[int] | None:
    """What the values of ``--over`` stand for, or None for all the variables."""
    declared = formula.projection
    if not over:
        if declared is not None:
            warn("the file declares a projection, which is ignored: use --over declared", name)
        return None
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
    lists = ((declared or ()) if isinstance(value, str) else value for value in over)
    return projection(variable for variables in lists for variable in variables)


def _line(model: list[int]) -> str:
    return f"v {str([*model, 0])[1:-1].replace(',', '')}\n"
