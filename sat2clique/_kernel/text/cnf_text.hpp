// Clauses, models and proof steps as files hold them.
#pragma once

#include <charconv>
#include <string>

#include "core/ints.hpp"

namespace kernel {

inline void append_number(std::string& text, std::int64_t number) {
    char digits[24];
    text.append(digits, std::to_chars(digits, digits + sizeof digits, number).ptr);
}

// Clauses `first` up to `end`, one a line.
std::string clause_lines(const Ragged& clauses, int first, int end);

// The values of variables `first` up to `end`, as `v` lines of at most 78 characters.
std::string model_lines(IntSpan true_variables, int first, int end);

// DRAT steps are a flat list: kDelete if it is a deletion, then a clause's literals, then 0.
constexpr int kDelete = std::numeric_limits<int>::min();

// Those steps from the search's log (see sat/proof/proof.hpp). `names` gives each class its
// literal.
Ints drat_steps(IntSpan log, IntSpan names);

std::string drat_text(IntSpan steps);
std::string drat_binary(IntSpan steps);

}  // namespace kernel
