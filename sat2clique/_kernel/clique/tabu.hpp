// Local search for a large clique in a dense graph. It adds a vertex where it can, and otherwise
// swaps one in for the single member that it lacks an edge to. What was just dropped may not
// return at once.
#pragma once

#include "clique/goal.hpp"
#include "clique/pool.hpp"

namespace kernel::cliques {

class TabuSearch {
  public:
    // `conflicts` lists the non-neighbours of each vertex. There must be a vertex.
    TabuSearch(Ragged conflicts, std::uint64_t seed);

    enum class Mode {
        // Walks long plateaus at random, and then forces a vertex in.
        wander,
        // Starts afresh all the time, and prefers the vertices that were seldom in its cliques.
        // That finds cliques of low-degree vertices, which the other mode is drawn away from.
        explore
    };

    void advance(Mode mode, std::int64_t work, const Goal& goal, Pulse& pulse);

  private:
    void start_in_order(Pulse& pulse);
    void step(Mode mode, const Goal& goal);
    int draw_allowed(Mode mode, const Pool& pool);
    void force_in();
    void start_afresh();
    void add(int v);
    void drop(int v);
    void report(const Goal& goal);

    const Ragged conflicts_;
    Random random_;
    Pool clique_, free_, swappable_;  // the others with no conflict in the clique, and with one
    Ints blockers_;                   // how many members each vertex conflicts with
    Ints blocker_;                    // the exclusive or of those members
    Ints penalty_;
    std::vector<std::int64_t> banned_until_;
    std::int64_t steps_ = 0, last_gain_ = 0, starts_ = 0, work_ = 0;
};

}  // namespace kernel::cliques
