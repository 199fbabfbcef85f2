// Congruence closure: gates of one function on equal inputs have equal outputs (Biere, Fazekas,
// Fleury and Froleyks 2024). It collapses a circuit onto its copy in about linear time.
#include <bit>

#include "sat/passes/gates.hpp"
#include "sat/passes/passes.hpp"

namespace kernel {
namespace {

using Table = Gate::Table;

class Closure {
  public:
    Closure(Store& store, Effort& effort)
        : store_(store), effort_(effort), users_(store.variables()) {}

    // Returns how many variables are outputs of gates.
    int extract() {
        store_.index_occurrences();
        GateFinder finder(store_.variables(), effort_);
        int defined = 0;
        for (int variable = 0; variable < store_.variables(); ++variable) {
            for (int side : {0, 1}) {
                const Watches::List& list = store_.occurrences(2 * variable + side);
                finder.sides[side].clear();
                if (list.size + store_.occurrences(2 * variable + !side).size == 0) continue;
                for (const int& partner : list.partners())
                    finder.sides[side].push_back({&partner, 1});
                for (Watch at : list) finder.sides[side].push_back(store_[at.ref].span());
            }
            const int before = gates_.size();
            finder.find(variable, [&](const Gate& gate) { return keep(gate), false; });
            defined += gates_.size() > before;
        }
        store_.collect();
        return defined;
    }

    void close() {
        slots_.resize(std::bit_ceil(gates_.size() + gates_.size() / 4 + 8u));
        waiting_.assign(gates_.size(), true);
        for (int gate = 0; gate < gates_.size() && !store_.refuted(); ++gate) visit(gate);
        for (std::size_t visited = 0, probed = 0; !store_.refuted();) {
            if (visited < queue_.size()) {
                visit(queue_[visited++]);
            } else if (probed < unmatched_.size() && effort_.left()) {
                probe(unmatched_[probed++]);
            } else {
                break;
            }
        }
    }

  private:
    // The gates that have a variable, or one equal to it, as an input: a list linked through
    // `uses_`.
    struct Users {
        int first = -1, count = 0;
        bool joined = false;  // whether the variable is known to equal another
    };
    struct Use {
        int gate, next;
    };

    struct Slot {
        std::uint32_t hash = 0;
        int gate = -1;
    };

    void keep(const Gate& gate) {
        if (gate.table == 0) return;
        for (int input : gate.inputs) {
            Users& users = users_[input >> 1];
            uses_.push_back({gates_.size(), users.first});
            users = {static_cast<int>(uses_.size()) - 1, users.count + 1};
        }
        form_.assign(1, gate.output);
        form_.insert(form_.end(), gate.inputs.begin(), gate.inputs.end());
        gates_.add(form_);
        tables_.push_back(gate.table.value_or(0));
    }

    // Writes the gate's normal form to `form_`, so that equal functions look alike: the
    // representatives of its inputs, and then its truth table unless it is an AND. Returns the
    // literal that equals that function.
    int normalize(int gate) {
        const int output = gates_[gate][0];
        found_.clear();
        for (int input : gates_[gate].subspan(1)) found_.push_back(equal_.find(input));
        effort_.spend(6 + 2 * found_.size());
        form_ = found_;
        if (!tables_[gate]) return conjunction(), output;
        std::erase_if(form_, [](int input) { return input < 0; });
        for (int& input : form_) input &= ~1;
        tidy(form_);

        Table table = tabulate(tables_[gate], found_, form_);
        for (int i = form_.size(); i-- > 0;) {
            if ((table & Gate::kInput[i]) >> (1 << i) != (table & ~Gate::kInput[i])) continue;
            form_.erase(form_.begin() + i);  // the function ignores this input
            table = tabulate(tables_[gate], found_, form_);
        }
        // A function that is true, or false, in just one row is an AND.
        const Table all = ~Table{0} >> (64 - (1 << form_.size()));
        for (int sign : {0, 1}) {
            const Table rows = (sign ? ~table : table) & all;
            if (!std::has_single_bit(rows)) continue;
            for (int i = 0; i < form_.size(); ++i) form_[i] ^= !(rows & Gate::kInput[i]);
            return conjunction(), output ^ sign;
        }
        const Table even = table & 1 ? ~table : table;
        form_.insert(form_.end(),
                     {static_cast<int>(even), static_cast<int>(even >> 32), kTableMark});
        return output ^ (table & 1);
    }

    // Normalizes the inputs of an AND. If it equals a constant or a literal, only that is left.
    void conjunction() {
        for (int& input : form_) input ^= 1;
        if (!tidy(form_)) form_.assign(1, kTrue);
        if (form_.empty()) form_.assign(1, kFalse);
        for (int& input : form_) input ^= 1;
    }

    // The table over `to` of a function of `from`. A variable that `to` lacks counts as false.
    static Table tabulate(Table table, IntSpan from, IntSpan to) {
        Table columns[Gate::kMostInputs], result = 0;
        for (int i = 0; i < from.size(); ++i) {
            const int place = std::ranges::find(to, from[i] & ~1) - to.begin();
            columns[i] = from[i] < 0 ? ~Table{0} : place < to.size() ? Gate::kInput[place] : 0;
            if (from[i] & 1) columns[i] = ~columns[i];
        }
        for (int row = 0; row < 1 << from.size(); ++row) {
            Table here = -(table >> row & 1);
            for (int i = 0; i < from.size(); ++i) here &= row >> i & 1 ? columns[i] : ~columns[i];
            result |= here;
        }
        return result;
    }

    // A slot keeps only a gate and the hash of its form at the time, so on a hit that gate is
    // normalized again.
    void visit(int gate) {
        waiting_[gate] = false;
        const int output = normalize(gate);
        if (form_.size() == 1) return merge(output, form_[0], gate, gate);
        std::uint32_t hash = 0;
        for (int item : form_) hash = Random(std::uint64_t{hash} << 32 | unsigned(item)).next();
        own_form_ = form_;
        std::size_t place = hash & (slots_.size() - 1);
        for (; slots_[place].gate >= 0; place = (place + 1) & (slots_.size() - 1)) {
            const int other = slots_[place].gate;
            if (slots_[place].hash != hash || other == gate) continue;
            const int other_output = normalize(other);
            if (form_ == own_form_) return merge(output, other_output, gate, other);
        }
        slots_[place] = {hash, gate};
        auto is_joined = [&](int input) { return users_[input >> 1].joined; };
        if (!tables_[gate] && std::ranges::any_of(gates_[gate].subspan(1), is_joined))
            unmatched_.push_back(gate);
        if (8 * ++taken_slots_ > 7 * slots_.size()) double_slots();
    }

    // A gate whose inputs have merged may lack its copy because that has been found false. Of an
    // AND, only a binary clause on the inputs is then left.
    void probe(int gate) {
        const int output = gates_[gate][0];
        if (users_[output >> 1].joined || store_.assigned()[output]) return;
        const bool fails = !store_.assume(output);
        store_.undo(0);
        effort_.spend(store_.take_work());
        if (fails) merge(output, kFalse, gate, gate);
    }

    void double_slots() {
        for (Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
            effort_.spend(1);
            std::size_t place = slot.hash & (slots_.size() - 1);
            while (slot.gate >= 0 && slots_[place].gate >= 0)
                place = (place + 1) & (slots_.size() - 1);
            if (slot.gate >= 0) slots_[place] = slot;
        }
    }

    void merge(int a, int b, int gate, int other) {
        if (equal_.find(a) == equal_.find(b)) return;
        if (store_.proving()) prove(a, b, gate, other);
        store_.equate(a, b);
        join(a, b);
        store_.propagate_units();
        for (; units_ < store_.latest().size(); ++units_) join(store_.latest()[units_], kTrue);
        effort_.spend(8 + store_.take_work());
    }

    // The class with fewer users joins the other, and those are visited again.
    void join(int a, int b) {
        int from = equal_.find(a), to = equal_.find(b);
        if (from == (to ^ 1) && from >= 0) store_.add({&from, 1});  // which ends in a conflict
        if (from >> 1 == to >> 1) return;
        if (from < 0 || (to >= 0 && users_[from >> 1].count > users_[to >> 1].count))
            std::swap(from, to);
        equal_.attach(from, to);
        if (to >= 0) users_[from >> 1].joined = users_[to >> 1].joined = true;
        for (int use = users_[from >> 1].first, next; use >= 0; use = next) {
            next = uses_[use].next;
            if (!std::exchange(waiting_[uses_[use].gate], true)) queue_.push_back(uses_[use].gate);
            if (to < 0) continue;
            uses_[use].next = std::exchange(users_[to >> 1].first, use);
            ++users_[to >> 1].count;
        }
    }

    // Propagation shows the equality once the inputs of the tables have values, so the proof
    // goes through those cases.
    void prove(int a, int b, int gate, int other) {
        Ints cases;
        for (int index : {gate, other}) {
            if (!tables_[index]) continue;
            for (int input : gates_[index].subspan(1)) {
                const int root = equal_.find(input) & ~1;
                if (root >= 0 && !std::ranges::count(cases, root)) cases.push_back(root);
            }
        }
        for (int sign : {0, 1}) {
            for (int depth = cases.size(); depth > 0; --depth) {
                for (int row = 0; row < 1 << depth; ++row) {
                    Ints clause{a ^ sign, b ^ sign ^ 1};
                    for (int i = 0; i < depth; ++i) clause.push_back(cases[i] ^ (row >> i & 1));
                    if (tidy(clause)) store_.log(clause);
                    effort_.ticker.tick(16);
                }
            }
        }
    }

    static constexpr int kTableMark = -3;
    Store& store_;
    Effort& effort_;
    Rows gates_;                 // the output, and then the inputs
    std::vector<Table> tables_;  // 0 for an AND
    std::vector<Users> users_;
    std::vector<Use> uses_;
    Equivalences equal_;
    std::size_t units_ = 0;    // how many of the store's units `equal_` knows
    std::vector<Slot> slots_;  // a hash table of the gates that were visited
    std::size_t taken_slots_ = 0;
    Ints queue_, unmatched_, form_, own_form_, found_;
    std::vector<char> waiting_;
};

}  // namespace

// It takes about linear time, so it runs to its end whatever the effort allows.
int merge_congruent(Store& store, Effort& effort) {
    Closure closure(store, effort);
    const int defined = closure.extract();
    closure.close();
    return defined;
}

}  // namespace kernel
