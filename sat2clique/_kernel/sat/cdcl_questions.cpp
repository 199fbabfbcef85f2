// One question after another: assumptions, the ones to blame for a conflict, and clauses that come
// later. An assumption is a decision, so no learned clause depends on it (Eén and Sörensson 2003).
#include "sat/cdcl.hpp"

namespace kernel {

// Most questions are short, and those suit focused mode.
void Cdcl::begin(std::int64_t conflicts, std::int64_t propagations) {
    last_conflict_ = conflicts_ + conflicts;
    last_propagation_ = propagations_ + propagations;
    if (std::exchange(stable_, false)) queue_.rewind();
    switches_ = best_size_ = 0;
    first_switch_ = conflicts_ + 1000;
    began_ = work_;
}

// The levels that the new assumptions would make again are kept.
void Cdcl::assume(IntSpan literals) {
    assumed_.assign(literals.begin(), literals.end());
    pinned_.clear();
    int hopeless = -1;  // an assumption that a fact rules out is a core, so it goes first
    for (int place = literals.size(); place-- > 0;) {
        const int literal = literals[place];
        if (literal < 0) continue;
        if (standings_[literal >> 1] != queued) activate(literal >> 1);
        if (values_[literal] < 0 && level_of(literal) == 0) hopeless = place;
    }
    for (placed_ = std::max(hopeless, 0); placed_ < assumed_.size(); ++placed_) {
        const int literal = assumed_[placed_];
        if (literal == Rewriting::kTrue) continue;
        if (literal == Rewriting::kFalse || values_[literal] <= 0) break;
        if (level_of(literal) <= floor()) continue;
        if (decision(floor() + 1) != literal) break;
        pinned_.push_back(placed_);
    }
    backtrack(floor());
}

// Makes the next assumption hold, or finds a core.
bool Cdcl::place_assumption() {
    const int literal = assumed_[placed_];
    if (literal == Rewriting::kFalse || (literal >= 0 && values_[literal] < 0)) {
        if (literal >= 0) blame({&literal, 1});
        core_.push_back(placed_);
        return false;
    }
    if (literal >= 0 && !values_[literal]) {
        pinned_.push_back(placed_);
        decide(literal);
    }
    ++placed_;
    return true;
}

// The core becomes the assumptions from which these literals fail. Nothing else may be decided.
void Cdcl::blame(IntSpan failed) {
    auto visit = [&](IntSpan literals) {
        work_ += 2 + literals.size() / 2;
        for (int literal : literals) {
            if (marks_[literal >> 1] || level_of(literal) == 0) continue;
            marks_[literal >> 1] = in_learned;
            marked_.push_back(literal >> 1);
        }
    };
    visit(failed);
    for (std::size_t i = 0; i < marked_.size(); ++i) {
        const Cause cause = causes_[marked_[i]];
        if (cause.reason == kNone) {
            core_.push_back(pinned_[cause.level - 1]);
        } else {
            visit(arena_[cause.reason].span());
        }
    }
    for (int variable : marked_) marks_[variable] = unmarked;
    marked_.clear();
    std::ranges::sort(core_);
}

IntSpan Cdcl::trail() const {
    return {trail_.data() + (level_ ? level_starts_[1] : trail_size_), trail_.data() + trail_size_};
}

void Cdcl::activate(int variable) {
    const Standing standing = std::exchange(standings_[variable], queued);
    if (standing == queued) return;
    if (standing == unseen) active_.push_back(variable), queue_.push(variable);
    if (standing == retired) values_[2 * variable] = values_[2 * variable + 1] = 0;
    queue_.reopen(variable);
    scores_.reopen(variable);
}

void Cdcl::add(IntSpan clause, unsigned glue) {
    pulse_.beat(8 + clause.size());
    backtrack(0);
    for (int literal : clause) activate(literal >> 1);
    add_at_root(clause, glue);
    if (glue == 0 && problem_.variables) problem_ = {};
}

void Cdcl::prefer(int literal) {
    activate(literal >> 1);
    wanted_[literal >> 1] = literal & 1;
}

void Cdcl::inherit(Cdcl& old) {
    std::ranges::copy(old.saved_, saved_.begin());
    for (const int* fact = old.trail_.data(); fact != old.trail().data(); ++fact) add({fact, 1}, 1);
    for (Ref ref = 0; ref < old.arena_.end(); ref = old.arena_.next(ref)) {
        Clause& clause = old.arena_[ref];
        if (clause.learned && !clause.garbage) add(clause.span(), clause.glue);
    }
    reductions_ = old.reductions_;
}

}  // namespace kernel
