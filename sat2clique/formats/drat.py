"""DRAT proofs, as text: the exact engine's steps, renamed to the formula's literals."""

from collections.abc import Callable

from sat2clique._kernel import native
from sat2clique.formats.files.target import Write


def step_writer(names: native.IntArray, write: Write) -> Callable[[native.IntArray], None]:
    """A function that takes the engine's batches of steps, and writes each step as a clause.

    ``names`` has the literal of each twin class.
    """

    def write_steps(steps: native.IntArray) -> None:
        write(native.drat_lines(steps, names))

    return write_steps
