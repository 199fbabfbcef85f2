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

// counting.cpp. Clauses that outnumber their at-most-one groups. The phases are a matching.
Certificate find_hall_violator(const Problem& problem, bool implied, Random& random, Ints& phases,
                               Effort& effort);

// capacities.cpp. Demands that need more than their places have room for. The phases are a flow.
Certificate exceed_capacities(const Problem& problem, Ints& phases, Effort& effort);

// parity.cpp. Equations whose sum is 0 = 1. The phases satisfy all the equations.
Certificate solve_parities(const Problem& problem, Ints& phases, Effort& effort);

struct CertifyingPass {
    Technique name;
    Certificate (*run)(const Problem& problem, Random& random, Ints& phases, Effort& effort);
};

inline constexpr CertifyingPass kCertifyingPasses[] = {
    {"counting",
     [](auto& problem, auto& random, auto& phases, auto& effort) {
         return find_hall_violator(problem, false, random, phases, effort);
     }},
    {"implied_counting",
     [](auto& problem, auto& random, auto& phases, auto& effort) {
         return find_hall_violator(problem, true, random, phases, effort);
     }},
    {"capacities", [](auto& problem, auto&, auto& phases,
                      auto& effort) { return exceed_capacities(problem, phases, effort); }},
    {"parity", [](auto& problem, auto&, auto& phases,
                  auto& effort) { return solve_parities(problem, phases, effort); }},
};

}  // namespace kernel
