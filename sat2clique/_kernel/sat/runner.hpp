// Runs a plan, step by step, until a technique has an answer.
#pragma once

#include "sat/passes/passes.hpp"
#include "sat/passes/sweeping.hpp"
#include "sat/portfolio.hpp"
#include "sat/search.hpp"

namespace kernel {

class Runner {
  public:
    // If it is `incremental`, later clauses and assumptions may name any variable.
    Runner(const Problem& posed, bool incremental, std::uint64_t seed, Proof& proof,
           Ticker& ticker);

    // `posed` has every clause that the lead has been given. It stops without an answer at the work
    // limit, or when the lead has spent its budget of conflicts or propagations.
    Outcome run(Problem posed, const Planner& planner, int threads, std::int64_t work_limit);
    // Frees all but the lead, wherever `run` was stopped.
    void rest();

    Reconstruction reconstruction;
    Portfolio portfolio;
    PartiteResult result;  // only the certificate

  private:
    Outcome settled(Technique technique);
    Outcome pass(const Step& step, Effort& effort);
    Outcome guess(Effort& effort);
    void simplify(const Step& step, Effort& effort);

    Proof& proof_;
    Ticker& ticker_;
    Random random_;
    bool loaded_;               // whether the store has the posed clauses
    Problem posed_, narrowed_;  // the second has a unit clause for each assumption
    State state_;
    Ints hints_;  // from counting and parity, for the next pass of lucky phases
    std::optional<Sweeper> sweeper_;
};

}  // namespace kernel
