#include "sat/cdcl.hpp"

#include "sat/ddfw.hpp"

namespace kernel {

Cdcl::Cdcl(const Problem& problem, std::uint64_t seed, int member, Proof& proof, Pulse& pulse)
    : Propagator(pulse),
      proof_(proof),
      random_(seed + member),
      saved_(problem.variables, member % 2),
      target_(saved_),
      best_(saved_),
      stable_(member % 2) {
    grow(problem.variables);
    load((problem_ = problem).clauses);
    const std::vector<char> occurs = occurring(problem);
    for (int variable = 0; variable < problem.variables; ++variable) {
        if (occurs[variable]) active_.push_back(variable), standings_[variable] = queued;
    }
    // A file's order of variables is often meaningful, so seed 0 keeps it.
    if (seed != 0 || member > 1) random_.shuffle(active_);
    for (int i = 0; i < active_.size(); ++i) {
        pulse.beat(4);
        queue_.push(active_[i]);
        scores_.bump(active_[i], 1e-3 * i / active_.size());
    }
    for (int i = active_.size(); i-- > 0; pulse.beat()) scores_.reopen(active_[i]);
    queue_.rewind();
}

void Cdcl::grow(int variables) {
    if (variables == marks_.size() && variables > 0) return;
    resize(variables);
    queue_.resize(variables), scores_.resize(variables);
    for (auto* bits : {&saved_, &target_, &best_, &scratch_}) bits->resize(variables);
    wanted_.resize(variables, -1);
    standings_.resize(variables), marks_.resize(variables), level_stamps_.resize(variables + 1);
    problem_ = {};
}

void Cdcl::reload(const Rewriting& rewriting) {
    backtrack(0);
    Arena old = std::exchange(arena_, {});
    watches_.clear();
    recent_.clear();
    propagated_ = 0;
    const std::vector<char> stays = occurring(problem_ = rewriting.problem);
    for (int variable = 0; variable < stays.size(); ++variable) {
        if (stays[variable]) {
            activate(variable);
        } else if (standings_[variable] == queued && !values_[2 * variable]) {
            standings_[variable] = retired;
            set_true(values_, favourite(variable));
        }
    }
    load(problem_.clauses);
    Ints renamed;
    for (Ref ref = 0; ref < old.end(); ref = old.next(ref)) {
        Clause& clause = old[ref];
        pulse_.beat(2 + clause.size);
        if (!clause.learned) continue;
        if (!clause.garbage && rewriting.rename(clause.span(), renamed) &&
            std::ranges::all_of(renamed, [&](int literal) { return stays[literal >> 1]; })) {
            const Ref kept = arena_.end();
            add_at_root(renamed, clause.glue);
            if (kept < arena_.end()) {
                arena_[kept].used = clause.used;
                arena_[kept].vivified = clause.vivified;
            }
        }
        proof_.forget(clause.span());
    }
    if (exchange_) imported_ = 0;
}

Answer Cdcl::run(std::int64_t until) {
    core_.clear();
    while (!refuted_) {
        const Ref conflict = propagate();
        if (conflict != kNone) {
            if (level_ == 0) break;
            const bool only_assumed = level_ == floor();
            if (only_assumed) blame(arena_[conflict].span());
            if (stable_) remember_phases();
            learn(conflict);
            if (++conflicts_ % 256 == 0) pulse_.control.advance(256);
            if (only_assumed) return Answer::no_clique;
        } else if (work_ >= until) {
            return Answer::open;
        } else if (restart_due()) {
            restart();
        } else if (conflicts_ >= next_reduction_ && work_ - last_reduction_work_ > arena_.end()) {
            reduce();
        } else if (conflicts_ >= next_rephase_) {
            rephase();
        } else if (switches_ ? work_ >= next_switch_ : conflicts_ >= first_switch_) {
            switch_mode();
        } else if (exchange_ && conflicts_ >= next_import_) {
            import_clauses();
        } else if (placed_ < assumed_.size()) {
            if (!place_assumption()) return Answer::no_clique;
        } else if (exhausted()) {
            return Answer::open;
        } else {
            const int variable = next_variable();
            if (variable < 0) return Answer::clique;
            decide(favourite(variable));
            ++decisions_;
            work_ += 6 * stable_;
        }
    }
    refuted_ = true;
    return Answer::no_clique;
}

IntSpan Cdcl::facts() {
    backtrack(0);
    log_facts();
    return latest();
}

Ints Cdcl::pairs() {
    Ints pairs;
    for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref)) {
        Clause& clause = arena_[ref];
        if (clause.learned && clause.size == 2) pairs.insert(pairs.end(), {clause[0], clause[1]});
    }
    return pairs;
}

void Cdcl::backtrack(int level, bool save_phases) {
    if (level >= level_) return;
    const int start = level_starts_[level + 1];
    for (int i = start; i < trail_size_; ++i) {
        const int literal = trail_[i], variable = literal >> 1;
        values_[literal] = values_[literal ^ 1] = 0;
        if (save_phases) saved_[variable] = literal & 1;
        stable_ ? scores_.reopen(variable) : queue_.reopen(variable);
    }
    propagated_ = trail_size_ = start;
    level_ = level;
    if (level < floor()) placed_ = pinned_[level], pinned_.resize(level);
}

// Takes any clause while nothing is decided.
void Cdcl::add_at_root(IntSpan clause, unsigned glue) {
    Ints open;
    for (int literal : clause) {
        if (values_[literal] > 0) return;
        if (values_[literal] == 0) open.push_back(literal);
    }
    proof_.add(open);
    if (open.empty()) {
        refuted_ = true;
    } else if (open.size() == 1) {
        assign(open[0], kNone);
    } else {
        store(open, glue);
    }
}

Ref Cdcl::store(IntSpan literals, unsigned glue) {
    const Ref ref = arena_.add(literals);
    Clause& clause = arena_[ref];
    clause.learned = glue > 0;
    clause.glue = std::min(glue, 1u << 20);
    clause.used = 1 + (glue <= kMiddleGlue);
    watch(ref);
    return ref;
}

// Focused mode restarts when recent learned clauses are worse than usual, and stable mode by Luby's
// series.
bool Cdcl::restart_due() {
    if (level_ == floor()) return false;
    if (stable_) return conflicts_ - last_restart_ >= 512 * luby_;
    return conflicts_ - last_restart_ >= 2 && recent_glue_.value() > 1.1 * usual_glue_.value();
}

void Cdcl::restart() {
    ++restarts_;
    last_restart_ = conflicts_;
    if (stable_) {
        const bool run_ends = (luby_count_ & -luby_count_) == luby_;
        luby_count_ += run_ends;
        luby_ = run_ends ? 1 : 2 * luby_;
    }
    // Decisions that would be made again at once are kept.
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
    last_restart_ = conflicts_;
    luby_count_ = luby_ = 1;
    target_size_ = 0;
    if (stable_) {
        target_ = saved_;
        for (int variable : active_) scores_.reopen(variable);
    }
    queue_.rewind();
}

// Keeps the longest trail that met no conflict. Stable mode steers towards it.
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

// Moves the search elsewhere. In turn: to its best trail, to what local search makes of that, and
// to one answer for all.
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

// Local search improves on the target, and the search goes on from the best that it saw.
void Cdcl::walk() {
    const std::int64_t work = (work_ - last_walk_work_) / 16;
    const std::int64_t size = problem_.clauses.values().size();
    if (size == 0 || work < 4 * size) return;
    Values start = values_;
    for (int variable : active_) {
        if (!start[2 * variable]) set_true(start, 2 * variable + target_[variable]);
    }
    Ddfw ddfw(problem_, std::move(start), random_.next(), pulse_);
    ddfw.run(work);
    const Values found = ddfw.values();
    for (int variable : active_) target_[variable] = found[2 * variable] < 0;
    last_walk_work_ = work_ += ddfw.work();
}

void Cdcl::import_clauses() {
    next_import_ = conflicts_ + 256;
    for (const Ints& clause : exchange_->collect(this, imported_)) {
        backtrack(0);
        add_at_root(clause, std::min<unsigned>(clause.size(), kCoreGlue + 1));
    }
}

}  // namespace kernel
