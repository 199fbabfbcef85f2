#include "sat/search.hpp"

#include "sat/runner.hpp"

namespace kernel {

PartiteResult search_partite(const Partite& form, const PartiteOptions& options, Ticker& ticker) {
    const Choices choices(form);
    require(!options.proof || choices.all_paired(), "a proof needs paired classes");
    Proof proof(options.proof, choices.classes());
    const Problem posed = choices.pose(proof, ticker);
    Runner runner(posed, false, options.seed, proof, ticker);
    const Outcome outcome = runner.run(posed, options.planner, options.threads, options.work_limit);
    PartiteResult result = std::move(runner.result);
    result.statistics = runner.portfolio.statistics();
    if (outcome.answer != Answer::open) result.decided_by = outcome.technique;
    if (outcome.answer == Answer::satisfiable)
        result.clique.emplace(choices.clique(outcome.values, ticker));
    if (outcome.answer == Answer::unsatisfiable) proof.flush();
    if (!choices.all_paired()) result.certificate = {};
    result.certificate.rename(choices.classes());
    return result;
}

}  // namespace kernel
