// LaPlante's two-phase algorithm. engines/two_phase/literal.py states it literally, and
// this version finds the same cliques in the same order, on any number of threads.
#pragma once

#include "core/graph.hpp"
#include "two_phase/merge.hpp"

namespace kernel {

class TwoPhase {
  public:
    // Nothing if a vertex has more than `most_neighbors` neighbours: each node needs a bit for
    // every pair of them. A `brief` run would not repay the look-up tables.
    static std::optional<TwoPhase> prepare(Graph graph, int most_neighbors, bool brief,
                                           Ticker& ticker);

    // The first clique of at least `stop_at` vertices, or else the first of the largest size. It is
    // left in the Control, also when the run is stopped. Returns false if `work_limit` stopped it;
    // a unit of work is roughly 3 ns, and each thread counts its own.
    bool find_largest(int stop_at, std::int64_t work_limit, int threads, Ticker& ticker) const;

    // The cliques of each node from `first` up to `end`, each ascending, in the order found.
    std::vector<Ragged> cliques(int first, int end, int threads, Ticker& ticker) const;

  private:
    explicit TwoPhase(Graph graph) : graph_(graph) {}

    struct Workspace;
    using Visitor = std::function<int(const Ints& clique)>;
    bool run_node(int node, int least, const Visitor& visit, Workspace& workspace,
                  Ticker& ticker) const;

    Graph graph_;
    // A dense graph has one matrix for all nodes. In a sparse one, each node makes its own.
    std::optional<MergeRows> whole_;
};

}  // namespace kernel
