// Visits each way in which a clique can choose among some pairs of classes, once.
//
// It walks a tree of assumptions, depth first, and adds no part for a clique that it has seen. So
// it keeps only its path, and the session's nogoods, which are forgotten as usual.
#pragma once

#include "partite/session.hpp"

namespace kernel {

class Tour {
  public:
    // `classes` holds one class of each pair.
    Tour(Session& session, IntSpan classes);

    // Up to `most` choices, end to end, each as a class of every pair. It stops early if they
    // come slowly, and is stuck if one question took `work`. The session may then pursue that.
    Ints next(int most, std::int64_t work, Pulse& pulse);

    int found = 0;  // by the last call
    bool stuck = false, finished = false;

  private:
    static constexpr std::int64_t kWorkPerBatch = 1 << 20;

    void descend(IntSpan choice, Pulse& pulse);
    void turn();

    Session& session_;
    const Ints classes_;
    std::vector<char> listed_;  // by variable
    Ints path_;
    std::vector<char> turned_;  // whether a step of the path is the second of its pair
};

}  // namespace kernel
