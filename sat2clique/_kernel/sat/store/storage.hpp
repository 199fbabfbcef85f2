// Flat storage for clauses, and for the lists that point to them. Both are freed in a few calls,
// so that a search over millions of clauses stops at once.
#pragma once

#include <cstdlib>
#include <cstring>

#include "core/control.hpp"

namespace kernel {

using Ref = std::uint32_t;  // a clause's place in its Arena

// A clause of three or more literals: a header that the literals follow in memory.
struct [[gnu::may_alias]] Clause {
    static constexpr unsigned kJustUsed = 31;
    int size;
    int resume;  // where the last search for a literal to watch ended
    unsigned glue : 22;
    unsigned used : 5;  // kJustUsed, less the reductions since it last took part in a conflict
    bool learned : 1, garbage : 1, vivified : 1;
    bool derived : 1;  // and not original

    int* begin() { return reinterpret_cast<int*>(this + 1); }
    int* end() { return begin() + size; }
    int& operator[](int index) { return begin()[index]; }
    IntSpan span() { return {begin(), end()}; }
};

// It grows by realloc, which moves large blocks without a second copy in memory.
class Arena {
  public:
    static constexpr int kHeader = sizeof(Clause) / sizeof(int);

    Arena() = default;
    Arena(const Arena& other) : end_(other.end_) {
        set_room(end_);
        std::copy_n(other.words_, end_, words_);
    }
    ~Arena() { std::free(words_); }

    // References to clauses, and spans of them, do not survive this call.
    Ref add(IntSpan literals) {
        const std::size_t end = end_ + kHeader + literals.size();
        if (end > room_) set_room(end + end / 2);
        const Ref ref = std::exchange(end_, end);
        (*this)[ref] = {static_cast<int>(literals.size()), 2, 0, 0, false, false, false, false};
        std::ranges::copy(literals, (*this)[ref].begin());
        return ref;
    }

    Clause& operator[](Ref ref) const { return *reinterpret_cast<Clause*>(words_ + ref); }
    int* words() const { return words_; }
    Ref end() const { return end_; }
    Ref next(Ref ref) const { return ref + kHeader + (*this)[ref].size; }

    // Drops the clauses that keep(clause) refuses. It may shorten those that it keeps.
    template <class Keep>
    void compact(Keep keep) {
        Ref to = 0;
        for (Ref from = 0, after; from < end_; from = after) {
            after = next(from);
            if (!keep((*this)[from])) continue;
            const int words = kHeader + (*this)[from].size;
            if (to != from) std::memmove(words_ + to, words_ + from, words * sizeof(int));
            to += words;
        }
        if (4 * std::size_t{to} < 3 * std::size_t{std::exchange(end_, to)}) set_room(to);
    }

  private:
    void set_room(std::size_t words) {
        words += 1024;
        void* moved = words < 0x7FFF'FFF0 ? std::realloc(words_, words * sizeof(int)) : nullptr;
        if (!moved) throw std::bad_alloc();
        words_ = static_cast<int*>(moved), room_ = words;
    }

    int* words_ = nullptr;
    Ref end_ = 0, room_ = 0;
};

struct [[gnu::may_alias]] Watch {
    int blocker;  // another literal of the clause: if it holds, the clause is not visited
    Ref ref;
};

// For each literal, its binary clauses and the watches of its longer ones. A binary clause is
// stored only here, as the other literal in each of its two lists.
class Watches {
  public:
    // The two grow apart from one place in memory, so that propagation reads one stretch.
    struct List {
        int* middle = nullptr;
        std::uint32_t binaries = 0, binary_room = 0, size = 0, room = 0;

        std::span<int> partners() const { return {middle - binaries, middle}; }
        Watch* begin() const { return reinterpret_cast<Watch*>(middle); }
        Watch* end() const { return begin() + size; }
        // Keeps the partners that keep(partner) accepts. It may change them.
        void filter_partners(auto keep) {
            int* to = middle;
            for (int *from = middle, *first = middle - binaries; from != first;) {
                if (int partner = *--from; keep(partner)) *--to = partner;
            }
            binaries = middle - to;
        }
    };

    Watches() = default;
    Watches(const Watches& other) : lists_(other.lists_) { repack(); }

    void resize(std::size_t literals) { lists_.resize(literals); }
    List& operator[](int literal) { return lists_[literal]; }
    std::size_t words() const { return words_; }

    void push(int literal, Watch watch) {
        List& list = lists_[literal];
        if (list.size == list.room) [[unlikely]] {
            grow(literal);
        }
        list.begin()[list.size++] = watch;
    }
    void grow(int literal) {
        List& list = lists_[literal];
        move(list, list.binary_room, list.room + std::max({2u, list.room, list.binaries / 8}));
    }
    void push_partner(int literal, int partner) {
        List& list = lists_[literal];
        if (list.binaries == list.binary_room)
            move(list, list.binaries + std::max({2u, list.binaries / 2, list.room / 8}), list.room);
        *(list.middle - ++list.binaries) = partner;
    }

    // Drops all watches, and makes room for so many of each literal. Where the lists hold much
    // more memory than they then need, or much less, they are laid out anew.
    void clear(IntSpan counts, IntSpan more_binaries = {}) {
        std::size_t needed = 0, missing = 0;
        for (std::size_t literal = 0; literal < lists_.size(); ++literal) {
            List& list = lists_[literal];
            list.size = 0;
            needed += list.binaries + 2 * counts[literal] + 2;
            missing += 2 * std::max<int>(counts[literal] - list.room, 0);
        }
        if (more_binaries.empty() && 8 * missing < needed && words_ < 2 * needed + 500'000) return;
        for (std::size_t literal = 0; literal < lists_.size(); ++literal) {
            List& list = lists_[literal];
            list.room = counts[literal] + counts[literal] / 4 + 1;
            list.binary_room = list.binaries + (more_binaries.empty() ? 0 : more_binaries[literal]);
        }
        repack();
    }

  private:
    void repack() {
        const auto old = std::exchange(blocks_, {});
        words_ = 0;
        for (const List& list : lists_) words_ += list.binary_room + 2 * list.room;
        add_block(words_), words_ = 0;
        for (List& list : lists_) move(list, list.binary_room, list.room);
    }

    void add_block(std::size_t words) {
        blocks_.push_back(std::make_unique_for_overwrite<int[]>(words));
        free_ = {blocks_.back().get(), words};
    }

    // The former place is lost until the next repack.
    [[gnu::noinline]] void move(List& list, std::size_t binary_room, std::size_t room) {
        const std::size_t words = binary_room + 2 * room;
        if (words > free_.size()) add_block(words + 256 + words_ / 4);
        int* const middle = free_.data() + binary_room;
        std::copy_n(list.middle - list.binaries, list.binaries + 2 * list.size,
                    middle - list.binaries);
        list.middle = middle, list.binary_room = binary_room, list.room = room;
        free_ = free_.subspan(words), words_ += words;
    }

    std::vector<List> lists_;
    std::vector<std::unique_ptr<int[]>> blocks_;
    std::span<int> free_;    // the rest of the last block
    std::size_t words_ = 0;  // that have been given out
};

// Keeps the items at these places, which ascend.
template <class Item>
void keep_places(std::vector<Item>& items, IntSpan places) {
    for (std::size_t i = 0; i < places.size(); ++i) items[i] = items[places[i]];
    items.resize(places.size());
    items.shrink_to_fit();
}

}  // namespace kernel
