// Twin classes for the literals of a formula that grows. Classes 2i and 2i + 1 are x and -x, for
// the i-th variable that was met, so that a variable's number costs nothing.
#pragma once

#include <unordered_map>

#include "core/ints.hpp"

namespace kernel {

class Numbering {
  public:
    // A literal that may be new must be given within all_or_nothing.
    int class_of(int literal) {
        const std::size_t variable = std::abs(literal);
        const int known = variable < near_.size() ? near_[variable] : -1;
        return (known < 0 ? look_further(variable) : known) + (literal < 0);
    }
    // The literal of each class.
    const Ints& names() const { return names_; }
    int largest() const { return largest_; }

    // Returns use(), which may meet new variables. If it throws, they are forgotten again.
    template <class Use>
    auto all_or_nothing(Use use) {
        const int count = names_.size(), largest = largest_;
        try {
            return use();
        } catch (...) {
            for (; names_.size() > count; names_.resize(names_.size() - 2)) {
                const int variable = -names_.back();
                if (!far_.erase(variable) && variable < near_.size()) near_[variable] = -1;
            }
            largest_ = largest;
            throw;
        }
    }

  private:
    int look_further(int variable) {
        if (const auto found = far_.find(variable); found != far_.end()) return found->second;
        const int first = names_.size();
        names_.insert(names_.end(), {variable, -variable});
        largest_ = std::max(largest_, variable);
        if (variable > 4 * names_.size() + (1 << 20)) return far_[variable] = first;
        if (variable >= near_.size()) near_.resize(variable + 1, -1);
        return near_[variable] = first;
    }

    Ints names_, near_;
    std::unordered_map<int, int> far_;
    int largest_ = 0;
};

}  // namespace kernel
