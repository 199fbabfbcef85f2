// Variables are numbered in the order in which they appear, so that a large name costs no memory.
#pragma once

#include <optional>
#include <unordered_map>

#include "core/control.hpp"

namespace kernel::checker {

// 2v stands for variable v, and 2v + 1 for its negation.
using Literal = std::uint32_t;
using Literals = std::vector<Literal>;

inline Literal negation(Literal literal) { return literal ^ 1; }
inline std::uint32_t variable(Literal literal) { return literal >> 1; }

class Variables {
  public:
    Literal encode(int dimacs) {
        const std::size_t name = std::abs(std::int64_t{dimacs});
        const bool known = name < small_.size() && small_[name] != kUnknown;
        return (known ? small_[name] : look_up(name)) + (dimacs < 0);
    }
    int decode(Literal literal) const {
        return literal & 1 ? -names_[variable(literal)] : names_[variable(literal)];
    }
    std::size_t literal_count() const { return 2 * names_.size(); }

  private:
    Literal look_up(std::size_t name);

    static constexpr Literal kUnknown = -1;
    Ints names_;
    // The positive literal of each name. The array grows only in step with the variables.
    Literals small_;
    std::unordered_map<int, Literal> large_;
};

// The distinct literals of one clause at a time, in their first order.
class LiteralSet {
  public:
    void assign(IntSpan clause, Variables& variables);
    bool contains(Literal literal) const { return literal < held_.size() && held_[literal]; }
    const Literals& literals() const { return literals_; }

  private:
    Literals literals_;
    std::vector<char> held_;
};

// Appends to a list that may hold items which are gone. Those make room before the list grows.
template <class Item, class IsGone>
void append(std::vector<Item>& list, Item item, IsGone is_gone) {
    if (list.size() == list.capacity()) {
        std::erase_if(list, is_gone);
        list.reserve(2 * list.size());
    }
    list.push_back(item);
}

// The index of the first clause that has none of the model's literals.
std::optional<int> first_unsatisfied(const Ragged& formula, IntSpan model, Ticker& ticker);

}  // namespace kernel::checker
