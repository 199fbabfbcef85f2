// The maximal cliques of `least` to `most` vertices, by Bron and Kerbosch's search with Tomita's
// pivot. A sparse graph is split in degeneracy order, so that each subproblem has short bit rows.
// The stack is explicit: the search can pause after any clique, and its memory does not depend on
// how many there are.
#pragma once

#include "core/graph.hpp"

namespace kernel::cliques {

struct Sizes {
    bool allow(int size) const { return least <= size && size <= most; }

    int least, most;
    bool largest = false;  // a hint that no clique is above `least`
};

// Whether the graph is searched as a whole, which takes its adjacency matrix.
bool enumerates_whole(const Graph& graph);

// Each call gives the next few cliques, ascending and checked against the graph. None means the
// end. After an exception, the listing is spent.
using Listing = std::function<Ragged(Ticker&)>;
Listing list_maximal_cliques(const Graph& graph, Sizes sizes, Ticker& ticker);

// The count so far is the Control's steps.
std::int64_t count_maximal_cliques(const Graph& graph, Sizes sizes, int threads, Ticker& ticker);

}  // namespace kernel::cliques
