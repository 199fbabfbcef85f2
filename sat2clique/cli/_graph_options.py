"""The options of the commands that read a graph."""

import click

from sat2clique.cli._options import F
from sat2clique.formats.graphs.registry import readable


def graph_reading(command: F) -> F:
    """Add --format, --columns and --encoding."""
    format = click.option(
        "--format",
        type=click.Choice(readable(), case_sensitive=False),
        help="The graph's format.  [default: told by its content]",
    )
    columns = click.option(
        "--columns",
        metavar="A,B",
        help="The two ends of an edge in a table, by heading or by position from 1.",
    )
    encoding = click.option(
        "--encoding", metavar="NAME", help="The text's encoding, such as cp1251 or shift_jis."
    )
    return format(columns(encoding(command)))
