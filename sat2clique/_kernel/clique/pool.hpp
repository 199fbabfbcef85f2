// A set of small integers, from which the local searches draw at random.
#pragma once

#include <utility>

#include "core/ints.hpp"
#include "core/random.hpp"

namespace kernel::cliques {

class Pool {
  public:
    explicit Pool(int end) : index_(end, -1) {}

    const Ints& items() const { return items_; }
    int size() const { return items_.size(); }
    bool contains(int item) const { return index_[item] >= 0; }

    void insert(int item) {
        index_[item] = size();
        items_.push_back(item);
    }
    void erase(int item) {
        index_[items_.back()] = index_[item];
        items_[index_[item]] = items_.back();
        items_.pop_back();
        index_[item] = -1;
    }

  private:
    Ints items_, index_;
};

}  // namespace kernel::cliques
