// Visits each way in which a clique can choose among some pairs of classes, once.
//
// It walks a tree of assumptions, depth first, and adds no part for a clique that it has seen. So
// it keeps only its path, and the session's learned clauses, which are forgotten as usual.
//
// Where cliques lie close together, learning costs more than it saves. So each clique that is found
// pays for a few conflicts of a stroll: branching on the classes of a part, and propagation alone.
#pragma once

#include "sat/session.hpp"

namespace kernel {

class ModelEnumerator {
  public:
    // `classes` holds one class of each pair.
    ModelEnumerator(Session& session, IntSpan classes);

    // Up to `most` choices, end to end, each as a class of every pair. It stops early if they
    // come slowly, and is stuck if one question took `work`. The session may then pursue that.
    Ints next(int most, std::int64_t work, Pulse& pulse);

    int found = 0;  // by the last call
    bool stuck = false, finished = false;

  private:
    static constexpr std::int64_t kWorkPerBatch = 1 << 20;
    static constexpr int kCreditPerClique = 30, kMostCredit = 1000;

    Answer stroll();
    int next_step();
    void descend(IntSpan choice);
    void turn();

    Session& session_;
    const Ints classes_;
    std::vector<char> listed_;  // by variable
    Ints path_;
    std::vector<char> turned_;    // whether a step of the path is the second of its pair
    std::optional<Pulse> pulse_;  // of the call that is running

    // The stroll, if every variable is listed. The branches before `cursor_` are met.
    struct Mark {
        int level, cursor;
    };
    std::unique_ptr<Propagator> stroller_;
    Rows branches_;
    std::vector<Mark> marks_;  // as things stood before each step that the stroller has taken
    int cursor_ = 0, credit_ = 0;
};

}  // namespace kernel
