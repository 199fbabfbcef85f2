// Tabu search for formulas made only of disjoint clauses and binary exclusions, as in colouring and
// Model RB. Such a formula is a small clique problem, with a vertex for each literal of those
// clauses and a non-edge for each exclusion. The clique engine's tabu search runs on that graph.
#pragma once

#include "clique/tabu.hpp"
#include "sat/problem.hpp"

namespace kernel {

// Whether the formula is of that kind: each clause either shares no variable with the other
// disjoint ones, or is a binary exclusion between their literals.
bool is_plain_choice(const Problem& problem, Ticker& ticker);

class Tabu : public Search {
  public:
    // The problem must be a plain choice.
    Tabu(const Problem& problem, std::uint64_t seed, Ticker& ticker);

    Answer run(std::int64_t until) override;
    Values values() const override;
    std::int64_t work() const override { return work_; }
    Statistics statistics() const override { return {.flips = tabu_->steps()}; }

  private:
    Ticker& ticker_;
    const int variables_;
    Ragged parts_;  // a vertex for each of their literals
    std::optional<cliques::Instance> instance_;
    std::optional<cliques::TabuSearch> tabu_;
    std::int64_t work_ = 0;
};

}  // namespace kernel
