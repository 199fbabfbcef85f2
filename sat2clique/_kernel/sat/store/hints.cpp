// Finds the antecedents of a lemma again, so that a search without hints does no work for them.
#include "sat/store/store.hpp"

namespace kernel {

// A depth-first walk from the conflict, which hints each reason after those that it rests on.
void Store::hint_reasons(IntSpan clause, IntSpan conflict) {
    if (!hinting_) return;
    constexpr int kDone = -1;  // in a literal's place: the key is ready to be hinted
    auto visit = [&](IntSpan literals, Key key) {
        const std::size_t own = pending_.size();
        pending_.emplace_back(kDone, 0);
        for (int literal : literals) {
            key += keys_[literal];
            if (!visited_[literal >> 1] && level_of(literal) > 0) pending_.emplace_back(literal, 0);
        }
        pending_[own].second = key;
    };
    auto mark = [&](int literal) {
        visited_[literal >> 1] = true;
        visited_variables_.push_back(literal >> 1);
    };
    visited_.resize(variables());
    std::ranges::for_each(clause, mark);
    for (visit(conflict, 0); !pending_.empty();) {
        const auto [literal, key] = pending_.back();
        pending_.pop_back();
        if (literal == kDone) {
            hints_.push_back(key);
        } else if (!visited_[literal >> 1]) {
            mark(literal);
            const Reason& reason = causes_[literal >> 1].reason;
            visit(literals_of(reason), reason >= 0 ? keys_[literal ^ 1] : 0);
        }
    }
    for (int variable : visited_variables_) visited_[variable] = false;
    visited_variables_.clear();
}

void Store::hint_implied(IntSpan clause, int literal) {
    const Reason& reason = causes_[literal >> 1].reason;
    const int pair[] = {literal, reason};
    if (reason != kNone) hint_reasons(clause, reason >= 0 ? pair : literals_of(reason));
}

// Each link from a literal to its representative is mostly a binary clause of the proof.
void Store::hint_renamed(IntSpan clause) {
    Key own = 0;
    for (int literal : clause) {
        own += tracer_->key(literal);
        const std::size_t first = hints_.size();
        for (int next; (next = reconstruction_->parent(literal)) >= 0; literal = next)
            hints_.push_back(tracer_->key(literal ^ 1) + tracer_->key(next));
        std::reverse(hints_.begin() + first, hints_.end());
    }
    hints_.push_back(own);
}

}  // namespace kernel
