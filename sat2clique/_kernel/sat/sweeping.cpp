// Sweeping. Random inputs are run through the gates. Two variables that always agree may be equal,
// and a small learning search on the gates just behind them settles whether they are. Going from
// the inputs to the outputs, each equality makes the next one a local matter.
#include <unordered_map>

#include "sat/cdcl.hpp"
#include "sat/gates.hpp"
#include "sat/passes.hpp"

namespace kernel {
namespace {

class Sweeper {
  public:
    Sweeper(Rewriting& rewriting, Random& random, Effort& effort)
        : rewriting_(rewriting),
          random_(random),
          effort_(effort),
          gates_(find_gates(rewriting.problem, effort)),
          gate_of_(rewriting.problem.variables, -1),
          rank_(gate_of_),
          local_(gate_of_) {}

    void run() {
        orient();
        simulate();
        std::unordered_map<std::uint64_t, int> firsts{{0, Rewriting::kFalse}};
        for (int variable : order_) {
            if (!effort_.left() || rewriting_.refuted()) break;
            const int literal = 2 * variable + (samples_[rank_[variable]][0] & 1);
            std::uint64_t hash = 0;
            for (int w = 0; w < kWords; ++w) {
                if (const Word word = sample(literal, w)) hash += Random(word + w).next();
            }
            effort_.spend(kWords);
            const auto [first, fresh] = firsts.try_emplace(hash, literal);
            if (fresh || gate_of_[variable] < 0) continue;
            for (int gates = kFirstWindow; gates <= kLastWindow; gates *= 8) {
                if (settle(literal, first->second, gates)) break;
            }
        }
    }

  private:
    static constexpr int kWords = 16, kFirstWindow = 12, kLastWindow = 800;
    static constexpr std::int64_t kWorkPerGate = 1000;

    // Picks a gate for each variable so that there is no cycle. A variable without one is an input.
    void orient() {
        const int variables = gate_of_.size();
        const Ragged users = group(variables, [&](auto put) {
            for (int index = 0; index < gates_.size(); ++index) {
                for (int input : gates_[index].inputs) put(input >> 1, index);
                effort_.spend(4);
            }
        });
        Ints missing, outputs(variables), ands(variables);
        for (const Gate& gate : gates_) {
            missing.push_back(gate.inputs.size());
            ++outputs[gate.output >> 1];
            ands[gate.output >> 1] += !gate.table && gate.inputs.size() > 1;
        }
        std::size_t next = 0;
        auto place = [&](int variable, int gate) {
            if (rank_[variable] >= 0) return;
            gate_of_[variable] = gate;
            rank_[variable] = order_.size();
            order_.push_back(variable);
        };
        // When it is stuck, the likeliest input is one that feeds many gates and is no AND.
        Ints likeliest;
        for (int v = 0; v < variables; ++v) {
            if (outputs[v] || !users[v].empty()) likeliest.push_back(v);
        }
        auto doubt = [&](int v) {
            return std::pair(ands[v] > 0, outputs[v] - int(users[v].size()));
        };
        std::ranges::stable_sort(
            likeliest, [&](int a, int b) { return effort_.pulse.beat(2), doubt(a) < doubt(b); });
        for (int v : likeliest) {
            if (!outputs[v]) place(v, -1);
        }
        for (std::size_t i = 0; i <= likeliest.size(); ++i) {
            for (; next < order_.size(); ++next) {
                effort_.spend(4 + users[order_[next]].size());
                for (int user : users[order_[next]]) {
                    if (--missing[user] == 0) place(gates_[user].output >> 1, user);
                }
            }
            if (i < likeliest.size()) place(likeliest[i], -1);
        }
    }

    Word sample(int literal, int w) const {
        return samples_[rank_[literal >> 1]][w] ^ -Word(literal & 1);
    }

    void simulate() {
        samples_.reset(order_.size(), kWords);
        for (int variable : order_) {
            effort_.spend(kWords);
            for (int w = 0; w < kWords; ++w) {
                if (gate_of_[variable] < 0) {
                    // Lopsided words reach the gates that are seldom true.
                    Word& word = samples_[rank_[variable]][w] = random_.next();
                    for (int i = 0; i < w / 4; ++i) word &= random_.next();
                    if (w % 2) word = ~word;
                    continue;
                }
                const Gate& gate = gates_[gate_of_[variable]];
                Word word = 0;
                for (int row = 0; row < (gate.table ? 1 << gate.inputs.size() : 1); ++row) {
                    if (gate.table && !(*gate.table >> row & 1)) continue;
                    Word here = ~Word{0};
                    for (int i = 0; i < gate.inputs.size(); ++i) {
                        here &= sample(gate.inputs[i] ^ (gate.table && !(row >> i & 1)), w);
                    }
                    word |= here;
                }
                samples_[rank_[variable]][w] = word ^ -Word(gate.output & 1);
            }
        }
    }

    // The clauses of a gate, as far as they follow from the given ones by propagation.
    static void write(const Gate& gate, std::vector<Ints>& clauses) {
        for (int row = 0; row < (gate.table ? 1 << gate.inputs.size() : 1); ++row) {
            Ints& clause =
                clauses.emplace_back(1, gate.output ^ (gate.table && !(*gate.table >> row & 1)));
            for (int i = 0; i < gate.inputs.size(); ++i) {
                clause.push_back(gate.inputs[i] ^ (!gate.table || row >> i & 1));
            }
        }
        if (gate.table) return;
        for (int input : gate.inputs) clauses.push_back({gate.output ^ 1, input});
    }

    // Tries to prove a = b from the nearest gates. False if more gates might help.
    bool settle(int a, int b, int most_gates) {
        std::vector<Ints> clauses;
        Ints near, renamed, outer;
        auto reach = [&](int literal) {
            if (literal < 0) return;
            const int variable = earliest(literal >> 1);
            if (local_[variable] < 0) local_[variable] = 0, near.push_back(variable);
        };
        reach(a), reach(b);
        int taken = 0;
        for (std::size_t i = 0; i < near.size() && taken < most_gates; ++i) {
            if (gate_of_[near[i]] < 0) continue;
            write(gates_[gate_of_[near[i]]], clauses);
            for (int input : gates_[gate_of_[near[i]]].inputs) reach(input);
            ++taken;
        }
        for (int variable : near) local_[variable] = -1;

        // The window has numbers of its own. `outer` gives what the proof calls each literal.
        auto inner = [&](Ints clause) {
            for (int& literal : clause) {
                int& number = local_[literal >> 1];
                if (number < 0)
                    number = outer.size(), outer.insert(outer.end(), {literal | 1, literal & ~1});
                literal = number + (literal & 1);
            }
            return clause;
        };
        Rows window;
        for (const Ints& clause : clauses) {
            effort_.spend(20);
            if (!rewriting_.rename(clause, renamed)) continue;
            // A checker would not propagate through two literals that have become equal.
            if (renamed.size() < clause.size()) rewriting_.proof.add(renamed);
            window.add(inner(renamed));
        }
        Answer answer = Answer::no_clique;
        for (int sign = 0; sign < 2 && answer == Answer::no_clique; ++sign) {
            Ints goal{rewriting_.find(a) ^ sign, rewriting_.find(b) ^ sign ^ 1};
            if (!tidy(goal)) continue;
            Rows rows = window;
            for (int literal : inner(goal)) rows.add(Ints{literal ^ 1});
            answer = refute({int(outer.size() / 2), rows.take()}, outer, goal, most_gates);
        }
        for (int literal : outer) local_[literal >> 1] = -1;
        if (answer == Answer::no_clique) {
            const int first = b < 0 ? -1 : earliest(b >> 1);
            rewriting_.merge(a, b);
            if (const int root = rewriting_.find(a); root >= 0) earliest_[root >> 1] = first;
        }
        return answer != Answer::clique || taken < most_gates;
    }

    // Of the variables that were found equal to this one, the nearest to the inputs.
    int earliest(int variable) const {
        const auto found = earliest_.find(rewriting_.find(2 * variable) >> 1);
        return found == earliest_.end() ? variable : found->second;
    }

    // The search assumes that `goal` fails, so in the proof each of its learned clauses carries
    // `goal`.
    Answer refute(const Problem& window, const Ints& outer, const Ints& goal, int gates) {
        auto pass_on = [&](Ints steps) {
            Ints clause;
            for (int item : steps) {
                if (item != Proof::kEnd) {
                    clause.push_back(item);
                    continue;
                }
                if (clause.empty() || clause[0] != Proof::kForget) {
                    clause.insert(clause.end(), goal.begin(), goal.end());
                    if (tidy(clause)) rewriting_.proof.add(clause);
                }
                clause.clear();
            }
        };
        Proof proof(rewriting_.proof ? Proof::Sink(pass_on) : nullptr, outer);
        Cdcl cdcl(window, 0, 0, proof, effort_.pulse);
        const Answer answer = cdcl.run(kWorkPerGate * gates);
        effort_.spent += 300 + cdcl.work();
        if (answer == Answer::no_clique) proof.conclude();
        return answer;
    }

    Rewriting& rewriting_;
    Random& random_;
    Effort& effort_;
    const std::vector<Gate> gates_;
    Ints gate_of_, rank_, local_;  // by variable
    Ints order_;
    BitMatrix samples_;
    std::unordered_map<int, int> earliest_;
};

}  // namespace

void sweep(Rewriting& rewriting, Random& random, Effort& effort) {
    Sweeper(rewriting, random, effort).run();
}

}  // namespace kernel
