#include "sat/store/propagator.hpp"

namespace kernel {

Propagator::Propagator(const Problem& problem, Ticker& ticker) : Propagator(ticker) {
    resize(problem.variables);
    load(problem.clauses);
    refuted_ = refuted_ || !propagate();
}

void Propagator::resize(int variables) {
    watches_.resize(2 * variables);
    values_.resize(2 * variables);
    causes_.resize(variables);
    level_starts_.resize(variables + 1);
    trail_.resize(variables);
}

// There must be no clause yet. The lists are counted first, so that each is allocated once.
void Propagator::load(const Ragged& clauses) {
    Ints watched(values_.size()), binaries(values_.size());
    for (int index = 0; index < clauses.size(); ++index, ticker_->tick(2)) {
        const IntSpan clause = clauses[index];
        Ints& counts = clause.size() == 2 ? binaries : watched;
        if (clause.size() > 1) ++counts[clause[0]], ++counts[clause[1]];
    }
    watches_.clear(watched, binaries);
    for (int index = 0; index < clauses.size(); ++index) {
        const IntSpan clause = clauses[index];
        ticker_->tick(8 + clause.size());
        if (clause.size() > 2) {
            watch(arena_.add(clause));
        } else if (clause.size() == 2) {
            add_binary(clause[0], clause[1]);
        } else if (clause.empty() || values_[clause[0]] < 0) {
            refuted_ = true;
        } else if (!values_[clause[0]]) {
            assign(clause[0], kNone);
        }
    }
    work_ += clauses.values().size();
}

void Propagator::undo(int level) {
    if (level >= level_) return;
    const int start = level_starts_[level + 1];
    for (int i = start; i < trail_size_; ++i) values_[trail_[i]] = values_[trail_[i] ^ 1] = 0;
    propagated_ = trail_size_ = start;
    level_ = level;
}

void Propagator::add_clause(IntSpan clause) {
    Ints open;
    for (int literal : clause) {
        if (values_[literal] > 0) return;
        if (values_[literal] == 0) open.push_back(literal);
    }
    if (open.empty()) refuted_ = true;
    if (open.size() == 1) add_unit(open[0]);
    if (open.size() == 2) add_binary(open[0], open[1]);
    if (open.size() > 2) watch(arena_.add(open));
}

void Propagator::watch(Ref ref) {
    Clause& clause = arena_[ref];
    watches_.push(clause[0], {clause[1], ref});
    watches_.push(clause[1], {clause[0], ref});
}

bool Propagator::propagate() {
    const signed char* const values = values_.data();
    int* const arena = arena_.words();
    Reason conflict = kNone;
    while (conflict == kNone && propagated_ < trail_size_) {
        const int failed = trail_[propagated_++] ^ 1;
        ++propagations_;
        Watches::List& list = watches_[failed];
        Watch* const watches = list.begin();
        std::uint32_t size = list.size, visits = 0, moved = 0;
        std::int64_t work = 4 + size / 4 + list.binaries / 4;

        for (const int *at = list.middle, *first = at - list.binaries; at != first;) {
            const int partner = *--at;
            if (values[partner] > 0) continue;
            if (values[partner] < 0) {
                binary_conflict_[0] = failed, binary_conflict_[1] = conflict_ = partner;
                work_ += work;
                return false;
            }
            assign(partner, failed);
        }

        // Whether a blocker holds is hard to predict, so those are sifted out without a branch.
        if (places_.size() < size) places_.resize(2 * size);
        std::uint32_t* const places = places_.data();
        for (std::uint32_t place = 0; place < size; ++place) {
            places[visits] = place;
            visits += values[watches[place].blocker] <= 0;
        }
        for (std::uint32_t i = 0; i < visits; ++i) {
            Watch& watch = watches[places[i]];
            __builtin_prefetch(arena + watches[places[std::min(i + 2, visits - 1)]].ref);
            work += 3;
            Clause& clause = *reinterpret_cast<Clause*>(arena + watch.ref);
            int* const literals = clause.begin();
            const int other = literals[0] ^ literals[1] ^ failed;
            const signed char other_value = values[other];
            if (other_value > 0) {
                watch.blocker = other;
                continue;
            }

            // Resuming where the last search ended keeps long clauses linear (Gent 2013).
            const int end = clause.size, resume = clause.resume;
            int at = resume;
            while (at < end && values[literals[at]] < 0) ++at;
            if (at == end) {
                for (at = 2; at < resume && values[literals[at]] < 0;) ++at;
                if (at == resume) at = end;
            }
            if (at < end) {
                const int found = literals[clause.resume = at];
                if (values[found] > 0) {
                    watch.blocker = found;
                    continue;
                }
                literals[0] = other;
                literals[1] = found;
                literals[at] = failed;
                watches_.push(found, {other, watch.ref});
                places[moved++] = places[i];
            } else if (other_value < 0) {
                conflict = reason_for(watch.ref);
                break;
            } else {
                assign(other, reason_for(watch.ref));
            }
        }
        while (moved) watches[places[--moved]] = watches[--size];
        list.size = size;
        work_ += work;
        ticker_->tick(work);
    }
    return (conflict_ = conflict) == kNone;
}

}  // namespace kernel
