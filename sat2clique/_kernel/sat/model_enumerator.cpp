#include "sat/model_enumerator.hpp"

namespace kernel {

ModelEnumerator::ModelEnumerator(Session& session, IntSpan classes)
    : session_(session), classes_(classes.begin(), classes.end()) {
    session.expect(classes);
    for (int twin_class : classes) {
        if (twin_class >> 1 >= listed_.size()) listed_.resize(twin_class / 2 + 1);
        listed_[twin_class >> 1] = true;
    }
}

Ints ModelEnumerator::next(int most, std::int64_t work, Pulse& pulse) {
    pulse_.emplace(pulse);
    auto cdcl_work = [&] { return session_.lead() ? session_.lead()->work() : 0; };
    std::int64_t until = cdcl_work() + kWorkPerBatch;
    const bool whole = std::ranges::count(listed_, true) == session_.variables();
    Ints choices;
    for (found = 0; !finished && found < most && cdcl_work() < until; turn()) {
        const bool strolling = whole && credit_ > 0;
        const Answer answer = strolling ? stroll()
                              : stuck   ? session_.outcome().answer
                                        : session_.ask(path_, work, Session::kEndless, *pulse_);
        if ((stuck = answer == Answer::open)) break;
        if (strolling) until -= stroller_->take_work(), --credit_;
        if (answer == Answer::no_clique) continue;

        pulse_->beat(64 + classes_.size() + session_.parts().size() / 4);
        const Values& values = strolling ? stroller_->assigned() : session_.outcome().values;
        for (int twin_class : classes_) choices.push_back(twin_class ^ (values[twin_class] < 0));
        strolling ? session_.check(values) : descend(IntSpan(choices).last(classes_.size()));
        credit_ = std::min(credit_ + kCreditPerClique, kMostCredit);
        ++found;
    }
    return choices;
}

// Extends the path by DPLL, to the first conflict or model.
Answer ModelEnumerator::stroll() {
    if (!stroller_) {
        const Problem problem = session_.pose(*pulse_);
        stroller_ = std::make_unique<Propagator>(problem, *pulse_);
        for (int index = 0; index < problem.clauses.size(); ++index) {
            if (problem.clauses[index].size() > 2) branches_.add(problem.clauses[index]);
        }
        for (const int& twin_class : classes_) branches_.add({&twin_class, 1});
    }
    for (;;) {
        if (marks_.size() == path_.size()) {
            const int step = next_step();
            if (step < 0) return Answer::clique;
            path_.push_back(step), turned_.push_back(false);
        }
        const int step = path_[marks_.size()], value = stroller_->assigned()[step];
        marks_.push_back({stroller_->level(), cursor_});
        if (value > 0 || (value == 0 && stroller_->assume(step))) continue;
        path_.resize(marks_.size()), turned_.resize(marks_.size());
        return Answer::no_clique;
    }
}

// An unassigned literal of the first unsatisfied row of `branches_`, or -1.
int ModelEnumerator::next_step() {
    const Values& values = stroller_->assigned();
    for (; cursor_ < branches_.size(); ++cursor_) {
        const IntSpan classes = branches_[cursor_];
        const int best = *std::ranges::max_element(classes, {}, [&](int at) { return values[at]; });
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
    if (session_.ask(steps, Session::kEndless, 0, *pulse_) != Answer::open)
        throw std::logic_error("propagation ruled out a clique");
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
    stroller_->undo(mark.level), cursor_ = mark.cursor;
}

}  // namespace kernel
