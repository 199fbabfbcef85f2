// Back to the clique search. Where folding leaves nothing but parts and non-edges, as in colouring
// and Model RB, the problem is again a graph, and a far smaller one. The tabu search runs on that.
#pragma once

#include "clique/tabu.hpp"
#include "sat/problem.hpp"

namespace kernel {

// Whether every clause is a non-edge, or a part that shares no variable with another part.
bool is_plain_choice(const Problem& problem, Pulse& pulse);

class Tabu : public Search {
  public:
    // The problem must be a plain choice.
    Tabu(const Problem& problem, std::uint64_t seed, Pulse& pulse);

    Answer run(std::int64_t until) override;
    Values values() const override;
    std::int64_t work() const override { return work_; }

  private:
    Pulse& pulse_;
    const int variables_;
    Ragged parts_;  // a vertex for each of their literals
    std::optional<cliques::Instance> instance_;
    std::optional<cliques::TabuSearch> tabu_;
    std::int64_t work_ = 0;
};

}  // namespace kernel
