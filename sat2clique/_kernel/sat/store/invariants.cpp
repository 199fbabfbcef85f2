// What holds of the trail and the clauses whenever no pass is at work and no conflict is pending.
#include "core/random.hpp"
#include "sat/store/store.hpp"

namespace kernel {

static void ensure(bool holds, const char* invariant) {
    if (!holds) throw std::logic_error(std::string("an invariant is broken: ") + invariant);
}

void Store::check_trail() const {
    int assigned = 0;
    for (int literal = 0; literal < values_.size(); literal += 2) {
        ensure(values_[literal] == -values_[literal ^ 1], "opposite literals have opposite values");
        assigned += values_[literal] != 0;
    }
    ensure(assigned == trail_size_, "each assigned variable is on the trail");
    for (int place = 0, level = 0; place < trail_size_; ++place) {
        const int literal = trail_[place];
        const Cause& cause = causes_[literal >> 1];
        const bool decided = level < level_ && level_starts_[level + 1] == place;
        level += decided;
        ensure(values_[literal] > 0, "the trail's literals are true");
        ensure(cause.place == place && cause.level <= level, "a literal knows its place and level");
        if (cause.level == 0) continue;
        ensure(decided == (cause.reason == kNone), "just the decisions have no reason");
        if (decided) continue;
        for (int other : literals_of(cause.reason)) {
            const Cause& before = causes_[other >> 1];
            ensure(other == literal ||
                       (values_[other] < 0 && before.place < place && before.level <= cause.level),
                   "the other literals of a reason were false before");
        }
    }
}

// The watches and the clauses are compared by sums of hashes, which cancel if they agree.
void Store::check_clauses() {
    auto hash = [](std::uint64_t a, std::uint64_t b) { return Random(a << 32 | b).next(); };
    std::uint64_t watched = 0, paired = 0;
    std::vector<Ref> seen_in(variables(), arena_.end());
    auto check_clause = [&](IntSpan clause) {
        auto is_false = [&](int literal) { return values_[literal] < 0; };
        ensure(propagated_ < trail_size_ || !std::ranges::all_of(clause, is_false),
               "propagation leaves no clause false");
        for (int literal : clause)
            ensure(!flags_[literal >> 1].eliminated, "no clause has an eliminated variable");
    };
    for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref)) {
        Clause& clause = arena_[ref];
        ensure(2 <= clause.resume && clause.resume < clause.size, "a clause resumes within itself");
        for (int literal : clause)
            ensure(std::exchange(seen_in[literal >> 1], ref) != ref,
                   "no clause repeats a variable");
        check_clause(clause.span());
        watched += hash(clause[0], ref) + hash(clause[1], ref);
    }
    for (int literal = 0; literal < values_.size(); ++literal) {
        for (Watch watch : watches_[literal]) {
            watched -= hash(literal, watch.ref);
            ensure(std::ranges::count(arena_[watch.ref], watch.blocker),
                   "a blocker is in its clause");
        }
        for (int partner : partners(literal)) {
            paired += hash(literal, partner) - hash(partner, literal);
            check_clause(std::array{literal, partner});
        }
    }
    ensure(watched == 0, "a long clause is watched by its first two literals, and no others");
    ensure(paired == 0, "a binary clause is in the lists of both its literals");
}

}  // namespace kernel
