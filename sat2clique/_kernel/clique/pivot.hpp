// One thread's search for maximal cliques. Those of several threads divide the subproblems.
#pragma once

#include "clique/bound.hpp"
#include "clique/subproblems.hpp"

namespace kernel::cliques {

class PivotSearch {
  public:
    // `visit`, if there is one, is shown each clique.
    explicit PivotSearch(Subproblems& all, std::function<void(IntSpan, Ticker&)> visit = {})
        : all_(all), visit_(visit) {}

    // Finds a batch of cliques, and returns their number. That is 0 only at the end.
    int advance(Ticker& ticker) {
        ticker_ = &ticker, found_ = work_ = 0;
        while (!is_full(16)) {
            if (depth_ >= 0) {
                run_for_width(words_, *this);
            } else if (const int at = all_.whole() ? cuts_++ : all_.next++; at >= all_.count()) {
                break;
            } else if (all_.cut(at, subproblem_, ticker)) {
                start();
            }
        }
        ticker.control.advance(found_);
        return found_;
    }

    template <int kWords>
    KERNEL_INLINE void operator()() {
        const int words = kWords ? kWords : words_;
        const Word* const rows = subproblem_.rows[0];
        const auto row = [&](std::size_t v) { return rows + v * words; };
        const std::size_t most_moved = subproblem_.candidates.size();
        const int* const names = subproblem_.candidates.data();
        int* const chosen = clique_.data() + subproblem_.given.size();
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
            if (depth == 0 && !claim_branch()) continue;
            chosen[depth] = names[v];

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
                chosen[depth + 1] = names[last];
                if (!extended) report(depth + 1 + remaining);
            } else {
                std::size_t end = top;
                for (std::size_t i = level.begin; i < level.end; ++i) {
                    const int x = list[end] = list[i];
                    end += has_bit(row(x), v);
                }
                if (choose_branches<kWords>(below, {top, end}, depth + 1))
                    levels_[++depth] = {top, end};
            }
            if (is_full(4 + (count + remaining) * words)) break;
        }
        depth_ = depth;
    }

  private:
    // A batch that has a clique ends after this much work. Each vertex shown counts as 512.
    static constexpr std::int64_t kBatchWork = 1 << 22;

    struct Level {
        std::size_t begin, end;  // where its excluded vertices are in the list
    };

    void start() {
        const int size = subproblem_.candidates.size(), given = subproblem_.given.size();
        wanted_ = {all_.sizes.least - given, all_.sizes.most - given};
        clique_ = subproblem_.given, clique_.resize(size + 2);
        if (size == 0) return report(0);
        words_ = subproblem_.rows.stride();
        stack_.assign(4 * words_, 0);
        fill_row(stack_.data(), size, words_);
        excluded_.resize(std::max<std::size_t>(excluded_.size(), subproblem_.excluded + size));
        for (int i = 0; i < subproblem_.excluded; ++i) excluded_[i] = size + i;
        levels_.resize(size + 2), levels_[0] = {0, std::size_t(subproblem_.excluded)};
        depth_ = 0, fresh_ = true;
        limited_ = wanted_.least > 1 || wanted_.most < size;
        if (!limited_) return;
        non_neighbors_.reset(size, words_), needed_.resize(words_);
        std::copy(subproblem_.rows[0], subproblem_.rows[size], non_neighbors_[0]);
        flip_rows(non_neighbors_, size, *ticker_);
    }

    // Whether the next branch of the root is this search's.
    bool claim_branch() {
        if (!all_.whole()) return true;
        if (claimed_ < branch_) claimed_ = all_.next++;
        return claimed_ == branch_++;
    }

    KERNEL_INLINE void report(int chosen) {
        if (!wanted_.allow(chosen)) return;
        ++found_;
        if (!visit_) return;
        visit_({clique_.data(), subproblem_.given.size() + chosen}, *ticker_);
        work_ += 512 * (chosen + 1);
    }

    KERNEL_INLINE bool is_full(std::int64_t work) {
        ticker_->tick(work);
        return (work_ += work) > kBatchWork && found_;
    }

    // Fills `needed_` with some of the candidates, such that every clique of `size` has one of
    // them.
    [[gnu::noinline]] void select_needed(int size, const Word* candidates) {
        run_for_width(words_, [&]<int kWords>() __attribute__((always_inline)) {
            Bound<kWords> bound(non_neighbors_, space_, *ticker_);
            bound.select(candidates, size - 1, needed_.data());
            ticker_->tick(bound.work);
        });
    }

    // Whether a clique of at most `size` of `count` candidates might leave none that extends it.
    // Each member rules out itself and its non-neighbours, and all must be ruled out.
    KERNEL_INLINE bool may_end_within(std::int64_t size, const Word* candidates, int count) const {
        for (int w = 0; w < words_; ++w) {
            for (Word rest = candidates[w]; rest; rest &= rest - 1) {
                const Word* row = non_neighbors_[w * 64 + std::countr_zero(rest)];
                ticker_->tick(words_);
                if (size * (1 + count_common(row, candidates, words_)) >= count) return true;
            }
        }
        return false;
    }

    // Every maximal clique has a non-neighbour of the pivot, so the pivot is the vertex with the
    // most neighbours. Writes the branches after the candidates, and says whether there are any.
    // The candidates that a clique of the least size needs will do too, and are taken if fewer.
    // For the largest cliques they are better even if more: the pivot would spoil the bound's
    // order.
    template <int kWords>
    KERNEL_INLINE bool choose_branches(Word* candidates, Level level, int chosen) {
        const int words = kWords ? kWords : words_;
        const Word* const rows = subproblem_.rows[0];
        const int count = count_common(candidates, candidates, words);
        const Word* needed = nullptr;
        if (limited_) {
            const int least = wanted_.least - chosen, most = wanted_.most - chosen;
            if (count < least || most <= 0) return false;
            if (count > most && !may_end_within(most, candidates, count)) return false;
            if (least > 1) select_needed(least, candidates), needed = needed_.data();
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
                is_full(64 * words);
            }
        }
        const Word* pivot = rows + (best & 0xffffffff) * words;
        for (int w = 0; w < words; ++w) candidates[words + w] = candidates[w] & ~pivot[w];
        const int branches = count - int(best >> 32);
        if (needed && branches > 1 &&
            (all_.sizes.largest || count_common(needed, needed, words) < branches)) {
            std::copy_n(needed, words, candidates + words);
        }
        return any_bit(candidates + words, words);
    }

    Subproblems& all_;
    const std::function<void(IntSpan, Ticker&)> visit_;
    int cuts_ = 0, branch_ = 0, claimed_ = -1;  // of a whole graph
    Ticker* ticker_ = nullptr;
    std::int64_t found_ = 0, work_ = 0;  // of this batch

    Subproblem subproblem_;
    Sizes wanted_{};  // without the given vertex
    int words_ = 1, depth_ = -1;
    bool fresh_ = false, limited_ = false;
    std::vector<Word> stack_;  // for each level, its candidates and then its branches
    std::vector<Level> levels_;
    Ints clique_, excluded_;

    // Where sizes are limited:
    BitMatrix non_neighbors_;
    BoundSpace space_;
    std::vector<Word> needed_;
};

}  // namespace kernel::cliques
