// A variable that occurs only in the clauses of its own gate feeds no other gate, so it is an
// output. Removing those clauses turns its inputs into outputs. If no output is left, side
// constraints are in the way. The variable with the fewest clauses outside its gate then goes next,
// together with those clauses.
#include "sat/passes/circuit.hpp"

#include "sat/passes/gates.hpp"

namespace kernel {
namespace {

class Peeler {
  public:
    Peeler(const Problem& problem, Effort& effort)
        : clauses_(problem.clauses),
          occurrences_(occurrences_in(problem, effort.ticker)),
          effort_(effort),
          finder_(problem.variables, effort),
          peeled_(clauses_.size()),
          left_(2 * problem.variables),
          gate_sizes_(problem.variables, std::numeric_limits<int>::max()) {
        for (int index = 0; index < clauses_.size(); ++index) {
            effort.spend(clauses_[index].size());
            if ((peeled_[index] = clauses_[index].size() < 2)) continue;
            for (int literal : clauses_[index]) ++left_[literal];
        }
        for (int variable = 0; variable < problem.variables; ++variable) enqueue(variable);
    }

    // The next gate from the outputs backwards, as Circuit stores it. Empty at the end.
    IntSpan next() {
        while (fewest_ <= kMostConstraints) {
            if (waiting_[fewest_].empty()) {
                ++fewest_;
                continue;
            }
            const int variable = waiting_[fewest_].back();
            waiting_[fewest_].pop_back();
            if (left(variable) == 0 || constraints(variable) > fewest_) continue;
            find_largest_gate(variable);
            if (constraints(variable) <= fewest_) {
                peel(variable);
                if (!gate_.empty()) return gate_;
                continue;
            }
            // Among very many clauses the finder may miss a gate, so it gets another try later.
            if (left(variable) > kWide)
                gate_sizes_[variable] = std::max(gate_sizes_[variable], kUsual);
            enqueue(variable);
        }
        return {};
    }

  private:
    static constexpr int kMostConstraints = 16, kUsual = 16, kWide = 64;

    int left(int variable) const { return left_[2 * variable] + left_[2 * variable + 1]; }

    // How many of its clauses are outside its gate. A pure variable has no gate and is removed at
    // no cost, as in the outer layers of a Plaisted-Greenbaum encoding. Beside a very wide gate,
    // constraints count for less.
    int constraints(int variable) const {
        if (!left_[2 * variable] || !left_[2 * variable + 1]) return 0;
        const int size = gate_sizes_[variable], others = std::max(left(variable) - size, 0);
        if (size == 0) return kMostConstraints + 1;
        return others == 0 || size < kWide ? others : 1 + (others - 1) / (size / kUsual);
    }

    void enqueue(int variable) {
        const int count = constraints(variable);
        if (left(variable) == 0 || count > kMostConstraints) return;
        waiting_[count].push_back(variable), fewest_ = std::min(fewest_, count);
    }

    void find_largest_gate(int variable) {
        for (int side : {0, 1}) {
            finder_.sides[side].clear(), indices_[side].clear();
            for (int index : occurrences_[2 * variable + side]) {
                if (peeled_[index]) continue;
                finder_.sides[side].push_back(clauses_[index]), indices_[side].push_back(index);
            }
        }
        gate_.clear();
        int& size = gate_sizes_[variable] = 0;
        finder_.find(variable, [&](const Gate& gate) {
            const auto& places = gate.places;
            if (places[0].size() + places[1].size() <= size) return false;
            const int cover = places[1].size() < places[0].size();
            gate_ = {2 * variable + cover, static_cast<int>(places[cover].size())};
            for (int side : {cover, cover ^ 1}) {
                for (int place : places[side]) gate_.push_back(indices_[side][place]);
            }
            return (size = gate_.size() - 2) == left(variable);
        });
    }

    void peel(int variable) {
        for (const Ints& side : indices_) {
            for (int index : side) {
                peeled_[index] = true;
                effort_.spend(2 * clauses_[index].size());
                for (int literal : clauses_[index]) {
                    --left_[literal];
                    if (literal >> 1 != variable) enqueue(literal >> 1);
                }
            }
        }
    }

    const Ragged clauses_, occurrences_;
    Effort& effort_;
    GateFinder finder_;
    std::vector<char> peeled_;
    Ints left_;                           // by literal: its clauses that are not peeled
    Ints gate_sizes_;                     // by variable: how many of its clauses may be a gate
    Ints waiting_[kMostConstraints + 1];  // variables, by their constraints
    int fewest_ = 0;
    Ints indices_[2], gate_;
};

}  // namespace

Circuit::Circuit(const Problem& problem, Effort& effort) : rows_(problem.variables, -1) {
    Peeler peeler(problem, effort);
    for (IntSpan gate; !(gate = peeler.next()).empty();) {
        rows_[gate[0] >> 1] = definitions_.size();
        definitions_.add(gate);
        gates_.push_back(gate[0] >> 1);
    }
    std::ranges::reverse(gates_);
}

}  // namespace kernel
