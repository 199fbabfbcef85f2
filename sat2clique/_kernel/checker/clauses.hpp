// The clauses of a segment, end to end in one block of memory, and a table to find the live ones.
#pragma once

#include "checker/literals.hpp"

namespace kernel::checker {

// Where a clause lies in the block. A later clause has a larger Ref.
using Ref = std::uint32_t;
using Refs = std::vector<Ref>;
constexpr Ref kNone = 0;

// A clause is in the core if the refutation depends on it.
enum State : std::uint32_t { kLive, kCore, kDeleted };

// Its literals follow it in memory. If it has a witness or hints, their count and items come next.
struct Clause {
    std::uint32_t size;
    Literal pivot;  // its first literal as written, for propagation reorders them
    union {
        std::uint32_t cursor;  // where the last search for a literal to watch ended
        std::uint32_t id;      // in LRAT, which is written when all propagation is over
    };
    State state : 2;
    std::uint32_t has_witness : 1, has_hints : 1, written : 1;
    std::uint32_t copies : 27;  // how many more times it has been added than deleted

    Literal* begin() { return reinterpret_cast<Literal*>(this + 1); }
    Literal* end() { return begin() + size; }
    Literal& operator[](std::size_t index) { return begin()[index]; }
    std::span<const Literal> witness() { return extra(has_witness); }
    std::span<const Ref> hints() { return extra(has_hints); }

  private:
    std::span<const std::uint32_t> extra(bool there) { return {end() + there, there ? *end() : 0}; }
};

class Clauses {
  public:
    Clause& operator[](Ref ref) const { return *reinterpret_cast<Clause*>(words_.get() + ref); }
    Ref end() const { return end_; }

    // This moves all clauses in memory. `extra` is the witness or the hints.
    Ref add(const Literals& literals, std::span<const std::uint32_t> extra);

  private:
    // realloc can grow a large block without a copy, where a vector would need twice the memory.
    std::unique_ptr<std::uint32_t, void (*)(void*)> words_{nullptr, std::free};
    std::size_t capacity_ = 0;
    Ref end_ = kNone + 1;
};

// The key of a clause is the sum of `mix` over its distinct DIMACS literals, in 32 bits.
// A search names the antecedents of a lemma by their keys, so that it needs no ids for its clauses.
// Two clauses may share a key, so a key is only ever advice on where to look.
using Key = std::uint32_t;

inline Key mix(int literal) {
    std::uint64_t bits = std::uint32_t(literal) * 0x9E3779B97F4A7C15ull;
    bits ^= bits >> 32;
    return bits * 0xD6E8FEB86659FD93ull >> 32;
}

// A hash table with linear probing.
class ClauseTable {
  public:
    // The first clause with this key that `matches`, or kNone.
    template <class Matches>
    Ref find(Key key, Matches matches) const {
        for (std::size_t at = wrap(key); slots_[at].ref != kNone; at = wrap(at + 1)) {
            if (slots_[at].key == key && matches(slots_[at].ref)) return slots_[at].ref;
        }
        return kNone;
    }
    // The key of these literals, and the clause that has just those.
    std::pair<Key, Ref> find(const LiteralSet& set, const Variables& variables,
                             const Clauses& clauses) const {
        Key key = 0;
        for (Literal literal : set.literals()) key += mix(variables.decode(literal));
        auto in_set = [&](Literal literal) { return set.contains(literal); };
        return {key, find(key, [&](Ref ref) {
                    return clauses[ref].size == set.literals().size() &&
                           std::ranges::all_of(clauses[ref], in_set);
                })};
    }
    void insert(Key key, Ref ref);
    void erase(Key key, Ref ref);
    std::size_t size() const { return size_; }
    Refs sorted() const;

  private:
    struct Slot {
        Key key = 0;
        Ref ref = kNone;
    };
    std::size_t wrap(std::size_t at) const { return at & (slots_.size() - 1); }
    void place(Slot slot);

    std::vector<Slot> slots_ = std::vector<Slot>(16);
    std::size_t size_ = 0;
};

}  // namespace kernel::checker
