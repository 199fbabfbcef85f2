// Enumerates the models, projected onto some variables, each once.
//
// It walks a tree of assumptions, depth first, and adds no blocking clauses. So it keeps only its
// path, and the session's learned clauses, which are forgotten as usual.
//
// Where models lie close together, learning costs more than it saves. So each model that is found
// pays for a few conflicts of plain DPLL, which branches on the literals of a clause.
#pragma once

#include "sat/session.hpp"

namespace kernel {

class ModelEnumerator {
  public:
    // `literals` has one literal of each projected variable.
    ModelEnumerator(Session& session, IntSpan literals);

    // Up to `most` models in a flat list, each with a literal of every projected variable. It stops
    // early if they come slowly. It is `stuck` if one SAT call used up `work`, and the caller may
    // then finish that call with Session::run_plan.
    IntArray next(int most, std::int64_t work, Ticker& ticker);

    int found = 0;  // by the last call
    bool stuck = false, finished = false;

  private:
    static constexpr std::int64_t kWorkPerBatch = 1 << 20;
    static constexpr int kCreditPerModel = 30, kMostCredit = 1000;

    Answer dpll();
    int next_step();
    void descend(IntSpan choice);
    void turn();

    Session& session_;
    const Ints literals_;
    std::vector<char> listed_;  // by variable
    Ints path_;
    std::vector<char> turned_;      // whether a step of the path is on its second branch
    std::optional<Ticker> ticker_;  // of the call that is running

    // DPLL runs if every variable is listed. It branches on the long clauses and then on the
    // variables, and those before `cursor_` are satisfied or assigned.
    struct Mark {
        int level, cursor;
    };
    std::unique_ptr<Propagator> dpll_;
    Rows branches_;
    std::vector<Mark> marks_;  // as things stood before each step that DPLL has taken
    int cursor_ = 0, credit_ = 0;
};

}  // namespace kernel
