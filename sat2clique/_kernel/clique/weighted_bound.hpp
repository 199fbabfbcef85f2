// The bound of the weighted search: which candidates can be left out of the branching?
//
// It colours with weight splitting. A colour is an independent set with a weight of its own, and a
// vertex is covered once the weights of its colours add up to its weight. A clique takes at most
// one vertex of each colour, so covered vertices hold no clique heavier than all the colours. A
// vertex that is left over is then tried by propagation, as in bound.hpp. If no clique has the
// vertex and also meets all of some colours, an equal slice of each one's weight covers as much of
// the vertex, and is spent. Vertices that are not adjacent can share the slices.
#pragma once

#include "clique/instance.hpp"
#include "clique/rows.hpp"

namespace kernel::cliques {

// The memory of a WeightedBound, which outlives it.
struct WeightedBoundSpace {
    // Each colour completes a vertex, so there are no more colours than candidates.
    void fit(int count, int words) {
        if (count < static_cast<int>(open.size()) && words <= spare.stride()) return;
        count = std::max<int>(count + 1, open.size()), words = std::max(words, spare.stride());
        spare.reset(5, words), colors.reset(count, words), removed.reset(count, words);
        for (Ints* list : {&members, &active, &open, &trail, &involved}) list->resize(count);
        for (Weights* list : {&weight, &spent, &unused}) list->resize(count);
        lacking.resize(64 * words);
    }

    BitMatrix spare, colors;
    BitMatrix removed;  // by each step of the trail
    Weights lacking;    // for each vertex, the weight that is not yet covered
    Weights weight;     // of each colour, less what earlier layers have spent
    Weights spent;      // of that, the most that a vertex of this layer has used
    Weights unused;     // and what the vertex in hand has not
    Ints active;        // the colours that have some weight
    Ints members, open, trail, involved;
};

template <int kWords>
class WeightedBound {
  public:
    // `non_neighbors` holds each vertex's non-neighbours, without itself.
    WeightedBound(const BitMatrix& non_neighbors, const Weights& weights, WeightedBoundSpace& space,
                  Ticker& ticker)
        : non_neighbors_(non_neighbors[0]),
          words_(non_neighbors.stride()),
          weights_(weights.data()),
          space_(space),
          ticker_(ticker) {}

    // Fills `branches` so that the other candidates hold no clique heavier than `room`. Returns
    // some room that they do not need.
    KERNEL_INLINE Weight select(const Word* candidates, Weight room, Word* branches) {
        const int count = count_common(candidates, candidates, words());
        space_.fit(count, words());
        Scratch<kWords> left(space_.spare[0]);
        for (int w = 0; w < words(); ++w) left[w] = candidates[w], branches[w] = 0;
        for_each_bit(candidates, words(), [&](int v) { space_.lacking[v] = weights_[v]; });
        work += 2 * count;
        active_count_ = slices_ = 0;
        while (room > 0 && any_bit(left, words())) room -= add_color(left, room, branches);
        for (int w = 0; w < words(); ++w) branches[w] |= left[w];
        if (!any_bit(branches, words())) return room;
        if (slices_ <= kMostSlicesPerVertex * count) {
            std::fill_n(color(active_count_), words(), 0);
            activate(room);
            absorb_layers(candidates, branches);
        }
        return 0;
    }

    std::int64_t work = 0;

  private:
    // Where weights are split finer, propagation costs more than the branches that it saves.
    static constexpr double kMostSlicesPerVertex = 2.5;
    // A vertex that cannot be absorbed is seldom followed by one that can.
    static constexpr int kMostFailures = 4;

    KERNEL_INLINE int words() const { return kWords ? kWords : words_; }
    KERNEL_INLINE const Word* non_neighbors(std::size_t v) const {
        return non_neighbors_ + v * words();
    }
    KERNEL_INLINE Word* color(std::size_t c) { return space_.colors[0] + c * words(); }
    KERNEL_INLINE Word* removed(std::size_t step) { return space_.removed[0] + step * words(); }
    KERNEL_INLINE void account(int rows) {
        work += rows * (2 + words());
        if (!kWords) ticker_.tick(rows * words());
    }

    KERNEL_INLINE void activate(Weight weight) {
        const int c = active_count_;
        space_.active[c] = c, space_.weight[c] = weight, space_.spent[c] = 0;
        active_count_ += weight > 0;
    }

    // Makes a greedy independent set of `left` a colour, just heavy enough to complete a vertex,
    // and returns that weight. A vertex that the room cannot complete moves to `heavy`.
    KERNEL_INLINE Weight add_color(Word* left, Weight room, Word* heavy) {
        Scratch<kWords> fitting(space_.spare[1]);
        Weight* const lacking = space_.lacking.data();
        int* const members = space_.members.data();
        Word* const row = color(active_count_);
        int size = 0;
        Weight weight = room;
        for (int w = 0; w < words(); ++w) fitting[w] = left[w];
        const int width = words();
#pragma GCC unroll 8
        for (int w = 0; w < width; ++w) {
            Word taken = 0;
            for (Word rest = fitting[w]; rest;) {
                const int v = w * 64 + std::countr_zero(rest);
                const Word bit = rest & -rest;
                if (lacking[v] > room) {
                    heavy[w] |= bit, left[w] ^= bit, rest ^= bit;
                    continue;
                }
                members[size++] = v, taken |= bit;
                weight = std::min(weight, lacking[v]);
                rest &= non_neighbors(v)[w];
                for (int x = w + 1; x < words(); ++x) fitting[x] &= non_neighbors(v)[x];
            }
            row[w] = taken;
        }
        if (!size) return 0;
        for (int i = 0; i < size; ++i) {
            const unsigned v = members[i];
            left[v / 64] ^= Word{(lacking[v] -= weight) == 0} << v % 64;
        }
        slices_ += size;
        account(2 + 2 * size), activate(weight);
        return weight;
    }

    // A layer is some of the branches, of which no two are adjacent.
    KERNEL_INLINE void absorb_layers(const Word* candidates, Word* branches) {
        Scratch<kWords> left(space_.spare[0]), layer(space_.spare[1]), covered(space_.spare[2]);
        for (int w = 0; w < words(); ++w) covered[w] = candidates[w] & ~(left[w] = branches[w]);
        for (int failures = 0; active_count_ > 0 && any_bit(left, words());) {
            for (int w = 0; w < words(); ++w) layer[w] = left[w];
            for (int w = 0; w < words(); ++w) {
                while (layer[w]) {
                    const Word bit = layer[w] & -layer[w];
                    const int v = w * 64 + std::countr_zero(bit);
                    layer[w] ^= bit, left[w] ^= bit;
                    if (absorb(v, covered)) {
                        branches[w] ^= bit;
                        for (int x = 0; x < words(); ++x) layer[x] &= non_neighbors(v)[x];
                    } else if (++failures == kMostFailures) {
                        return;
                    }
                }
            }
            int kept = 0;
            for (int i = 0; i < active_count_; ++i) {
                const int c = space_.active[kept] = space_.active[i];
                kept += (space_.weight[c] -= std::exchange(space_.spent[c], 0)) > 0;
            }
            active_count_ = kept;
        }
    }

    KERNEL_INLINE bool absorb(int v, const Word* covered) {
        Weight lacking = weights_[v];
        // The colours that have no neighbour of v come first, as they involve no others.
        for (int i = 0; i < active_count_; ++i) {
            const int c = space_.active[i];
            Word met = 0;
            for (int w = 0; w < words(); ++w)
                met |= color(c)[w] & covered[w] & ~non_neighbors(v)[w];
            const Weight slice = met ? 0 : std::min(lacking, space_.weight[c]);
            space_.unused[c] = space_.weight[c] - slice, lacking -= slice;
        }
        account(active_count_);
        while (lacking > 0) {
            if (!propagate(v, covered, lacking)) return false;
        }
        for (int i = 0; i < active_count_; ++i) {
            const int c = space_.active[i];
            space_.spent[c] = std::max(space_.spent[c], space_.weight[c] - space_.unused[c]);
        }
        return true;
    }

    // Takes v, and then each vertex that is the last of a colour. False if that comes to an end
    // before v is covered, or a colour of the trail is used up.
    KERNEL_INLINE bool propagate(int v, const Word* covered, Weight& lacking) {
        Scratch<kWords> alive(space_.spare[3]);
        for (int w = 0; w < words(); ++w) alive[w] = covered[w] & ~non_neighbors(v)[w];
        int* const open = space_.open.data();
        int count = 0;
        for (int i = 0; i < active_count_; ++i) {
            count += space_.unused[open[count] = space_.active[i]] > 0;
        }
        for (int steps = 0;;) {
            account(count);
            int kept = 0;
            for (int i = 0; i < count; ++i) {
                const int c = open[i];
                const Word* members = color(c);
                const int remaining = count_common(members, alive, words());
                if (remaining > 1) {
                    open[kept++] = c;
                } else if (remaining == 0) {
                    if (spend(c, steps, lacking) || lacking == 0) return true;
                } else {
                    const int u = only_common(members, alive, words());
                    for (int w = 0; w < words(); ++w) {
                        alive[w] ^= removed(steps)[w] = alive[w] & non_neighbors(u)[w];
                    }
                    space_.trail[steps] = c;
                    steps += any_bit(removed(steps), words());
                }
            }
            if (kept == count) return false;
            count = kept;
        }
    }

    // Takes one slice from an empty colour and from those that it took to empty it. Says whether
    // one of the latter is used up.
    KERNEL_INLINE bool spend(int emptied, int steps, Weight& lacking) {
        Scratch<kWords> needed(space_.spare[4]);
        Weight* const unused = space_.unused.data();
        int* const involved = space_.involved.data();
        for (int w = 0; w < words(); ++w) needed[w] = color(emptied)[w];
        int count = 0;
        for (int step = steps - 1; step >= 0; --step) {
            const int c = involved[count] = space_.trail[step];
            Word hit = 0;
            for (int w = 0; w < words(); ++w) hit |= needed[w] & removed(step)[w];
            const Word mask = -Word(hit != 0);
            for (int w = 0; w < words(); ++w) needed[w] |= color(c)[w] & mask;
            count += hit != 0;
        }
        account(2 + steps);
        Weight slice = std::min(lacking, unused[emptied]);
        for (int i = 0; i < count; ++i) slice = std::min(slice, unused[involved[i]]);
        lacking -= slice, unused[emptied] -= slice;
        bool used_up = false;
        for (int i = 0; i < count; ++i) used_up |= (unused[involved[i]] -= slice) == 0;
        return used_up;
    }

    const Word* const non_neighbors_;
    const int words_;
    const Weight* const weights_;
    WeightedBoundSpace& space_;
    Ticker& ticker_;
    int active_count_ = 0;
    std::int64_t slices_ = 0;  // the sizes of the colours, added up
};

}  // namespace kernel::cliques
