#include "sat/runner.hpp"

#include "sat/profiler.hpp"

namespace kernel {
namespace {

void check(const Step& step) {
    require(step.work > 0, "a step needs work");
    for (auto [technique, share] : step.techniques) {
        require(share > 0 && (is_search(technique) || step.techniques.size() == 1),
                "only searches share a step");
    }
}

// Whether the technique's proof rests on the original clauses.
bool reads_original(Technique technique) {
    if (const Pass* pass = find_named(kPasses, technique)) return pass->reads_original;
    return find_named(kCertifyingPasses, technique) || technique == "look_ahead" ||
           technique == kSymmetry;
}

Problem with_units(const Problem& problem, IntSpan literals) {
    if (literals.empty()) return problem;
    Rows rows(problem.clauses);
    for (const int& literal : literals) rows.add({&literal, 1});
    return {problem.variables, rows.take()};
}

}  // namespace

Runner::Runner(const Problem& original, bool incremental, std::uint64_t seed, Tracer& tracer,
               Ticker& ticker)
    : portfolio(reconstruction, seed, tracer, ticker),
      tracer_(tracer),
      ticker_(ticker),
      random_(seed) {
    reconstruction.restorable = incremental;
    reconstruction.grow(original.variables);
    // The store takes as much memory as all else, so it waits while probSAT can go without it.
    const IntSpan starts = original.clauses.starts().span();
    const bool has_empty_clause = std::ranges::adjacent_find(starts) != starts.end();
    loaded_ = incremental || has_empty_clause;
    // Clauses that break a symmetry would be wrong for later clauses and assumptions.
    if (!incremental) breaker_.emplace(original, bool(tracer), ticker), tracer.hold();
    if (loaded_) portfolio.load(original);
}

Outcome Runner::run(Problem original, const Planner& planner, int threads,
                    std::int64_t work_limit) {
    require(threads >= 1, "threads must be at least 1");
    Outcome outcome = settled("cdcl");
    if (outcome.answer != Answer::open) return outcome;
    narrowed_ = with_units(original_ = std::move(original), portfolio.assumed());
    // Each thread holds its own copy of the clauses, so a huge problem gets fewer threads.
    portfolio.gather(std::clamp(50'000'000 / (original_.clauses.values().size() + 1), 1, threads),
                     narrowed_);
    state_ = {measure(original_)};
    state_.shape.plain_choice = portfolio.fits_tabu();
    if (!loaded_)
        ticker_.control.profile().set_left({state_.shape.variables, state_.shape.clauses});
    bool released = false, probed = false;
    for (std::int64_t left = work_limit; left > 0 && !portfolio.lead().exhausted();
         left -= state_.spent + 1) {
        state_.variables = loaded_ ? portfolio.lead().variables() : original_.variables;
        state_.literals = loaded_ ? portfolio.lead().size() : state_.shape.literals;
        const Step step = planner(state_);
        if (step.techniques.empty()) return {.simplified = leave()};
        check(step);
        released |= step.releases;
        for (auto [technique, share] : step.techniques)
            require(!released || !reads_original(technique), "the original clauses were released");
        const Technique technique = step.techniques[0].first;
        const bool needs_store = technique != "probsat" || step.techniques.size() > 1;
        if (needs_store && !std::exchange(loaded_, true)) {
            portfolio.load(original_);
            if (portfolio.lead().refuted()) return settled("cdcl");
        }
        const int merged = reconstruction.merged();
        Effort effort{ticker_, std::min(step.work, left)};
        outcome = is_search(technique) ? portfolio.run(step, effort.spent = effort.allowed)
                                       : run_pass(step, effort);
        if (outcome.answer == Answer::open) outcome = settled(technique);
        if (outcome.answer != Answer::open) break;
        tracer_.end_step(released);
        // Units, such as the colours of a precoloured clique, may have made the problem fit the
        // tabu search.
        if (technique == "probing" && !std::exchange(probed, true))
            state_.shape.plain_choice = portfolio.fits_tabu();
        state_.spent = effort.spent, state_.finished = effort.left();
        state_.merged = std::max(reconstruction.merged() - merged, 0);
        state_.fewest_false = portfolio.fewest_false();
    }
    return outcome;
}

void Runner::rest() {
    sweeper_ = nullptr;
    original_ = narrowed_ = {}, phases_ = {};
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

Outcome Runner::run_pass(const Step& step, Effort& effort) {
    const Technique technique = step.techniques[0].first;
    if (const auto* pass = find_named(kCertifyingPasses, technique)) return certify(*pass, effort);
    if (technique == kSymmetry) return break_symmetry(effort), Outcome{};
    Cdcl& lead = portfolio.lead();
    if (const Pass* pass = find_named(kPasses, technique)) {
        const PassInput input{lead, original_, step, state_, random_, effort, sweeper_};
        simplify(technique, [&] { pass->run(input); }, effort);
        if (pass->finds_equivalences)
            simplify(technique, [&] { substitute(lead, effort); }, effort);
        return {};
    }
    Outcome outcome;
    auto guess = [&] {
        const IntSpan named = original_.clauses.values().span();
        if (!try_luck(lead, portfolio.assumed(), std::exchange(phases_, {}), named, effort)) return;
        outcome = {Answer::satisfiable, kLucky, lead.values()};
        reconstruction.extend(outcome.values, ticker_);
    };
    simplify(kLucky, guess, effort);
    return outcome;
}

Outcome Runner::certify(const CertifyingPass& pass, Effort& effort) {
    const Profiler profiler(ticker_, pass.name);
    phases_.clear();
    Certificate certificate = pass.run(narrowed_, random_, phases_, effort);
    state_.suggested = !phases_.empty();
    if (!certificate) return {};
    Outcome outcome = portfolio.refuted_by(pass.name);
    outcome.certificate = std::move(certificate);
    // drat-trim visits every clause for each definition in the certificate's proof.
    if (!reconstruction.restorable) portfolio.lead().leave_proof();
    return outcome;
}

// If the proof cannot take its clauses, the pass only finds out whether it would have some.
void Runner::break_symmetry(Effort& effort) {
    state_.symmetric = false;
    if (!breaker_) return;
    const Profiler profiler(ticker_, kSymmetry);
    const bool usable = tracer_.may_restart();
    auto is_done = [&] { return breaker_->finished() || (breaker_->pays() && !usable); };
    while (!is_done() && effort.left()) breaker_->step(effort);
    state_.symmetric = usable && (is_done() ? breaker_->pays() : breaker_->promising());
    if (state_.symmetric) tracer_.hold_longer();
    if (!is_done()) return;
    const SymmetryBreaker breaker = std::move(*breaker_);
    breaker_.reset();
    effort.spent = std::min(effort.spent, effort.allowed - 1);  // it has finished, however late
    Symmetry found = breaker.found;
    found.clauses = usable * breaker.clauses.size(), found.needs_dsr = !tracer_.has_witnesses();
    if (breaker.pays()) ticker_.control.profile().set_symmetry(found);
    if (!state_.symmetric) return tracer_.flush();
    original_.clauses = joined(original_.clauses, breaker.clauses), sweeper_ = nullptr;
    tracer_.restart(breaker.steps);
    portfolio.restart(original_);
}

// At the end of a session's only plan: the irredundant clauses. The proof deletes all others.
Ragged Runner::leave() {
    if (reconstruction.restorable) return {};
    if (!loaded_) return original_.clauses;
    Cdcl& lead = portfolio.lead();
    const Ragged clauses = lead.irredundant().clauses;
    Ints literals;
    for (int literal : clauses.values()) literals.push_back(lead.external(literal));
    tracer_.end_step(true), lead.leave_proof();
    return {IntArray(std::move(literals)), clauses.starts()};
}

// The store first applies the units that CDCL has left, which are no gain of the pass.
void Runner::simplify(Technique technique, const std::function<void()>& pass, Effort& effort) {
    Cdcl& lead = portfolio.lead();
    Profiler profiler(ticker_, "cdcl", &lead, &lead);
    lead.simplify([&] { profiler.switch_to(technique), pass(); }, effort);
}

}  // namespace kernel
