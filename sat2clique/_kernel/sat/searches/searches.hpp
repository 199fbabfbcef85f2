// The searches whose classes no other file needs. Each is in the file of its name.
#pragma once

#include "sat/problem.hpp"

namespace kernel {

// No clause may be empty.
std::unique_ptr<Search> new_probsat(const Problem& problem, std::uint64_t seed, Ticker& ticker);

// Tabu search takes a plain choice: disjoint clauses, and binary exclusions among their literals.
bool is_plain_choice(const Problem& problem, Ticker& ticker);
std::unique_ptr<Search> new_tabu(const Problem& problem, std::uint64_t seed, Ticker& ticker);

// Gives a literal outside a cube, or -1 if the cube seems decided, and how many variables it fixes.
using SplitCube = std::function<std::pair<int, int>(IntSpan cube)>;
SplitCube new_splitter(const Problem& problem, Ticker& ticker);

}  // namespace kernel
