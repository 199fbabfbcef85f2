// The bound of the branch and bound: which candidates can be left out of the branching?
//
// A clique takes at most one vertex of each colour, so `room` colours hold no clique larger than
// `room`. A vertex that is left over is then tried by propagation: taking it removes its
// non-neighbours, a colour with one vertex left forces that vertex, and so on. If a colour runs
// empty, no clique has the vertex and also meets all the colours involved. So the vertex joins them
// without raising their bound, and they are spent. Vertices that are not adjacent can share the
// colours that they spend. This is the reasoning of infra-chromatic and MaxSAT bounds.
#pragma once

#include "clique/rows.hpp"

namespace kernel::cliques {

// The memory of a Bound, which outlives it.
struct BoundSpace {
    struct Forced {
        int color, vertex;
    };

    void fit(int room, int words) {
        if (room <= static_cast<int>(active.size()) && words <= spare.stride()) return;
        room = std::max<int>(room + 16, active.size()), words = std::max(words, spare.stride());
        spare.reset(4, words), colors.reset(room, words), removed.reset(room, words);
        active.resize(room), open.resize(room), spent.resize(room), trail.resize(room);
    }

    BitMatrix spare, colors;
    BitMatrix removed;  // by each step of the trail
    std::vector<Forced> trail;
    Ints active;  // the colours that earlier layers have not spent
    Ints open, spent;
};

template <int kWords>
class Bound {
  public:
    // `non_neighbors` holds each vertex's non-neighbours, without itself.
    Bound(const BitMatrix& non_neighbors, BoundSpace& space, Ticker& ticker)
        : non_neighbors_(non_neighbors[0]),
          words_(non_neighbors.stride()),
          space_(space),
          ticker_(ticker) {}

    // Fills `branches` so that the other candidates hold no clique larger than `room`.
    KERNEL_INLINE void select(const Word* candidates, int room, Word* branches) {
        space_.fit(room, words());
        Scratch<kWords> left(space_.spare[0]), layer(space_.spare[1]);
        for (int w = 0; w < words(); ++w) left[w] = candidates[w], branches[w] = 0;
        for (active_count_ = 0; active_count_ < room; ++active_count_) {
            if (!any_bit(left, words())) return;
            take_color(left, color(active_count_), layer);
            space_.active[active_count_] = active_count_;
            space_.spent[active_count_] = false;
            work += 4 + 2 * words();
        }
        while (active_count_ > 1 && any_bit(left, words())) {
            for (int w = 0; w < words(); ++w) layer[w] = left[w];
            for (int w = 0; w < words(); ++w) {
                while (layer[w]) {
                    const Word bit = layer[w] & -layer[w];
                    const int v = w * 64 + std::countr_zero(bit);
                    layer[w] ^= bit, left[w] ^= bit;
                    const Fate fate = absorb(v);
                    if (fate == Fate::branch) branches[w] |= bit;
                    if (fate != Fate::absorbed) continue;
                    for (int x = 0; x < words(); ++x) layer[x] &= non_neighbors(v)[x];
                }
            }
            int kept = 0;
            for (int i = 0; i < active_count_; ++i) {
                space_.active[kept] = space_.active[i];
                kept += !space_.spent[space_.active[i]];
            }
            active_count_ = kept;
        }
        for (int w = 0; w < words(); ++w) branches[w] |= left[w];
    }

    std::int64_t work = 0;

  private:
    enum class Fate { branch, recolored, absorbed };

    KERNEL_INLINE int words() const { return kWords ? kWords : words_; }
    KERNEL_INLINE const Word* non_neighbors(std::size_t v) const {
        return non_neighbors_ + v * words();
    }
    KERNEL_INLINE Word* color(std::size_t c) { return space_.colors[0] + c * words(); }
    KERNEL_INLINE Word* removed(std::size_t step) { return space_.removed[0] + step * words(); }

    // Moves a greedy independent set from `left` to `members`.
    KERNEL_INLINE void take_color(Word* left, Word* members, Word* fitting) {
        for (int w = 0; w < words(); ++w) fitting[w] = left[w];
        const int width = words();
#pragma GCC unroll 8
        for (int w = 0; w < width; ++w) {
            Word taken = 0;
            for (Word rest = fitting[w]; rest;) {
                const Word* row = non_neighbors(w * 64 + std::countr_zero(rest));
                taken |= rest & -rest;
                rest &= row[w];
                for (int x = w + 1; x < words(); ++x) fitting[x] &= row[x];
            }
            members[w] = taken;
            left[w] ^= taken;
        }
    }

    KERNEL_INLINE Fate absorb(int v) {
        Scratch<kWords> alive(space_.spare[2]);
        for (int w = 0; w < words(); ++w) alive[w] = ~non_neighbors(v)[w];
        const int* from = space_.active.data();
        int* const open = space_.open.data();
        for (int count = active_count_, steps = 0;; from = open) {
            work += count * words() / 2 + 4;
            if (!kWords) ticker_.tick(count * words());
            int kept = 0;
            for (int i = 0; i < count; ++i) {
                const int c = from[i];
                const Word* members = color(c);
                const int remaining = count_common(members, alive, words());
                if (remaining > 1) {
                    open[kept++] = c;
                    continue;
                }
                if (remaining == 0) return spend(v, c, steps);
                const int u = only_common(members, alive, words());
                for (int w = 0; w < words(); ++w) {
                    const Word gone = alive[w] & non_neighbors(u)[w];
                    removed(steps)[w] = gone;
                    alive[w] ^= gone;
                }
                space_.trail[steps++] = {c, u};
            }
            if (kept == count) return Fate::branch;
            count = kept;
        }
    }

    // Marks the colours that it took to empty one. Where moving one vertex makes a place for v,
    // does that instead, which spends nothing.
    KERNEL_INLINE Fate spend(int v, int emptied, int steps) {
        Scratch<kWords> needed(space_.spare[3]);
        for (int w = 0; w < words(); ++w) needed[w] = color(emptied)[w];
        int* const involved = space_.open.data();
        int count = 0;
        for (int step = steps - 1; step >= 0; --step) {
            Word hit = 0;
            for (int w = 0; w < words(); ++w) hit |= needed[w] & removed(step)[w];
            const Word mask = -Word(hit != 0);
            for (int w = 0; w < words(); ++w)
                needed[w] |= color(space_.trail[step].color)[w] & mask;
            involved[count] = step;
            count += hit != 0;
        }
        if (count == 0 && !space_.spent[emptied]) {
            set_bit(color(emptied), v);
            return Fate::recolored;
        }
        if (count == 1) {
            const auto [c, u] = space_.trail[involved[0]];
            Word clash = space_.spent[c] | space_.spent[emptied];
            for (int w = 0; w < words(); ++w) clash |= color(emptied)[w] & ~non_neighbors(u)[w];
            if (!clash) {
                clear_bit(color(c), u), set_bit(color(c), v), set_bit(color(emptied), u);
                return Fate::recolored;
            }
        }
        space_.spent[emptied] = true;
        for (int i = 0; i < count; ++i) space_.spent[space_.trail[involved[i]].color] = true;
        return Fate::absorbed;
    }

    const Word* const non_neighbors_;
    const int words_;
    BoundSpace& space_;
    Ticker& ticker_;
    int active_count_ = 0;
};

}  // namespace kernel::cliques
