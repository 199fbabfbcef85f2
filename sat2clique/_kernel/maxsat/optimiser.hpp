// The kernel's searches for MaxSAT, and their input. Literals are numbered as in sat/problem.hpp.
#pragma once

#include "sat/problem.hpp"

namespace kernel::maxsat {

using Weight = std::int64_t;
constexpr Weight kHard = Weight{1} << 62;  // more than all soft clauses together

struct WeightedClauses {
    Problem problem;
    std::vector<Weight> weights;  // by clause, above 0
};

class Optimiser {
  public:
    virtual ~Optimiser() = default;
    // Searches for so much work. If it found models that cost less than `upper` and than all that
    // it gave before, it gives the best.
    virtual std::optional<Values> advance(std::int64_t work, Weight upper = kHard) = 0;
    bool finished = false;  // whether no model is cheaper than those and the least `upper` so far
};

std::unique_ptr<Optimiser> new_branch_and_bound(const WeightedClauses& clauses, Ticker& ticker);
std::unique_ptr<Optimiser> new_local_search(const WeightedClauses& clauses, Values start,
                                            std::uint64_t seed, Ticker& ticker);

}  // namespace kernel::maxsat
