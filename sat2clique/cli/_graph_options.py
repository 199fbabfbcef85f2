"""The options of the commands that read a graph."""

import click

from sat2clique.cli._options import F
from sat2clique.formats.graphs.registry import readable

heading_option = click.option(
    "--heading/--no-heading",
    default=None,
    help="Whether a table's first row names its columns, if the file does not tell.",
)


def graph_reading(command: F) -> F:
    """Add --format, --columns, --heading and --encoding."""
    format = click.option(
        "--format",
        type=click.Choice(readable(), case_sensitive=False),
        help="The graph's format.  [default: told by its header or suffix]",
    )
    columns = click.option(
        "--columns",
        metavar="A,B",
        help="The two ends of an edge in a table, by heading or by position from 1.",
    )
    encoding = click.option(
        "--encoding", metavar="NAME", help="The text's encoding, such as cp1251 or shift_jis."
    )
    return format(columns(heading_option(encoding(command))))
