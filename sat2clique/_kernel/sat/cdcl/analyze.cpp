// From a conflict to a learned clause: the first unique implication point, then minimisation.
#include "sat/cdcl/cdcl.hpp"

namespace kernel {

// Learns a clause from the conflict, jumps back to where it forces a literal, and assigns that.
void Cdcl::learn() {
    learned_.assign(1, 0);
    int pending = 0, at = trail_size_, pivot;
    IntSpan literals = conflict();
    for (Reason reason = conflict_;;) {
        if (reason < 0 && clause_of(reason).learned) note_use(clause_of(reason));
        work_ += 4 + literals.size() / 2;
        for (int literal : literals) {
            const int variable = literal >> 1, level = level_of(literal);
            if (marks_[variable] || level == 0) continue;
            marks_[variable] = in_learned;
            analyzed_.push_back(variable);
            if (level == level_) {
                ++pending;
            } else {
                learned_.push_back(literal);
            }
        }
        while (!marks_[(pivot = trail_[--at]) >> 1] || level_of(pivot) < level_) continue;
        if (--pending == 0) break;
        reason = causes_[pivot >> 1].reason, literals = literals_of(causes_[pivot >> 1].reason);
    }
    learned_[0] = pivot ^ 1;

    count_levels(learned_);
    minimize();
    // The level of the conflict is not counted, since it is left at once.
    const unsigned glue = std::max(count_levels(learned_) - 1, 1u);
    if (!stable_) {
        recent_glue_.add(glue);
        usual_glue_.add(glue);
    }
    bump();

    hint_conflict(learned_);
    log(learned_);
    export_clause(learned_, glue);
    jump(glue);
}

// Stores the learned clause, and assigns its first literal on the level of the second.
void Cdcl::jump(unsigned glue) {
    const int size = learned_.size();
    if (size > 2)
        std::swap(learned_[1],
                  *std::ranges::max_element(std::span(learned_).subspan(1), {}, by_level()));
    const int level = size > 1 ? level_of(learned_[1]) : 0;
    // It keeps the levels of the assumptions, which would only be decided again. In place of a long
    // jump it leaves one level: chronological backtracking (Nadel and Ryvchin 2018).
    const int kept = size > 1 ? std::max(level, std::min(floor(), level_ - 1)) : 0;
    backtrack(level_ - std::max(kept, floor()) > kLongestJump ? level_ - 1 : kept);
    Reason reason = size == 2 ? learned_[1] : kNone;
    if (size > 1) {
        supersede();
        const Ref ref = attach(learned_, glue);
        if (size > 2) {
            if (recent_.size() == 4) recent_.erase(recent_.begin());
            recent_.push_back(ref), reason = reason_for(ref);
        }
    }
    if (level < level_) last_late_ = trail_size_;
    assign(learned_[0], reason);
    causes_[learned_[0] >> 1].level = level;
}

// Eager subsumption: a new learned clause often subsumes one of the last few.
void Cdcl::supersede() {
    auto sign = [](int literal) { return 1 + (literal & 1); };
    for (int literal : learned_) scratch_[literal >> 1] = sign(literal);
    for (Ref ref : recent_) {
        Clause& clause = arena_[ref];
        if (clause.garbage || clause.size < learned_.size()) continue;
        auto shared = [&](int literal) { return scratch_[literal >> 1] == sign(literal); };
        clause.garbage = std::ranges::count_if(clause, shared) == learned_.size();
    }
    for (int literal : learned_) scratch_[literal >> 1] = 0;
}

void Cdcl::note_use(Clause& clause) {
    if (clause.glue > kCoreGlue) {
        clause.glue = std::clamp<unsigned>(count_levels(clause.span()) - 1, 1, clause.glue);
    }
    clause.used = Clause::kJustUsed;
    ++uses_[std::min<unsigned>(clause.glue, uses_.size() - 1)];
}

// The glue of these literals. Also stamps their levels with level_stamp_.
unsigned Cdcl::count_levels(IntSpan literals) {
    const std::int64_t stamp = ++level_stamp_;
    const int last_assumed = floor();
    unsigned count = 0, assumed = 0;
    for (int literal : literals) {
        const int level = level_of(literal);
        const bool first = std::exchange(level_stamps_[level], stamp) != stamp;
        count += first, assumed += first & (level <= last_assumed);
    }
    return count - assumed + std::min(assumed, kAssumedGlue);
}

// Drops the literals that the others imply (Sörensson and Biere 2009).
void Cdcl::minimize() {
    const auto end = std::remove_if(learned_.begin() + 1, learned_.end(),
                                    [&](int literal) { return is_redundant(literal >> 1, 0); });
    learned_.erase(end, learned_.end());
    shrink();
    work_ += 3 * marked_.size();
    for (int variable : marked_) marks_[variable] = unmarked;
    marked_.clear();
}

// Replaces the literals of one level by a single one that implies them, where that brings in
// nothing new from other levels (Fleury and Biere 2021).
void Cdcl::shrink() {
    std::sort(learned_.begin() + 1, learned_.end(),
              [&](int a, int b) { return level_of(a) > level_of(b); });
    work_ += learned_.size();
    std::size_t size = 1;
    for (std::size_t first = 1, end = 1; first < learned_.size(); first = end) {
        while (end < learned_.size() && level_of(learned_[end]) == level_of(learned_[first])) ++end;
        const int cause =
            end - first > 1 ? sole_cause(IntSpan(learned_).subspan(first, end - first)) : -1;
        if (cause < 0) {
            while (first < end) learned_[size++] = learned_[first++];
            continue;
        }
        learned_[size++] = cause ^ 1;
        if (std::exchange(marks_[cause >> 1], in_learned) != in_learned)
            analyzed_.push_back(cause >> 1);
    }
    learned_.resize(size);
}

// The block's UIP: a literal of its level that makes all its literals false, or -1.
int Cdcl::sole_cause(IntSpan block) {
    const int level = level_of(block[0]);
    int pending = 0, at = 0, cause = -1;
    auto take = [&](int variable) {
        if (std::exchange(scratch_[variable], true)) return;
        in_block_.push_back(variable), ++pending;
    };
    for (int literal : block) take(literal >> 1), at = std::max(at, causes_[literal >> 1].place);
    for (bool possible = true; possible; --at) {
        const int variable = trail_[at] >> 1;
        if (!scratch_[variable]) continue;
        if (--pending == 0) {
            cause = trail_[at];
            break;
        }
        work_ += 4;
        for (int literal : literals_of(causes_[variable].reason)) {
            if (level_of(literal) == level) {
                take(literal >> 1);
            } else if (!(possible = is_redundant(literal >> 1, 1))) {
                break;
            }
        }
    }
    for (int variable : in_block_) scratch_[variable] = false;
    in_block_.clear();
    return cause;
}

bool Cdcl::is_redundant(int variable, int depth) {
    const auto [level, reason, place] = causes_[variable];
    if (level == 0) return true;
    if (depth > 0 && marks_[variable]) return marks_[variable] != needed;
    if (reason == kNone || level_stamps_[level] != level_stamp_ || depth > 500) return false;
    bool result = true;
    for (int literal : literals_of(causes_[variable].reason)) {
        if (literal >> 1 != variable && !is_redundant(literal >> 1, depth + 1)) {
            result = false;
            break;
        }
    }
    if (depth > 0) {
        marks_[variable] = result ? redundant : needed;
        marked_.push_back(variable);
    }
    return result;
}

// Sets `learned_` to the negations of the decisions on which the values of these literals rest.
void Cdcl::find_decisions(IntSpan literals) {
    learned_.clear();
    auto visit = [&](IntSpan clause) {
        work_ += 4;
        for (int literal : clause) {
            if (level_of(literal) == 0 || std::exchange(marks_[literal >> 1], in_learned)) continue;
            marked_.push_back(literal >> 1);
            if (causes_[literal >> 1].reason == kNone) learned_.push_back(literal);
        }
    };
    visit(literals);
    for (std::size_t i = 0; i < marked_.size(); ++i) {
        if (const Reason& reason = causes_[marked_[i]].reason; reason != kNone)
            visit(literals_of(reason));
    }
    for (int variable : marked_) marks_[variable] = unmarked;
    marked_.clear();
}

// Bumps the variables of this conflict, and clears their marks.
void Cdcl::bump() {
    decision_rate_.add(decisions_ - std::exchange(last_decisions_, decisions_));
    // The variables in the reasons of the learned clause's literals are bumped too (Liang and
    // others 2016). In focused mode that pays only where conflicts come quickly.
    if (stable_ || decision_rate_.value() < 10) {
        const std::size_t most = 10 * analyzed_.size();
        for (int i = 1; i < learned_.size() && analyzed_.size() < most; ++i) {
            const Reason& reason = causes_[learned_[i] >> 1].reason;
            if (reason == kNone) continue;
            for (int literal : literals_of(reason)) {
                if (marks_[literal >> 1] || level_of(literal) == 0) continue;
                marks_[literal >> 1] = in_learned;
                analyzed_.push_back(literal >> 1);
            }
        }
    }
    if (stable_) {
        for (int variable : analyzed_) scores_.bump(variable);
        scores_.decay();
    } else {
        std::ranges::sort(analyzed_, {}, [&](int variable) { return queue_.stamp(variable); });
        for (int variable : analyzed_) queue_.bump(variable);
    }
    work_ += 4 * analyzed_.size();
    for (int variable : analyzed_) marks_[variable] = unmarked;
    analyzed_.clear();
}

}  // namespace kernel
