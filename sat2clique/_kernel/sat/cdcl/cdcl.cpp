#include "sat/cdcl/cdcl.hpp"

#include "sat/searches/ddfw.hpp"

namespace kernel {

Cdcl::Cdcl(const Problem& problem, std::uint64_t seed, Reconstruction& reconstruction,
           Tracer& tracer, Ticker& ticker)
    : Store(reconstruction, tracer, ticker, Role::lead), random_(seed) {
    reconstruction.grow(problem.variables);
    for (int variable = 0; variable < problem.variables; ++variable, ticker.tick())
        add_variable(variable);
    // Touching this much new memory is slow enough to need a tick after each part.
    resize(variables()), ticker.tick(variables());
    grow(), ticker.tick(variables());
    load(problem.clauses);
    size_ = problem.clauses.values().size(), clauses_ = problem.clauses.size() - trail_size_;
    // A file's order of variables is often meaningful, so seed 0 keeps it.
    Ints order = externals_;
    if (seed != 0) random_.shuffle(order);
    for (int i = 0; i < order.size(); ++i, ticker.tick(4)) {
        queue_.push(order[i]);
        scores_.bump(order[i], 1e-3 * i / order.size());
    }
    for (int i = order.size(); i-- > 0; ticker.tick()) scores_.reopen(order[i]);
    queue_.rewind();
}

void Cdcl::grow() {
    const int count = variables();
    resize(count);
    queue_.resize(count), scores_.resize(count);
    for (auto* bits : {&saved_, &target_, &best_, &scratch_}) bits->resize(count);
    wanted_.resize(count, -1), marks_.resize(count), level_stamps_.resize(count + 1);
}

// Every other helper, from the first on, starts in the mode that the lead is not in. All but the
// first also start from other phases.
std::unique_ptr<Cdcl> Cdcl::helper(int index, Ticker& ticker) {
    backtrack(0);
    log_units();
    auto copy = std::make_unique<Cdcl>(*this);
    copy->ticker_ = &ticker, copy->role_ = Role::helper, copy->random_ = Random(random_.next());
    copy->decisions_ = copy->last_decisions_ = 0;
    copy->last_conflict_ = copy->last_propagation_ = kEndless;
    for (Ref ref = 0; proving() && ref < arena_.end(); ref = arena_.next(ref)) {
        if (arena_[ref].learned) hint(key(arena_[ref].span())), log(arena_[ref].span());
    }
    if (index % 2) copy->stable_ = !stable_, copy->enter_mode();
    copy->stable_rephases_ += index;
    for (int variable = 0; index > 1 && variable < variables(); ++variable) {
        copy->saved_[variable] = copy->target_[variable] = random_.below(2);
        copy->queue_.bump(random_.below(variables()));
    }
    copy->queue_.rewind();
    return copy;
}

Values Cdcl::values() const {
    Values values(2 * reconstruction_->variables());
    for (int variable = 0; variable < variables(); ++variable) {
        if (values_[2 * variable])
            set_true(values, 2 * externals_[variable] + (values_[2 * variable] < 0));
    }
    return values;
}

// The work of a pass does not count towards the search's own intervals.
void Cdcl::simplify(const std::function<void()>& pass, Effort& effort) {
    kept_work_ = work_;
    settle();
    if (!refuted_) pass();
    settle();
    effort.spend(take_work());
}

void Cdcl::settle() {
    backtrack(0);
    recent_.clear();
    if (refuted_ || (trail_size_ == 0 && !changed())) return;
    while (changed() && !refuted_) collect();
    if (refuted_) return;
    const Ints kept = compact();
    queue_.renumber(kept), scores_.renumber(kept);
    for (auto* bits : {&saved_, &target_, &best_}) keep_places(*bits, kept);
    keep_places(wanted_, kept);
    level_stamps_ = std::vector<std::int64_t>();
    grow();
    target_size_ = best_size_ = 0;
    place_assumptions_anew();
    intact_ = true;
    check();
}

Answer Cdcl::run(std::int64_t until) {
    core_.clear();
    while (!refuted_) {
        if (!propagate()) {
            backtrack(level_of(*std::ranges::max_element(conflict(), {}, by_level())));
            if (level_ == 0) break;
            const bool only_assumed = level_ == floor();
            if (only_assumed) analyze_final(conflict());
            if (stable_) remember_phases();
            learn();
            if (++conflicts_ % 256 == 0) ticker_->control.advance(256);
            if (only_assumed) return Answer::unsatisfiable;
        } else if (work_ >= until) {
            check_now_and_then();
            return Answer::open;
        } else if (restart_due()) {
            restart();
        } else if (reduction_due()) {
            reduce();
        } else if (conflicts_ >= next_rephase_) {
            rephase();
        } else if (switches_ ? work_ >= next_switch_ : conflicts_ >= first_switch_) {
            switch_mode();
        } else if (exchange_ && conflicts_ >= next_import_) {
            import_clauses();
        } else if (placed_ < assumed_.size()) {
            if (!place_assumption()) return Answer::unsatisfiable;
        } else if (exhausted()) {
            return Answer::open;
        } else {
            const int variable = next_variable();
            if (variable < 0) return check_now_and_then(), Answer::satisfiable;
            decide(favourite(variable));
            ++decisions_;
            work_ += 6 * stable_;
        }
    }
    refuted_ = true;
    return Answer::unsatisfiable;
}

// A check reads the whole store, so it waits for work in proportion to that.
void Cdcl::check_now_and_then() {
    if (work_ < next_check_) return;
    next_check_ = work_ + arena_.end() + size_;
    check();
}

// A learned clause may have forced its literal after a later decision. If its level stays, so does
// that literal, and it is propagated again.
void Cdcl::backtrack(int level, bool save_phases) {
    if (level >= level_) return;
    const int start = level_starts_[level + 1], end = std::exchange(trail_size_, start);
    const bool in_order = last_late_ < start;
    if (!in_order) last_late_ = level ? start - 1 : -1;
    for (int i = start; i < end; ++i) {
        const int literal = trail_[i], variable = literal >> 1;
        if (!in_order && level_of(literal) <= level) {
            if (level) last_late_ = trail_size_;
            trail_[causes_[variable].place = trail_size_++] = literal;
            continue;
        }
        values_[literal] = values_[literal ^ 1] = 0;
        if (save_phases) saved_[variable] = literal & 1;
        stable_ ? scores_.reopen(variable) : queue_.reopen(variable);
    }
    propagated_ = start;
    level_ = level;
    if (level < floor()) placed_ = pinned_[level], pinned_.resize(level);
}

// Focused mode restarts when the recent glue is above the long-run average, and stable mode by the
// Luby sequence.
bool Cdcl::restart_due() {
    if (level_ == floor()) return false;
    if (stable_) return conflicts_ - last_restart_ >= 512 * luby_;
    return conflicts_ - last_restart_ >= 2 && recent_glue_.value() > 1.1 * usual_glue_.value();
}

void Cdcl::restart() {
    check_now_and_then();
    ++restarts_;
    last_restart_ = conflicts_;
    if (stable_) {
        const bool run_ends = (luby_count_ & -luby_count_) == luby_;
        luby_count_ += run_ends;
        luby_ = run_ends ? 1 : 2 * luby_;
    }
    // Trail reuse: decisions that would be made again at once are kept.
    const int next = next_variable();
    if (next < 0) return;
    auto comes_first = [&](int variable) {
        return stable_ ? scores_.score(variable) > scores_.score(next)
                       : queue_.stamp(variable) > queue_.stamp(next);
    };
    int kept = floor();
    while (kept < level_ && comes_first(decision(kept + 1) >> 1)) ++kept;
    backtrack(kept);
}

// The first mode lasts 1000 conflicts. Later ones get that much work, times a growing factor.
void Cdcl::switch_mode() {
    backtrack(0);
    if (switches_++ == 0) mode_work_ = work_ - began_;
    const std::int64_t round = switches_ / 2 + 1;
    next_switch_ = work_ + mode_work_ * round * round;
    stable_ = !stable_;
    enter_mode();
}

void Cdcl::enter_mode() {
    last_restart_ = conflicts_;
    luby_count_ = luby_ = 1;
    target_size_ = 0;
    if (stable_) {
        target_ = saved_;
        for (int variable = 0; variable < variables(); ++variable) scores_.reopen(variable);
    }
    queue_.rewind();
}

// Saves the longest trail without a conflict as the target and best phases.
void Cdcl::remember_phases() {
    const int size = level_starts_[level_];
    if (size > best_size_) {
        best_size_ = size;
        for (int i = 0; i < size; ++i) best_[trail_[i] >> 1] = trail_[i] & 1;
    }
    if (size <= target_size_) return;
    target_size_ = size;
    for (int i = 0; i < size; ++i) target_[trail_[i] >> 1] = trail_[i] & 1;
}

// Resets the phases of stable mode. They become in turn the best phases, the result of local
// search, and all false or all true.
void Cdcl::rephase() {
    next_rephase_ = conflicts_ + 1000 * (++rephases_ + 1);
    if (!stable_) return;
    backtrack(0);
    target_size_ = 0;
    const int turn = stable_rephases_++ % 6;
    if (turn % 3 == 0) target_ = best_, best_size_ = 0;
    if (turn % 3 == 1) walk();
    if (turn % 3 == 2) std::ranges::fill(target_, turn == 2);
    saved_ = target_;
}

// DDFW starts from the target phases, and its best assignment replaces them. It gets no work for
// earlier calls, or one short call would pay for thousands.
void Cdcl::walk() {
    const std::int64_t work = (work_ - std::max(last_walk_work_, began_)) / 16;
    if (work < 16 * size_) return;
    Values start(values_.size());
    for (int variable = 0; variable < variables(); ++variable)
        set_true(start, 2 * variable + target_[variable]);
    Ddfw ddfw(irredundant(), std::move(start), random_.next(), *ticker_);
    ddfw.run(work);
    const Values found = ddfw.values();
    for (int variable = 0; variable < variables(); ++variable)
        target_[variable] = found[2 * variable] < 0;
    last_walk_work_ = work_ += ddfw.work();
}

}  // namespace kernel
