// Branch and bound for a heaviest clique, on bit rows. The graph is cut into pieces, each a vertex
// and some of its neighbours, which threads take in turn. It can be paused anywhere.
#pragma once

#include "clique/heaviest.hpp"
#include "clique/lists.hpp"

namespace kernel::weighted {

class Branching {
  public:
    // On one matrix of the whole graph. The pieces are the branches of the root.
    Branching(Heaviest& best, int threads, Pulse& pulse);
    // With no such matrix. The pieces are the first `end` vertices of the order, each with its
    // later neighbours, so the cliques whose weight lies wholly after those are left out.
    Branching(Heaviest& best, const cliques::Degeneracy& order, int end, int threads, Pulse& pulse);
    ~Branching();

    // Goes on for about this much work on each thread. True once nothing above the floor is left.
    bool advance(std::int64_t work, Pulse& pulse);

    // No clique of the pieces is heavier.
    Weight ceiling() const { return ceiling_; }

  private:
    struct Subgraph;
    class Worker;

    Weight bound_root(Weight room, Pulse& pulse);
    Weight neighborhood_weight(int at) const;

    Heaviest& best_;
    const cliques::Degeneracy* const order_ = nullptr;
    std::unique_ptr<Subgraph> whole_;
    std::vector<Word> root_;  // the candidates of the root, when `pieces_` was chosen
    Ints pieces_;             // its branches, ascending
    Weight root_floor_ = -1, ceiling_ = 0;
    std::atomic<int> waiting_ = 0;  // the pieces before this one
    std::vector<std::unique_ptr<Worker>> workers_;
    const int threads_;
};

}  // namespace kernel::weighted
