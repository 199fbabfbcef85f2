// Two ways to pick the next variable, both favouring those of recent conflicts. The queue reacts
// at once, which suits refutation. The scores drift slowly, which suits finding a model.
#pragma once

#include "sat/problem.hpp"
#include "sat/store/storage.hpp"

namespace kernel {

// Move to front (VMTF; Ryan 2004, Biere and Fröhlich 2015).
class Queue {
  public:
    void resize(int variables) { links_.resize(variables), stamps_.resize(variables); }

    std::int64_t stamp(int variable) const { return stamps_[variable]; }

    void push(int variable) {
        links_[variable] = {front_, -1};
        if (front_ >= 0) links_[front_].newer = variable;
        front_ = variable;
        stamps_[variable] = ++clock_;
    }

    // Keeps these variables, in their order, and numbers them from 0.
    void renumber(IntSpan kept) {
        Ints numbers(links_.size(), -1), order;
        for (int i = 0; i < kept.size(); ++i) numbers[kept[i]] = i;
        for (int at = front_; at >= 0; at = links_[at].older) {
            if (numbers[at] >= 0) order.push_back(numbers[at]);
        }
        *this = {};
        resize(kept.size());
        for (int i = order.size(); i-- > 0;) push(order[i]);
        rewind();
    }

    // An unassigned variable must be reopened afterwards.
    void bump(int variable) {
        const auto [older, newer] = links_[variable];
        if (newer < 0) return;
        links_[newer].older = older;
        if (older >= 0) links_[older].newer = newer;
        if (next_ == variable) next_ = newer;
        push(variable);
    }

    void reopen(int variable) {
        if (stamps_[variable] > next_stamp_) next_stamp_ = stamps_[next_ = variable];
    }
    void rewind() { next_stamp_ = (next_ = front_) < 0 ? 0 : stamps_[next_]; }

    // The newest unassigned variable, or -1.
    int next(const Values& values) {
        while (next_ >= 0 && values[2 * next_]) next_ = links_[next_].older;
        next_stamp_ = next_ < 0 ? 0 : stamps_[next_];
        return next_;
    }

  private:
    struct Link {
        int older, newer;
    };
    std::vector<Link> links_;
    std::vector<std::int64_t> stamps_;
    std::int64_t clock_ = 0, next_stamp_ = 0;
    int front_ = -1, next_ = -1;  // every variable newer than next_ has a value
};

// Decaying scores in a binary heap (VSIDS, in MiniSat's exponential form).
class Scores {
  public:
    void resize(int variables) { scores_.resize(variables), places_.resize(variables, -1); }

    double score(int variable) const { return scores_[variable]; }

    void bump(int variable, double share = 1) {
        if ((scores_[variable] += share * step_) > 1e150) rescale();
        if (places_[variable] >= 0) rise(variable, places_[variable]);
    }
    void renumber(IntSpan kept) {
        keep_places(scores_, kept);
        heap_ = {}, places_ = Ints(kept.size(), -1);
        for (int variable = kept.size(); variable-- > 0;) reopen(variable);
    }
    void decay() {
        if ((step_ /= 0.95) > 1e150) rescale();
    }

    void reopen(int variable) {
        if (places_[variable] >= 0) return;
        heap_.push_back(variable);
        rise(variable, heap_.size() - 1);
    }

    // The unassigned variable with the highest score, or -1.
    int next(const Values& values) {
        while (!heap_.empty() && values[2 * heap_[0]]) pop();
        return heap_.empty() ? -1 : heap_[0];
    }

  private:
    void put(int variable, int place) { places_[heap_[place] = variable] = place; }

    void rise(int variable, int place) {
        for (int above; place > 0 && scores_[heap_[above = (place - 1) / 2]] < scores_[variable];) {
            put(heap_[above], place);
            place = above;
        }
        put(variable, place);
    }

    void pop() {
        const int last = heap_.back();
        places_[heap_[0]] = -1;
        heap_.pop_back();
        const int size = heap_.size();
        if (size == 0) return;
        int place = 0;
        for (int below; (below = 2 * place + 1) < size; place = below) {
            below += below + 1 < size && scores_[heap_[below + 1]] > scores_[heap_[below]];
            if (scores_[heap_[below]] <= scores_[last]) break;
            put(heap_[below], place);
        }
        put(last, place);
    }

    void rescale() {
        for (double& score : scores_) score *= 1e-150;
        step_ *= 1e-150;
    }

    std::vector<double> scores_;
    Ints heap_, places_;
    double step_ = 1;
};

}  // namespace kernel
