// The symmetries of a formula: permutations of its literals that keep its clauses. They are the
// automorphisms of its graph's partite form, and are found by individualisation and colour
// refinement (McKay 1981). As in saucy, a search ends as soon as the rest can stay in place.
#pragma once

#include "sat/problem.hpp"

namespace kernel {

// Each literal that moves, with its image.
using Permutation = std::vector<std::pair<int, int>>;

class Automorphisms {
  public:
    // Of what these units leave of the problem.
    Automorphisms(const Problem& problem, const Values& units, Effort& effort);

    // What is left, with each clause once.
    const Ragged& clauses() const { return clauses_; }
    IntSpan occurrences(int literal) const { return occurrences_[literal]; }
    // No symmetry maps a literal to one of another colour. Those of one colour are a cell.
    int colour(int literal) const { return root_.colours[literal]; }
    int cell_size(int literal) const { return root_.sizes[colour(literal)]; }

    // A symmetry that maps one literal to the other. It may miss one, and stops with the effort.
    std::optional<Permutation> find(int from, int to);
    // Drops the variables that do not occur, and tells whether the rest maps each clause to one.
    bool confirm(Permutation& permutation);

  private:
    struct Colouring {
        Ints colours, sizes;  // by literal, and by colour
    };
    using Hash = std::uint64_t;

    int& slot_of(Ints& clause, const auto& rows);
    Hash individualise(Colouring& colouring, int literal);
    Hash refine(Colouring& colouring, Ints changed);
    Hash split(Colouring& colouring, Ints& changed);
    bool match_next(Colouring& left, Colouring& right, int literal);

    Effort& effort_;
    Ragged clauses_, occurrences_;
    Ints slots_;               // a hash table of the clauses
    Ints images_;              // by literal, and the identity between uses
    Colouring root_, source_;  // the second has `from_` individualised
    int from_ = -1;
    Hash source_trace_ = 0;

    // For one round of refinement: the literals whose neighbours changed colour, and a hash of how.
    Ints touched_;
    std::vector<Hash> changes_;
    Ints stamps_;  // by clause: the last round or check that read it
    int stamp_ = 0;
};

}  // namespace kernel
