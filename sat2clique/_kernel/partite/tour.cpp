#include "partite/tour.hpp"

namespace kernel {

Tour::Tour(Session& session, IntSpan classes)
    : session_(session), classes_(classes.begin(), classes.end()) {
    session.expect(classes);
    for (int twin_class : classes) {
        if (twin_class >> 1 >= listed_.size()) listed_.resize(twin_class / 2 + 1);
        listed_[twin_class >> 1] = true;
    }
}

Ints Tour::next(int most, std::int64_t work, Pulse& pulse) {
    auto spent = [&] { return session_.lead() ? session_.lead()->work() : 0; };
    const std::int64_t until = spent() + kWorkPerBatch;
    Ints choices;
    for (found = 0; !finished && found < most;) {
        pulse.beat(64 + classes_.size() + session_.parts().size() / 4);
        const Answer answer =
            stuck ? session_.outcome().answer : session_.ask(path_, work, Session::kEndless, pulse);
        if ((stuck = answer == Answer::open)) break;
        if (answer == Answer::clique) {
            const Values& values = session_.outcome().values;
            for (int twin_class : classes_)
                choices.push_back(twin_class ^ (values[twin_class] < 0));
            descend(IntSpan(choices).last(classes_.size()), pulse);
            ++found;
        }
        turn();
        if (spent() >= until) break;
    }
    return choices;
}

// Lengthens the path until only this choice is left. A class that follows from those before it
// needs no step. The learner's own decisions come first, so that it keeps their levels.
void Tour::descend(IntSpan choice, Pulse& pulse) {
    const int depth = path_.size();
    Ints steps = path_;
    if (const Learner* learner = session_.lead()) {
        for (int literal : learner->trail()) {
            if (learner->is_decision(literal) && literal >> 1 < listed_.size() &&
                listed_[literal >> 1] && session_.outcome().values[literal] > 0)
                steps.push_back(literal);
        }
    }
    steps.insert(steps.end(), choice.begin(), choice.end());
    if (session_.ask(steps, Session::kEndless, 0, pulse) != Answer::open)
        throw std::logic_error("propagation ruled out a clique");
    for (int place : session_.lead()->pinned()) {
        if (place >= depth) path_.push_back(steps[place]), turned_.push_back(false);
    }
}

// Goes to the nearest branch that has not been visited.
void Tour::turn() {
    while (!path_.empty() && turned_.back()) path_.pop_back(), turned_.pop_back();
    if ((finished = path_.empty())) return;
    path_.back() ^= 1;
    turned_.back() = true;
}

}  // namespace kernel
