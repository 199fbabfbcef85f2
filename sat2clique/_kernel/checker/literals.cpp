#include "checker/literals.hpp"

namespace kernel::checker {

Literal Variables::look_up(std::size_t name) {
    require(name <= std::numeric_limits<int>::max(), "not a literal");
    const auto found = large_.find(name);
    const Literal literal = found == large_.end() ? literal_count() : found->second;
    if (found == large_.end()) {
        require(names_.size() < 1 << 30, "the proof has too many variables");
        names_.push_back(name);
    }
    if (name > 4 * names_.size() + (1 << 20)) return large_[name] = literal;
    if (name >= small_.size()) small_.resize(name + 1, kUnknown);
    return small_[name] = literal;
}

void LiteralSet::assign(IntSpan clause, Variables& variables) {
    for (Literal literal : literals_) held_[literal] = false;
    literals_.clear();
    for (int dimacs : clause) {
        const Literal literal = variables.encode(dimacs);
        if (literal >= held_.size()) held_.resize(variables.literal_count());
        if (!held_[literal]) literals_.push_back(literal);
        held_[literal] = true;
    }
}

std::optional<int> first_unsatisfied(const Ragged& formula, IntSpan model, Ticker& ticker) {
    Variables variables;
    LiteralSet true_literals;
    true_literals.assign(model, variables);
    const auto is_true = [&](int dimacs) {
        return true_literals.contains(variables.encode(dimacs));
    };
    for (int index = 0; index < formula.size(); ++index) {
        if (std::ranges::none_of(formula[index], is_true)) return index;
        ticker.tick(formula[index].size());
    }
    return {};
}

}  // namespace kernel::checker
