// Focused local search, after probSAT (Balint and Schöning 2012). It picks a false clause and flips
// one of its variables, most likely one that breaks few other clauses. It finds models of random
// formulas far sooner than a complete search, but cannot prove unsatisfiability.
#pragma once

#include "core/random.hpp"
#include "sat/problem.hpp"

namespace kernel {

class ProbSat : public Search {
  public:
    // No clause may be empty.
    ProbSat(const Problem& problem, std::uint64_t seed, Ticker& ticker);

    Answer run(std::int64_t until) override;
    Values values() const override { return values_; }
    std::int64_t work() const override { return work_; }
    Statistics statistics() const override { return {.flips = flips_}; }

  private:
    struct Tally {
        int holding = 0;  // how many of the clause's literals hold
        int mixed = 0;    // their variables XORed: the variable itself if there is only one
    };
    static constexpr int kMostBreaks = 63;

    int pick(IntSpan clause);
    void make_hold(int literal);

    const Ragged clauses_;
    Ticker& ticker_;
    std::int64_t work_ = 0, flips_ = 0;
    Random random_;
    Ragged occurrences_;
    Values values_;
    std::vector<Tally> tallies_;
    Ints breaks_;  // by variable: how many clauses it alone satisfies
    Ints false_, place_in_false_;
    float weights_[kMostBreaks + 1];
    std::vector<float> sums_;
};

}  // namespace kernel
