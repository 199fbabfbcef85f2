// Counting and parity only read the problem as it was posed. They refute it with a certificate,
// which Python checks and turns into proof steps. engines/sat/certificate.py says what each field
// promises. Where they find none, they may add hints: literals that are worth a try.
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

    // Replaces each literal x by names[x].
    void rename(IntSpan names) {
        auto rename_all = [&](Ints& literals) {
            for (int& x : literals) x = x == Adder::kNever ? x : names[x];
        };
        for (auto* side : {&demands, &places}) {
            for (Cardinality& constraint : *side) {
                rename_all(constraint.literals);
                for (Adder& adder : constraint.adders) rename_all(adder.outputs);
            }
        }
        for (Ints& equation : equations) rename_all(equation);
    }
};

// counting.cpp. Clauses that outnumber their at-most-one groups. The hints are a matching.
Certificate find_hall_violator(const Problem& problem, bool implied, Random& random, Ints& hints,
                               Effort& effort);

// capacities.cpp. Demands that need more than their places have room for. The hints are a flow.
Certificate exceed_capacities(const Problem& problem, Ints& hints, Effort& effort);

// parity.cpp. Equations whose sum is 0 = 1. The hints satisfy all the equations.
Certificate solve_parities(const Problem& problem, Ints& hints, Effort& effort);

inline bool gives_certificate(Technique technique) {
    return technique == Technique::counting || technique == Technique::implied_counting ||
           technique == Technique::capacities || technique == Technique::parity;
}

inline Certificate find_certificate(Technique technique, const Problem& problem, Random& random,
                                    Ints& hints, Effort& effort) {
    hints.clear();
    if (technique == Technique::parity) return solve_parities(problem, hints, effort);
    if (technique == Technique::capacities) return exceed_capacities(problem, hints, effort);
    return find_hall_violator(problem, technique != Technique::counting, random, hints, effort);
}

}  // namespace kernel
