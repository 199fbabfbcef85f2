"""What the commands that stand in for other solvers share."""

import os
import signal
import sys
from collections.abc import Callable
from typing import Any

import click

from sat2clique.cli import PlainlyEnding, _signals, given_or_piped, solve
from sat2clique.cli._options import F
from sat2clique.errors import InputError
from sat2clique.formats.files.target import refuse_clashes


class StandIn(PlainlyEnding):
    """It ends as those solvers do: with 1 after bad usage, and by the signal that stopped it."""

    def main(self, *arguments: Any, **options: Any) -> Any:
        _signals.interrupt_on(signal.SIGINT)  # a shell has it ignored in a background job
        try:
            return super().main(*arguments, help_option_names=["-h", "--help"], **options)
        except SystemExit as end:
            if end.code == 128 + (number := _signals.last_signal()):
                signal.signal(number, signal.SIG_DFL)
                signal.raise_signal(number)
            sys.exit(1 if end.code == click.UsageError.exit_code else end.code)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        names = [argument.partition("=")[0] for argument in args if argument.startswith("-")]
        try:
            return super().parse_args(ctx, args)
        except click.NoSuchOption as error:  # click takes -dimacs for -d, -i, -m and so on
            known = {name for option in self.get_params(ctx) for name in option.opts}
            whole = (n for n in names if n not in known and error.option_name[1:] in n)
            raise click.NoSuchOption(next(whole, error.option_name), ctx=ctx) from None


def options_of_solve(*names: str) -> list[click.Parameter]:
    return [option for option in solve.command.params if option.name in names]


def ignored(*flags: str, **settings: Any) -> Callable[[F], F]:
    """Accept flags that only tune or decorate the other solver."""
    return click.option(*flags, expose_value=False, hidden=True, **settings)


def input_and_output(files: tuple[str, ...], by_name: bool = True) -> tuple[str, str | None]:
    """The formula and the file to write, from up to two arguments. No formula is written over."""
    given, output, *_ = *files, None, None
    if len(files) > 2 or (output and solve.holds_formula(output, by_name)):
        cause = "too many files" if len(files) > 2 else f"{output} is a formula, not an output"
        raise click.UsageError(f"{cause}. To solve several formulas, use `sat2clique check`")
    file, output = given_or_piped(given), "/dev/stdout" if output == "-" else output
    if file != "-" and not os.access(file, os.R_OK):  # a mistyped name must not cost the output
        cause = "Permission denied" if os.path.exists(file) else "No such file or directory"
        raise InputError(f"cannot read: {cause}", file)
    for target in output, "-":
        refuse_clashes([target], [file])
    return file, output
