// Clauses and models as files hold them.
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

}  // namespace kernel
