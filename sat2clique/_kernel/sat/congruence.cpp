// Congruence closure: gates of one function on equal inputs have equal outputs (Biere, Fazekas,
// Fleury and Froleyks 2024). It collapses a circuit onto its copy in about linear time.
#include <unordered_map>

#include "sat/gates.hpp"
#include "sat/passes.hpp"
#include "sat/storage.hpp"

namespace kernel {
namespace {

constexpr int kTrue = Rewriting::kTrue, kFalse = Rewriting::kFalse;

class Closure {
  public:
    Closure(Rewriting& rewriting, Effort& effort)
        : rewriting_(rewriting),
          effort_(effort),
          gates_(find_gates(rewriting.problem, effort)),
          users_(rewriting.problem.variables),
          waiting_(gates_.size(), true) {
        for (int index = 0; index < gates_.size(); ++index) {
            for (int input : gates_[index].inputs) users_.push(input >> 1, index);
            queue_.push_back(index);
            effort.spend(gates_[index].inputs.size());
        }
        seen_.reserve(gates_.size());
    }

    void run() {
        for (std::size_t i = 0; i < queue_.size() && effort_.left() && !rewriting_.refuted(); ++i) {
            waiting_[queue_[i]] = false;
            visit(queue_[i]);
        }
    }

    // The gates of one variable lie side by side.
    int outputs() const {
        int count = 0, last = -1;
        for (const Gate& gate : gates_) {
            if (gate.inputs.size() <= 3)
                count += std::exchange(last, gate.output >> 1) != gate.output >> 1;
        }
        return count;
    }

  private:
    // A gate as it now stands, written so that equal functions are written alike.
    struct Form {
        int output;
        Ints key;                   // its inputs, and then its table if it has one
        std::optional<int> equals;  // if it has come down to a constant or a literal
    };

    Form form_of(const Gate& gate) {
        Form form{gate.output, {}, {}};
        Ints& inputs = form.key;
        for (int input : gate.inputs) inputs.push_back(rewriting_.find(input));
        const Ints found = inputs;
        effort_.spend(30 + 4 * inputs.size());
        if (!gate.table && std::ranges::count(inputs, kFalse)) return form.equals = kFalse, form;
        std::erase_if(inputs, [](int input) { return input < 0; });
        if (gate.table) {
            for (int& input : inputs) input &= ~1;
        }
        std::ranges::sort(inputs);
        inputs.erase(std::unique(inputs.begin(), inputs.end()), inputs.end());
        if (!gate.table) return conjunction(std::move(form));

        // Inputs that no longer matter are dropped, one by one.
        for (;;) {
            const Gate::Table table = tabulate(*gate.table, found, inputs);
            int idle = inputs.size();
            while (idle-- &&
                   (table & Gate::kInput[idle]) >> (1 << idle) != (table & ~Gate::kInput[idle]))
                continue;
            if (idle >= 0) {
                inputs.erase(inputs.begin() + idle);
                continue;
            }
            // A function that singles out one row is an AND.
            const unsigned all = (1u << (1 << inputs.size())) - 1;
            for (int sign : {0, 1}) {
                const unsigned rows = (sign ? ~table : table) & all;
                if (!std::has_single_bit(rows)) continue;
                for (int i = 0; i < inputs.size(); ++i) inputs[i] ^= !(rows & Gate::kInput[i]);
                form.output ^= sign;
                return conjunction(std::move(form));
            }
            form.output ^= table & 1;
            inputs.push_back(-1 - static_cast<Gate::Table>(table & 1 ? ~table : table));
            return form;
        }
    }

    static Form conjunction(Form form) {
        auto opposite = [](int a, int b) { return a == (b ^ 1); };
        if (form.key.size() < 2) form.equals = form.key.empty() ? kTrue : form.key[0];
        if (std::ranges::adjacent_find(form.key, opposite) != form.key.end()) form.equals = kFalse;
        return form;
    }

    // The table over `to` of a function of `from`. A variable that `to` lacks counts as false.
    static Gate::Table tabulate(Gate::Table table, IntSpan from, IntSpan to) {
        Gate::Table columns[Gate::kMostInputs], result = 0;
        for (int i = 0; i < from.size(); ++i) {
            const int place = std::ranges::find(to, from[i] & ~1) - to.begin();
            columns[i] = from[i] < 0 ? 0xFFFF : place < to.size() ? Gate::kInput[place] : 0;
            if (from[i] & 1) columns[i] = ~columns[i];
        }
        for (int row = 0; row < 1 << from.size(); ++row) {
            Gate::Table here = table >> row & 1 ? 0xFFFF : 0;
            for (int i = 0; i < from.size(); ++i) here &= row >> i & 1 ? columns[i] : ~columns[i];
            result |= here;
        }
        return result;
    }

    void visit(int index) {
        Form form = form_of(gates_[index]);
        if (form.equals) return merge(form.output, *form.equals, index, index);
        const auto [entry, fresh] = seen_.try_emplace(std::move(form.key), form.output, index);
        if (!fresh) merge(form.output, entry->second.first, index, entry->second.second);
    }

    void merge(int a, int b, int gate, int other) {
        const int roots[] = {rewriting_.find(a), rewriting_.find(b)};
        if (roots[0] == roots[1]) return;
        if (rewriting_.proof) prove(a, b, gate, other);
        rewriting_.merge(a, b);
        for (int root : roots) {
            const int now = rewriting_.find(root);
            if (now == root) continue;
            for (int user : users_[root >> 1]) {
                if (!std::exchange(waiting_[user], true)) queue_.push_back(user);
                if (now >= 0) users_.push(now >> 1, user);
            }
            effort_.spend(users_[root >> 1].size);
        }
    }

    // Propagation shows the equality once the inputs of the tables have values, so the proof
    // goes through those cases.
    void prove(int a, int b, int gate, int other) {
        Ints cases;
        for (int index : {gate, other}) {
            if (!gates_[index].table) continue;
            for (int input : gates_[index].inputs) {
                const int root = rewriting_.find(input) & ~1;
                if (root >= 0 && !std::ranges::count(cases, root)) cases.push_back(root);
            }
        }
        for (int sign : {0, 1}) {
            for (int depth = cases.size(); depth >= 0; --depth) {
                for (int row = 0; row < 1 << depth; ++row) {
                    Ints clause{a ^ sign, b ^ sign ^ 1};
                    for (int i = 0; i < depth; ++i) clause.push_back(cases[i] ^ (row >> i & 1));
                    if (tidy(clause)) rewriting_.proof.add(clause);
                    effort_.pulse.beat(16);
                }
            }
        }
    }

    struct Hash {
        std::size_t operator()(const Ints& key) const {
            std::uint64_t hash = 0;
            for (int item : key) hash = Random(hash + item).next();
            return hash;
        }
    };

    Rewriting& rewriting_;
    Effort& effort_;
    const std::vector<Gate> gates_;
    Lists<int> users_;  // by variable: the gates that have it, or one equal to it, as an input
    std::vector<char> waiting_;
    Ints queue_;
    std::unordered_map<Ints, std::pair<int, int>, Hash> seen_;  // the output, and its gate
};

}  // namespace

int merge_congruent(Rewriting& rewriting, Effort& effort) {
    Closure closure(rewriting, effort);
    closure.run();
    return closure.outputs();
}

}  // namespace kernel
