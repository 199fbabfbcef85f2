// The proof checker. It shares no code with the search. To read it, go in this order:
//
//   checker.hpp   a step, a fault, and what every checker offers
//   reader        turns text, binary data or a search's batches into steps
//   literals      numbers the variables, and checks a model
//   lrat          checks LRAT, whose hints say all that is to be done
//   clauses       stores the clauses of DRAT and DSR, and finds one by its literals
//   propagator    unit propagation over those clauses
//   segment       goes forwards through DRAT or DSR, and then backwards
//   rules         RUP, RAT and SR, by which it checks a lemma
//   drat          cuts a long proof into segments
//   lrat_writer   writes what a segment has found. No verdict depends on it
#pragma once

#include <optional>
#include <string>

#include "core/control.hpp"

namespace kernel::checker {

// A lemma or a deletion. Its literals are as in DIMACS.
struct Step {
    bool deletion = false;
    Ints literals;
    // DSR: the first literal again, and more literals that become true. After the first literal
    // once more come pairs, each a literal and the literal that replaces it.
    Ints witness;
    // LRAT: the id of a lemma.
    std::int64_t id = 0;
    // LRAT: the ids of a lemma's hints, or of the clauses to delete. DRAT: keys, as in clauses.hpp.
    std::vector<std::int64_t> hints;
};

// Why a proof fails.
struct Fault {
    std::int64_t step;  // counted from 1
    Ints lemma;
    std::string cause;
};

struct Statistics {
    std::int64_t steps = 0;
    std::int64_t core = 0;        // lemmas that were checked
    std::int64_t propagated = 0;  // those of them for which no hints sufficed
    std::int64_t witnessed = 0;   // those of them that needed their witness
};

// After an exception, a checker must not be used again.
class Checker {
  public:
    virtual ~Checker() = default;

    // Steps that follow a refutation or a fault are ignored.
    virtual void take(const Step& step, Ticker& ticker) = 0;

    // Whether the steps refute the formula. If not, and there is no fault, they end too soon.
    virtual bool finish(Ticker& ticker) = 0;

    // Checks all steps so far, which need not refute the formula, and sets `fault` if one fails.
    virtual void catch_up(Ticker&) {}

    std::optional<Fault> fault;
    Statistics statistics;  // of DRAT and DSR
};

using Sink = std::function<void(std::string_view)>;

std::unique_ptr<Checker> lrat_checker(const Ragged& formula, Ticker& ticker);
// With a sink, the proof is also written as LRAT, unless a step needs its witness.
std::unique_ptr<Checker> drat_checker(const Ragged& formula, std::size_t segment_words, Sink sink,
                                      bool binary, Ticker& ticker);

}  // namespace kernel::checker
