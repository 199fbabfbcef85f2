"""DRAT proofs, as text: the exact engine's nogoods, renamed to the formula's literals."""

from collections.abc import Callable

from sat2clique._kernel import native
from sat2clique.formats.files.target import Write
from sat2clique.reduction import Reduction, class_literals


def nogood_writer(reduction: Reduction, write: Write) -> Callable[[native.IntArray], None]:
    """A function that takes the engine's batches of nogoods, and writes each as a clause."""

    def write_nogoods(steps: native.IntArray) -> None:
        write(native.drat_lines(steps, class_literals(reduction)))

    return write_nogoods
