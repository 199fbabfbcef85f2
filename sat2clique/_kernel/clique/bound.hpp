// The bound of the branch and bound: which candidates can be left out of the branching?
//
// A clique takes at most one vertex of each colour, so `room` colours hold no clique larger than
// `room`. A vertex that is left over is then tried by propagation: taking it removes its
// non-neighbours, a colour with one vertex left forces that vertex, and so on. If a colour runs
// empty, no clique has the vertex and also meets all the colours involved. So the vertex joins them
// without raising their bound, and they are spent. Vertices that are not adjacent can share the
// colours that they spend. This is the reasoning of infra-chromatic and MaxSAT bounds.
#pragma once

#include "clique/instance.hpp"
#include "clique/rows.hpp"

namespace kernel::cliques {

// The memory of a Bound or a WeightedBound, which outlives it.
struct BoundSpace {
    void fit(int count, int words) {
        if (count < static_cast<int>(active.size()) && words <= spare.stride()) return;
        count = std::max<int>(count + 16, active.size()), words = std::max(words, spare.stride());
        spare.reset(5, words), colors.reset(count, words), removed.reset(count, words);
        for (Ints* list : {&active, &open, &trail, &forced, &involved}) list->resize(count);
        for (Weights* list : {&spent, &weight, &unused}) list->resize(count);
        lacking.resize(64 * words);
    }

    BitMatrix spare, colors;
    Ints active;        // the colours that earlier layers have not spent
    Weights spent;      // of each colour, the most that a vertex of this layer has used
    Ints trail;         // the colours that propagation has left with one vertex, in order
    Ints forced;        // that vertex, by colour
    BitMatrix removed;  // by each step of the trail
    Ints open, involved;

    Weights weight;   // of each colour, less what earlier layers have spent
    Weights unused;   // and less what the vertex in hand has
    Weights lacking;  // for each vertex, the weight that is not yet covered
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
            take_layer(left, layer, [&](int v) __attribute__((always_inline)) {
                const Fate fate = absorb(v);
                if (fate == Fate::branch) set_bit(branches, v);
                return fate == Fate::absorbed;
            });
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

  protected:
    KERNEL_INLINE int words() const { return kWords ? kWords : words_; }
    KERNEL_INLINE const Word* non_neighbors(std::size_t v) const {
        return non_neighbors_ + v * words();
    }
    KERNEL_INLINE Word* color(std::size_t c) { return space_.colors[0] + c * words(); }
    KERNEL_INLINE Word* removed(std::size_t step) { return space_.removed[0] + step * words(); }

    // Tries the vertices of `left` in turn, and removes them from it. Those that are adjacent to an
    // absorbed one are left for the next layer.
    KERNEL_INLINE void take_layer(Word* left, Word* layer, auto is_absorbed) {
        for (int w = 0; w < words(); ++w) layer[w] = left[w];
        for (int w = 0; w < words(); ++w) {
            while (layer[w]) {
                const Word bit = layer[w] & -layer[w];
                const int v = w * 64 + std::countr_zero(bit);
                layer[w] ^= bit, left[w] ^= bit;
                if (!is_absorbed(v)) continue;
                for (int x = 0; x < words(); ++x) layer[x] &= non_neighbors(v)[x];
            }
        }
    }

    // Takes the one vertex that is alive in a colour, as this step of the trail.
    KERNEL_INLINE void force(int c, Word* alive, int step) {
        const int u = only_common(color(c), alive, words());
        for (int w = 0; w < words(); ++w) {
            alive[w] ^= removed(step)[w] = alive[w] & non_neighbors(u)[w];
        }
        space_.trail[step] = c, space_.forced[c] = u;
    }

    // Puts into `involved` the colours of the trail that it took to empty one. Returns how many.
    KERNEL_INLINE int explain(int emptied, int steps) {
        Scratch<kWords> needed(space_.spare[4]);
        for (int w = 0; w < words(); ++w) needed[w] = color(emptied)[w];
        int* const involved = space_.involved.data();
        int count = 0;
        for (int step = steps - 1; step >= 0; --step) {
            const int c = involved[count] = space_.trail[step];
            Word hit = 0;
            for (int w = 0; w < words(); ++w) hit |= needed[w] & removed(step)[w];
            const Word mask = -Word(hit != 0);
            for (int w = 0; w < words(); ++w) needed[w] |= color(c)[w] & mask;
            count += hit != 0;
        }
        return count;
    }

    const Word* const non_neighbors_;
    const int words_;
    BoundSpace& space_;
    Ticker& ticker_;
    int active_count_ = 0;

  private:
    enum class Fate { branch, recolored, absorbed };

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
                const int remaining = count_common(color(c), alive, words());
                if (remaining == 0) return spend(v, c, steps);
                if (remaining == 1) force(c, alive, steps++);
                if (remaining > 1) open[kept++] = c;
            }
            if (kept == count) return Fate::branch;
            count = kept;
        }
    }

    // Marks the colours that it took to empty one. Where moving one vertex makes a place for v,
    // does that instead, which spends nothing.
    KERNEL_INLINE Fate spend(int v, int emptied, int steps) {
        const int count = explain(emptied, steps);
        if (count == 0 && !space_.spent[emptied]) {
            set_bit(color(emptied), v);
            return Fate::recolored;
        }
        if (count == 1) {
            const int c = space_.involved[0], u = space_.forced[c];
            Word clash = space_.spent[c] | space_.spent[emptied];
            for (int w = 0; w < words(); ++w) clash |= color(emptied)[w] & ~non_neighbors(u)[w];
            if (!clash) {
                clear_bit(color(c), u), set_bit(color(c), v), set_bit(color(emptied), u);
                return Fate::recolored;
            }
        }
        space_.spent[emptied] = true;
        for (int i = 0; i < count; ++i) space_.spent[space_.involved[i]] = true;
        return Fate::absorbed;
    }
};

}  // namespace kernel::cliques
