// Subsumption, strengthening, and elimination of variables by resolution where that adds few
// clauses (Eén and Biere 2005).
#include "sat/passes.hpp"
#include "sat/storage.hpp"

namespace kernel {

namespace {

class Simplifier {
  public:
    Simplifier(Rewriting& rewriting, Effort& effort)
        : rewriting_(rewriting),
          proof_(rewriting.proof),
          effort_(effort),
          variables_(rewriting.problem.variables),
          occurrences_(2 * variables_),
          counts_(2 * variables_),
          values_(2 * variables_),
          marked_(2 * variables_),
          touched_(variables_, true),
          frozen_(variables_) {
        rewriting.eliminated.resize(variables_);
        for (int literal : rewriting.frozen) {
            if (const int found = rewriting.find(literal); found >= 0) frozen_[found >> 1] = true;
        }
        const Ragged& clauses = rewriting.problem.clauses;
        arena_.reserve(clauses);
        for (int index = 0; index < clauses.size(); ++index) add(clauses[index]);
    }

    Ragged run(int most_growth) {
        subsume();
        // Each round may add more clauses for a variable than the last.
        for (int growth : {0, 0, 1, 2, 4, 8, 16}) {
            if (growth > most_growth) break;
            if (growth) std::ranges::fill(touched_, true);
            for (int variable : candidates()) {
                if (refuted_ || !effort_.left()) break;
                eliminate(variable, growth);
                subsume();
            }
        }
        Rows rest;
        if (refuted_) rest.add({});
        for (std::size_t i = 0; !refuted_ && i < clauses_.size(); ++i) {
            Clause& clause = arena_[clauses_[i]];
            effort_.spend(1 + clause.size / 2);
            if (!clause.garbage) rest.add(clause.span());
        }
        return rest.take();
    }

  private:
    static constexpr int kMostOccurrences = 1000, kLongestResolvent = 100;
    using Refs = std::vector<Ref>;

    // The clause must be in the proof already, and must not lie in the arena.
    void add(IntSpan clause) {
        effort_.spend(4 * clause.size());
        if (clause.size() > 1) {
            const Ref ref = arena_.add(clause);
            clauses_.push_back(ref);
            queue_.push_back(ref);
            for (int literal : clause) {
                occurrences_.push(literal, ref);
                ++counts_[literal];
            }
        } else if (clause.empty() || values_[clause[0]] < 0) {
            refuted_ = true;
        } else if (!values_[clause[0]]) {
            set_true(values_, clause[0]);
            rewriting_.merge(clause[0], Rewriting::kTrue);
            facts_.push_back(clause[0]);
        }
    }

    void drop(Ref ref) {
        arena_[ref].garbage = true;
        for (int literal : arena_[ref]) {
            --counts_[literal];
            touched_[literal >> 1] = true;
        }
    }

    void strengthen(Ref ref, int literal) {
        Ints shorter(arena_[ref].begin(), arena_[ref].end());
        std::erase(shorter, literal);
        proof_.add(shorter);
        drop(ref);
        add(shorter);
    }

    // The clauses that hold a literal. It is a copy, so clauses may be added meanwhile.
    void list(int literal, Refs& out) {
        auto& refs = occurrences_[literal];
        effort_.spend(1 + refs.size);
        auto is_garbage = [&](Ref ref) { return arena_[ref].garbage; };
        refs.size = std::remove_if(refs.begin(), refs.end(), is_garbage) - refs.begin();
        out.assign(refs.begin(), refs.end());
    }

    void propagate() {
        while (!facts_.empty() && !refuted_) {
            const int fact = facts_.back();
            facts_.pop_back();
            list(fact, others_);
            for (Ref ref : others_) drop(ref);
            list(fact ^ 1, others_);
            for (Ref ref : others_) strengthen(ref, fact ^ 1);
        }
    }

    void mark(Ref ref, bool value) {
        for (int literal : arena_[ref]) marked_[literal] = value;
    }

    // Each new clause drops those that contain it, and shortens those that would but for one sign.
    void subsume() {
        for (propagate(); !queue_.empty() && !refuted_ && effort_.left(); propagate()) {
            const Ref ref = queue_.back();
            queue_.pop_back();
            if (arena_[ref].garbage) continue;
            auto frequency = [&](int literal) { return counts_[literal] + counts_[literal ^ 1]; };
            const int rarest = *std::ranges::min_element(arena_[ref], {}, frequency);
            const int size = arena_[ref].size;
            if (frequency(rarest) > kMostOccurrences) continue;
            mark(ref, true);
            for (int literal : {rarest, rarest ^ 1}) {
                list(literal, others_);
                for (Ref other : others_) {
                    Clause& clause = arena_[other];
                    if (other == ref || clause.size < size) continue;
                    effort_.spend(1 + clause.size / 4);
                    int same = 0, opposed = 0, opposite = -1;
                    for (int x : clause) {
                        same += marked_[x];
                        if (marked_[x ^ 1]) ++opposed, opposite = x;
                    }
                    if (same == size) {
                        drop(other);
                    } else if (same == size - 1 && opposed == 1) {
                        strengthen(other, opposite);
                    }
                }
            }
            mark(ref, false);
        }
    }

    // The touched variables, cheapest first.
    Ints candidates() {
        std::vector<Ints> by_cost(4096);
        for (int variable = 0; variable < variables_; ++variable) {
            effort_.spend(2);
            const std::int64_t yes = counts_[2 * variable], no = counts_[2 * variable + 1];
            if (!std::exchange(touched_[variable], false) || yes + no == 0 || frozen_[variable])
                continue;
            by_cost[std::min<std::int64_t>(yes * no + yes + no, 4095)].push_back(variable);
        }
        Ints variables;
        for (const Ints& some : by_cost)
            variables.insert(variables.end(), some.begin(), some.end());
        return variables;
    }

    // Looks for clauses that define `output` as the AND of other literals, and moves them to the
    // front of their lists. Returns how many of them `without` holds; `with` holds one.
    int find_gate(int output, Refs& with, Refs& without) {
        auto input_of = [&](Ref ref) {
            Clause& clause = arena_[ref];
            return clause.size == 2 ? clause[0] ^ clause[1] ^ output ^ 1 : -1;
        };
        auto mark_inputs = [&](bool value) {
            for (Ref ref : without) {
                if (input_of(ref) >= 0) marked_[input_of(ref)] = value;
            }
        };
        mark_inputs(true);
        const auto gate = std::ranges::find_if(with, [&](Ref ref) {
            return std::ranges::all_of(arena_[ref],
                                       [&](int x) { return x == output || marked_[x ^ 1]; });
        });
        mark_inputs(false);
        if (gate == with.end()) return 0;
        std::swap(*gate, with[0]);
        mark(with[0], true);
        const auto rest = std::ranges::stable_partition(
            without, [&](Ref ref) { return input_of(ref) >= 0 && marked_[input_of(ref) ^ 1]; });
        mark(with[0], false);
        return rest.begin() - without.begin();
    }

    void eliminate(int variable, int growth) {
        int pivot = 2 * variable + (counts_[2 * variable] > counts_[2 * variable + 1]);
        if (!counts_[pivot ^ 1] || (counts_[pivot] && counts_[pivot ^ 1] > kMostOccurrences))
            return;
        list(pivot, with_);
        list(pivot ^ 1, without_);
        auto huge = [&](Ref ref) { return arena_[ref].size > 10 * kLongestResolvent; };
        if (!with_.empty() &&
            (std::ranges::any_of(with_, huge) || std::ranges::any_of(without_, huge)))
            return;
        int inputs = find_gate(pivot, with_, without_);
        if (!inputs && (inputs = find_gate(pivot ^ 1, without_, with_))) {
            pivot ^= 1;
            std::swap(with_, without_);
        }

        // With a gate, only its clauses need resolving, and only against the others.
        resolvents_.clear();
        ends_.clear();
        const std::size_t most = with_.size() + without_.size() + growth;
        for (std::size_t i = 0; i < with_.size(); ++i) {
            const std::size_t first = i == 0 ? inputs : 0;
            const std::size_t end = inputs && i > 0 ? inputs : without_.size();
            bool fits = true;
            mark(with_[i], true);
            for (std::size_t j = first; fits && j < end; ++j) {
                fits = resolve(with_[i], without_[j], pivot) <= kLongestResolvent &&
                       ends_.size() <= most;
            }
            mark(with_[i], false);
            if (!fits) return;
        }

        rewriting_.eliminated[variable] = true;
        for (Ref ref : with_) rewriting_.record(pivot, arena_[ref].span());
        rewriting_.record(pivot ^ 1, {});
        for (Ref ref : with_) drop(ref);
        for (Ref ref : without_) drop(ref);
        std::size_t start = 0;
        for (std::size_t end : ends_) {
            const IntSpan resolvent = IntSpan(resolvents_).subspan(start, end - start);
            proof_.add(resolvent);
            add(resolvent);
            start = end;
        }
    }

    // Appends the resolvent of a marked clause and another, unless it is always met. Returns its
    // size.
    int resolve(Ref marked, Ref other, int pivot) {
        const std::size_t start = resolvents_.size();
        effort_.spend(2 + arena_[other].size / 2);
        for (int literal : arena_[other]) {
            if (literal == (pivot ^ 1) || marked_[literal]) continue;
            if (marked_[literal ^ 1]) {
                resolvents_.resize(start);
                return 0;
            }
            resolvents_.push_back(literal);
        }
        for (int literal : arena_[marked]) {
            if (literal != pivot) resolvents_.push_back(literal);
        }
        ends_.push_back(resolvents_.size());
        return resolvents_.size() - start;
    }

    Rewriting& rewriting_;
    Proof& proof_;
    Effort& effort_;
    const int variables_;
    Arena arena_;
    Lists<Ref> occurrences_;
    Ints counts_;
    Values values_;
    std::vector<char> marked_, touched_, frozen_;
    bool refuted_ = false;
    Refs clauses_, queue_, others_, with_, without_;
    Ints facts_, resolvents_;
    std::vector<std::size_t> ends_;
};

}  // namespace

void eliminate(Rewriting& rewriting, int growth, Effort& effort) {
    rewriting.replace(Simplifier(rewriting, effort).run(growth));
}

}  // namespace kernel
