#include "sat/plan.hpp"

#include "sat/passes/passes.hpp"
#include "sat/portfolio.hpp"
#include "sat/searches/look_ahead.hpp"

namespace kernel {

Technique technique_named(std::string_view name) {
    if (const Pass* pass = find_named(kPasses, name)) return pass->name;
    if (const CertifyingPass* pass = find_named(kCertifyingPasses, name)) return pass->name;
    if (is_search(name)) return kSearches[search_index(name)];
    require(name == kLucky, "unknown technique");
    return kLucky;
}

Shape measure(const Problem& problem) {
    const Ragged& clauses = problem.clauses;
    Shape shape{static_cast<int>(std::ranges::count(occurring(problem), true)), clauses.size(),
                clauses.values().size()};
    shape.fits_look_ahead = LookAhead::fits(problem);
    if (clauses.size() == 0) return shape;
    shape.width = clauses[clauses.size() / 2].size();
    for (int i = 0; i < clauses.size(); ++i) shape.same_width += clauses[i].size() == shape.width;
    std::vector<std::uint64_t> hashes(std::min(clauses.size(), 20'000));
    for (int index = 0; index < hashes.size(); ++index) {
        for (int literal : clauses[index]) hashes[index] += Random(literal >> 1).next();
    }
    std::ranges::sort(hashes);
    shape.repeated = 1.0 * std::ranges::unique(hashes).size() / hashes.size();
    return shape;
}

}  // namespace kernel
