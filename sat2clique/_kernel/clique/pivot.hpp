// The search for the maximal cliques of one subproblem: a neighbourhood, or a whole graph.
#pragma once

#include "clique/sizes.hpp"

namespace kernel::cliques {

// Candidates, and vertices that are excluded: a clique that one of those extends is not maximal.
struct Subproblem {
    int given = -1;   // a vertex that all of them are adjacent to, if any
    Ints candidates;  // as vertices of the graph
    int excluded = 0;
    // For the candidates and then the excluded: their neighbours among the candidates.
    BitMatrix rows;
};

// `Sink` has:
//   bool claim()                    whether to search the next branch of the root
//   void found(const PivotSearch&)  takes the clique that is now chosen
//   bool full(work)                 accounts for work, and says whether to pause
//   ticker                           points to the thread's Ticker
template <class Sink>
class PivotSearch {
  public:
    PivotSearch(Sink& sink, Sizes sizes) : sink_(sink), sizes_(sizes) {}

    // Begins on `subproblem`, which must have a candidate.
    void start() {
        const int size = subproblem.candidates.size();
        words_ = subproblem.rows.stride();
        chosen_.resize(size + 1), levels_.resize(size + 2);
        stack_.assign(4 * words_, 0);
        for (int v = 0; v < size; ++v) set_bit(stack_.data(), v);
        excluded_.resize(std::max<std::size_t>(excluded_.size(), subproblem.excluded + size));
        for (int i = 0; i < subproblem.excluded; ++i) excluded_[i] = size + i;
        levels_[0] = Level(0, subproblem.excluded);
        depth_ = 0, fresh_ = true;
        wanted_ = {sizes_.least - (subproblem.given >= 0), sizes_.most - (subproblem.given >= 0)};
        limited_ = wanted_.least > 1 || wanted_.most < size;
        if (limited_) bound_.start(subproblem.rows, size, *sink_.ticker);
    }
    bool finished() const { return depth_ < 0; }
    void resume() { run_for_width(words_, *this); }

    // The clique, without the given vertex, as indices of candidates.
    IntSpan chosen() const { return {chosen_.data(), std::size_t(size_)}; }

    template <int kWords>
    KERNEL_INLINE void operator()() {
        const int words = kWords ? kWords : words_;
        const Word* const rows = subproblem.rows[0];
        const auto row = [&](std::size_t v) { return rows + v * words; };
        const std::size_t most_moved = subproblem.candidates.size();
        int depth = depth_;
        if (std::exchange(fresh_, false)) choose_branches<kWords>(stack_.data(), levels_[0], 0);
        while (depth >= 0) {
            Word* candidates = &stack_[2 * std::size_t(depth) * words];
            const int v = last_bit(candidates + words, words);
            if (v < 0) {
                --depth;
                continue;
            }
            clear_bit(candidates, v), clear_bit(candidates + words, v);
            const Level level = levels_[depth];
            excluded_[levels_[depth].end++] = v;
            if (depth == 0 && !sink_.claim()) continue;
            chosen_[depth] = v;

            const std::size_t top = level.end + 1, count = level.end - level.begin;
            if (excluded_.size() < top + count + most_moved) {
                excluded_.resize(2 * (top + count + most_moved));
            }
            if (stack_.size() < 2 * std::size_t(depth + 2) * words) {
                stack_.resize(2 * stack_.size());
                candidates = &stack_[2 * std::size_t(depth) * words];
            }
            Word* const below = candidates + 2 * words;
            int remaining = 0;
            for (int w = 0; w < words; ++w) {
                remaining += std::popcount(below[w] = candidates[w] & row(v)[w]);
            }
            int* const list = excluded_.data();
            if (remaining <= 1) {
                const int last = remaining ? last_bit(below, words) : v;
                bool extended = false;
                for (std::size_t i = level.begin; i < level.end; ++i) {
                    extended |= has_bit(row(list[i]), v) & has_bit(row(list[i]), last);
                }
                chosen_[depth + 1] = last;
                size_ = depth + 1 + remaining;
                if (!extended && wanted_.allow(size_)) sink_.found(*this);
            } else {
                std::size_t end = top;
                for (std::size_t i = level.begin; i < level.end; ++i) {
                    const int x = list[end] = list[i];
                    end += has_bit(row(x), v);
                }
                if (choose_branches<kWords>(below, {top, end}, depth + 1))
                    levels_[++depth] = {top, end};
            }
            if (sink_.full(4 + (count + remaining) * words)) break;
        }
        depth_ = depth;
    }

    Subproblem subproblem;

  private:
    // Where a level's excluded vertices are in the list.
    struct Level {
        Level() = default;
        Level(std::size_t begin, std::size_t end) : begin(begin), end(end) {}
        std::size_t begin, end;
    };

    // Every maximal clique has a non-neighbour of the pivot, so the pivot is the vertex with the
    // most neighbours. Writes the branches after the candidates, and says whether there are any.
    // The candidates that a clique of the least size needs will do too, and are taken if fewer.
    // For the largest cliques they are better even if more: the pivot would spoil the bound's
    // order.
    template <int kWords>
    KERNEL_INLINE bool choose_branches(Word* candidates, Level level, int chosen) {
        const int words = kWords ? kWords : words_;
        const Word* const rows = subproblem.rows[0];
        const int count = count_common(candidates, candidates, words);
        const Word* needed = nullptr;
        if (limited_) {
            const int least = wanted_.least - chosen, most = wanted_.most - chosen;
            Ticker& ticker = *sink_.ticker;
            if (count < least || most <= 0) return false;
            if (count > most && !bound_.may_end_within(most, candidates, ticker)) return false;
            if (least > 1) needed = bound_.needed_for(least, candidates, ticker);
            if (needed && !any_bit(needed, words)) return false;
        }
        Word best = 0;  // the number of neighbours, and below it the vertex
        const auto weigh = [&](Word v) __attribute__((always_inline)) {
            best =
                std::max(best, Word(count_common(rows + v * words, candidates, words)) << 32 | v);
        };
        for (std::size_t i = level.begin; i < level.end; ++i) weigh(excluded_[i]);
        if (level.begin < level.end && (best >> 32) + 1 >= Word(count)) {
            // No candidate can do better.
        } else if (kWords) {
            for_each_bit(candidates, words, weigh);
        } else {
            for (int w = 0; w < words && (best >> 32) + 1 < Word(count); ++w) {
                for_each_bit(candidates + w, 1,
                             [&](int bit) __attribute__((always_inline)) { weigh(w * 64 + bit); });
                sink_.full(64 * words);
            }
        }
        const Word* pivot = rows + (best & 0xffffffff) * words;
        for (int w = 0; w < words; ++w) candidates[words + w] = candidates[w] & ~pivot[w];
        const int branches = count - int(best >> 32);
        if (needed && branches > 1 &&
            (sizes_.largest || count_common(needed, needed, words) < branches)) {
            std::copy_n(needed, words, candidates + words);
        }
        return any_bit(candidates + words, words);
    }

    Sink& sink_;
    const Sizes sizes_;
    Sizes wanted_{};  // without the given vertex
    SizeBound bound_;
    int words_ = 1, depth_ = -1, size_ = 0;
    bool fresh_ = false, limited_ = false;
    std::vector<Word> stack_;  // for each level, its candidates and then its branches
    std::vector<Level> levels_;
    Ints chosen_, excluded_;
};

}  // namespace kernel::cliques
