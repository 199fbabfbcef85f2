#include "sat/gates.hpp"

namespace kernel {
namespace {

// Freeing more would delay a stop.
constexpr std::size_t kMostGates = 1'000'000;

class Finder {
  public:
    Finder(const Problem& problem, Effort& effort)
        : clauses_(problem.clauses),
          occurrences_(occurrences_in(problem, effort.pulse)),
          effort_(effort),
          implied_by_(2 * problem.variables, -1) {
        effort.spend(clauses_.values().size());
    }

    // The output implies each input by a clause of two, and one clause says the converse.
    void find_ands(int output) {
        int count = 0;
        for (int index : occurrences_[output ^ 1]) {
            const IntSpan clause = clauses_[index];
            if (clause.size() == 2)
                implied_by_[clause[0] ^ clause[1] ^ output ^ 1] = output, ++count;
        }
        effort_.spend(1 + occurrences_[output ^ 1].size());
        if (count == 0) return;
        for (int index : occurrences_[output]) {
            const IntSpan clause = clauses_[index];
            effort_.spend(2);
            auto fits = [&](int x) { return x == output || implied_by_[x ^ 1] == output; };
            if (!std::ranges::all_of(clause, fits)) continue;
            Gate& gate = gates.emplace_back(Gate{output, {}, {}});
            for (int literal : clause) {
                if (literal != output) gate.inputs.push_back(literal ^ 1);
            }
            effort_.spend(8 + clause.size());
        }
    }

    // The inputs are the other variables of one clause, or of two that have three between them.
    // The gates from `first` on are of the same variable, and are not found again.
    void find_tables(int output, std::size_t first) {
        for (int sign : {0, 1}) {
            near_[sign].clear();
            for (int index : occurrences_[output ^ sign]) {
                const IntSpan clause = clauses_[index];
                if (clause.size() > Gate::kMostInputs + 1 || near_[sign].size() == kMostNear)
                    continue;
                Near& near = near_[sign].emplace_back();
                for (int literal : clause) {
                    if (literal >> 1 != output >> 1) near.literals[near.size++] = literal;
                }
            }
            effort_.spend(1 + occurrences_[output ^ sign].size());
        }
        for (std::size_t i = 0; i < near_[0].size(); ++i) {
            const Near& a = near_[0][i];
            if (a.size >= 2) try_table(output, a, first);
            for (std::size_t j = 0; a.size == 2 && j < i; ++j) {
                const Near& b = near_[0][j];
                if (b.size != 2 ||
                    (a.place_of(b.literals[0]) < 0) == (a.place_of(b.literals[1]) < 0))
                    continue;
                Near both = a;
                both.literals[both.size++] = b.literals[a.place_of(b.literals[0]) >= 0];
                try_table(output, both, first);
            }
            effort_.spend(1 + i / 2);
        }
    }

    std::vector<Gate> gates;

  private:
    static constexpr std::size_t kMostNear = 64;

    // A clause of the output, without it.
    struct Near {
        int size = 0, literals[Gate::kMostInputs] = {};
        int place_of(int literal) const {
            for (int i = 0; i < size; ++i) {
                if (literals[i] >> 1 == literal >> 1) return i;
            }
            return -1;
        }
    };

    void try_table(int output, const Near& inputs, std::size_t first) {
        auto among = [&](int literal) { return inputs.place_of(literal) >= 0; };
        for (std::size_t i = first; i < gates.size(); ++i) {
            effort_.spend(1);
            if (gates[i].inputs.size() > 1 && std::ranges::all_of(gates[i].inputs, among)) return;
        }
        Gate::Table forced[2] = {};  // the rows in which the output must hold, and must fail
        for (int sign : {0, 1}) {
            for (const Near& near : near_[sign]) {
                Gate::Table fails = 0xFFFF;
                for (int i = 0; fails && i < near.size; ++i) {
                    const int place = inputs.place_of(near.literals[i]);
                    if (place < 0)
                        fails = 0;
                    else
                        fails &= near.literals[i] == inputs.literals[place] ? ~Gate::kInput[place]
                                                                            : Gate::kInput[place];
                }
                forced[sign] |= fails;
            }
            effort_.spend(1 + near_[sign].size() / 2);
        }
        if ((forced[0] | forced[1]) != 0xFFFF) return;
        gates.push_back({output, Ints(inputs.literals, inputs.literals + inputs.size), forced[0]});
        effort_.spend(8);
    }

    const Ragged& clauses_;
    const Ragged occurrences_;
    Effort& effort_;
    Ints implied_by_;
    std::vector<Near> near_[2];
};

}  // namespace

std::vector<Gate> find_gates(const Problem& problem, Effort& effort) {
    Finder finder(problem, effort);
    for (int literal = 0; literal < 2 * problem.variables && effort.left(); literal += 2) {
        const std::size_t before = finder.gates.size();
        if (before > kMostGates) break;
        finder.find_ands(literal);
        finder.find_ands(literal + 1);
        finder.find_tables(literal, before);
    }
    return std::move(finder.gates);
}

}  // namespace kernel
