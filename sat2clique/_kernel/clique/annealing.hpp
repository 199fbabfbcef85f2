// Simulated annealing for a heavy clique. A move puts a vertex in, and drops the members that are
// not adjacent to it. It keeps lists of the non-neighbours, and no matrix.
#pragma once

#include "clique/instance.hpp"
#include "clique/pool.hpp"

namespace kernel::cliques {

class Annealing {
  public:
    // It starts from a greedy clique, and offers that.
    Annealing(Instance& instance, std::uint64_t seed, Ticker& ticker);

    // Cools from its first temperature to none in this much work.
    void advance(std::int64_t work, Ticker& ticker);

  private:
    void put_in(int v);
    void move(int v, bool in);

    Instance& instance_;
    const Ragged non_neighbors_;
    Random random_;
    // The heaviest clique so far is `record_`. It costs no full copy, since `changed_` has the
    // vertices in which `clique_` differs from it.
    Pool clique_, record_, changed_;
    Weights gain_;  // a vertex's weight, less that of the members that are not adjacent to it
    Weight weight_ = 0, record_weight_ = 0;
    std::int64_t steps_ = 0, work_ = 0;
};

}  // namespace kernel::cliques
