#include "sat/plan.hpp"

#include "sat/passes/passes.hpp"
#include "sat/portfolio.hpp"
#include "sat/searches/look_ahead.hpp"

namespace kernel {

Technique technique_named(std::string_view name) {
    if (const Pass* pass = find_named(kPasses, name)) return pass->name;
    if (const CertifyingPass* pass = find_named(kCertifyingPasses, name)) return pass->name;
    if (is_search(name)) return kSearches[search_index(name)];
    require(name == kLucky || name == kSymmetry, "unknown technique");
    return name == kLucky ? kLucky : kSymmetry;
}

Shape measure(const Problem& problem) {
    const Ragged& clauses = problem.clauses;
    Ints counts(problem.variables);
    for (int literal : clauses.values()) ++counts[literal >> 1];
    Shape shape{0, clauses.size(), clauses.values().size()};
    for (double count : counts) shape.variables += count > 0, shape.dispersion += count * count;
    shape.fits_look_ahead = LookAhead::fits(problem);
    if (shape.literals == 0) return shape;
    shape.dispersion = shape.dispersion / shape.literals - 1.0 * shape.literals / shape.variables;
    shape.width = clauses[clauses.size() / 2].size();
    for (int i = 0; i < clauses.size(); ++i) shape.same_width += clauses[i].size() == shape.width;
    // The sample goes by the variables, so it has all the clauses on one set of them or none.
    std::vector<std::uint64_t> hashes;
    const unsigned skip = std::bit_floor(1u + clauses.size() / 20'000) - 1;
    for (int index = 0; index < clauses.size(); ++index) {
        std::uint64_t hash = 0;
        for (int literal : clauses[index]) hash += Random(literal >> 1).next();
        if (!(hash & skip) || index == 0) hashes.push_back(hash);
    }
    std::ranges::sort(hashes);
    shape.repeated = 1.0 * std::ranges::unique(hashes).size() / hashes.size();
    return shape;
}

}  // namespace kernel
