// Gates: sets of clauses that make one variable a function of others. Congruence, elimination and
// sweeping all find theirs here.
#pragma once

#include "sat/problem.hpp"

namespace kernel {

// An AND of any number of literals, or a look-up table: any function of up to kMostInputs
// variables, such as XOR, if-then-else and majority.
struct Gate {
    static constexpr int kMostInputs = 6;
    // A truth table. In row r, which is bit r, input i is true exactly if bit i of r is set.
    using Table = std::uint64_t;
    static constexpr Table kInput[kMostInputs] = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC,
                                                  0xF0F0F0F0F0F0F0F0, 0xFF00FF00FF00FF00,
                                                  0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};
    int output;
    Ints inputs;
    std::optional<Table> table;  // an AND has none
    Ints places[2];              // the indices of its clauses in each of the finder's `sides`
};

class GateFinder {
  public:
    GateFinder(int variables, Effort& effort) : effort_(effort), marks_(2 * variables, -1) {}

    // The clauses that contain literal 2v of a variable v, and those that contain 2v + 1. They may
    // leave that literal out, as the store's binary clauses do.
    std::vector<IntSpan> sides[2];

    // Calls found(gate) for the gates of the variable among those clauses, until it returns true.
    // A symmetric constraint such as XOR is a gate of each of its variables.
    bool find(int variable, const std::function<bool(const Gate&)>& found);

  private:
    // For tables, the nearest 64 variables get a bit each, and a clause is two sets of those.
    using Bits = std::uint64_t;
    struct Small {
        Bits positive, negative;
        int place;
        bool used;
        Bits variables() const { return positive | negative; }
    };

    int only_other(IntSpan clause) const;
    bool find_ands(int side, const std::function<bool(const Gate&)>& found);
    void list_small_clauses();
    bool find_table(int side, const Small& seed);
    bool tabulate(Bits inputs, bool exact);

    Effort& effort_;
    Ints marks_;  // by literal, and -1 between uses
    int variable_ = 0;
    Gate gate_;
    Ints near_;  // by bit: the variable's positive literal
    std::vector<Small> small_[2];
    std::vector<char> in_and_[2];
};

}  // namespace kernel
