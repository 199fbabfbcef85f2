"""The questions about a graph's cliques, put to a chosen engine.

The paper has three. Is there a clique of size k? Which is the largest? What are all the maximal
ones? With weights there is a fourth: which is the heaviest?
"""

from sat2clique.cliques.heaviest import (
    WeightedClique,
    maximum_weight_clique,
    require_weights,
    search_weighted,
)
from sat2clique.cliques.largest import Clique, find_clique, maximum_clique, search
from sat2clique.cliques.listing import (
    count_cliques,
    count_maximal_cliques,
    largest_size,
    list_cliques,
    maximal_cliques,
    maximum_cliques,
    sizes_between,
)

__all__ = [
    "Clique",
    "WeightedClique",
    "count_cliques",
    "count_maximal_cliques",
    "find_clique",
    "largest_size",
    "list_cliques",
    "maximal_cliques",
    "maximum_clique",
    "maximum_cliques",
    "maximum_weight_clique",
    "require_weights",
    "search",
    "search_weighted",
    "sizes_between",
]
