#include "checker/clauses.hpp"

#include <utility>

namespace kernel::checker {

Ref Clauses::add(const Literals& literals, std::span<const std::uint32_t> extra) {
    const std::size_t header = sizeof(Clause) / sizeof(Literal);
    const std::size_t end = end_ + header + literals.size() + !extra.empty() + extra.size();
    require(end < std::numeric_limits<Ref>::max(), "the clauses are past the limit of 16 GiB");
    if (end > capacity_) {
        capacity_ = end + end / 4 + 1024;
        void* grown = std::realloc(words_.get(), capacity_ * sizeof(Literal));
        if (!grown) throw std::bad_alloc();
        words_.release();
        words_.reset(static_cast<std::uint32_t*>(grown));
    }
    Clause& clause = *new (words_.get() + end_) Clause{};
    clause.size = literals.size();
    clause.pivot = literals.empty() ? 0 : literals[0];
    clause.cursor = 2;
    std::ranges::copy(literals, clause.begin());
    if (!extra.empty()) {
        *clause.end() = extra.size();
        std::ranges::copy(extra, clause.end() + 1);
    }
    return std::exchange(end_, end);
}

void ClauseTable::insert(Key key, Ref ref) {
    if (++size_ > slots_.size() / 4 * 3) {
        for (Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
            if (slot.ref != kNone) place(slot);
        }
    }
    place({key, ref});
}

void ClauseTable::place(Slot slot) {
    std::size_t at = wrap(slot.key);
    while (slots_[at].ref != kNone) at = wrap(at + 1);
    slots_[at] = slot;
}

// The slots behind the hole are placed anew, since a search for them would end at the hole.
void ClauseTable::erase(Key key, Ref ref) {
    std::size_t at = wrap(key);
    while (slots_[at].ref != ref) at = wrap(at + 1);
    slots_[at] = {};
    --size_;
    while (slots_[at = wrap(at + 1)].ref != kNone) place(std::exchange(slots_[at], {}));
}

Refs ClauseTable::sorted() const {
    Refs refs;
    refs.reserve(size_);
    for (Slot slot : slots_) {
        if (slot.ref != kNone) refs.push_back(slot.ref);
    }
    std::ranges::sort(refs);
    return refs;
}

}  // namespace kernel::checker
