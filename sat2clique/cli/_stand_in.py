"""What the commands that stand in for other solvers share. Each of them runs `solve`."""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import click

from sat2clique.cli import solve
from sat2clique.cli._options import F
from sat2clique.errors import InputError
from sat2clique.formats.cnf import names_wcnf
from sat2clique.formats.files.names import names_a_formula
from sat2clique.formats.files.source import open_input


def options_of_solve(*names: str) -> list[click.Parameter]:
    return [option for option in solve.command.params if option.name in names]


def run_solve(**given: Any) -> None:
    """The parameters that are not given have their defaults."""
    context = click.get_current_context()
    context.invoke(solve.command, **solve.command.make_context("solve", []).params | given)


def ignored(*flags: str, **settings: Any) -> Callable[[F], F]:
    """Accept flags that only tune or decorate the other solver."""
    return click.option(*flags, expose_value=False, hidden=True, **settings)


def input_and_output(files: tuple[str, ...]) -> tuple[str | None, str | None]:
    """The formula and the file to write, from up to two arguments. No formula is written over."""
    formula, output, *_ = *files, None, None
    if len(files) > 2 or (output and _holds_formula(output)):
        cause = "too many files" if len(files) > 2 else f"{output} is a formula, not an output"
        raise click.UsageError(f"{cause}. To solve several formulas, use `sat2clique check`")
    return formula, "/dev/stdout" if output == "-" else output


def _holds_formula(path: str) -> bool:
    if not os.path.isfile(path) or not os.path.getsize(path):
        return False
    with suppress(InputError), open_input(path) as opened:
        for block in opened.text_blocks():
            if first := re.search(rb"^[ \t]*([^c\s].*)", block, re.M):  # past the comments
                if re.match(rb"p\s+\w*cnf\b", first[1], re.I):
                    return True
                break
    return names_a_formula(path) or names_wcnf(path)
