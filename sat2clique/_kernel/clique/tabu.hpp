// Tabu search for a large clique in a dense graph. It adds a vertex where it can, and otherwise
// swaps one in for the single member that it lacks an edge to. What was just dropped may not
// return at once.
#pragma once

#include "clique/instance.hpp"
#include "clique/pool.hpp"

namespace kernel::cliques {

class TabuSearch {
  public:
    // The graph must have a vertex. Weights are ignored.
    TabuSearch(Instance& instance, std::uint64_t seed, Ticker& ticker);

    // Without `penalties`, it crosses long plateaus at random, and then forces a vertex in.
    // With them it is Pullan and Hoos's dynamic local search: it restarts all the time, and prefers
    // the vertices that were seldom in its cliques. That finds cliques of low-degree vertices.
    void advance(std::int64_t work, bool penalties, Ticker& ticker);
    std::int64_t steps() const { return steps_; }

  private:
    void start_in_order(Ticker& ticker);
    void step(bool penalties);
    int draw_allowed(bool penalties, const Pool& pool);
    void force_in();
    void restart();
    void add(int v);
    void drop(int v);
    void report();

    Instance& instance_;
    const Ragged non_neighbors_;
    Random random_;
    Pool clique_, free_, swappable_;  // the others that lack no edge to it, and one edge
    Ints blockers_;                   // how many members each vertex is not adjacent to
    Ints blocker_;                    // the exclusive or of those members
    Ints penalty_;
    std::vector<std::int64_t> banned_until_;
    std::int64_t steps_ = 0, last_gain_ = 0, starts_ = 0, work_ = 0;
};

}  // namespace kernel::cliques
