// Local search for a heavy clique. Each step pushes in the vertex that gains most, or loses least,
// and drops the members that conflict with it. What was just dropped may not return at once.
// A very large clique is annealed instead.
#pragma once

#include "clique/heaviest.hpp"
#include "clique/pool.hpp"

namespace kernel::weighted {

class Walk {
  public:
    // It keeps lists of the non-neighbours, and no matrix.
    Walk(Heaviest& best, std::uint64_t seed, Pulse& pulse);

    // True if it has taken every vertex, so that nothing is left to find.
    bool advance(std::int64_t work, Pulse& pulse);

  private:
    void start_greedily(Pulse& pulse);
    void anneal(std::int64_t work, Pulse& pulse);
    int choose();
    void push(int v);
    void move(int v, bool in);
    void note_record();
    void report();

    Heaviest& best_;
    const Ragged conflicts_;
    Random random_;
    cliques::Pool clique_;
    // The walk's heaviest clique, and where `clique_` differs: so a record costs no full copy.
    cliques::Pool record_, changed_;
    Weights gain_;  // a vertex's weight, less that of the members that it conflicts with
    std::vector<std::int64_t> banned_until_;
    Weight weight_ = 0, record_weight_ = 0;
    std::int64_t steps_ = 0, work_ = 0;
};

}  // namespace kernel::weighted
