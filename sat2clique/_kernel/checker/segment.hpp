// A stretch of a DRAT or DSR proof, which is checked backwards.
//
// On the way forwards, lemmas are only stored, and units are propagated at the root, that is, with
// no assumptions. The goal is a conflict there. Its clauses begin the core. On the way back each
// step is undone, each lemma of the core is checked, and the clauses that it needs join the core.
//
// The deletion of a clause that is the reason of a literal at the root is ignored. That is sound,
// because the clause then stays for all purposes, and it means that the root's literals stay too.
// So a clause that is true at the root is of no more use than a tautology, and neither is stored.
#pragma once

#include <deque>

#include "checker/lrat_writer.hpp"
#include "checker/propagator.hpp"

namespace kernel::checker {

class Segment {
  public:
    // `writer` may be null.
    Segment(Variables& variables, LratWriter* writer, Statistics& statistics)
        : variables_(variables), writer_(writer), statistics_(statistics) {}

    // The clauses that are taken for granted come before any step.
    void give(IntSpan literals, std::uint32_t id, int copies, Ticker& ticker);
    void take(const Step& step, Ticker& ticker);

    bool refuted() const { return conflict_ != kNone; }
    std::size_t words() const { return clauses_.end() + steps_.size(); }

    // Checks the lemmas that the conflict depends on. With no conflict, it checks those that the
    // live clauses depend on, and gives these clauses to `next`. Either ends this segment's use.
    std::optional<Fault> check(Segment* next, Ticker& ticker);

  private:
    // Forwards. Each returns the clause that it has added or deleted, if any.
    Ref add(IntSpan literals, const Step& step, int copies, Ticker& ticker);
    Ref remove(IntSpan literals, Ticker& ticker);
    bool is_root_reason(Ref ref);

    // Backwards.
    std::optional<Fault> undo_steps(Ticker& ticker);
    void retract_root(std::size_t size);
    Ints decoded(Ref ref);

    // In rules.cpp.
    bool is_redundant(Ref lemma, Ticker& ticker);
    bool is_implied(std::span<const Literal> clause, std::span<const Ref> hints, Ticker& ticker);
    bool is_repaired(Ref lemma, std::span<const Literal> witness, Ticker& ticker);
    void explain(Ref conflict, std::optional<Literal> contradicted);
    void add_to_core(Ref ref);
    void add_root_reason_to_core(Ref reason);
    void list_occurrences(Ref ref);

    Variables& variables_;
    LratWriter* const writer_;
    Statistics& statistics_;

    Clauses clauses_;
    ClauseTable live_;
    Propagator propagator_{clauses_};
    std::deque<Ref> steps_;    // the clause of each, or kNone if the step changes nothing
    std::size_t deleted_ = 0;  // clauses whose watches may still be there
    Ref conflict_ = kNone;

    std::size_t root_ = 0;  // so many literals of the trail need no assumption
    Refs core_;             // the core, until `occurrences_` takes over at the first RAT or SR step
    std::vector<Refs> occurrences_;
    Literals image_;    // of each literal under the witness
    Literals assumed_;  // the literals that the current check takes to be false
    Refs antecedents_;  // the current check's hints for LRAT

    // These only save allocations.
    LiteralSet set_;
    std::vector<std::uint32_t> extra_;
    std::vector<char> seen_;
    Literals needed_;
};

}  // namespace kernel::checker
