#include "sat/runner.hpp"

namespace kernel {
namespace {

bool is_search(Technique technique) { return static_cast<int>(technique) >= kFirstSearch; }

void check(const Step& step) {
    require(!step.techniques.empty() && step.work > 0, "a step needs a technique and work");
    for (auto [technique, share] : step.techniques) {
        require(share > 0 && (is_search(technique) || step.techniques.size() == 1),
                "only searches share a step");
    }
}

}  // namespace

Runner::Runner(std::function<Problem()> pose, std::uint64_t seed, Proof& proof, Pulse& pulse)
    : rewriting(pose(), proof),
      portfolio(rewriting, seed, pulse),
      pose_(std::move(pose)),
      pulse_(pulse),
      random_(seed) {}

Outcome Runner::run(const Planner& planner, int threads, std::int64_t work_limit) {
    require(threads >= 1, "threads must be at least 1");
    Outcome outcome = settled(Technique::cdcl);
    if (outcome.answer != Answer::open) return outcome;
    // Each thread holds its own copy of the clauses, so a huge problem gets fewer threads.
    portfolio.gather(
        std::clamp(50'000'000 / (rewriting.problem.clauses.values().size() + 1), 1, threads));
    const Plan plan = planner();
    state_ = {measure(rewriting.problem, pulse_)};
    hints_.clear();
    for (std::int64_t left = work_limit; left > 0 && !portfolio.exhausted();
         left -= state_.spent + 1) {
        state_.shape.plain_choice &= portfolio.assumed().empty();  // the tabu search takes none
        const Step step = plan(state_);
        check(step);
        const Technique technique = step.techniques[0].first;
        const int merges = rewriting.merges(), version = rewriting.version();
        Effort effort{pulse_, std::min(step.work, left)};
        outcome = is_search(technique) ? portfolio.run(step, effort.spent = effort.allowed)
                                       : pass(technique, step.growth, effort);
        if (outcome.answer == Answer::open) outcome = settled(technique);
        if (outcome.answer != Answer::open) break;
        if (version != rewriting.version()) state_.shape = measure(rewriting.problem, pulse_);
        state_.spent = effort.spent, state_.finished = effort.left();
        state_.merged = rewriting.merges() - merges;
        state_.fewest_false = portfolio.fewest_false();
    }
    return outcome;
}

// Whether the rewriting has ruled out the problem, or one of the assumptions.
Outcome Runner::settled(Technique technique) const {
    if (rewriting.refuted()) return {Answer::no_clique, technique};
    for (int place = 0; place < portfolio.assumed().size(); ++place) {
        if (rewriting.find(portfolio.assumed()[place]) == Rewriting::kFalse)
            return {Answer::no_clique, technique, {}, {place}};
    }
    return {};
}

Outcome Runner::pass(Technique technique, int growth, Effort& effort) {
    if (technique == Technique::lucky) {
        std::optional<Values> values =
            try_luck(rewriting.narrowed(portfolio.assumed()), std::exchange(hints_, {}), effort);
        if (!values) return {};
        rewriting.extend(*values, rewriting.recorded(), pulse_);
        return {Answer::clique, technique, std::move(*values)};
    }
    if (gives_certificate(technique)) return certify(technique, effort);
    const Ints pairs = technique == Technique::probing ? portfolio.pairs() : Ints{};
    rewriting.substitute(effort);
    if (rewriting.refuted()) return {};
    if (technique == Technique::probing) probe(rewriting, pairs, random_, effort);
    if (technique == Technique::congruence) state_.outputs = merge_congruent(rewriting, effort);
    if (technique == Technique::sweeping) sweep(rewriting, random_, effort);
    if (technique == Technique::elimination) eliminate(rewriting, growth, effort);
    rewriting.substitute(effort);
    return {};
}

// These work on the problem as posed, so that a certificate can be checked against that.
Outcome Runner::certify(Technique technique, Effort& effort) {
    const Rewriting posed(rewriting.version() == 1 ? rewriting.problem : pose_(), rewriting.proof);
    result.certificate =
        find_certificate(technique, posed.narrowed(portfolio.assumed()), random_, hints_, effort);
    return result.certificate ? portfolio.refuted_by(technique) : Outcome{};
}

}  // namespace kernel
