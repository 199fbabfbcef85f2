// Every learned clause slows propagation, so most are forgotten. Tiers by glue decide which
// (Audemard and Simon 2009; Oh 2015).
#include <cmath>

#include "sat/cdcl.hpp"

namespace kernel {

void Cdcl::reduce() {
    backtrack(0);
    vivify(work_ + (work_ - last_reduction_work_) / 8);
    if (refuted_ || propagate() != kNone) {
        refuted_ = true;
        return;
    }

    std::vector<std::pair<std::uint64_t, Ref>> idle;
    for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref)) {
        pulse_.beat();
        Clause& clause = arena_[ref];
        if (!clause.learned || clause.garbage || clause.glue <= kCoreGlue) continue;
        if (clause.used) {
            --clause.used;
        } else {
            idle.emplace_back(std::uint64_t{clause.glue} << 32 | clause.size, ref);
        }
    }
    std::ranges::sort(idle);
    for (std::size_t i = idle.size() / 5; i < idle.size(); ++i)
        arena_[idle[i].second].garbage = true;
    collect_garbage();

    next_reduction_ = conflicts_ + 400 * std::sqrt(++reductions_ + 1);
    last_reduction_work_ = work_;
}

// Removes garbage and what the facts have settled, and watches the rest anew. Nothing may be
// decided or left to propagate.
void Cdcl::collect_garbage() {
    log_facts();
    recent_.clear();
    Ints before;
    arena_.compact([&](Clause& clause) {
        pulse_.beat(clause.size);
        bool met = false, shorter = false;
        for (int literal : clause) {
            met |= values_[literal] > 0;
            shorter |= values_[literal] < 0;
        }
        const bool keep = !met && !clause.garbage;
        if (keep && !shorter) return true;
        before.assign(clause.begin(), clause.end());
        if (keep) {
            auto fails = [&](int literal) { return values_[literal] < 0; };
            clause.size = std::remove_if(clause.begin(), clause.end(), fails) - clause.begin();
            clause.resume = 2;
            proof_.add(clause.span());
        }
        // Given clauses stay in the proof, where other searches may need them.
        if (clause.learned) proof_.forget(before);
        return keep;
    });

    // Binary clauses come first in each list, since they propagate without a visit.
    watches_.clear();
    for (bool binary : {true, false}) {
        for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref)) {
            pulse_.beat(4);
            if ((arena_[ref].size == 2) == binary) watch(ref);
        }
    }
    work_ += arena_.end() / 4;
}

// The proof must hold each fact before it forgets the clause that forced it.
void Cdcl::log_facts() {
    for (; facts_logged_ < trail_size_; ++facts_logged_) {
        const int& literal = trail_[facts_logged_];
        if (std::exchange(causes_[literal >> 1].reason, kNone) != kNone) proof_.add({&literal, 1});
    }
}

}  // namespace kernel
