// The order that branch and bound takes the vertices in. It colours from the first, and branches
// from the last.
#pragma once

#include "core/graph.hpp"

namespace kernel::cliques {

struct OrderedRows {
    Ints vertices;
    BitMatrix non_neighbors;  // the non-neighbours of each, by index, in rows of row_words
};

// Smallest-last order: the vertex with the fewest neighbours goes last, and so on among the rest.
class SmallestLast {
  public:
    // Puts the subgraph on `members` into `result`, which keeps its memory. Returns the work done.
    std::int64_t arrange(const BitMatrix& non_neighbors, const Word* members, OrderedRows& result,
                         Ticker& ticker);

  private:
    Ints members_, index_, keys_;
};

OrderedRows arrange_whole(const Graph& graph, Ticker& ticker);

}  // namespace kernel::cliques
