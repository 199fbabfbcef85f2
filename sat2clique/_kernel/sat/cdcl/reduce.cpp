// Every learned clause slows propagation, so most are forgotten. Tiers by glue decide which
// (Audemard and Simon 2009; Oh 2015). As in Kissat, the first tier has the glues that make up half
// of all uses in conflicts, and the second those that make up nine tenths.
#include <cmath>
#include <numeric>

#include "sat/cdcl/cdcl.hpp"

namespace kernel {

// The lower its tier, the more reductions a clause may go unused.
bool Cdcl::is_idle(const Clause& clause) const {
    const unsigned patience = clause.glue <= tier1_   ? Clause::kJustUsed
                              : clause.glue <= tier2_ ? 2
                                                      : 1;
    return clause.used + patience <= Clause::kJustUsed;
}

void Cdcl::reduce() {
    backtrack(0);
    auto sums = uses_;
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    auto glue_at = [&](double share) {
        return std::max<unsigned>(
            std::ranges::lower_bound(sums, share * sums.back()) - sums.begin(), kCoreGlue);
    };
    tier1_ = glue_at(0.5), tier2_ = glue_at(0.9);
    vivify(true, work_ + (work_ - last_reduction_work_) / 8);
    if (refuted_) return;

    std::vector<std::pair<std::uint64_t, Ref>> idle;
    for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref)) {
        ticker_->tick();
        Clause& clause = arena_[ref];
        if (!clause.learned || clause.garbage) continue;
        if (is_idle(clause)) idle.emplace_back(std::uint64_t{clause.glue} << 32 | clause.size, ref);
        clause.used -= clause.used > 0;
    }
    std::ranges::sort(idle);
    for (std::size_t i = idle.size() / 5; i < idle.size(); ++i)
        arena_[idle[i].second].garbage = true;
    recent_.clear();
    collect();

    next_reduction_ = conflicts_ + 400 * std::sqrt(++reductions_ + 1);
    last_reduction_work_ = work_;
}

void Cdcl::trade_at(Exchange* exchange) {
    if (exchange_) import_clauses();
    exchange_ = exchange, imported_ = {};
}

void Cdcl::export_clause(IntSpan clause, unsigned glue) {
    if (!exchange_ || glue > kSharedGlue || clause.size() > 40) return;
    hint(key(clause));
    log(clause);  // a second copy, which lasts until the others have logged their own
    exchange_->publish(this, clause, glue);
}

void Cdcl::import_clauses() {
    next_import_ = conflicts_ + 32;
    auto drop = [&](IntSpan clause) {
        if (proving()) tracer_->erase(externalize(clause));
    };
    for (const Exchange::Shared& shared : exchange_->collect(this, imported_, drop)) {
        backtrack(0);
        hint(key(shared.clause));
        add(shared.clause, std::max(shared.glue, kCoreGlue + 1));
    }
}

void Cdcl::leave_proof() {
    if (!proving()) return;
    backtrack(0);
    log_units();
    for (Ref ref = 0; ref < arena_.end(); ref = arena_.next(ref))
        forget(arena_[ref].span(), &arena_[ref]);
    for (int literal = 0; role_ == Role::scratch && literal < values_.size(); ++literal) {
        for (int partner : partners(literal)) {
            if (const int pair[] = {literal, partner}; literal < partner) forget(pair);
        }
    }
}

}  // namespace kernel
