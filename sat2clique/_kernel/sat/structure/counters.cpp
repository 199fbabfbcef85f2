// Recovers at-most-k constraints from their encodings as sequential counters and totalizers.
//
// Biere, Le Berre, Lonca and Manthey ("Detecting cardinality constraints in CNF") probe subsets of
// the inputs, which takes time exponential in k. But both encodings are trees of unary adders, with
// a clause "i on the left and j on the right give i + j" for each sum that matters. So the trees
// are grown from their lowest adders instead, and are then the evidence that a proof needs.
#include <array>
#include <map>
#include <set>
#include "sat/structure/certificate.hpp"

#include "sat/structure/original.hpp"

namespace kernel {
namespace {

// Stand-ins for the literal "at least so many inputs are true": the count is 0, it is past the
// bound, or the encoding has no literal for it.
constexpr int kAlways = -2, kNever = Adder::kNever, kMissing = -3;

// An input, or an adder whose operands are other nodes.
struct Node : Adder {
    int at_least(int count) const {
        if (count < first) return count == 0 ? kAlways : kMissing;
        if (count - first < outputs.size()) return outputs[count - first];
        return outputs.back() == kNever ? kNever : kMissing;
    }

    int size = 1;  // the inputs below it
    bool added = false;
};

// About what an adder takes, with one copy and the allocator's share.
int bytes_of(const Adder& adder) { return 160 + 8 * adder.outputs.size(); }

class CounterFinder {
  public:
    CounterFinder(const Problem& problem, Effort& effort)
        : clauses_(problem.clauses),
          effort_(effort),
          occurrences_(occurrences_in(problem, effort.ticker)),
          is_or_(occurrences_.size()),
          room_(most_bytes(problem) + kBytesPerVariable * problem.variables) {
        effort.spend(clauses_.values().size());
    }

    std::vector<Counters> run(const Values& units) {
        std::set<Ints> grown;  // implications may run in a circle
        for (auto [x, y, either, both] : half_adders()) {
            if (is_or_[x] || is_or_[y]) continue;
            const int left = input(x), right = input(y);
            for (Ints open{keep({{left, right, 1, {either, both}}, 2})}; !open.empty();) {
                if (room_ < 0) return {};
                const int node = open.back();
                open.pop_back();
                if (!grown.insert(nodes_[node].outputs).second) continue;
                for (Node& sum : parents_of(node)) open.push_back(keep(std::move(sum)));
            }
        }
        Counters counters;
        for (int root = 0; root < nodes_.size() && effort_.left(); ++root) {
            Node& node = nodes_[root];
            const auto never = std::ranges::find_if(
                node.outputs, [&](int x) { return x == kNever || units[x] < 0; });
            const int bound = node.first + (never - node.outputs.begin()) - 1;
            if (node.added || never == node.outputs.end() || bound == 0) continue;
            node.first = bound + 1, node.outputs = {kNever};
            counters.push_back(counter_at(root, bound));
            if (room_ < 0) return {};
        }
        if (counters.empty()) return {};
        nodes_ = std::vector<Node>(), grown.clear();
        std::vector<Counters> readings;
        readings.push_back(without_copies(counters));
        if (meet_in_chains(counters)) readings.push_back(without_copies(std::move(counters)));
        return readings;
    }

  private:
    using Pairs = std::vector<std::pair<int, int>>;
    // Room that real counters need, however large they are, since each output is a variable.
    static constexpr std::int64_t kBytesPerVariable = 200;
    static constexpr int kMostScanned = 16;  // occurrences; a totalizer's outputs have many more

    // Calls visit(y, z) for each clause (not x, y, z), with kNever for z in a clause of two.
    template <class Visit>
    void for_each_implication(int x, Visit visit) {
        effort_.spend(1 + occurrences_[x ^ 1].size());
        for (int index : occurrences_[x ^ 1]) {
            const IntSpan clause = clauses_[index];
            if (clause.size() < 2 || clause.size() > 3) continue;
            int others[2] = {kNever, kNever};
            std::ranges::remove_copy(clause, others, x ^ 1);
            visit(others[0], others[1]);
        }
    }

    // Each literal that a and b imply through a single clause, and kNever if a clause forbids the
    // two.
    Ints consequences(int a, int b) {
        if (a == kAlways ||
            (b != kAlways && occurrences_[b ^ 1].size() < occurrences_[a ^ 1].size()))
            std::swap(a, b);
        const int other = b == kAlways ? kNever : b ^ 1;
        Ints found;
        if (occurrences_[a ^ 1].size() <= kMostScanned) {
            for_each_implication(a, [&](int y, int z) {
                if (y == other || z == other) found.push_back(y == other ? z : y);
            });
            return found;
        }
        const auto [at, fresh] = sorted_.try_emplace(a);
        Pairs& pairs = at->second;
        if (fresh) {
            for_each_implication(
                a, [&](int y, int z) { pairs.insert(pairs.end(), {{y, z}, {z, y}}); });
            std::ranges::sort(pairs);
        }
        effort_.spend(8);
        for (auto [y, z] : std::ranges::equal_range(pairs, other, {}, &Pairs::value_type::first))
            found.push_back(z);
        return found;
    }

    // Whether x is an auxiliary variable of a sequential counter for k = 1, and not just one of
    // three literals that exclude each other pairwise.
    bool is_rung(int x) const {
        auto binary = [&](int index) { return clauses_[index].size() == 2; };
        return occurrences_[x].size() == 2 && occurrences_[x ^ 1].size() <= 2 &&
               std::ranges::all_of(occurrences_[x ^ 1], binary);
    }

    // All half adders, as (x, y, x or y, x and y). The first output of any adder belongs to one.
    std::vector<std::array<int, 4>> half_adders() {
        std::vector<std::array<int, 4>> found;
        for (int either = 0; either < occurrences_.size() && effort_.left() && room_ > 0;
             ++either) {
            int inputs[2], count = 0;
            for_each_implication(either ^ 1, [&](int y, int z) {
                if (z == kNever) inputs[count++ % 2] = y ^ 1;
            });
            if (count != 2 || inputs[0] >> 1 == inputs[1] >> 1) continue;
            for (int both : consequences(inputs[0], inputs[1])) {
                if (both == kNever ? !is_rung(either) : both >> 1 == either >> 1) continue;
                found.push_back({inputs[0], inputs[1], either, both});
                is_or_[either] = true, room_ -= sizeof(found[0]);
            }
        }
        return found;
    }

    // The literal that every way to reach this total implies.
    int output(const Node& left, const Node& right, int total) {
        std::vector<Ints> ways;
        for (int i = std::max(0, total - right.size); i <= std::min(total, left.size); ++i) {
            const int a = left.at_least(i), b = right.at_least(total - i);
            if (a == kMissing || b == kMissing) return kMissing;
            if (a == kNever || b == kNever) continue;
            if (ways.emplace_back(consequences(a, b)).empty()) return kMissing;
        }
        auto implied = [&](int x) {
            return std::ranges::all_of(ways, [&](const Ints& way) {
                effort_.ticker.tick(way.size());
                return std::ranges::any_of(way, [&](int y) { return y == x || y == kNever; });
            });
        };
        for (const Ints& way : ways) {
            for (int x : way) {
                if (x != kNever && implied(x)) return x;
            }
        }
        return implied(kNever) ? kNever : kMissing;
    }

    // The adder of two nodes, with the first run of consecutive outputs that the clauses define.
    // Encodings leave out the counts that are too low to reach the bound.
    Node add(int left, int right) {
        Node sum{{left, right, nodes_[left].first, {}}, nodes_[left].size + nodes_[right].size};
        for (int total = sum.first; total <= sum.size; ++total) {
            const int x = output(nodes_[left], nodes_[right], total);
            if (x != kMissing) sum.outputs.push_back(x);
            if (sum.outputs.empty()) sum.first = total + 1;
            if (sum.outputs.empty() ? total == nodes_[left].first + nodes_[right].size : x < 0)
                break;
        }
        return sum;
    }

    // The best adders that have this node as an operand. The other is an input or an earlier node.
    std::vector<Node> parents_of(int node) {
        std::vector<Node> best;
        std::pair<int, int> best_score{2, 0};
        auto consider = [&](int other, int x) {
            Node sum = add(node, other);
            // A clause can be read two ways round, but a real input occurs in other clauses too.
            const std::pair<int, int> score(sum.outputs.size(),
                                            occurrences_[x].size() + occurrences_[x ^ 1].size());
            if (score > best_score) best.clear(), best_score = score;
            if (score == best_score) best.push_back(std::move(sum));
        };
        const Ints outputs = nodes_[node].outputs;
        if (outputs[0] == kNever || !effort_.left()) return {};
        // If it keeps no count but the bound, then just one input is left.
        const bool last = nodes_[node].first > 1 && outputs.size() == 2 && outputs[1] == kNever;
        for_each_implication(outputs[0], [&](int y, int z) {
            for (int negated : {y, z}) {
                if (negated == kNever || last) continue;
                const int x = negated ^ 1;
                if (!is_or_[x]) consider(input(x), x);
                for (auto [at, end] = by_first_output_.equal_range(x); at != end; ++at) {
                    if (at->second != node) consider(at->second, x);
                }
            }
        });
        // The last input of a sequential counter has only the clause that forbids an overflow.
        if (best.empty() && outputs.back() == kNever) {
            const int over = nodes_[node].first + outputs.size() - 1, size = nodes_[node].size + 1;
            for (int y : consequences(outputs.end()[-2], kAlways))
                best.push_back({{node, input(y ^ 1), over, {kNever}}, size});
        }
        return best;
    }

    int input(int literal) {
        const auto [at, fresh] = inputs_.try_emplace(literal, nodes_.size());
        if (fresh) nodes_.push_back({{-1, -1, 1, {literal}}, 1, true});
        return at->second;
    }

    int keep(Node sum) {
        nodes_[sum.left].added = nodes_[sum.right].added = true;
        // One that can overflow is part of a sequential counter, which takes only single inputs.
        if (sum.first == 1 && sum.outputs.back() != kNever)
            by_first_output_.emplace(sum.outputs[0], nodes_.size());
        room_ -= bytes_of(sum);
        nodes_.push_back(std::move(sum));
        return nodes_.size() - 1;
    }

    Cardinality counter_at(int root, int bound) {
        Cardinality counter{{}, bound};
        const int inputs = nodes_[root].size;
        effort_.spend(8 * inputs);
        // Depth first. A negative entry stands for an adder whose operands are on top of `done`.
        Ints done;
        for (Ints stack{root}; !stack.empty();) {
            const int entry = stack.back();
            const Node& node = nodes_[entry < 0 ? ~entry : entry];
            stack.pop_back();
            if (node.size == 1) {
                done.push_back(counter.literals.size());
                counter.literals.push_back(node.outputs[0]);
            } else if (entry >= 0) {
                stack.insert(stack.end(), {~entry, node.right, node.left});
            } else {
                counter.adders.push_back({done.end()[-2], done.back(), node.first, node.outputs});
                room_ -= bytes_of(node);
                done.pop_back();
                done.back() = inputs + counter.adders.size() - 1;
            }
        }
        return counter;
    }

    // The literal that implies x, if that clause is the only one with x. Otherwise -1.
    int source(int x) {
        const Ints found = occurrences_[x].size() == 1 ? consequences(x ^ 1, kAlways) : Ints{};
        return found.empty() ? -1 : found[0] ^ 1;
    }

    std::vector<char> inputs_of(const Counters& counters) const {
        std::vector<char> is_input(occurrences_.size());
        for (const Cardinality& counter : counters) {
            for (int x : counter.literals) is_input[x] = true;
        }
        return is_input;
    }

    // A sequential counter begins with a copy of its first input. Read from the other end, it has
    // that input itself. Afterwards, a counter that has a variable twice is dropped.
    Counters without_copies(Counters counters) {
        const std::vector<char> is_input = inputs_of(counters);
        for (Cardinality& counter : counters) {
            for (int& x : counter.literals) {
                if (const int from = source(x); from >= 0 && is_input[from]) x = from;
            }
        }
        std::erase_if(counters, [](const Cardinality& counter) {
            Ints sorted = counter.literals;
            std::ranges::sort(sorted);
            return std::ranges::adjacent_find(sorted, {}, [](int x) { return x >> 1; }) !=
                   sorted.end();
        });
        return counters;
    }

    // If one counter has an input and another its negation, and nothing else has either, the input
    // and its copies form a chain in which any may pass for the original. So each counter goes to
    // its own end of the chain, and from there to the lowest variable. Says whether there were any.
    bool meet_in_chains(Counters& counters) {
        auto next = [&](int x) {
            const int from = source(x);
            return from >= 0 && source(from ^ 1) == (x ^ 1) ? from : -1;
        };
        Counters at_ends;
        for (const Cardinality& counter : counters) {
            at_ends.push_back({counter.literals});
            if (int& x = at_ends.back().literals.back(); next(x ^ 1) >= 0) x = next(x ^ 1) ^ 1;
        }
        const std::vector<char> is_end = inputs_of(at_ends);
        bool found = false;
        for (int index = 0; index < counters.size(); ++index) {
            for (int place = 0; place < counters[index].literals.size(); ++place) {
                Ints chain{at_ends[index].literals[place]};
                while (chain.size() < 3 && next(chain.back()) >= 0)
                    chain.push_back(next(chain.back()));
                if (chain.size() == 1 || !is_end[chain.back() ^ 1]) continue;
                counters[index].literals[place] = std::ranges::min(chain), found = true;
            }
        }
        return found;
    }

    const Ragged& clauses_;
    Effort& effort_;
    const Ragged occurrences_;
    std::vector<char> is_or_;      // by literal: whether it is the first output of some adder
    std::int64_t room_;            // the bytes that are left for adders
    std::map<int, Pairs> sorted_;  // the implications of frequent literals, both ways round
    std::vector<Node> nodes_;
    std::map<int, int> inputs_;
    std::multimap<int, int> by_first_output_;
};

}  // namespace

std::vector<Counters> find_counters(const Problem& problem, const Values& units, Effort& effort) {
    return CounterFinder(problem, effort).run(units);
}

}  // namespace kernel
