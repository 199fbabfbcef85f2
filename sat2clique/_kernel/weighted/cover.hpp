// The bound of the weighted search: which candidates can be left out of the branching?
#pragma once

#include "clique/rows.hpp"
#include "weighted/heaviest.hpp"

namespace kernel::weighted {

using cliques::any_bit, cliques::count_common, cliques::Scratch;

// The memory of a Cover, which outlives it.
struct CoverSpace {
    // Each colour but the last completes a vertex.
    void fit(int count, int words) {
        if (count < static_cast<int>(open.size()) && words <= spare.stride()) return;
        count = std::max<int>(count + 1, open.size()), words = std::max(words, spare.stride());
        spare.reset(6, words), colors.reset(count, words), removed.reset(count, words);
        for (Ints* list : {&active, &open, &trail, &involved}) list->resize(count);
        for (Weights* list : {&height, &spent, &unused}) list->resize(count);
        lacking.resize(64 * words), members.resize(64 * words);
    }

    BitMatrix spare, colors;
    BitMatrix removed;  // by each step of the trail
    Ints active, open, trail, involved, members;
    Weights height, spent, unused, lacking;
};

template <int kWords>
class Cover {
  public:
    Cover(const BitMatrix& conflicts, const Weights& weights, CoverSpace& space, Pulse& pulse)
        : conflicts_(conflicts[0]),
          words_(conflicts.stride()),
          weights_(weights.data()),
          space_(space),
          pulse_(pulse) {}

    // Fills `branches` so that the other candidates hold no clique heavier than `room`. Returns
    // the room that the colours did not need.
    KERNEL_INLINE Weight select(const Word* candidates, Weight room, Word* branches) {
        const int count = count_common(candidates, candidates, words());
        space_.fit(count, words());
        Scratch<kWords> left(space_.spare[0]), layer(space_.spare[1]), covered(space_.spare[2]);
        Weight* const lacking = space_.lacking.data();
        for (int w = 0; w < words(); ++w) left[w] = candidates[w], branches[w] = 0;
        for_each_bit(candidates, words(), [&](int v) { lacking[v] = weights_[v]; });
        work += 2 * count;
        active_count_ = 0;
        while (room > 0 && any_bit(left, words())) room -= add_color(left, room, layer, branches);
        for (int w = 0; w < words(); ++w) left[w] |= branches[w], branches[w] = 0;
        if (!any_bit(left, words())) return room;
        if (room > 0) {
            const int c = active_count_++;
            std::fill_n(color(c), words(), 0);
            space_.active[c] = c, space_.height[c] = room, space_.spent[c] = 0;
        }
        for (int w = 0; w < words(); ++w) covered[w] = candidates[w] & ~left[w];
        int failures = 0;
        while (active_count_ > 0 && failures < 3 && any_bit(left, words())) {
            for (int w = 0; w < words(); ++w) layer[w] = left[w];
            for (int w = 0; w < words(); ++w) {
                while (layer[w] && failures < 3) {
                    const Word bit = layer[w] & -layer[w];
                    const int v = w * 64 + std::countr_zero(bit);
                    layer[w] ^= bit, left[w] ^= bit;
                    if (!absorb(v, covered)) {
                        branches[w] |= bit, ++failures;
                        continue;
                    }
                    for (int x = 0; x < words(); ++x) layer[x] &= conflicts(v)[x];
                }
            }
            int kept = 0;
            for (int i = 0; i < active_count_; ++i) {
                const int c = space_.active[kept] = space_.active[i];
                kept += (space_.height[c] -= std::exchange(space_.spent[c], 0)) > 0;
            }
            active_count_ = kept;
        }
        for (int w = 0; w < words(); ++w) branches[w] |= left[w];
        return 0;
    }

    std::int64_t work = 0;

  private:
    KERNEL_INLINE int words() const { return kWords ? kWords : words_; }
    KERNEL_INLINE const Word* conflicts(std::size_t v) const { return conflicts_ + v * words(); }
    KERNEL_INLINE Word* color(std::size_t c) { return space_.colors[0] + c * words(); }
    KERNEL_INLINE Word* removed(std::size_t step) { return space_.removed[0] + step * words(); }

    KERNEL_INLINE Weight add_color(Word* left, Weight room, Word* fitting, Word* heavy) {
        Weight* const lacking = space_.lacking.data();
        int* const members = space_.members.data();
        const int c = active_count_;
        Word* const row = color(c);
        int size = 0;
        Weight height = room;
        for (int w = 0; w < words(); ++w) fitting[w] = left[w];
        const int width = words();
#pragma GCC unroll 8
        for (int w = 0; w < width; ++w) {
            Word taken = 0;
            for (Word rest = fitting[w]; rest;) {
                const int v = w * 64 + std::countr_zero(rest);
                if (lacking[v] > room) {
                    const Word bit = rest & -rest;
                    heavy[w] |= bit, left[w] ^= bit, rest ^= bit;
                    continue;
                }
                members[size++] = v;
                height = std::min(height, lacking[v]);
                taken |= rest & -rest;
                rest &= conflicts(v)[w];
                for (int x = w + 1; x < words(); ++x) fitting[x] &= conflicts(v)[x];
            }
            row[w] = taken;
        }
        for (int i = 0; i < size; ++i) {
            const unsigned v = members[i];
            left[v / 64] ^= Word{(lacking[v] -= height) == 0} << v % 64;
        }
        work += 4 + size * (4 + words());
        if (!kWords) pulse_.beat(size * words());
        if (!size) return 0;
        space_.active[c] = c, space_.height[c] = height, space_.spent[c] = 0;
        active_count_ += height > 0;
        return height;
    }

    KERNEL_INLINE bool absorb(int v, const Word* covered) {
        Scratch<kWords> alive(space_.spare[3]);
        Weight* const unused = space_.unused.data();
        int* const open = space_.open.data();
        Weight lacking = weights_[v];
        for (int w = 0; w < words(); ++w) alive[w] = covered[w] & ~conflicts(v)[w];
        int count = 0;
        work += active_count_ * (1 + words());
        for (int i = 0; i < active_count_; ++i) {
            const int c = open[count] = space_.active[i];
            Word met = 0;
            for (int w = 0; w < words(); ++w) met |= color(c)[w] & alive[w];
            const Weight taken = met ? 0 : std::min(lacking, space_.height[c]);
            unused[c] = space_.height[c] - taken, lacking -= taken;
            count += met != 0;
        }
        for (int steps = 0; lacking > 0;) {
            work += count * (1 + words());
            if (!kWords) pulse_.beat(count * words());
            int kept = 0;
            bool again = false;
            for (int i = 0; i < count && lacking > 0 && !again; ++i) {
                const int c = open[i];
                const Word* members = color(c);
                const int remaining = count_common(members, alive, words());
                if (remaining > 1) {
                    open[kept++] = c;
                } else if (remaining == 0) {
                    again = spend(c, steps, lacking, covered, v);
                } else {
                    int u = 0;
                    for (int w = 0; w < words(); ++w) {
                        const Word bit = members[w] & alive[w];
                        u += (w * 64 + std::countr_zero(bit)) & -int(bit != 0);
                    }
                    Word any = 0;
                    for (int w = 0; w < words(); ++w) {
                        const Word gone = alive[w] & conflicts(u)[w];
                        removed(steps)[w] = gone;
                        alive[w] ^= gone, any |= gone;
                    }
                    space_.trail[steps] = c;
                    steps += any != 0;
                }
            }
            if (again) {
                for (int w = 0; w < words(); ++w) alive[w] = covered[w] & ~conflicts(v)[w];
                steps = count = 0;
                for (int i = 0; i < active_count_; ++i) {
                    count += unused[open[count] = space_.active[i]] > 0;
                }
                continue;
            }
            if (kept == count && lacking > 0) return false;
            count = kept;
        }
        for (int i = 0; i < active_count_; ++i) {
            const int c = space_.active[i];
            space_.spent[c] = std::max(space_.spent[c], space_.height[c] - unused[c]);
        }
        return true;
    }

    // Says whether a colour of the trail is used up.
    KERNEL_INLINE bool spend(int emptied, int steps, Weight& lacking, const Word*, int) {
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
        work += 8 + steps * (1 + words());
        Weight taken = std::min(lacking, unused[emptied]);
        for (int i = 0; i < count; ++i) taken = std::min(taken, unused[involved[i]]);
        lacking -= taken, unused[emptied] -= taken;
        bool used_up = false;
        for (int i = 0; i < count; ++i) used_up |= (unused[involved[i]] -= taken) == 0;
        return used_up;
    }

    const Word* const conflicts_;
    const int words_;
    const Weight* const weights_;
    CoverSpace& space_;
    Pulse& pulse_;
    int active_count_ = 0;
};

}  // namespace kernel::weighted
