// A MaxSAT problem as the kernel's searches take it. Literals are numbered as in sat/problem.hpp.
#pragma once

#include "sat/problem.hpp"

namespace kernel::maxsat {

using Weight = std::int64_t;
constexpr Weight kHard = Weight{1} << 62;  // more than all soft clauses together

struct WeightedClauses {
    Problem problem;
    std::vector<Weight> weights;  // by clause, above 0
};

}  // namespace kernel::maxsat
