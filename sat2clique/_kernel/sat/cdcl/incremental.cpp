// Incremental solving: assumptions, failed-assumption cores, and clauses added between calls. An
// assumption is a decision, so no learned clause depends on it (Eén and Sörensson 2003).
#include "sat/cdcl/cdcl.hpp"

namespace kernel {

// Most calls are short, and those suit focused mode.
void Cdcl::begin(std::int64_t conflicts, std::int64_t propagations) {
    last_propagation_ = propagations_ + propagations;
    last_conflict_ = conflicts_ + conflicts;
    if (std::exchange(stable_, false)) queue_.rewind();
    switches_ = best_size_ = 0;
    first_switch_ = conflicts_ + 1000;
    began_ = work_;
}

void Cdcl::set_assumptions(IntSpan literals) {
    external_assumed_.assign(literals.begin(), literals.end());
    place_assumptions_anew();
}

// Keeps the decision levels that the new assumptions share with the old.
void Cdcl::place_assumptions_anew() {
    assumed_.resize(external_assumed_.size());
    for (int place = external_assumed_.size(); place-- > 0;)
        assumed_[place] = import(external_assumed_[place]);
    restore();
    pinned_.clear();
    auto ruled_out = [&](int literal) {
        return literal == kFalse ||
               (literal >= 0 && values_[literal] < 0 && level_of(literal) == 0);
    };
    // An assumption that is false at level 0 is a core by itself, so it goes first.
    const int hopeless = std::ranges::find_if(assumed_, ruled_out) - assumed_.begin();
    for (placed_ = hopeless < assumed_.size() ? hopeless : 0; placed_ < assumed_.size();
         ++placed_) {
        const int literal = assumed_[placed_];
        if (literal == kTrue) continue;
        if (literal == kFalse || values_[literal] <= 0) break;
        if (level_of(literal) <= floor()) continue;
        if (decision(floor() + 1) != literal) break;
        pinned_.push_back(placed_);
    }
    backtrack(floor());
}

// Decides the next assumption. If it is already false, this finds a core and returns false.
bool Cdcl::place_assumption() {
    const int literal = assumed_[placed_];
    if (literal == kFalse || (literal >= 0 && values_[literal] < 0)) {
        if (literal >= 0) analyze_final({&literal, 1});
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

// Sets the core to the assumptions that make these literals false, as MiniSat's analyzeFinal does.
// Only assumptions may have been decided.
void Cdcl::analyze_final(IntSpan failed) {
    find_decisions(failed);
    for (int literal : learned_) core_.push_back(pinned_[level_of(literal) - 1]);
    std::ranges::sort(core_);
}

Ints Cdcl::trail() const {
    Ints literals;
    for (int at = level_ ? level_starts_[1] : trail_size_; at < trail_size_; ++at) {
        if (level_of(trail_[at]) > 0) literals.push_back(external(trail_[at]));
    }
    return literals;
}

Ints Cdcl::decisions() const {
    Ints literals;
    for (int level = 1; level <= level_; ++level) literals.push_back(external(decision(level)));
    return literals;
}

// The internal literal for an external one, or kTrue or kFalse. If its variable was eliminated,
// `restore` must follow.
int Cdcl::import(int literal) {
    if (literal < 0) return literal;
    Reconstruction& reconstruction = *reconstruction_;
    reconstruction.grow(literal / 2 + 1);
    if (const int internal = reconstruction.internal(literal); internal != Reconstruction::kAbsent)
        return internal;
    const int variable = variables(), root = reconstruction.find(literal) >> 1;
    add_variable(root);
    grow();
    queue_.push(variable), queue_.reopen(variable), scores_.reopen(variable);
    if (reconstruction.is_eliminated(root)) reconstruction.restore(root, restored_);
    return reconstruction.internal(literal);
}

// Adds back the clauses of eliminated variables that are in use again. Those clauses may bring back
// further variables (Fazekas, Biere and Scholl 2019).
void Cdcl::restore() {
    if (restored_.size() == 0) return;
    const bool was_intact = std::exchange(intact_, false);
    for (int index = 0; index < restored_.size(); ++index, ticker_->tick(16)) {
        imported_literals_.assign(restored_[index].begin(), restored_[index].end());
        add_imported();
    }
    restored_ = {};
    intact_ = was_intact;
}

void Cdcl::add_imported() {
    backtrack(0);
    if (hinting_) hint_renamed(imported_literals_);
    for (int& literal : imported_literals_) literal = import(literal);
    tidy(imported_literals_) ? add(imported_literals_) : hints_.clear();
    size_ += imported_literals_.size();
    work_ += 4 + imported_literals_.size();
}

void Cdcl::add_original(IntSpan clause) {
    ticker_->tick(8 + clause.size());
    imported_literals_.assign(clause.begin(), clause.end());
    add_imported();
    restore();
}

// An eliminated variable is not worth restoring for a phase.
void Cdcl::prefer(int literal) {
    const int root = reconstruction_->find(literal);
    if (root < 0 || reconstruction_->is_eliminated(root >> 1)) return;
    const int internal = import(root);
    wanted_[internal >> 1] = internal & 1;
}

void Cdcl::focus_on(IntSpan variables) {
    for (int i = variables.size(); i-- > 0;) {
        if (const int internal = reconstruction_->internal(2 * variables[i]); internal >= 0)
            queue_.bump(internal >> 1);
    }
    queue_.rewind();
}

}  // namespace kernel
