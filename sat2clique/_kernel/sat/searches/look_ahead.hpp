// Depth-first search that looks ahead at each node, after march (Heule and van Maaren).
//
// It propagates the most promising literals, one at a time. A failed literal is set to false. The
// others are scored by the binary clauses that they create, and it branches on the variable whose
// two literals score best. Nothing is learned, so a node is cheap. On random formulas, where
// learned clauses are of little use, it refutes several times as fast as CDCL.
#pragma once

#include <deque>

#include "sat/problem.hpp"
#include "sat/searches/cubes.hpp"

namespace kernel {

class LookAhead : public Search {
  public:
    // Each level of the search holds a copy of what is left, so this is for small problems.
    static bool fits(const Problem& problem) {
        return problem.variables <= 1000 && problem.clauses.size() <= 20'000;
    }

    LookAhead(const Problem& problem, Cubes& cubes, Tracer& tracer, Ticker& ticker);

    Answer run(std::int64_t until) override;
    Values values() const override { return values_; }
    std::int64_t work() const override { return work_; }
    // A conflict is a failed literal or a refuted node of the tree.
    Statistics statistics() const override { return statistics_; }

  private:
    struct Pair {
        std::uint16_t a, b;
    };
    struct Triple {
        std::uint16_t a, b, c;
    };
    // The clauses that are not yet satisfied, without their false literals. Wide clauses take no
    // part in looking ahead until they have shrunk to three.
    struct Rest {
        std::vector<Pair> pairs;
        std::vector<Triple> triples;
        Ints wide;  // a size, then that many literals
    };
    struct Frame {
        Rest rest;
        int decision_at;  // the trail's size before the decision that leads to the next frame
        std::vector<Ints> learned;  // in the proof, and needless once this frame is refuted
    };

    bool start_cube();
    bool expand(int& decision);
    bool backtrack();
    void share();

    bool shrink(const Rest& from, Rest& to);
    void index(const Rest& rest);
    void weigh(const Rest& rest);
    void preselect();
    bool look_at_candidates(int assumed = -1);
    bool look(int literal);
    template <bool Scored>
    bool propagate(int literal, float& score);

    void assign(int literal) {
        values_[literal] = 1;
        values_[literal ^ 1] = -1;
        trail_[trail_size_++] = literal;
    }
    void undo(int size) {
        statistics_.propagations += trail_size_ - size;
        while (trail_size_ > size) {
            const int literal = trail_[--trail_size_];
            values_[literal] = values_[literal ^ 1] = 0;
        }
    }
    void log(std::initializer_list<int> failing);

    Cubes& cubes_;
    Tracer& tracer_;
    Ticker& ticker_;
    std::int64_t work_ = 0;
    Statistics statistics_;
    const int literal_count_;
    Rest root_, scratch_;

    std::deque<Frame> frames_;
    int depth_ = -1;      // -1 while there is no cube
    int base_ = 0;        // the frames below it have given their second branch away
    bool fresh_ = false;  // the current frame has yet to copy its parent's clauses
    Ints escape_;         // the decisions so far, negated
    Values values_;
    Ints trail_;
    int trail_size_ = 0;

    // The current node's clauses by literal: what follows when that literal holds.
    Ints implied_starts_, implied_sizes_, halved_starts_, halved_sizes_;
    std::vector<std::uint16_t> implied_;
    std::vector<Pair> halved_;

    std::vector<float> weights_, next_weights_, scores_;
    std::vector<std::pair<float, int>> ranked_;
    Ints candidates_;
    float deeper_trigger_ = 0;
};

}  // namespace kernel
