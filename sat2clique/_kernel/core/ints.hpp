// Immutable arrays of 32-bit integers, which Python and the kernel share without copying.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

namespace kernel {

using Ints = std::vector<int>;
using IntSpan = std::span<const int>;

// Reaches Python as a ValueError. Whatever Python can call checks its arguments with this.
inline void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

// Makes room for so many more items, after which adding them cannot fail.
template <class Item>
void make_room(std::vector<Item>& items, std::size_t more) {
    if (items.capacity() - items.size() < more)
        items.reserve(items.size() + std::max(items.size(), more));
}

class IntArray {
  public:
    explicit IntArray(Ints values = {}) {
        require(values.size() < std::numeric_limits<int>::max(), "too many values");
        values_ = std::make_shared<const Ints>(std::move(values));
    }

    int size() const { return static_cast<int>(values_->size()); }
    int operator[](int index) const { return (*values_)[index]; }
    const int* begin() const { return values_->data(); }
    const int* end() const { return begin() + size(); }
    IntSpan span() const { return *values_; }
    bool operator==(const IntArray& other) const { return *values_ == *other.values_; }

  private:
    std::shared_ptr<const Ints> values_;
};

// Rows of any length, stored end to end. Row r is values[starts[r]] up to values[starts[r + 1]].
class Ragged {
  public:
    Ragged() : starts_(Ints{0}) {}
    Ragged(IntArray values, IntArray starts) : values_(values), starts_(starts) {
        require(starts.size() > 0 && starts[0] == 0 && starts.end()[-1] == values.size() &&
                    std::is_sorted(starts.begin(), starts.end()),
                "starts must rise from 0 to the number of values");
    }

    int size() const { return starts_.size() - 1; }
    IntSpan operator[](int row) const {
        return {values_.begin() + starts_[row], values_.begin() + starts_[row + 1]};
    }
    int row_of(int index) const {
        return std::upper_bound(starts_.begin(), starts_.end(), index) - starts_.begin() - 1;
    }
    const IntArray& values() const { return values_; }
    const IntArray& starts() const { return starts_; }
    bool operator==(const Ragged&) const = default;

  private:
    IntArray values_, starts_;
};

// Collects rows of any length. A row is added whole or not at all.
class Rows {
  public:
    Rows() = default;
    explicit Rows(const Ragged& first)
        : values_(first.values().begin(), first.values().end()),
          starts_(first.starts().begin(), first.starts().end()) {}

    int size() const { return starts_.size() - 1; }
    int total() const { return values_.size(); }
    IntSpan operator[](int row) const {
        return {values_.data() + starts_[row], values_.data() + starts_[row + 1]};
    }
    void make_room(std::size_t rows, std::size_t values) {
        kernel::make_room(starts_, rows);
        kernel::make_room(values_, values);
    }
    void add(IntSpan row) {
        make_room(1, row.size());
        values_.insert(values_.end(), row.begin(), row.end());
        starts_.push_back(values_.size());
    }
    Ragged take() { return {IntArray(std::move(values_)), IntArray(std::move(starts_))}; }

  private:
    Ints values_, starts_{0};
};

Ragged joined(const Ragged& first, const auto& more) {
    Rows rows(first);
    for (int index = 0; index < more.size(); ++index) rows.add(more[index]);
    return rows.take();
}

// Counting sort into rows. `visit(put)` must call put(row, value) for every entry, and is run
// twice.
template <class Visit>
Ragged group(int rows, Visit visit) {
    Ints starts(std::size_t(rows) + 2);
    std::int64_t total = 0;
    visit([&](int row, int) {
        require(++total < std::numeric_limits<int>::max(), "too many values");
        ++starts[std::size_t(row) + 2];
    });
    for (std::size_t row = 2; row < starts.size(); ++row) starts[row] += starts[row - 1];
    Ints values(total);
    // Scattered writes miss the cache, so each place is fetched some entries before it is filled.
    struct Entry {
        int place, value;
    } waiting[32];
    std::int64_t next = 0;
    auto fill = [&](Entry entry) { values[entry.place] = entry.value; };
    visit([&](int row, int value) {
        Entry& entry = waiting[next % 32];
        if (next++ >= 32) fill(entry);
        entry = {starts[row + 1]++, value};
        __builtin_prefetch(&values[entry.place], 1);
    });
    std::for_each_n(waiting, std::min<std::int64_t>(next, 32), fill);
    starts.pop_back();
    return {IntArray(std::move(values)), IntArray(std::move(starts))};
}

}  // namespace kernel
