// Vivification: assume that a clause's literals are false, one by one, and see whether fewer of
// them already lead to a conflict (Luo and others 2017).
#include "sat/cdcl/cdcl.hpp"

namespace kernel {

void Cdcl::vivify_irredundant(Effort& effort) {
    if (!vivify(false, work_ + effort.allowed)) return;
    for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref))
        arena_[ref].vivified &= arena_[ref].learned;
}

// Vivifies the clauses that have not been tried yet. Returns whether it got through them all.
bool Cdcl::vivify(bool learned, std::int64_t until) {
    propagate_units();
    Ints literals, starts{0}, counts(values_.size());
    std::vector<Ref> refs;
    const std::int64_t most = (until - work_) / 16;  // more would not get their turn
    Ref ref = 0;
    for (; ref < arena_.end() && literals.size() <= most; ref = arena_.next(ref)) {
        ticker_->tick();
        Clause& clause = arena_[ref];
        if (clause.garbage || clause.learned != learned || clause.vivified) continue;
        if (learned && (clause.glue > tier2_ || is_idle(clause))) continue;
        refs.push_back(ref);
        for (int literal : clause) literals.push_back(literal), ++counts[literal];
        starts.push_back(literals.size());
    }
    // With frequent literals first, neighbouring candidates share their first decisions.
    auto row = [&](int i) { return std::span(&literals[starts[i]], starts[i + 1] - starts[i]); };
    auto comes_first = [&](int a, int b) {
        return std::pair(counts[a], a) > std::pair(counts[b], b);
    };
    Ints order;
    for (int i = 0; i < refs.size(); ticker_->tick(8 * row(i++).size()))
        std::ranges::sort(row(i), comes_first), order.push_back(i);
    std::ranges::stable_sort(order, [&](int a, int b) {
        ticker_->tick(2);
        const bool a_core = arena_[refs[a]].glue <= tier1_;
        if (a_core != (arena_[refs[b]].glue <= tier1_)) return a_core;
        return std::ranges::lexicographical_compare(row(a), row(b), comes_first);
    });
    const bool all = ref == arena_.end();
    std::size_t done = 0;
    for (; done < order.size() && work_ < until && !refuted_; ++done)
        vivify_clause(refs[order[done]], row(order[done]));
    backtrack(0, false);
    return all && done == order.size();
}

void Cdcl::vivify_clause(Ref ref, IntSpan literals) {
    arena_[ref].vivified = true;
    bool failed = false;
    int implied = -1, reused = 0;
    for (int literal : literals) {
        if (reused < level_) {
            if (decision(reused + 1) == (literal ^ 1)) {
                ++reused;
                continue;
            }
            if (!values_[literal] || level_of(literal) > reused) backtrack(reused, false);
        }
        if (values_[literal] < 0) continue;
        if (values_[literal] > 0) {
            if (level_of(literal) == 0) return;
            implied = literal;
            break;
        }
        decide(literal ^ 1);
        ++reused;
        if ((failed = !propagate())) break;
    }

    // Keep only the decisions that the outcome rests on.
    find_decisions(implied >= 0 ? IntSpan(&implied, 1) : failed ? conflict() : literals);
    if (implied >= 0) learned_.insert(learned_.begin(), implied);

    if (learned_.size() >= literals.size()) return backtrack(level_ - failed, false);
    if (implied >= 0) {
        hint_implied(learned_, implied);
    } else {
        hint_reasons(learned_, failed ? conflict() : literals);
    }
    backtrack(0, false);
    const int glue = std::min<int>(std::max<int>(learned_.size() - 1, 1), arena_[ref].glue);
    const Ref shorter = arena_.end();
    add(learned_, glue);
    remove(ref);
    if (glue > 0) export_clause(learned_, glue);
    if (shorter < arena_.end()) arena_[shorter].vivified = true;
    propagate_units();
}

}  // namespace kernel
