// The exact search on a sparse graph, which gets no matrix of its own. Each clique lies among the
// later neighbours of its first vertex in degeneracy order, and those are few. The end of the order
// is the graph's dense core, which is left to the caller, as it is better searched in one go.
#pragma once

#include "clique/instance.hpp"
#include "clique/lists.hpp"

namespace kernel::cliques {

class NeighborhoodSearch {
  public:
    // It lowers the upper bound. The graph must have a vertex.
    NeighborhoodSearch(Instance& instance, int most_in_core, Ticker& ticker);

    Ints core() const { return {graph_.order.begin() + core_start_, graph_.order.end()}; }

    // Goes on for about this much work on each thread. A neighbourhood is never left halfway.
    void advance(std::int64_t work, int threads, Ticker& ticker);

    // For the cliques that are still to be searched, which are not those within the core.
    Weight upper_bound() const { return waiting_ > 0 ? bound_outside_core_ : 0; }

  private:
    // These take a position in the order.
    Weight weight(int at) const { return instance_.weighted() ? weights_[at] : 1; }
    Weight neighborhood_weight(int at) const;
    std::int64_t search(int at, Ints& index, Ticker& ticker);

    Instance& instance_;
    const Degeneracy graph_;
    const Weights weights_;
    int core_start_;
    std::atomic<int> waiting_;  // the positions before this one
    Weight bound_outside_core_ = 0;
};

}  // namespace kernel::cliques
