"""`sat2clique FILE [PROOF]`: `solve`, called as Kissat and CaDiCaL are."""

import re
from collections.abc import Iterator
from typing import Any

import click

from sat2clique._version import __version__
from sat2clique.cli import COMMANDS, PlainlyEnding
from sat2clique.cli import _options as options
from sat2clique.cli._stand_in import ignored, input_and_output, options_of_solve, run_solve
from sat2clique.cli.output.answer import STATUS_LINES, comment_lines, competition_lines
from sat2clique.solution import Solution

# Their Boolean options take a value, as in --binary=false. Each has a flag for either answer.
_BOOLEAN = re.compile(r"--(binary|quiet|witness|statistics|verbose|colors?)=(true|false|\d+)")
_LIMIT = re.compile(r"(-[cd]|--conflicts|--decisions)=?\d*")


class _Command(PlainlyEnding):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        def flag(argument: str) -> str:
            match = _BOOLEAN.fullmatch(argument)
            return f"--{'no-' * (match[2] in ('false', '0'))}{match[1]}" if match else argument

        if limit := next(filter(_LIMIT.fullmatch, args), None):
            ctx.fail(f"{limit}: conflicts and decisions cannot be limited. Use --time=SECONDS")
        return super().parse_args(ctx, [flag(argument) for argument in args])


@click.command(
    cls=_Command,
    params=options_of_solve("engine", "check", "proof_format", "seed", "threads", "as_json"),
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.argument("files", nargs=-1, type=options.PATH, metavar="[FILE [PROOF]]")
@click.option("--quiet/--no-quiet", "-q", help="Print no c lines and no progress.")
@click.option("--witness/--no-witness", " /-n", default=True, help="Print the model, or do not.")
@click.option(
    "--time",
    "--timeout",
    "-t",
    "timeout",
    type=options.Seconds(min=0),
    metavar="SECONDS",
    help="Stop after this long.",
)
@click.option("--binary/--no-binary", default=None, help="The same as --proof-format.")
@click.option(
    "--relaxed",
    "--force",
    "--lenient",
    "-f",
    "lenient",
    is_flag=True,
    help="Accept a file that holds less than its header declares.",
)
@click.option("--strict", is_flag=True, help="Treat warnings about a file as errors.")
@ignored("-v", "--verbose", "--no-verbose", "-s", "--statistics", "--no-statistics", count=True)
@ignored("--color", "--colors", "--no-color", "--no-colors", "--partial", count=True)
@ignored("--sat", "--unsat", "--default", "--plain", "--basic", count=True)
@click.version_option(__version__, message="%(prog)s %(version)s")
def command(files: tuple[str, ...], witness: bool, binary: bool | None, **given: Any) -> None:
    """Solve a DIMACS CNF formula, from FILE or standard input, as Kissat and CaDiCaL do.

    If it is unsatisfiable, a DRAT proof is written to PROOF. Exits 10 if satisfiable, 20 if
    unsatisfiable and 0 if unknown. `sat2clique solve` has further options.
    """
    if files and files[0] in COMMANDS:
        raise click.UsageError(f"put the options after the command: sat2clique {files[0]} ...")
    file, proof = input_and_output(files)
    if binary is not None:
        given["proof_format"] = "binary" if binary else "text"
    lines = competition_lines if witness else _without_model
    run_solve(file=file, proof=proof, lines=lines, **given)


def _without_model(solution: Solution, comments: list[str]) -> Iterator[bytes]:
    yield from comment_lines(comments)
    yield STATUS_LINES[solution.status]
