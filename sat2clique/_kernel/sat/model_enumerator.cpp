#include "sat/model_enumerator.hpp"

namespace kernel {

ModelEnumerator::ModelEnumerator(Session& session, IntSpan literals)
    : session_(session), literals_(literals.begin(), literals.end()) {
    session.expect(literals);
    for (int literal : literals) {
        if (literal >> 1 >= listed_.size()) listed_.resize(literal / 2 + 1);
        listed_[literal >> 1] = true;
    }
}

IntArray ModelEnumerator::next(int most, std::int64_t work, Ticker& ticker) {
    require(work >= 0 && work <= kEndless, "bad limit");
    ticker_.emplace(ticker);
    auto cdcl_work = [&] { return session_.lead() ? session_.lead()->work() : 0; };
    std::int64_t until = cdcl_work() + kWorkPerBatch;
    const bool whole = std::ranges::count(listed_, true) == session_.variables();
    Ints choices;
    for (found = 0; !finished && found < most && cdcl_work() < until; turn()) {
        const bool by_dpll = whole && credit_ > 0;
        const Answer answer = by_dpll ? dpll()
                              : stuck
                                  ? session_.outcome().answer
                                  : session_.run_cdcl(path_, work, kEndless, kEndless, *ticker_);
        if ((stuck = answer == Answer::open)) break;
        if (by_dpll) until -= dpll_->take_work(), --credit_;
        if (answer == Answer::unsatisfiable) continue;

        ticker_->tick(64 + literals_.size() + session_.clauses().size() / 4);
        const Values& values = by_dpll ? dpll_->assigned() : session_.outcome().values;
        for (int literal : literals_) choices.push_back(literal ^ (values[literal] < 0));
        by_dpll ? session_.check(values) : descend(IntSpan(choices).last(literals_.size()));
        credit_ = std::min(credit_ + kCreditPerModel, kMostCredit);
        ++found;
    }
    return IntArray(std::move(choices));
}

// Extends the path by DPLL, to the first conflict or model.
Answer ModelEnumerator::dpll() {
    if (!dpll_) {
        const Problem problem = session_.original(*ticker_);
        dpll_ = std::make_unique<Propagator>(problem, *ticker_);
        for (int index = 0; index < problem.clauses.size(); ++index) {
            if (problem.clauses[index].size() > 2) branches_.add(problem.clauses[index]);
        }
        for (const int& literal : literals_) branches_.add({&literal, 1});
    }
    for (;;) {
        if (marks_.size() == path_.size()) {
            const int step = next_step();
            if (step < 0) return Answer::satisfiable;
            path_.push_back(step), turned_.push_back(false);
        }
        const int step = path_[marks_.size()], value = dpll_->assigned()[step];
        marks_.push_back({dpll_->level(), cursor_});
        if (value > 0 || (value == 0 && dpll_->assume(step))) continue;
        path_.resize(marks_.size()), turned_.resize(marks_.size());
        return Answer::unsatisfiable;
    }
}

// An unassigned literal of the first unsatisfied row of `branches_`, or -1.
int ModelEnumerator::next_step() {
    const Values& values = dpll_->assigned();
    for (; cursor_ < branches_.size(); ++cursor_) {
        const IntSpan literals = branches_[cursor_];
        const int best =
            *std::ranges::max_element(literals, {}, [&](int at) { return values[at]; });
        if (values[best] == 0) return best;
    }
    return -1;
}

// Extends the path until it implies this assignment. A literal that those before it imply needs no
// step. CDCL's own decisions come first, so that it keeps their levels.
void ModelEnumerator::descend(IntSpan choice) {
    const int depth = path_.size();
    Ints steps = path_;
    if (const Cdcl* cdcl = session_.lead()) {
        for (int literal : cdcl->decisions()) {
            if (literal >> 1 < listed_.size() && listed_[literal >> 1] &&
                session_.outcome().values[literal] > 0)
                steps.push_back(literal);
        }
    }
    steps.insert(steps.end(), choice.begin(), choice.end());
    if (session_.run_cdcl(steps, kEndless, 0, kEndless, *ticker_) != Answer::open)
        throw std::logic_error("propagation ruled out a model");
    for (int place : session_.lead()->pinned()) {
        if (place >= depth) path_.push_back(steps[place]), turned_.push_back(false);
    }
}

// Goes to the nearest branch that has not been visited.
void ModelEnumerator::turn() {
    while (!path_.empty() && turned_.back()) path_.pop_back(), turned_.pop_back();
    if ((finished = path_.empty())) return;
    path_.back() ^= 1;
    turned_.back() = true;
    if (marks_.size() < path_.size()) return;
    const Mark mark = marks_[path_.size() - 1];
    marks_.resize(path_.size() - 1);
    dpll_->undo(mark.level), cursor_ = mark.cursor;
}

}  // namespace kernel
