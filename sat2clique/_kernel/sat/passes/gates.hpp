// Gates: sets of clauses that make one variable a function of others. Congruence, elimination and
// sweeping all find theirs here.
#pragma once

#include <bit>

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
    bool find(int variable, const std::function<bool(const Gate&)>& found) {
        if (sides[0].empty() || sides[1].empty()) return false;
        variable_ = variable;
        effort_.spend(2 + (sides[0].size() + sides[1].size()) / 2);
        for (int side : {0, 1}) in_and_[side].assign(sides[side].size(), false);
        if (find_ands(0, found) || find_ands(1, found)) return true;

        // A function other than AND has two clauses or more on each side.
        if (sides[0].size() < 2 || sides[1].size() < 2) return false;
        list_small_clauses();
        for (int side : {0, 1}) {
            for (const Small& seed : small_[side]) {
                if (!seed.used && find_table(side, seed) && found(gate_)) return true;
            }
        }
        return false;
    }

  private:
    // For tables, the nearest 64 variables get a bit each, and a clause is two sets of those.
    using Bits = std::uint64_t;
    struct Small {
        Bits positive, negative;
        int place;
        bool used;
        Bits variables() const { return positive | negative; }
    };

    // The other literal of a binary clause, or -1.
    int only_other(IntSpan clause) const {
        if (clause.size() == 1) return clause[0];
        return clause.size() == 2 ? clause[clause[0] >> 1 == variable_] : -1;
    }

    // The output implies each input by a binary clause, and one clause says the converse.
    bool find_ands(int side, const std::function<bool(const Gate&)>& found) {
        auto mark_implied = [&](bool on) {
            for (int place = 0; place < sides[!side].size(); ++place) {
                if (const int other = only_other(sides[!side][place]); other >= 0)
                    marks_[other] = on ? place : -1;
            }
        };
        mark_implied(true);
        bool done = false;
        for (int place = 0; place < sides[side].size() && !done; ++place) {
            const IntSpan clause = sides[side][place];
            auto fits = [&](int x) { return x >> 1 == variable_ || marks_[x ^ 1] >= 0; };
            if (!std::ranges::all_of(clause, fits)) continue;
            gate_.output = 2 * variable_ + side, gate_.table.reset(), gate_.inputs.clear();
            gate_.places[side].assign(1, place), gate_.places[!side].clear();
            for (int literal : clause) {
                if (literal >> 1 == variable_) continue;
                gate_.inputs.push_back(literal ^ 1);
                gate_.places[!side].push_back(marks_[literal ^ 1]);
                in_and_[!side][marks_[literal ^ 1]] = true;
            }
            in_and_[side][place] = true;
            effort_.spend(4 + clause.size());
            done = found(gate_);
        }
        mark_implied(false);
        return done;
    }

    // Binary clauses come last, since a variable may have thousands and a table has few.
    void list_small_clauses() {
        constexpr int kMostClauses = 64;
        near_.clear(), small_[0].clear(), small_[1].clear();
        auto list = [&](int side, int place) {
            Small small{0, 0, place, in_and_[side][place] != 0};
            for (int literal : sides[side][place]) {
                if (literal >> 1 == variable_) continue;
                int& bit = marks_[literal & ~1];
                if (bit < 0 && near_.size() == 64) return;
                if (bit < 0) bit = near_.size(), near_.push_back(literal & ~1);
                (literal & 1 ? small.negative : small.positive) |= Bits{1} << bit;
            }
            small_[side].push_back(small);
        };
        const int most =
            std::min<int>(std::max(sides[0].size(), sides[1].size()), 16 * kMostClauses);
        for (bool binary : {false, true}) {
            for (int place = 0; place < most; ++place) {
                for (int side : {0, 1}) {
                    if (place >= sides[side].size() || small_[side].size() == kMostClauses)
                        continue;
                    const IntSpan clause = sides[side][place];
                    if (clause.size() <= Gate::kMostInputs + 1 &&
                        (only_other(clause) >= 0) == binary)
                        list(side, place);
                }
            }
        }
        for (int literal : near_) marks_[literal] = -1;
        effort_.spend(2 * (small_[0].size() + small_[1].size()));
    }

    // In a definition, every resolvent on the output is a tautology: the two clauses clash. So the
    // inputs are the variables of the opposite clauses that clash with the seed. If clauses outside
    // the gate clash too, the seed's own variables may do, as in XOR.
    bool find_table(int side, const Small& seed) {
        if (std::has_single_bit(seed.variables())) return false;
        Bits inputs = seed.variables();
        int clashing = 0;
        for (const Small& other : small_[!side]) {
            const bool clashes =
                (seed.positive & other.negative) | (seed.negative & other.positive);
            clashing += clashes, inputs |= clashes ? other.variables() : 0;
        }
        effort_.spend(1 + small_[!side].size() / 8);
        return clashing >= 2 && ((inputs != seed.variables() && tabulate(inputs, true)) ||
                                 tabulate(seed.variables(), false));
    }

    // Whether the clauses over these inputs force the output in every row of the truth table. If
    // `exact`, no row may force it both ways. Otherwise the clause with all inputs decides such a
    // row, so that a learned clause leaves the table as it was.
    bool tabulate(Bits inputs, bool exact) {
        int bits[Gate::kMostInputs], count = 0;
        for (Bits rest = inputs; rest; rest &= rest - 1) {
            if (count == Gate::kMostInputs) return false;
            bits[count++] = std::countr_zero(rest);
        }
        Gate::Table forced[2] = {}, false_by_all = 0;
        for (int side : {0, 1}) {
            for (const Small& clause : small_[side]) {
                if (clause.variables() & ~inputs) continue;
                Gate::Table fails = ~Gate::Table{0};
                for (int i = 0; i < count; ++i) {
                    fails &= ~(Gate::kInput[i] & -(clause.positive >> bits[i] & 1));
                    fails &= Gate::kInput[i] | ~-(clause.negative >> bits[i] & 1);
                }
                forced[side] |= fails;
                if (side && clause.variables() == inputs) false_by_all |= fails;
            }
            effort_.spend(2 + small_[side].size() / 8);
        }
        if (~(forced[0] | forced[1]) || (exact && forced[0] & forced[1])) return false;
        gate_.output = 2 * variable_, gate_.table = forced[0] & ~false_by_all, gate_.inputs.clear();
        for (int i = 0; i < count; ++i) gate_.inputs.push_back(near_[bits[i]]);
        for (int side : {0, 1}) {
            gate_.places[side].clear();
            for (Small& clause : small_[side]) {
                if (!(clause.variables() & ~inputs))
                    clause.used = true, gate_.places[side].push_back(clause.place);
            }
        }
        return true;
    }

    Effort& effort_;
    Ints marks_;  // by literal, and -1 between uses
    int variable_ = 0;
    Gate gate_;
    Ints near_;  // by bit: the variable's positive literal
    std::vector<Small> small_[2];
    std::vector<char> in_and_[2];
};

}  // namespace kernel
