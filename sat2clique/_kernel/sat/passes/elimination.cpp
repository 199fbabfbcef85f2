// Subsumption, strengthening, and bounded variable elimination (BVE; Eén and Biere 2005): a
// variable is replaced by the resolvents of its clauses, if those are few.
#include "sat/passes/gates.hpp"
#include "sat/passes/passes.hpp"

namespace kernel {
namespace {

class Eliminator {
  public:
    Eliminator(Store& store, Effort& effort)
        : store_(store),
          effort_(effort),
          values_(store.assigned()),
          finder_(store.variables(), effort),
          counts_(values_.size()),
          marked_(values_.size()) {
        store.index_occurrences();
        for (int literal = 0; literal < counts_.size(); ++literal)
            counts_[literal] = store.partners(literal).size() + store.occurrences(literal).size;
    }

    // Returns true if it has stopped only for the memory of the clauses that went.
    bool run(int growth) {
        const std::size_t most_words = store_.words() * 1.5 + 1'000'000;
        if (std::exchange(store_.elimination_growth, growth) < growth) {
            for (int v = 0; v < store_.variables(); ++v) store_.flags(v).touched = true;
        }
        subsume_around_added();
        for (int round = 0; round < kRounds && going(); ++round) {
            for (int variable : candidates()) {
                if (!going() || store_.words() > most_words) return going();
                store_.flags(variable).touched = false;
                const Ref first_new = store_.arena().end();
                if (eliminate(variable, growth)) subsume_with_new(first_new);
                effort_.spend(store_.take_work());
            }
        }
        return false;
    }

  private:
    static constexpr int kRounds = 4, kMostOccurrences = 1000, kLongestResolvent = 100;

    bool going() const { return !store_.refuted() && effort_.left(); }
    bool is_gone(int literal) { return values_[literal] || store_.flags(literal >> 1).eliminated; }

    void add(IntSpan clause) {
        effort_.spent += 4 * clause.size();
        for (int literal : clause) ++counts_[literal];
        store_.add(clause);
        if (clause.size() == 2) new_binaries_.insert(new_binaries_.end(), {clause[0], clause[1]});
    }

    void lose(int literal) { --counts_[literal], store_.flags(literal >> 1).touched = true; }

    void drop(Ref ref) {
        store_.remove(ref);
        for (int literal : store_[ref]) lose(literal);
    }

    // Adding a clause may change any list, so this waits until the lists have been read.
    void shorten(Key subsuming = 0) {
        for (auto [ref, literal] : to_shorten_) {
            shorter_.assign(store_[ref].begin(), store_[ref].end());
            std::erase(shorter_, literal);
            if (subsuming) store_.hint(subsuming);
            store_.hint(store_.key(store_[ref].span()));
            drop(ref);
            add(shorter_);
        }
        to_shorten_.clear();
    }

    void propagate() {
        while (propagated_ < store_.latest().size() && !store_.refuted()) {
            const int unit = store_.latest()[propagated_++];
            for (int partner : store_.partners(unit)) {
                if (!is_gone(partner)) lose(partner);
            }
            for (const int& partner : store_.partners(unit ^ 1)) {
                if (!store_.flags(partner >> 1).eliminated) store_.add({&partner, 1});
            }
            for (Watch at : store_.tidied(unit)) drop(at.ref);
            for (Watch at : store_.tidied(unit ^ 1)) to_shorten_.emplace_back(at.ref, unit ^ 1);
            shorten();
        }
    }

    void mark(IntSpan clause, bool value) {
        for (int literal : clause) marked_[literal] = value;
    }

    // Backward subsumption and self-subsuming resolution of long clauses by this one.
    void subsume_with(IntSpan literals, Ref own) {
        auto frequency = [&](int literal) {
            return store_.occurrences(literal).size + store_.occurrences(literal ^ 1).size;
        };
        const int rarest = std::ranges::min(literals, {}, frequency), size = literals.size();
        std::int64_t work = size + frequency(rarest) / 8;
        if (frequency(rarest) > kMostOccurrences) return effort_.spend(work);
        const int signature = Store::signature(literals);
        mark(literals, true);
        for (int literal : {rarest, rarest ^ 1}) {
            for (const auto [others, ref] : store_.occurrences(literal)) {
                if (signature & ~others || ref == own) continue;
                Clause& clause = store_[ref];
                work += 2 + clause.size / 4;
                if (clause.garbage || clause.size < size) continue;
                int same = 0, opposed = 0, opposite = -1;
                for (int x : clause) {
                    same += marked_[x];
                    if (marked_[x ^ 1]) ++opposed, opposite = x;
                }
                if (same == size) drop(ref);
                if (same == size - 1 && opposed == 1) to_shorten_.emplace_back(ref, opposite);
            }
        }
        mark(literals, false);
        effort_.spend(work);
        if (!to_shorten_.empty()) shorten(store_.key(literals));
    }

    // Subsumes with the long clauses from `ref` on, the new binary ones, and all that result.
    void subsume_with_new(Ref ref) {
        for (propagate(); going(); propagate()) {
            if (!new_binaries_.empty()) {
                const int pair[] = {new_binaries_.end()[-2], new_binaries_.back()};
                new_binaries_.resize(new_binaries_.size() - 2);
                if (!is_gone(pair[0]) && !is_gone(pair[1])) subsume_with(pair, kNoClause);
            } else if (ref < store_.arena().end()) {
                if (!store_[ref].garbage) subsume_with(store_[ref].span(), ref);
                ref = store_.arena().next(ref);
            } else {
                break;
            }
        }
    }

    // Subsumes with the clauses whose variables have all gained a clause, since only those can be
    // new or subsume a new one. Half the effort is left to elimination.
    void subsume_around_added() {
        const std::int64_t until = (effort_.spent + effort_.allowed) / 2;
        auto is_added = [&](int literal) -> bool { return store_.flags(literal >> 1).added; };
        const Ref end = store_.arena().end();
        for (int literal = 0; literal < values_.size() && effort_.spent < until; ++literal) {
            if (!is_added(literal)) continue;
            const IntSpan partners = store_.partners(literal);
            for (int partner : Ints(partners.begin(), partners.end())) {
                const int pair[] = {literal, partner};
                if (literal < partner && is_added(partner)) subsume_with(pair, kNoClause);
            }
            effort_.ticker.tick(4 + 8 * partners.size());
        }
        for (Ref ref = 0; ref < end && effort_.spent < until; ref = store_.arena().next(ref)) {
            effort_.ticker.tick(16);
            Clause& clause = store_[ref];
            if (!clause.learned && !clause.garbage && std::ranges::all_of(clause, is_added))
                subsume_with(clause.span(), ref);
        }
        for (int v = 0; v < store_.variables(); ++v) store_.flags(v).added = false;
        subsume_with_new(end);
    }

    // The touched variables, cheapest first.
    Ints candidates() {
        constexpr int kCosts = 4096;
        effort_.spend(store_.variables());
        const Ragged by_cost = group(kCosts, [&](auto put) {
            for (int variable = 0; variable < store_.variables(); ++variable) {
                const Store::Flags flags = store_.flags(variable);
                if (!flags.touched || flags.frozen || is_gone(2 * variable)) continue;
                const std::int64_t yes = counts_[2 * variable], no = counts_[2 * variable + 1];
                put(std::clamp<std::int64_t>(yes * no + yes + no, 0, kCosts - 1), variable);
            }
        });
        return Ints(by_cost.values().begin(), by_cost.values().end());
    }

    // Lists a literal's clauses, each binary one once. False if one is too long to resolve.
    bool list_clauses(int literal, std::vector<IntSpan>& clauses) {
        const Watches::List& list = store_.tidied(literal);
        clauses.clear();
        for (const int& partner : list.partners()) {
            if (!is_gone(partner) && !std::exchange(marked_[partner], true))
                clauses.push_back({&partner, 1});
        }
        mark(list.partners(), false);
        bool fits = true;
        for (Watch at : list) {
            clauses.push_back(store_[at.ref].span());
            fits &= clauses.back().size() <= 10 * kLongestResolvent;
        }
        return fits;
    }

    // Nothing may interrupt this after `record`, since a variable must go wholly or not at all.
    bool eliminate(int variable, int growth) {
        const auto [fewer, more] = std::minmax(counts_[2 * variable], counts_[2 * variable + 1]);
        if (is_gone(2 * variable) || (fewer > 0 && more > kMostOccurrences)) return false;
        auto& sides = finder_.sides;
        const bool fits =
            list_clauses(2 * variable, sides[0]) & list_clauses(2 * variable + 1, sides[1]);
        if ((!fits && fewer > 0) || !resolve_all(variable, growth)) return false;
        record(variable);
        store_.flags(variable).eliminated = true;
        for (int literal : {2 * variable, 2 * variable + 1}) {
            for (int partner : store_.partners(literal)) {
                if (!is_gone(partner)) lose(partner);
            }
            for (Watch at : store_.occurrences(literal)) drop(at.ref);
        }
        for (std::size_t i = 0, start = 0; i < ends_.size(); start = ends_[i++]) {
            if (store_.hinting()) store_.hint(parents_[2 * i]), store_.hint(parents_[2 * i + 1]);
            add(IntSpan(resolvents_).subspan(start, ends_[i] - start));
        }
        return true;
    }

    // False if the resolvents are too many or too long. If some clauses form a gate, two clauses
    // outside it need not be resolved.
    bool resolve_all(int variable, int growth) {
        auto& sides = finder_.sides;
        for (int side : {0, 1}) in_gate_[side].assign(sides[side].size(), false);
        const bool gated = finder_.find(variable, [&](const Gate& gate) {
            for (int side : {0, 1}) {
                for (int place : gate.places[side]) in_gate_[side][place] = true;
            }
            return true;
        });
        resolvents_.clear(), ends_.clear(), parents_.clear();
        const std::size_t most = sides[0].size() + sides[1].size() + growth;
        bool fits = true;
        for (std::size_t i = 0; fits && i < sides[0].size(); ++i) {
            mark(sides[0][i], true);
            for (std::size_t j = 0; fits && j < sides[1].size(); ++j) {
                if (gated && !in_gate_[0][i] && !in_gate_[1][j]) continue;
                fits = resolve(sides[0][i], sides[1][j], variable) <= kLongestResolvent &&
                       ends_.size() <= most;
            }
            mark(sides[0][i], false);
            effort_.ticker.tick(sides[0][i].size() + 4 * sides[1].size());
        }
        return fits;
    }

    // Appends the resolvent of a marked clause and another, unless it is a tautology. Returns its
    // size.
    int resolve(IntSpan marked, IntSpan other, int variable) {
        const std::size_t start = resolvents_.size();
        effort_.spent += 1 + other.size() / 2;
        for (int literal : other) {
            if (literal >> 1 == variable || marked_[literal]) continue;
            if (marked_[literal ^ 1]) return resolvents_.resize(start), 0;
            resolvents_.push_back(literal);
        }
        for (int literal : marked) {
            if (literal >> 1 != variable) resolvents_.push_back(literal);
        }
        ends_.push_back(resolvents_.size());
        if (store_.hinting()) add_parent(marked, 2 * variable), add_parent(other, 2 * variable + 1);
        return resolvents_.size() - start;
    }

    // A binary clause is listed without its pivot.
    void add_parent(IntSpan clause, int pivot) {
        parents_.push_back(store_.key(clause) + (clause.size() == 1 ? store_.key({&pivot, 1}) : 0));
    }

    // Pushes the variable's clauses on the reconstruction stack. In a model it satisfies its larger
    // side, unless a clause of the smaller side needs it.
    void record(int variable) {
        Reconstruction& reconstruction = store_.reconstruction();
        const int smaller = finder_.sides[0].size() > finder_.sides[1].size();
        reconstruction.eliminate(store_.external(2 * variable) >> 1);
        for (int side : {smaller, smaller ^ 1}) {
            const int pivot = store_.external(2 * variable + side);
            if (side != smaller && !reconstruction.restorable)
                return reconstruction.record({&pivot, 1});
            for (IntSpan clause : finder_.sides[side]) {
                shorter_.assign(1, pivot);
                for (int literal : clause) {
                    if (literal >> 1 != variable) shorter_.push_back(store_.external(literal));
                }
                reconstruction.record(shorter_);
            }
        }
    }

    static constexpr Ref kNoClause = ~Ref{0};
    Store& store_;
    Effort& effort_;
    const Values& values_;
    GateFinder finder_;
    Ints counts_;  // by literal: its clauses, roughly
    std::vector<char> marked_, in_gate_[2];
    Ints new_binaries_, resolvents_, shorter_;
    std::vector<std::pair<Ref, int>> to_shorten_;  // each with the literal that it loses
    std::vector<std::size_t> ends_;
    std::vector<Key> parents_;  // two for each resolvent, if the proof wants hints
    std::size_t propagated_ = 0;
};

}  // namespace

void eliminate(Cdcl& store, int growth, Effort& effort) {
    while (!store.refuted() && Eliminator(store, effort).run(growth)) store.settle();
}

}  // namespace kernel
