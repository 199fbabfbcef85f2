// Local search with weights on the clauses, after DDFW and TaSSAT (Chowdhury, Codel and Heule
// 2024). It flips the variable that most lowers the weight of the false clauses. Where none does,
// each false clause takes weight from a satisfied neighbour. It suits crafted formulas, on which
// probSAT is lost. It cannot prove unsatisfiability.
#pragma once

#include "clique/pool.hpp"
#include "core/random.hpp"
#include "sat/problem.hpp"

namespace kernel {

class Ddfw : public Search {
  public:
    // No clause may be empty. Variables that `start` leaves unassigned get random values.
    Ddfw(const Problem& problem, Values start, std::uint64_t seed, Ticker& ticker);

    Answer run(std::int64_t until) override;
    // Until a model is found: the assignment with the fewest false clauses so far.
    Values values() const override { return false_.size() ? best_ : values_; }
    std::int64_t work() const override { return work_; }
    Statistics statistics() const override { return {.flips = flips_}; }
    int fewest_false() const { return fewest_false_; }

  protected:
    struct Tally {
        int holding = 0;  // how many of the clause's literals hold
        int mixed = 0;    // their variables XORed: the variable itself if there is only one
        std::int64_t weight = kWeight;
    };
    static constexpr std::int64_t kWeight = 1000;
    static constexpr std::size_t kMostNeighbors = 500;  // that are looked at for one literal

    void add_gain(int variable, std::int64_t gain);
    void credit(int clause, std::int64_t weight);
    int best_flip();
    void flip(int variable);
    void shift_weights();
    int donor_for(int clause);

    const Ragged clauses_, occurrences_;
    Ticker& ticker_;
    Random random_;
    Values values_, best_;
    std::vector<Tally> tallies_;
    std::vector<std::int64_t> gains_;  // by variable: the weight that a flip makes, less breaks
    Ints gainful_;                     // holds every variable whose gain is above 0
    std::vector<char> listed_;
    cliques::Pool false_;
    int fewest_false_;
    std::int64_t work_ = 0, flips_ = 0;
};

}  // namespace kernel
