// Runs a plan, step by step, until a technique has an answer.
#pragma once

#include "sat/passes.hpp"
#include "sat/portfolio.hpp"
#include "sat/search.hpp"

namespace kernel {

class Runner {
  public:
    Runner(std::function<Problem()> pose, std::uint64_t seed, Proof& proof, Pulse& pulse);

    // It stops without an answer at the work limit, or when the portfolio is exhausted.
    Outcome run(const Planner& planner, int threads, std::int64_t work_limit);

    Rewriting rewriting;
    Portfolio portfolio;
    PartiteResult result;  // only the certificate

  private:
    Outcome settled(Technique technique) const;
    Outcome pass(Technique technique, int growth, Effort& effort);
    Outcome certify(Technique technique, Effort& effort);

    std::function<Problem()> pose_;
    Pulse& pulse_;
    Random random_;
    State state_;
    Ints hints_;  // from counting and parity, for the next try of luck
};

}  // namespace kernel
