// Runs a plan, step by step, until a technique has an answer.
#pragma once

#include "sat/passes/passes.hpp"
#include "sat/portfolio.hpp"
#include "sat/structure/symmetry.hpp"

namespace kernel {

class Runner {
  public:
    // If it is `incremental`, later clauses and assumptions may name any variable.
    Runner(const Problem& original, bool incremental, std::uint64_t seed, Tracer& tracer,
           Ticker& ticker);

    // `original` has every clause that the lead has been given. It stops without an answer at the
    // work limit, or when the lead has spent its budget of conflicts or propagations.
    Outcome run(Problem original, const Planner& planner, int threads, std::int64_t work_limit);
    // Frees all but the lead, wherever `run` was stopped.
    void rest();

    Reconstruction reconstruction;
    Portfolio portfolio;

  private:
    Outcome settled(Technique technique);
    Outcome run_pass(const Step& step, Effort& effort);
    Outcome certify(const CertifyingPass& pass, Effort& effort);
    void break_symmetry(Effort& effort);
    Ragged leave();
    void simplify(Technique technique, const std::function<void()>& pass, Effort& effort);

    Tracer& tracer_;
    Ticker& ticker_;
    Random random_;
    bool loaded_;                  // whether the store has the original clauses
    Problem original_, narrowed_;  // the second has a unit clause for each assumption
    State state_;
    Ints phases_;  // from counting and parity, for the next pass of lucky phases
    std::function<int(Effort&)> sweeper_;
    std::optional<SymmetryBreaker> breaker_;  // until it has finished
};

}  // namespace kernel
