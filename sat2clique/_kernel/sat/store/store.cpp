#include "sat/store/store.hpp"

#include <numeric>

namespace kernel {

void Store::add_variable(int external_variable) {
    reconstruction_->set_internal(external_variable, variables());
    externals_.push_back(external_variable);
    flags_.emplace_back();
    for (int sign = 0; hinting_ && sign < 2; ++sign)
        keys_.push_back(tracer_->key(2 * external_variable + sign));
}

void Store::add(IntSpan clause, unsigned glue) {
    Ints& open = after_;
    open.clear();
    for (int literal : clause) {
        if (values_[literal] > 0) return hints_.clear();
        if (values_[literal] == 0) open.push_back(literal);
    }
    log(open);
    if (open.empty()) {
        refuted_ = true;
    } else if (open.size() == 1) {
        assign(open[0], kNone);
    } else {
        attach(open, glue);
    }
}

// Stores a clause that is already in the proof. For a binary one the result means nothing.
Ref Store::attach(IntSpan literals, unsigned glue) {
    if (literals.size() == 2 || !glue) {
        for (int literal : literals) flags_[literal >> 1].added = true;
        ++clauses_;
    }
    if (literals.size() == 2) return add_binary(literals[0], literals[1]), 0;
    const Ref ref = arena_.add(literals);
    arena_[ref].learned = glue > 0;
    arena_[ref].glue = std::min(glue, 1u << 20);
    arena_[ref].used = Clause::kJustUsed, arena_[ref].derived = true;
    if (!indexed_) return watch(ref), ref;
    const Watch occurrence{signature(literals), ref};
    for (int literal : literals) {
        const Watches::List& list = watches_[literal];
        if (list.size == list.room && tidied(literal).size > 3 * list.room / 4)
            watches_.grow(literal);
        watches_.push(literal, occurrence);
    }
    return ref;
}

void Store::equate(int a, int b) {
    for (int sign : {0, 1}) {
        if (Ints clause{a ^ sign, b ^ sign ^ 1}; tidy(clause)) add(clause);
    }
}

void Store::replace(int variable, int to) {
    if (replacements_.empty()) {
        replacements_.resize(values_.size());
        std::iota(replacements_.begin(), replacements_.end(), 0);
    }
    replacements_[2 * variable] = to, replacements_[2 * variable + 1] = to ^ 1;
    reconstruction_->attach(external(2 * variable), external(to));
    flags_[to >> 1].frozen |= flags_[variable].frozen;
    changed_ = true;
}

Watches::List& Store::tidied(int literal) {
    Watches::List& list = watches_[literal];
    auto is_garbage = [&](Watch at) { return arena_[at.ref].garbage; };
    work_ += list.size;
    list.size = std::remove_if(list.begin(), list.end(), is_garbage) - list.begin();
    return list;
}

int Store::signature(IntSpan clause) {
    unsigned bits = 0;
    for (int literal : clause) bits |= 1u << (literal >> 1 & 31);
    return bits;
}

void Store::index_occurrences() {
    log_units();
    indexed_ = true;
    auto for_each_irredundant = [&](auto visit) {
        for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref)) {
            ticker_->tick(4 * arena_[ref].size);
            if (!arena_[ref].learned && !arena_[ref].garbage) visit(ref, arena_[ref].span());
        }
    };
    Ints counts(values_.size());
    for_each_irredundant([&](Ref, IntSpan clause) {
        for (int literal : clause) ++counts[literal];
    });
    watches_.clear(counts);
    for_each_irredundant([&](Ref ref, IntSpan clause) {
        const Watch occurrence{signature(clause), ref};
        for (int literal : clause) watches_.push(literal, occurrence);
    });
    work_ += size_;
}

Problem Store::irredundant() {
    Rows rows;
    auto take = [&](IntSpan clause) {
        ticker_->tick(clause.size());
        if (rewrite(clause, after_)) rows.add(after_);
    };
    for (int literal = 0; literal < values_.size(); ++literal) {
        for (int partner : partners(literal)) {
            if (const int pair[] = {literal, partner}; literal < partner) take(pair);
        }
    }
    for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref)) {
        if (!arena_[ref].learned && !arena_[ref].garbage) take(arena_[ref].span());
    }
    return {variables(), rows.take()};
}

const Ints& Store::externalize(IntSpan clause) {
    written_.clear();
    for (int literal : clause) written_.push_back(external(literal));
    return written_;
}

void Store::log(IntSpan clause) {
    if (!proving()) return;
    tracer_->derive(externalize(clause), hints_);
    hints_.clear();
}

// A binary clause is always treated as original, since it may be, or may tie a replaced variable to
// its replacement.
void Store::forget(IntSpan literals, const Clause* clause) {
    if (!proving()) return;
    if (role_ == Role::scratch || (clause && clause->learned)) {
        tracer_->erase(externalize(literals));
    } else if (role_ == Role::lead && !reconstruction_->restorable) {
        tracer_->retire(externalize(literals), !clause || !clause->derived);
    }
}

// The proof must hold each unit before it deletes the clause that forced it.
void Store::log_units() {
    for (; units_logged_ < trail_size_; ++units_logged_) {
        const int& literal = trail_[units_logged_];
        if (std::exchange(causes_[literal >> 1].reason, kNone) != kNone) log({&literal, 1});
    }
}

// The clause under the units and replacements. False if it is satisfied, or has an eliminated
// variable.
bool Store::rewrite(IntSpan clause, Ints& rewritten) {
    rewritten.clear();
    bool replaced = false;
    for (int literal : clause) {
        const int now = replacements_.empty() ? literal : replacements_[literal];
        if (values_[now] > 0 || flags_[now >> 1].eliminated) return false;
        if (values_[now] == 0) rewritten.push_back(now);
        replaced |= now != literal;
    }
    return !replaced || tidy(rewritten);
}

// A unit that turns up on the way is propagated at the end, when all clauses are watched again.
void Store::collect() {
    intact_ = false;
    log_units();
    const bool thorough = changed();
    collected_ = propagated_ = trail_size_;
    indexed_ = changed_ = false;
    if (thorough) collect_binaries();
    arena_.compact([&](Clause& clause) {
        ticker_->tick(clause.size);
        return thorough || clause.garbage ? collect_clause(clause) : true;
    });
    watch_all();
    intact_ = true;
    propagate_units();
    check();
}

// The two watches of a binary clause are filtered separately, so no unit may be added in between.
void Store::collect_binaries() {
    Rows rewritten, former;
    for (int literal = 0; literal < values_.size(); ++literal) {
        ticker_->tick(1 + 2 * watches_[literal].binaries);
        auto stays = [&](int x) {
            return !values_[x] && !flags_[x >> 1].eliminated &&
                   (replacements_.empty() || replacements_[x] == x);
        };
        watches_[literal].filter_partners([&, own = stays(literal)](int partner) {
            if (own && stays(partner)) return true;
            flags_[literal >> 1].touched = true;
            if (const int pair[] = {literal, partner}; literal < partner) {
                if (rewrite(pair, after_)) {
                    rewritten.add(after_);
                    if (hinting_) former.add(externalize(pair));
                }
                forget(pair);
            }
            return false;
        });
    }
    for (int index = 0; index < rewritten.size(); ++index, ticker_->tick(8)) {
        if (hinting_) hint_renamed(former[index]);
        add(rewritten[index]);
    }
}

// Returns whether the clause stays in the arena.
bool Store::collect_clause(Clause& clause) {
    const bool stays = !clause.garbage && rewrite(clause.span(), before_);
    if (stays && before_.size() == clause.size &&
        (replacements_.empty() || std::ranges::equal(clause, before_)))
        return true;
    const bool stays_long = stays && before_.size() > 2;
    if (stays && hinting_) hint_renamed(externalize(clause.span()));
    if (stays) stays_long ? log(before_) : add(before_);
    forget(clause.span(), &clause);
    if (!clause.learned) {
        for (int literal : clause) flags_[literal >> 1].touched = true;
    }
    if (!stays_long) return false;
    for (int literal : before_) flags_[literal >> 1].added |= !clause.learned;
    std::ranges::copy(before_, clause.begin());
    clause.size = before_.size(), clause.resume = 2, clause.derived = true;
    return true;
}

void Store::watch_all() {
    Ints counts(values_.size());
    size_ = clauses_ = 0;
    for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref)) {
        Clause& clause = arena_[ref];
        ++counts[clause[0]], ++counts[clause[1]];
        if (!clause.learned) size_ += clause.size, ++clauses_;
    }
    std::int64_t partners = 0;
    for (int literal = 0; literal < values_.size(); ++literal)
        partners += watches_[literal].binaries;
    size_ += partners, clauses_ += partners / 2;
    watches_.clear(counts);
    for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref), ticker_->tick(8)) watch(ref);
    work_ += arena_.end() / 4 + variables();
}

// Duplicate binary clauses are dropped on the way.
Ints Store::compact() {
    intact_ = false;
    for (int unit : latest()) {
        if (const int root = reconstruction_->find(external(unit)); root >= 0)
            reconstruction_->attach(root, kTrue);
    }
    Ints kept, numbers(variables(), -1), seen_by(values_.size(), -1);
    for (int variable = 0; variable < variables(); ++variable) {
        const int literal = external(2 * variable);
        if (!flags_[variable].eliminated && reconstruction_->find(literal) == literal)
            numbers[variable] = kept.size(), kept.push_back(variable);
        reconstruction_->set_internal(literal >> 1, numbers[variable]);
    }
    auto renumbered = [&](int literal) { return 2 * numbers[literal >> 1] + (literal & 1); };
    for (int literal = 0; literal < values_.size(); ++literal) {
        if (numbers[literal >> 1] < 0) continue;
        Watches::List& list = watches_[literal];
        ticker_->tick(1 + list.binaries + list.size);
        list.filter_partners([&](int& partner) {
            const bool repeated = std::exchange(seen_by[partner], literal) == literal;
            if (const int pair[] = {literal, partner}; repeated && literal < partner)
                forget(pair), --clauses_;
            partner = renumbered(partner);
            return !repeated;
        });
        for (Watch& watch : list) watch.blocker = renumbered(watch.blocker);
        watches_[renumbered(literal)] = list;
        if (hinting_) keys_[renumbered(literal)] = keys_[literal];
    }
    for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref)) {
        ticker_->tick(arena_[ref].size);
        for (int& literal : arena_[ref]) literal = renumbered(literal);
    }
    keys_.resize(hinting_ ? 2 * kept.size() : 0);
    keep_places(externals_, kept), keep_places(flags_, kept);
    values_ = Values(), causes_ = std::vector<Cause>(), trail_ = Ints(), level_starts_ = Ints();
    resize(kept.size());
    replacements_ = Ints();
    trail_size_ = propagated_ = units_logged_ = collected_ = 0;
    work_ += size_ / 2;
    return kept;
}

}  // namespace kernel
