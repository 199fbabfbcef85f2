#include "checker/propagator.hpp"

namespace kernel::checker {

void Propagator::grow(std::size_t literal_count) {
    if (literal_count == values_.size()) return;
    values_.resize(literal_count);
    assignments_.resize(literal_count / 2);
    watches_[kLive].resize(literal_count);
}

void Propagator::backtrack(std::size_t size) {
    for (; trail_.size() > size; trail_.pop_back()) {
        values_[trail_.back()] = values_[negation(trail_.back())] = 0;
    }
    for (std::size_t& count : propagated_) count = std::min(count, size);
}

// A clause outside the core is used only when the core implies nothing more. That keeps the core
// small, and only its lemmas have to be checked (Heule, Hunt and Wetzler, 2013).
Ref Propagator::propagate(Ticker& ticker) {
    Ref conflict = kNone;
    while (conflict == kNone && propagated_[kLive] < trail_.size()) {
        const bool core_is_behind = end != kForwards && propagated_[kCore] < trail_.size();
        conflict = core_is_behind ? visit<kCore>(ticker) : visit<kLive>(ticker);
    }
    return conflict;
}

// Visits the clauses that watch the next false literal.
template <State state>
Ref Propagator::visit(Ticker& ticker) {
    const Literal falsified = negation(trail_[propagated_[state]++]);
    std::vector<Watch>& watches = watches_[state][falsified];
    const auto drop = [&](Watch* watch) {
        *watch = watches.back();
        watches.pop_back();
    };
    ticker.tick(1 + watches.size());
    for (Watch* watch = watches.data(); watch != watches.data() + watches.size();) {
        const Ref ref = watch->ref;
        Literal other = watch->blocker;
        if (ref >= end) {
            drop(watch);
            continue;
        }
        if (!is_true(other) && !watch->binary) {
            Clause& clause = clauses_[ref];
            if (clause.state != state) {
                drop(watch);
                continue;
            }
            other = clause[0] ^ clause[1] ^ falsified;
            clause[0] = watch->blocker = other;
            clause[1] = falsified;
            if (!is_true(other) && move_watch(clause, ref)) {
                drop(watch);
                continue;
            }
        }
        ++watch;
        if (is_true(other)) continue;
        if (is_false(other)) return ref;
        assign(other, ref);
        __builtin_prefetch(watches_[state][negation(other)].data());
    }
    return kNone;
}

// Replaces the clause's second literal by a later one that is not false, if there is one.
[[gnu::always_inline]] inline bool Propagator::move_watch(Clause& clause, Ref ref) {
    std::uint32_t at = clause.cursor;
    while (at < clause.size && is_false(clause[at])) ++at;
    if (at == clause.size) {
        for (at = 2; at < clause.cursor && is_false(clause[at]);) ++at;
        if (at == clause.cursor) return false;
    }
    clause.cursor = at;
    std::swap(clause[1], clause[at]);
    watches_[clause.state][clause[1]].push_back({ref, clause[0], false});
    return true;
}

// Hints that are not unit yet are tried again in the opposite order, a few times.
Ref Propagator::follow(std::span<const Ref> hints, Ticker& ticker) {
    waiting_.assign(hints.begin(), hints.end());
    for (Ref ref : hints) __builtin_prefetch(&clauses_[ref]);
    const auto is_open = [&](Literal literal) { return !is_false(literal); };
    for (int sweep = 0; sweep < 4; ++sweep) {
        std::size_t kept = 0;
        for (Ref ref : waiting_) {
            Clause& clause = clauses_[ref];
            ticker.tick(clause.size);
            Literal* open = std::find_if(clause.begin(), clause.end(), is_open);
            if (open == clause.end()) return ref;
            if (is_true(*open)) continue;
            if (std::any_of(open + 1, clause.end(), is_open)) {
                waiting_[kept++] = ref;
            } else {
                assign(*open, ref);
            }
        }
        waiting_.resize(kept);
        std::ranges::reverse(waiting_);
    }
    return kNone;
}

void Propagator::attach(Ref ref) {
    Clause& clause = clauses_[ref];
    const auto rank = [&](Literal literal) {
        return is_false(literal) ? position(literal) : trail_.size() + is_true(literal);
    };
    for (Literal* at = clause.begin(); at < clause.begin() + 2 && at < clause.end(); ++at) {
        std::iter_swap(at, std::ranges::max_element(at, clause.end(), {}, rank));
    }
    watch(ref);
}

void Propagator::watch(Ref ref) {
    Clause& clause = clauses_[ref];
    if (clause.size < 2) return;
    const bool binary = clause.size == 2 && end != kForwards;
    watches_[clause.state][clause[0]].push_back({ref, clause[1], binary});
    watches_[clause.state][clause[1]].push_back({ref, clause[0], binary});
}

void Propagator::turn_back(const Refs& live, Ticker& ticker) {
    end = clauses_.end();
    attach_only(live, ticker);
    watches_[kCore].resize(values_.size());
    propagated_[kCore] = propagated_[kLive];
}

void Propagator::attach_only(const Refs& refs, Ticker& ticker) {
    for (auto& watches : watches_[kLive]) watches = std::vector<Watch>();
    for (Ref ref : refs) {
        attach(ref);
        ticker.tick(8 + clauses_[ref].size);
    }
}

}  // namespace kernel::checker
