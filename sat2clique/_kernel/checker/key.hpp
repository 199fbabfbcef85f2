// The key of a clause is the sum of `mix` over its distinct DIMACS literals, in 32 bits.
//
// A search names the antecedents of a lemma by their keys, so that it needs no ids for its clauses.
// Two clauses may share a key, so a key is only ever advice on where to look.
#pragma once

#include <cstdint>

namespace kernel::checker {

using Key = std::uint32_t;

inline Key mix(int literal) {
    std::uint64_t bits = std::uint32_t(literal) * 0x9E3779B97F4A7C15ull;
    bits ^= bits >> 32;
    return bits * 0xD6E8FEB86659FD93ull >> 32;
}

}  // namespace kernel::checker
