// The linear passes of Karp's reduction and of its two maps. A model is given by its true
// variables, ascending; every other variable is false.
#pragma once

#include "core/control.hpp"

namespace kernel {

// The largest variable, or -1 if a literal is 0.
std::int64_t largest_variable(IntSpan literals);

// Numbers the literals of the variables that occur, in ascending order of variable: classes 2i and
// 2i + 1 are x and -x. Gives the clauses in classes, and the literal of each class.
std::pair<Ragged, IntArray> number_literals(const Ragged& clauses, Ticker& ticker);

// The variables that occur as a positive literal at one of these positions, ascending.
IntArray positive_variables(const Ragged& clauses, IntSpan positions, Ticker& ticker);

// The position of the first true literal of each clause that has one.
IntArray first_true_literals(const Ragged& clauses, IntSpan true_variables, Ticker& ticker);

// The indices of the clauses that have no true literal.
IntArray false_clauses(const Ragged& clauses, IntSpan true_variables, Ticker& ticker);

}  // namespace kernel
