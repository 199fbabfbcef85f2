// Counting and parity only read the original problem. They refute it with a certificate,
// which Python checks and turns into proof steps. engines/sat/certificate.py says what each field
// promises. Where they find none, they may suggest phases: literals that are worth a try.
#pragma once

#include "core/random.hpp"
#include "sat/plan.hpp"

namespace kernel {

struct Adder {
    static constexpr int kNever = -1;
    int left, right;
    int first;     // the count of outputs[0]
    Ints outputs;  // the last may be kNever
};

struct Cardinality {
    Ints literals;
    int bound = 1;
    std::vector<Adder> adders = {};
};

struct Certificate {
    std::vector<Cardinality> demands = {}, places = {};
    std::vector<Ints> equations = {};

    explicit operator bool() const { return !demands.empty() || !equations.empty(); }
};

using Certifier = Certificate(const Problem& problem, Random& random, Ints& phases, Effort& effort);

// counting.cpp. Clauses that outnumber their at-most-one groups. The phases are a matching.
template <bool Implied>
Certificate find_hall_violator(const Problem&, Random&, Ints& phases, Effort&);
// capacities.cpp. Demands that need more than their places have room for. The phases are a flow.
Certificate exceed_capacities(const Problem&, Random&, Ints& phases, Effort&);
// parity.cpp. Equations whose sum is 0 = 1. The phases satisfy all the equations.
Certificate solve_parities(const Problem&, Random&, Ints& phases, Effort&);

struct CertifyingPass {
    Technique name;
    Certifier* run;
};

inline constexpr CertifyingPass kCertifyingPasses[] = {
    {"counting", find_hall_violator<false>},
    {"implied_counting", find_hall_violator<true>},
    {"capacities", exceed_capacities},
    {"parity", solve_parities},
};

using Counters = std::vector<Cardinality>;

// counters.cpp. At most `bound` of the literals of each hold, given the `units`. A sequential
// counter can be read from either end, and is found twice. Where it is unclear which variable is an
// input and which its copy, there is a second reading of them all. Gives none if they take too much
// memory.
std::vector<Counters> find_counters(const Problem& problem, const Values& units, Effort& effort);

}  // namespace kernel
