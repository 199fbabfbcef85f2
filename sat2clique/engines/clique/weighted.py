"""The exact search for a clique of greatest weight.

The techniques take turns, in rounds of growing work. Work is counted and not timed, so a run on one
thread can be repeated. A unit of it is about a nanosecond.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp, unlimited
from sat2clique.engines.clique.weighted_parts import FIRST_ROUND, Part, part_for
from sat2clique.errors import CertificateError
from sat2clique.graph import Graph, kernel_graph, require_clique

_LAST_ROUND = 2**50


@dataclass(frozen=True)
class Outcome:
    """The heaviest clique found, checked and ascending. No clique is above ``upper_bound``.

    ``proved`` says that no clique is heavier than both this one and the floor.
    """

    vertices: list[int]
    weight: int
    upper_bound: int
    proved: bool
    interrupted: bool


def search(
    graph: Graph, weights: Sequence[int], budget: Budget, *, work: int | None = None, floor: int = 0
) -> Outcome:
    """Look for a heaviest clique, until that is proved, or time or about this ``work`` is spent.

    Cliques no heavier than ``floor`` are not looked for, though the result may be one. Neither
    TimeUp nor KeyboardInterrupt comes out. The result has no vertex of weight 0.
    """
    total = sum(weights)
    floor = min(max(floor, 0), total)
    part: Part | None = None
    interrupted = False
    try:
        part = part_for(kernel_graph(graph), weights, budget)
        turn = FIRST_ROUND
        while part.ceiling > max(part.weight, floor) and (work is None or work > 0):
            if work is not None:
                turn = min(turn, work)
                work -= turn
            part.advance(turn, floor)
            budget.check()
            turn = min(2 * turn, _LAST_ROUND)
    except TimeUp:
        pass
    except KeyboardInterrupt:
        interrupted = True
    vertices = sorted(v for v in part.clique() if weights[v]) if part else []
    weight, ceiling = sum(weights[v] for v in vertices), part.ceiling if part else total
    require_clique(graph, native.IntArray(vertices), unlimited())
    if part and not part.weight <= weight <= ceiling:
        raise CertificateError(f"a clique weighs {weight}, and not {part.weight} to {ceiling}")
    return Outcome(vertices, weight, ceiling, ceiling <= max(weight, floor), interrupted)
