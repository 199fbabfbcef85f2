// The bound of the weighted search: which candidates can be left out of the branching?
//
// It colours with weight splitting. A colour is an independent set with a weight of its own, and a
// vertex is covered once the weights of its colours add up to its weight. A clique takes at most
// one vertex of each colour, so covered vertices hold no clique heavier than all the colours. A
// vertex that is left over is then tried by propagation, as in bound.hpp. If no clique has the
// vertex and also meets all of some colours, an equal slice of each one's weight covers as much of
// the vertex, and is spent. Vertices that are not adjacent can share the slices.
#pragma once

#include "clique/bound.hpp"

namespace kernel::cliques {

template <int kWords>
class WeightedBound : Bound<kWords> {
    using Base = Bound<kWords>;
    using Base::active_count_, Base::color, Base::non_neighbors, Base::space_, Base::words;

  public:
    WeightedBound(const BitMatrix& rows, const Weights& weights, BoundSpace& space, Ticker& ticker)
        : Base(rows, space, ticker), weights_(weights.data()) {}

    // Fills `branches` so that the other candidates hold no clique heavier than `room`. Returns
    // some room that they do not need.
    KERNEL_INLINE Weight select(const Word* candidates, Weight room, Word* branches) {
        const int count = count_common(candidates, candidates, words());
        space_.fit(count, words());  // each colour completes a vertex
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

    using Base::work;

  private:
    // Where weights are split finer, propagation costs more than the branches that it saves.
    static constexpr double kMostSlicesPerVertex = 2.5;
    // A vertex that cannot be absorbed is seldom followed by one that can.
    static constexpr int kMostFailures = 4;

    KERNEL_INLINE void account(int rows) {
        work += rows * (2 + words());
        if (!kWords) this->ticker_.tick(rows * words());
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
        int* const members = space_.open.data();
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
        int failures = 0;
        while (active_count_ > 0 && failures < kMostFailures && any_bit(left, words())) {
            this->take_layer(left, layer, [&](int v) __attribute__((always_inline)) {
                const bool absorbed = failures < kMostFailures && absorb(v, covered);
                if (absorbed) clear_bit(branches, v);
                failures += !absorbed;
                return absorbed;
            });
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
                const int remaining = count_common(color(c), alive, words());
                if (remaining > 1) {
                    open[kept++] = c;
                } else if (remaining == 0) {
                    if (spend(c, steps, lacking) || lacking == 0) return true;
                } else {
                    this->force(c, alive, steps);
                    steps += any_bit(this->removed(steps), words());
                }
            }
            if (kept == count) return false;
            count = kept;
        }
    }

    // Takes one slice from an empty colour and from those that it took to empty it. Says whether
    // one of the latter is used up.
    KERNEL_INLINE bool spend(int emptied, int steps, Weight& lacking) {
        Weight* const unused = space_.unused.data();
        const int* const involved = space_.involved.data();
        const int count = this->explain(emptied, steps);
        account(2 + steps);
        Weight slice = std::min(lacking, unused[emptied]);
        for (int i = 0; i < count; ++i) slice = std::min(slice, unused[involved[i]]);
        lacking -= slice, unused[emptied] -= slice;
        bool used_up = false;
        for (int i = 0; i < count; ++i) used_up |= (unused[involved[i]] -= slice) == 0;
        return used_up;
    }

    const Weight* const weights_;
    std::int64_t slices_ = 0;  // the sizes of the colours, added up
};

}  // namespace kernel::cliques
