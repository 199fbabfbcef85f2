// The tree of the look-ahead search. What happens at one node is in look_ahead_node.cpp.
#include "sat/searches/look_ahead.hpp"

#include <thread>

namespace kernel {

LookAhead::LookAhead(const Problem& problem, Cubes& cubes, Tracer& tracer, Ticker& ticker)
    : cubes_(cubes),
      tracer_(tracer),
      ticker_(ticker),
      literal_count_(2 * problem.variables),
      values_(literal_count_),
      trail_(problem.variables + 1),
      implied_starts_(literal_count_ + 1),
      implied_sizes_(literal_count_),
      halved_starts_(literal_count_ + 1),
      halved_sizes_(literal_count_),
      weights_(literal_count_),
      next_weights_(literal_count_),
      scores_(literal_count_) {
    require(fits(problem), "the problem is too large for look-ahead");
    for (int index = 0; index < problem.clauses.size(); ++index) {
        const IntSpan clause = problem.clauses[index];
        root_.wide.push_back(clause.size());
        root_.wide.insert(root_.wide.end(), clause.begin(), clause.end());
    }
}

Answer LookAhead::run(std::int64_t until) {
    while (work_ < until) {
        if (depth_ < 0 && !start_cube()) {
            std::this_thread::yield();
            ticker_.tick(until - work_);
            work_ = until;
            break;
        }
        const std::int64_t work_before = work_;
        int decision;
        if (!expand(decision)) {
            ++statistics_.conflicts;
            ticker_.control.advance(1);
            if (!backtrack() && cubes_.close(tracer_)) return Answer::unsatisfiable;
        } else if (decision < 0) {
            return Answer::satisfiable;
        } else {
            ++statistics_.decisions;
            frames_[depth_++].decision_at = trail_size_;
            if (depth_ == frames_.size()) frames_.emplace_back();
            fresh_ = true;
            escape_.push_back(decision ^ 1);
            assign(decision);
            if (cubes_.wanted()) share();
        }
        ticker_.tick(work_ - work_before);
    }
    return Answer::open;
}

bool LookAhead::start_cube() {
    const std::optional<Cube> cube = cubes_.take();
    if (!cube) return false;
    undo(0);
    for (int literal : cube->literals) assign(literal);
    escape_ = cube->escape;
    depth_ = base_ = 0;
    fresh_ = true;
    frames_.clear();
    frames_.emplace_back();
    return true;
}

// Leaves a refuted frame. The parent frame goes on with the negation of its decision. Returns false
// if the whole cube is refuted.
bool LookAhead::backtrack() {
    tracer_.derive(escape_);
    std::vector<Ints>& learned = frames_[depth_].learned;
    for (const Ints& lemma : learned) tracer_.erase(lemma);
    learned.clear();
    if (depth_ == base_) {
        depth_ = -1;
        return false;
    }
    Frame& frame = frames_[--depth_];
    if (tracer_) frame.learned.push_back(escape_);
    undo(frame.decision_at);
    assign(escape_.back());
    escape_.pop_back();
    fresh_ = false;
    return true;
}

// Gives away the second branch of the shallowest decision. That frame's lemmas stay in the proof.
void LookAhead::share() {
    const int at = frames_[base_].decision_at, decision = trail_[at];
    const IntSpan escape = IntSpan(escape_).first(escape_.size() - (depth_ - base_));
    Cube half{Ints(escape.begin(), escape.end()), Ints(trail_.begin(), trail_.begin() + at)};
    half.escape.push_back(decision);
    half.literals.push_back(decision ^ 1);
    cubes_.split(escape, std::move(half));
    ++base_;
}

// Notes a conflict: these literals cannot all hold under the decisions so far.
void LookAhead::log(std::initializer_list<int> failing) {
    ++statistics_.conflicts;
    if (!tracer_) return;
    Ints& learned = frames_[depth_].learned.emplace_back(escape_);
    for (int literal : failing) learned.push_back(literal ^ 1);
    tracer_.derive(learned);
}

}  // namespace kernel
