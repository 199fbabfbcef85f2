// Gates: sets of clauses that make one variable a function of others.
#pragma once

#include "sat/problem.hpp"

namespace kernel {

// An AND of any number of literals, or any function of up to kMostInputs, such as XOR, if-then-else
// and majority. A symmetric constraint such as XOR gives a gate for each of its variables.
struct Gate {
    static constexpr int kMostInputs = 4;
    // Bit r is the output where input i holds exactly if bit i of r is set.
    using Table = std::uint16_t;
    static constexpr Table kInput[kMostInputs] = {0xAAAA, 0xCCCC, 0xF0F0, 0xFF00};

    int output;
    Ints inputs;
    std::optional<Table> table;  // an AND has none
};

std::vector<Gate> find_gates(const Problem& problem, Effort& effort);

}  // namespace kernel
