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

// Whether the technique's proof rests on the clauses as they were posed.
bool reads_posed(Technique technique) {
    return gives_certificate(technique) || technique == Technique::sweeping ||
           technique == Technique::look_ahead;
}

Problem with_units(const Problem& problem, IntSpan literals) {
    if (literals.empty()) return problem;
    Rows rows(problem.clauses);
    for (const int& literal : literals) rows.add({&literal, 1});
    return {problem.variables, rows.take()};
}

}  // namespace

Runner::Runner(const Problem& posed, bool incremental, std::uint64_t seed, Proof& proof,
               Ticker& ticker)
    : portfolio(reconstruction, seed, proof, ticker),
      proof_(proof),
      ticker_(ticker),
      random_(seed) {
    reconstruction.restorable = incremental;
    reconstruction.grow(posed.variables);
    // The store takes as much memory as all else, so it waits while probSAT can go without it.
    const IntSpan starts = posed.clauses.starts().span();
    const bool has_empty_clause = std::ranges::adjacent_find(starts) != starts.end();
    loaded_ = incremental || has_empty_clause;
    if (loaded_) portfolio.load(posed);
}

Outcome Runner::run(Problem posed, const Planner& planner, int threads, std::int64_t work_limit) {
    require(threads >= 1, "threads must be at least 1");
    Outcome outcome = settled(Technique::cdcl);
    if (outcome.answer != Answer::open) return outcome;
    narrowed_ = with_units(posed_ = std::move(posed), portfolio.assumed());
    // Each thread holds its own copy of the clauses, so a huge problem gets fewer threads.
    portfolio.gather(std::clamp(50'000'000 / (posed_.clauses.values().size() + 1), 1, threads),
                     narrowed_);
    const Plan plan = planner();
    state_ = {measure(posed_)};
    state_.shape.plain_choice = portfolio.fits_tabu();
    bool released = false, probed = false;
    for (std::int64_t left = work_limit; left > 0 && !portfolio.lead().exhausted();
         left -= state_.spent + 1) {
        state_.variables = loaded_ ? portfolio.lead().variables() : posed_.variables;
        state_.literals = loaded_ ? portfolio.lead().size() : state_.shape.literals;
        const Step step = plan(state_);
        check(step);
        released |= step.releases;
        for (auto [technique, share] : step.techniques)
            require(!released || !reads_posed(technique), "the posed clauses were released");
        const Technique technique = step.techniques[0].first;
        const bool needs_store = technique != Technique::probsat || step.techniques.size() > 1;
        if (needs_store && !std::exchange(loaded_, true)) {
            portfolio.load(posed_);
            if (portfolio.lead().refuted()) return settled(Technique::cdcl);
        }
        const int merged = reconstruction.merged();
        Effort effort{ticker_, std::min(step.work, left)};
        outcome = is_search(technique) ? portfolio.run(step, effort.spent = effort.allowed)
                                       : pass(step, effort);
        if (outcome.answer == Answer::open) outcome = settled(technique);
        if (outcome.answer != Answer::open) break;
        proof_.end_step(released);
        // Facts, such as the colours of a precoloured clique, may have made the problem fit the
        // tabu search.
        if (technique == Technique::probing && !std::exchange(probed, true))
            state_.shape.plain_choice = portfolio.fits_tabu();
        state_.spent = effort.spent, state_.finished = effort.left();
        state_.merged = reconstruction.merged() - merged;
        state_.fewest_false = portfolio.fewest_false();
    }
    return outcome;
}

void Runner::rest() {
    sweeper_.reset();
    posed_ = narrowed_ = {}, hints_ = {};
    if (portfolio.lead().intact()) portfolio.disband();
}

// An answer if the store has refuted the problem, or fixed an assumption to false.
Outcome Runner::settled(Technique technique) {
    if (!portfolio.lead().intact()) return {};
    if (portfolio.lead().refuted()) return {Answer::unsatisfiable, technique};
    for (int place = 0; place < portfolio.assumed().size(); ++place) {
        if (reconstruction.find(portfolio.assumed()[place]) == kFalse)
            return {Answer::unsatisfiable, technique, {}, {place}};
    }
    return {};
}

Outcome Runner::pass(const Step& step, Effort& effort) {
    const Technique technique = step.techniques[0].first;
    if (technique == Technique::lucky) return guess(effort);
    if (gives_certificate(technique)) {
        result.certificate = find_certificate(technique, narrowed_, random_, hints_, effort);
        state_.hinted = !hints_.empty();
        return result.certificate ? portfolio.refuted_by(technique) : Outcome{};
    }
    Cdcl& lead = portfolio.lead();
    lead.simplify([&] { simplify(step, effort); }, effort);
    // The other passes leave what they found equal as binary clauses.
    if (technique != Technique::elimination && technique != Technique::vivification)
        lead.simplify([&] { substitute(lead, effort); }, effort);
    return {};
}

Outcome Runner::guess(Effort& effort) {
    Cdcl& lead = portfolio.lead();
    Outcome outcome;
    lead.simplify(
        [&] {
            const IntSpan named = posed_.clauses.values().span();
            if (!try_luck(lead, portfolio.assumed(), std::exchange(hints_, {}), named, effort))
                return;
            outcome = {Answer::satisfiable, Technique::lucky, lead.values()};
            reconstruction.extend(outcome.values, ticker_);
        },
        effort);
    return outcome;
}

void Runner::simplify(const Step& step, Effort& effort) {
    const Technique technique = step.techniques[0].first;
    Cdcl& lead = portfolio.lead();
    if (technique == Technique::probing) probe(lead, random_, effort);
    if (technique == Technique::congruence) state_.outputs = merge_congruent(lead, effort);
    if (technique == Technique::vivification) lead.vivify_irredundant(effort);
    if (technique == Technique::elimination) eliminate(lead, step.growth, effort);
    if (technique != Technique::sweeping) return;
    if (!sweeper_) sweeper_.emplace(posed_, lead, proof_, random_.next(), effort);
    const int before = sweeper_->proved();
    sweeper_->run(effort);
    state_.proved = sweeper_->proved() - before;
}

}  // namespace kernel
