#include "sat/runner.hpp"

namespace kernel {
namespace {

bool is_search(Technique technique) { return static_cast<int>(technique) >= kFirstSearch; }

void check(const Step& step, bool proving) {
    require(!step.techniques.empty() && step.work > 0, "a step needs a technique and work");
    for (auto [technique, share] : step.techniques) {
        require(share > 0 && (is_search(technique) || step.techniques.size() == 1),
                "only searches share a step");
        const bool unproved = technique == Technique::counting ||
                              technique == Technique::implied_counting ||
                              technique == Technique::parity;
        require(!(unproved && proving), "counting and parity write no proof");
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
    state_ = {measure(rewriting.problem, pulse_), static_cast<bool>(rewriting.proof)};
    hints_.clear();
    for (std::int64_t left = work_limit; left > 0 && !portfolio.exhausted();
         left -= state_.spent + 1) {
        state_.shape.plain_choice &= portfolio.assumed().empty();  // the tabu search takes none
        const Step step = plan(state_);
        check(step, state_.proving);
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
    if (technique == Technique::counting || technique == Technique::implied_counting)
        return count(technique, effort);
    const Ints pairs = technique == Technique::probing ? portfolio.pairs() : Ints{};
    rewriting.substitute(effort);
    if (rewriting.refuted()) return {};
    if (technique == Technique::parity) {
        result.equations = solve_parities(rewriting, hints_, effort);
        if (!rewriting.refuted() && !portfolio.assumed().empty())
            return solve_assumed_parities(effort);
    }
    if (technique == Technique::probing) probe(rewriting, pairs, random_, effort);
    if (technique == Technique::congruence) state_.outputs = merge_congruent(rewriting, effort);
    if (technique == Technique::sweeping) sweep(rewriting, random_, effort);
    if (technique == Technique::elimination) eliminate(rewriting, growth, effort);
    rewriting.substitute(effort);
    return {};
}

// It works on the problem as posed, so that its finding can be checked against that.
Outcome Runner::count(Technique technique, Effort& effort) {
    const Rewriting posed(rewriting.version() == 1 ? rewriting.problem : pose_(), rewriting.proof);
    auto violator = find_hall_violator(posed.narrowed(portfolio.assumed()),
                                       technique != Technique::counting, random_, hints_, effort);
    if (!violator) return {};
    result.violator = std::move(*violator);
    return portfolio.refuted_by(technique);
}

// What follows from the assumptions holds only for this question, so it is found on a copy.
Outcome Runner::solve_assumed_parities(Effort& effort) {
    rewriting.substitute(effort);
    Rewriting copy(rewriting.problem, rewriting.proof);
    for (int literal : portfolio.assumed()) copy.merge(rewriting.find(literal), Rewriting::kTrue);
    copy.substitute(effort);
    hints_.clear();
    if (!copy.refuted()) result.equations = solve_parities(copy, hints_, effort);
    return copy.refuted() && !rewriting.refuted() ? portfolio.refuted_by(Technique::parity)
                                                  : Outcome{};
}

}  // namespace kernel
