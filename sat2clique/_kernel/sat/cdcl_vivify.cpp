// Vivification: assume that a learned clause's literals fail, one by one, and see whether fewer of
// them already lead to a conflict (Luo and others 2017). It takes about a ninth of the work.
#include "sat/cdcl.hpp"

namespace kernel {

void Cdcl::vivify(std::int64_t until) {
    struct Candidate {
        Ref ref;
        Ints literals;
    };
    std::vector<Candidate> candidates;
    Ints counts(values_.size());
    for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref)) {
        pulse_.beat();
        Clause& clause = arena_[ref];
        if (clause.garbage || !clause.learned || clause.vivified || clause.size < 3) continue;
        if (clause.glue > kMiddleGlue || !clause.used) continue;
        candidates.push_back({ref, Ints(clause.begin(), clause.end())});
        for (int literal : clause) ++counts[literal];
    }
    // With frequent literals first, neighbouring candidates share their first assumptions.
    auto comes_first = [&](int a, int b) {
        return std::pair(counts[a], a) > std::pair(counts[b], b);
    };
    for (Candidate& candidate : candidates) std::ranges::sort(candidate.literals, comes_first);
    std::ranges::stable_sort(candidates, [&](const Candidate& a, const Candidate& b) {
        const bool a_core = arena_[a.ref].glue <= kCoreGlue,
                   b_core = arena_[b.ref].glue <= kCoreGlue;
        if (a_core != b_core) return a_core;
        return std::ranges::lexicographical_compare(a.literals, b.literals, comes_first);
    });
    for (const auto& [ref, literals] : candidates) {
        if (work_ >= until || refuted_) break;
        vivify_clause(ref, literals);
    }
    backtrack(0, false);
}

void Cdcl::vivify_clause(Ref ref, IntSpan literals) {
    arena_[ref].vivified = true;
    Ref conflict = kNone;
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
        if ((conflict = propagate()) != kNone) break;
    }

    // Keep only the assumptions that the outcome rests on.
    learned_.clear();
    auto visit = [&](Ref reason) {
        work_ += 4;
        for (int literal : arena_[reason]) {
            if (marks_[literal >> 1] || level_of(literal) == 0) continue;
            marks_[literal >> 1] = in_learned;
            marked_.push_back(literal >> 1);
            if (causes_[literal >> 1].reason == kNone) learned_.push_back(literal);
        }
    };
    if (implied >= 0) {
        learned_.push_back(implied);
        marks_[implied >> 1] = in_learned;
        marked_.push_back(implied >> 1);
    } else {
        visit(conflict == kNone ? ref : conflict);
    }
    for (std::size_t i = 0; i < marked_.size(); ++i) {
        if (const Ref reason = causes_[marked_[i]].reason; reason != kNone) visit(reason);
    }
    for (int variable : marked_) marks_[variable] = unmarked;
    marked_.clear();

    if (learned_.size() < literals.size()) {
        backtrack(0, false);
        arena_[ref].garbage = true;
        const Ref shorter = arena_.end();
        add_at_root(learned_, std::clamp<int>(learned_.size() - 1, 1, arena_[ref].glue));
        if (shorter < arena_.end()) arena_[shorter].vivified = true;
        if (propagate() != kNone) refuted_ = true;
    } else if (conflict != kNone) {
        backtrack(level_ - 1, false);
    }
}

}  // namespace kernel
