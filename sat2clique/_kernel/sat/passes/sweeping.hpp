// SAT sweeping (Kuehlmann 2004; Mishchenko and others 2005). Random inputs are run through the
// circuit. Two variables that always agree may be equal, and a CDCL search on their fan-in cones
// either proves that or finds an input that tells them apart. Going from the inputs to the outputs,
// each equality makes the next one a local matter.
//
// It reads the gates in the original problem, since elimination takes them apart in the store.
#pragma once

#include "sat/cdcl/cdcl.hpp"
#include "sat/passes/circuit.hpp"

namespace kernel {

class Sweeper {
  public:
    Sweeper(const Problem& original, Store& store, std::uint64_t seed, Effort& effort);

    // Goes on where it was, and gives the store what it has proved. Returns how many variables it
    // has shown, by a search, to be constant or equal to another.
    int run(Effort& effort);

  private:
    using Word = std::uint64_t;
    // Each round allows a pair more gates and more conflicts than the last.
    static constexpr int kRounds = 3;
    static constexpr int kMostGates[kRounds] = {6000, 100'000, 1'000'000};
    static constexpr int kMostConflicts[kRounds] = {100, 1000, 10'000};
    static constexpr int kNoCandidate = -3;

    // What simulation knows of a variable. Its values on the recent inputs are in `word`, of which
    // only the first `known` bits are up to date. All earlier ones are hashed into `signature`, and
    // negated if the very first was true.
    struct Node {
        Word signature = 0, word = 0;
        int next = -1;  // in its bucket
        unsigned char known = 0;
        bool negated = false;
    };

    bool finished() const { return round_ == kRounds; }
    void take_inputs_from_store();
    void give_to_store();
    bool constraints_fail();
    void end_round();

    Word word_of(int literal) const;
    Word evaluate(int variable) const;
    void simulate();
    void bring_up_to_date(int literal);
    bool agree(int a, int b);
    int& bucket_of(int variable);

    void visit(int variable);
    int candidate_for(int literal);
    Answer compare(int a, int b);
    bool find_cone(int a, int b, int most_gates);
    bool load_cone();
    Answer refute(int a, int b);
    Answer solve(int conflicts);
    void take_counterexample();
    void start_search();
    void drop_search();

    const Ragged clauses_;
    const Circuit circuit_;
    Store& store_;
    Random random_;
    Effort* effort_;
    int round_ = 0, cursor_ = 0, undecided_ = 0, proved_ = 0;

    std::vector<Node> nodes_;
    int patterns_ = 0;  // the counterexamples in the words
    Ints buckets_, listed_, stack_;

    Reconstruction equal_;  // each class is represented by its earliest member
    std::unique_ptr<Cdcl> search_;
    std::vector<char> loaded_, in_cone_;
    Ints cone_;
    std::int64_t waste_ = 0;  // variables that the search has assigned outside the cones
};

}  // namespace kernel
