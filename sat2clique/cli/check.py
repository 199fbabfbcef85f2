import math
import os
import sys
from contextlib import closing, suppress
from typing import Any

import click

from sat2clique.budget import Budget
from sat2clique.checking.batch import DEFAULT_TIMEOUT, Batch
from sat2clique.checking.report.summary import Summary, summary_lines
from sat2clique.checking.rows.row import CheckRow
from sat2clique.cli import _options as options
from sat2clique.cli.output.progress import showing_progress
from sat2clique.errors import OutputError
from sat2clique.formats.files.target import open_output, refuse_clashes, require_writable
from sat2clique.reference import DEFAULT
from sat2clique.wording import progress_bar

_COUNT = click.IntRange(min=1)


@click.command("check")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=options.PATH)
@options.engine("auto")
@click.option(
    "--reference",
    multiple=True,
    metavar="NAME",
    help="A PySAT solver to compare with, or none. Repeat it for several.  "
    f"[default: {DEFAULT}, unless --solver is given]",
)
@click.option(
    "--solver",
    multiple=True,
    metavar="NAME=COMMAND",
    help="A program to compare with, as in 'kissat=kissat {formula}'. With no {formula}, it gets "
    "standard input. What it writes to {proof} and {result} is checked. Repeat it for several.",
)
@click.option(
    "--expect",
    type=click.Path(readable=False),
    metavar="TABLE",
    help="Known answers: a CSV or TSV with the columns file and answer.",
)
@click.option("--proofs", is_flag=True, help="Have the proof of each UNSAT of ours verified.")
@click.option(
    "--proof-checker",
    metavar="COMMAND",
    help="Verify proofs with this, as in 'drat-trim {formula} {proof}'.  [default: our own]",
)
@options.timeout(DEFAULT_TIMEOUT, "The time for each solver on each file.")
@click.option(
    "--jobs", type=_COUNT, metavar="N", help="Files at once.  [default: the usable cores]"
)
@click.option("--memory", type=_COUNT, metavar="MB", help="The memory for each job.")
@click.option("--out", type=click.Path(), metavar="FILE", help="Write rows, as .jsonl or .csv.")
@click.option("--resume", is_flag=True, help="Keep the finished rows of --out, and run the rest.")
@click.option("--force", is_flag=True, help="Replace an existing --out.")
@click.option("--report", type=click.Path(), metavar="PAGE", help="Write an HTML page with plots.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on the workers of a Dask scheduler.")
@options.reading
def command(paths: tuple[str, ...], report: str | None, **request: Any) -> None:
    """Compare an engine with other solvers on many formulas.

    A PATH is a file, a folder, or a zip or tar archive. For each reference, each formula gets a
    verdict: agree, certified, missed, wrong, timeout, unchecked or error. Exits 1 if any is
    missed, wrong or error.

    \b
    Examples:
      sat2clique check benchmarks/ --timeout 10 --out rows.csv --report report.html
      sat2clique check benchmarks/ --solver 'kissat=kissat {formula} {proof}' --proofs
    """
    # This also keeps `--report *.cnf` from replacing a formula.
    if report is not None and not report.lower().endswith((".html", ".htm")):
        raise click.UsageError(f"--report needs a name that ends in .html, not {report!r}")
    batch, out, force = Batch(paths, **request), request["out"], request["force"]
    refuse_clashes([out, report, "-"], [*batch.inputs.files, request["expect"]])
    summary = Summary(batch.settings.describe(), len(batch.inputs.names), batch.inputs.skipped)
    rows: list[CheckRow] = []
    if report is not None:
        require_writable(report)

    clock = Budget()
    clock.stage = _progress(summary, 0)
    try:
        with showing_progress(clock), closing(batch.as_finished()) as finished:
            for _, new in finished:
                summary.resumed = batch.kept
                for row in new:
                    summary.add(row)
                if report:
                    rows += new
                clock.stage = _progress(summary, clock.elapsed)
    except KeyboardInterrupt:
        with suppress(OSError, OutputError):
            _print(summary, out, force)
        raise
    try:
        if report:
            from sat2clique.checking.report.page import report_page

            with open_output(report) as write:
                for text in report_page(summary, {"": rows}):
                    write(text.encode())
    finally:
        _print(summary, out, force)
    sys.exit(1 if summary.failed else 0)


def _print(summary: Summary, out: str | None, force: bool) -> None:
    for line in summary_lines(summary):
        click.echo(line, color=False if os.environ.get("NO_COLOR") else None)
    if out and len(summary.files) < summary.expected:
        flag = "--resume in place of --force" if force else "--resume"
        click.echo(f"The finished rows are saved: to go on, run the same command with {flag}.")


def _progress(summary: Summary, seconds: float) -> str:
    """A bar, the time that is left, and the verdicts so far."""
    done, total = len(summary.files), max(summary.expected, len(summary.files))
    ran = done - summary.resumed
    bar = progress_bar(done / total, seconds / ran * (total - done) if ran > 0 else math.inf)
    return ", ".join([bar, f"{done:,}/{total:,}", *(text for _, text in summary.counts())])
