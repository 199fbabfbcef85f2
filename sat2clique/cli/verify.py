import sys

import click

from sat2clique.budget import Budget
from sat2clique.cli import _options as options
from sat2clique.cli.output import emit
from sat2clique.cli.output.progress import showing_progress
from sat2clique.formats.files.target import refuse_clashes
from sat2clique.formats.proofs import PROOF_SYSTEMS, ProofSystem
from sat2clique.verification import verify_within


@click.command("verify")
@click.argument("formula", type=options.PATH)
@click.argument("certificate", type=options.PATH)
@click.option(
    "--lrat",
    type=click.Path(readable=False),
    metavar="FILE",
    help="Write the needed part of a DRAT proof as LRAT, for a checker such as cake_lpr.",
)
@click.option(
    "--proof-system",
    type=click.Choice(PROOF_SYSTEMS),
    help="Read the proof as this.  [default: by its content]",
)
@options.timeout()
@options.reading
def command(
    formula: str,
    certificate: str,
    lrat: str | None,
    proof_system: ProofSystem | None,
    timeout: float | None,
    **reading: bool,
) -> None:
    """Check any solver's proof or model.

    CERTIFICATE is a proof in DRAT, LRAT or DSR, as text or binary; a solver's output with `v`
    lines; or MiniSat's result file. Prints `s VERIFIED` and exits 0, or prints the step or the
    clause at fault and `s NOT VERIFIED`, and exits 1.

    \b
    Examples:
      sat2clique verify formula.cnf proof.drat --lrat proof.lrat
      kissat formula.cnf | sat2clique verify formula.cnf -
    """
    refuse_clashes(["-"], [formula, certificate])
    budget = Budget(timeout)
    with showing_progress(budget):
        result = verify_within(budget, formula, certificate, lrat, proof_system, **reading)
    emit([f"c {result.reason}\ns {'' if result else 'NOT '}VERIFIED\n".encode()])
    sys.exit(0 if result else 1)
