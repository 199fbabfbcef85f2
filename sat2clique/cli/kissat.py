"""`sat2clique FILE [PROOF]`: `solve`, called as Kissat and CaDiCaL are."""

import re
import signal
from contextlib import nullcontext
from typing import Any

import click

from sat2clique._version import __version__
from sat2clique.cli import COMMANDS, _signals
from sat2clique.cli import _options as options
from sat2clique.cli._run import Run
from sat2clique.cli._stand_in import StandIn, ignored, input_and_output, options_of_solve
from sat2clique.formats.cnf import load
from sat2clique.formats.files.target import empty, open_in_place
from sat2clique.solution import Status

# Their Boolean options take a value, as in --binary=false. Each has a flag for either answer.
_BOOLEAN = re.compile(
    r"--(binary|lrat|quiet|witness|statistics|verbose|colou?rs?|force|relaxed|strict)"
    r"=(true|false|\d+)"
)
_COLORS = "color", "colors", "colour", "colours"
_LIMIT = re.compile(r"(-[cd]|--conflicts|--decisions)=?\d*")


class _Command(StandIn):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        def flag(argument: str) -> str:
            match = _BOOLEAN.fullmatch(argument)
            return f"--{'no-' * (match[2] in ('false', '0'))}{match[1]}" if match else argument

        if limit := next(filter(_LIMIT.fullmatch, args), None):
            ctx.fail(f"{limit}: conflicts and decisions cannot be limited. Use --time=SECONDS")
        return super().parse_args(ctx, [flag(argument) for argument in args])


@click.command(
    cls=_Command,
    params=options_of_solve(
        "engine", "check", "verify", "proof_system", "proof_format", "seed", "threads", "as_json"
    ),
)
@click.argument("files", nargs=-1, type=options.PATH, metavar="[FILE [PROOF]]")
@click.option("--quiet/--no-quiet", "-q", help="Print no c lines and no progress.")
@click.option("--verbose/--no-verbose", "-v", help="Print a c line for each step of the search.")
@click.option("--statistics/--no-statistics", "-s", help="Print each technique's time and gain.")
@click.option("--witness/--no-witness", " /-n", default=True, help="Print the model, or do not.")
@click.option(
    "--time",
    "--timeout",
    type=options.Seconds(min=0, min_open=True),
    metavar="SECONDS",
    help="Stop after this long.",
)
@click.option("-t", type=options.Seconds(min=0), metavar="SECONDS", help="The same. 0 is no limit.")
@click.option("--binary/--no-binary", default=None, help="The same as --proof-format.")
@click.option("--lrat/--no-lrat", default=None, help="The same as --proof-system lrat, or drat.")
@click.option("--relaxed/--no-relaxed", help="Accept a header whose counts are wrong.")
@click.option("--force/--no-force", "-f", help="Also replace a PROOF that is named as a formula.")
@click.option("--lenient", is_flag=True, hidden=True)
@click.option("--strict/--no-strict", help="Treat warnings about a file as errors.")
@ignored(*(f"--{no}{name}" for name in _COLORS for no in ("", "no-")), "--partial", count=True)
@ignored("--sat", "--unsat", "--default", "--plain", "--basic", count=True)
@click.version_option(__version__, message="%(prog)s %(version)s")
def command(
    files: tuple[str, ...],
    statistics: bool,
    witness: bool,
    time: float | None,
    t: float | None,
    binary: bool | None,
    lrat: bool | None,
    relaxed: bool,
    force: bool,
    lenient: bool,
    strict: bool,
    **settings: Any,
) -> None:
    """Solve a DIMACS CNF formula, from FILE or standard input, as Kissat and CaDiCaL do.

    PROOF is emptied, and receives a proof if the formula is unsatisfiable. Exits 10 if
    satisfiable, 20 if unsatisfiable and 0 if unknown. `sat2clique solve` has further options.
    """
    if files and files[0] in COMMANDS:
        raise click.UsageError(f"put the options after the command: sat2clique {files[0]} ...")
    file, proof = input_and_output(files, by_name=not force)
    if binary is not None:
        settings["proof_format"] = "binary" if binary else "text"
    if lrat is not None:
        settings["proof_system"] = "lrat" if lrat else "drat"
    run = Run(proof=proof, timeout=time or t or None, **settings)
    _signals.stop_on(signal.SIGALRM, run.budget.stop)
    run.watch.table |= statistics
    with nullcontext() if proof is None else open_in_place(proof) as opened, run.watched():
        trust = not (relaxed or force)
        formula = load(file, run.budget, lenient=lenient, strict=strict, trust_counts=trust)
        run.decide(formula, opened)
    if proof is not None and run.solution.status is not Status.UNSAT:
        empty(proof)
    run.print(witness)
    run.exit()
