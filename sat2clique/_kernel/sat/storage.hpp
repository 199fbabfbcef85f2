// Flat storage for clauses, and for the lists that point to them. Both are freed in a few calls,
// so that a search over millions of clauses stops at once.
#pragma once

#include <bit>
#include <cstring>

#include "core/ints.hpp"

namespace kernel {

using Ref = std::uint32_t;  // a clause's place in its Arena; below 2^31

// A header that its literals follow in memory.
struct [[gnu::may_alias]] Clause {
    int size;
    int resume;  // where the last search for a literal to watch ended
    unsigned glue : 24;
    unsigned used : 2;  // reductions that it survives without taking part in a conflict
    bool learned : 1, garbage : 1, vivified : 1;

    int* begin() { return reinterpret_cast<int*>(this + 1); }
    int* end() { return begin() + size; }
    int& operator[](int index) { return begin()[index]; }
    IntSpan span() { return {begin(), end()}; }
};

class Arena {
  public:
    static constexpr int kHeader = sizeof(Clause) / sizeof(int);

    void reserve(const Ragged& clauses) {
        words_.reserve(clauses.values().size() + std::size_t{kHeader} * clauses.size() + (1 << 16));
    }

    // References to clauses, and spans of them, do not survive this call.
    Ref add(IntSpan literals) {
        const std::size_t ref = words_.size();
        if (ref + kHeader + literals.size() >= 1u << 31) throw std::bad_alloc();
        words_.resize(ref + kHeader);
        words_.insert(words_.end(), literals.begin(), literals.end());
        (*this)[ref].size = literals.size();
        (*this)[ref].resume = 2;
        return ref;
    }

    Clause& operator[](Ref ref) { return *reinterpret_cast<Clause*>(words_.data() + ref); }
    Ref end() const { return words_.size(); }
    Ref next(Ref ref) { return ref + kHeader + (*this)[ref].size; }

    // Drops the clauses that keep(clause) refuses. It may shorten those that it keeps. If it
    // throws, the clauses can still be read.
    template <class Keep>
    void compact(Keep keep) {
        Ref to = 0, from = 0;
        try {
            for (Ref after; from < end(); from = after) {
                after = next(from);
                if (!keep((*this)[from])) continue;
                const int words = kHeader + (*this)[from].size;
                std::memmove(words_.data() + to, words_.data() + from, words * sizeof(int));
                to += words;
            }
        } catch (...) {
            words_.erase(words_.begin() + to, words_.begin() + from);
            throw;
        }
        words_.resize(to);
    }

  private:
    Ints words_;
};

// One growable list for each literal. Growing a list moves no other.
template <class Item>
class Lists {
  public:
    struct List {
        Item* items = nullptr;
        std::uint32_t size = 0, capacity = 0;
        Item* begin() const { return items; }
        Item* end() const { return items + size; }
    };

    explicit Lists(std::size_t count) : lists_(count) {}
    void resize(std::size_t count) { lists_.resize(count); }
    List& operator[](int index) { return lists_[index]; }

    void push(int index, Item item) {
        List& list = lists_[index];
        if (list.size == list.capacity) [[unlikely]] {
            grow(list);
        }
        list.items[list.size++] = item;
    }

    void clear() {
        for (List& list : lists_) list.size = 0;
    }

  private:
    [[gnu::noinline]] void grow(List& list) {
        const std::uint32_t capacity = std::max(4u, 2 * list.capacity);
        Item* items = allocate(capacity);
        std::copy_n(list.items, list.size, items);
        if (list.items) spare_[std::countr_zero(list.capacity)].push_back(list.items);
        list.items = items;
        list.capacity = capacity;
    }

    Item* allocate(std::size_t capacity) {
        auto& spare = spare_[std::countr_zero(capacity)];
        if (!spare.empty()) {
            Item* items = spare.back();
            spare.pop_back();
            return items;
        }
        if (capacity > unused_) {
            unused_ = std::max(capacity, std::size_t{4096} << std::min<int>(blocks_.size(), 10));
            blocks_.emplace_back(new Item[unused_]);
        }
        return blocks_.back().get() + (unused_ -= capacity);
    }

    std::vector<List> lists_;
    std::vector<std::unique_ptr<Item[]>> blocks_;
    std::size_t unused_ = 0;  // at the front of the last block
    std::vector<Item*> spare_[32];
};

}  // namespace kernel
