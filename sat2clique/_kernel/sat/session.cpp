#include "sat/session.hpp"

namespace kernel {

void Session::load(const Partite& form, int assumed, Ticker& ticker) {
    require(!choices_ && !runner_ && !propagator_ && variables() == 0, "the session is not new");
    const int count = form.parts().size() - assumed;
    require(assumed >= 0 && count >= 0, "no such parts");
    Choices choices(form);
    require(choices.classes_are_literals() || !(assumed || tracer_),
            "assumptions and proofs need a formula's graph");
    Problem problem = choices.encode(count, ticker);
    for (int part = 0; tracer_ && part < count; ++part, ticker.tick(8))
        tracer_.original(form.parts()[part]);
    grow(problem.variables);
    loaded_ = std::move(problem);
    choices_.emplace(std::move(choices));
}

// A change first makes room for all that it adds, so that nothing can fail once it has begun.
void Session::declare(IntSpan literals) {
    int count = variables();
    for (int literal : literals) {
        require(literal >= 0 && literal < 1 << 30, "literal out of range");
        count = std::max(count, literal / 2 + 1);
    }
    if (count > variables()) grow(count);
}

void Session::grow(int count) {
    make_room(frozen_, count - variables()), make_room(wanted_, count - frozen_.size());
    frozen_.resize(count);
    wanted_.resize(count, -1);
}

void Session::prepare(int clauses, IntSpan literals) {
    require(clauses_.total() + literals.size() < std::numeric_limits<int>::max(),
            "too many values");
    clauses_.make_room(clauses, literals.size());
    make_room(witnesses_, clauses);
    declare(literals);
}

void Session::add(IntSpan clause) {
    prepare(1, clause);
    keep(clause);
}

void Session::add_all(const Ragged& clauses) {
    prepare(clauses.size(), clauses.values().span());
    for (int index = 0; index < clauses.size(); ++index) keep(clauses[index]);
}

void Session::keep(IntSpan clause) {
    refuted_ = refuted_ || clause.empty();
    witnesses_.push_back(clause.empty() ? 0 : clause[0]);
    clauses_.add(clause);
}

void Session::prefer(IntSpan literals) {
    make_room(newly_wanted_, literals.size());
    declare(literals);
    preferring_ = preferring_ || !literals.empty();
    for (int literal : literals) newly_wanted_.push_back(wanted_[literal >> 1] = literal);
}

void Session::expect(IntSpan literals) {
    declare(literals);
    for (int literal : literals) frozen_[literal >> 1] = true;
}

bool Session::reuse_model(IntSpan assumed) {
    Outcome last = std::exchange(outcome_, {});
    // Only a search heeds the forced phases.
    if (last.answer != Answer::satisfiable || refuted_ || preferring_) return false;
    expect(assumed);
    Values& values = last.values;
    const int known = values.size();
    values.resize(2 * variables());
    auto satisfies = [&](IntSpan clause) {
        if (clause.empty()) return false;
        const int best = *std::ranges::max_element(clause, {}, [&](int at) { return values[at]; });
        if (values[best] == 0) set_true(values, best);
        return values[best] > 0;
    };
    for (const int& literal : assumed) {
        if (!satisfies({&literal, 1})) return false;
    }
    for (; checked_ < clauses_.size(); ++checked_) {
        if (!satisfies(clauses_[checked_])) return false;
    }
    for (int first = known; first < values.size(); first += 2) {
        if (!values[first]) set_true(values, first);
    }
    outcome_ = std::move(last);
    return true;
}

Answer Session::run_cdcl(IntSpan assumed, std::int64_t work, std::int64_t conflicts,
                         std::int64_t propagations, const Ticker& ticker) {
    for (auto limit : {work, conflicts, propagations})
        require(limit >= 0 && limit <= kEndless, "bad limit");
    outcome_ = {};
    expect(assumed);
    assumed_.assign(assumed.begin(), assumed.end());
    if (refuted_) return accept({Answer::unsatisfiable, "cdcl"});
    ticker_.emplace(ticker);

    return accept(searching(1, [&](bool sound) {
        sound ? catch_up() : renew();
        Portfolio& portfolio = runner_->portfolio;
        for (int literal : std::exchange(newly_wanted_, {})) {
            if (literal >= 0) portfolio.lead().prefer(literal);
        }
        portfolio.assume(assumed);
        portfolio.lead().begin(conflicts, propagations);
        return portfolio.run_lead(work);
    }));
}

Answer Session::run_plan(const Planner& planner, int threads, const Ticker& ticker) {
    require(condition_ == Condition::ready && outcome_.answer == Answer::open &&
                given_ == clauses_.size() && runner_->reconstruction.variables() == variables(),
            "no call is open");
    ticker_.emplace(ticker);
    Outcome outcome = searching(threads, [&](bool) {
        for (int variable = 0; variable < frozen_.size(); ++variable) {
            const int literal =
                frozen_[variable] ? runner_->reconstruction.internal(2 * variable) : -1;
            if (literal >= 0) runner_->portfolio.lead().flags(literal >> 1).frozen = true;
        }
        Outcome outcome = runner_->run(original(*ticker_), planner, threads, kEndless);
        runner_->rest();
        return outcome;
    });
    condition_ = Condition::stopped;  // another thread's answer may have interrupted the lead
    return accept(std::move(outcome));
}

Answer Session::run_once(const Planner& planner, int threads, std::int64_t work, Ticker& ticker) {
    require(!runner_ && !std::exchange(ended_, true), "this is not the only call");
    trace_added();
    const Problem problem = original(ticker);
    return accept(
        Runner(problem, false, seed_, tracer_, ticker).run(problem, planner, threads, work));
}

// The time limit stops a search only at points from which it can resume. Any other exception may
// strike anywhere, and with several threads a TimeUp may hide it.
Outcome Session::searching(int threads, const std::function<Outcome(bool)>& search) {
    require(!ended_, "the session has had its only call");
    trace_added();
    const Condition before = std::exchange(condition_, Condition::lost);
    const bool sound = before != Condition::lost && lead()->intact();
    try {
        if (sound && before == Condition::stopped)
            runner_->rest(), runner_->portfolio.lead().settle();
        Outcome outcome = search(sound);
        condition_ = Condition::ready;
        return outcome;
    } catch (const TimeUp&) {
        if (runner_ && threads == 1) condition_ = Condition::stopped;
        throw;
    }
}

std::pair<bool, IntArray> Session::propagate(IntSpan assumed, const Ticker& ticker) {
    declare(assumed);
    if (refuted_) return {false, IntArray()};
    ticker_.emplace(ticker);
    // It is put back only at the end, so that one which was stopped midway is dropped.
    std::unique_ptr<Propagator> propagator = std::move(propagator_);
    if (!propagator) propagator = std::make_unique<Propagator>(loaded_, *ticker_), propagated_ = 0;
    propagator->resize(variables());
    for (Ints clause; propagated_ < clauses_.size() && !propagator->refuted(); ++propagated_) {
        ticker_->tick(8 + clauses_[propagated_].size());
        clause.assign(clauses_[propagated_].begin(), clauses_[propagated_].end());
        if (tidy(clause)) propagator->add_clause(clause);
    }
    if ((refuted_ = propagator->refuted())) return {false, IntArray()};
    bool consistent = true;
    Ints chosen;
    for (int place = 0; consistent && place < assumed.size(); ++place) {
        const int value = propagator->assigned()[assumed[place]];
        consistent = value ? value > 0 : propagator->assume(assumed[place]);
        if (!value) std::ranges::copy(propagator->latest(), std::back_inserter(chosen));
    }
    propagator->undo(0);
    propagator_ = std::move(propagator);
    return {consistent, IntArray(std::move(chosen))};
}

std::pair<int, int> Session::split(IntSpan cube, const Ticker& ticker) {
    ticker_.emplace(ticker);
    if (!splitter_) splitter_ = new_splitter(original(*ticker_), *ticker_);
    return splitter_(cube);
}

Problem Session::original(Ticker& ticker) {
    if (clauses_.size() == 0) return {variables(), loaded_.clauses};
    Rows rows(loaded_.clauses);
    Ints clause;
    for (int index = 0; index < clauses_.size(); ++index) {
        ticker.tick(4 * clauses_[index].size());
        clause.assign(clauses_[index].begin(), clauses_[index].end());
        if (tidy(clause)) rows.add(clause);
    }
    return {variables(), rows.take()};
}

void Session::trace_added() {
    for (; tracer_ && traced_ < clauses_.size(); ++traced_) tracer_.original(clauses_[traced_]);
}

void Session::renew() {
    runner_.reset();
    newly_wanted_ = wanted_;
    runner_ = std::make_unique<Runner>(original(*ticker_), true, seed_, tracer_, *ticker_);
    given_ = clauses_.size();
}

void Session::catch_up() {
    runner_->reconstruction.grow(variables());
    for (; given_ < clauses_.size(); ++given_)
        runner_->portfolio.lead().add_original(clauses_[given_]);
}

void Session::check(const Values& values) {
    require(values.size() == 2 * variables() && !refuted_, "the clauses have changed");
    auto chosen = [at = values.data()](int literal) { return at[literal] > 0; };
    int* const witnesses = witnesses_.data();
    for (int index = 0, count = clauses_.size(); index < count; ++index) {
        if (chosen(witnesses[index])) continue;
        const IntSpan literals = clauses_[index];
        const auto found = std::ranges::find_if(literals, chosen);
        if (found == literals.end()) throw std::logic_error("the search left a clause false");
        witnesses[index] = *found;
    }
}

Answer Session::accept(Outcome outcome) {
    if (outcome.answer == Answer::satisfiable) {
        check(outcome.values);
        checked_ = clauses_.size();
        if (!std::ranges::all_of(assumed_, [&](int at) { return outcome.values[at] > 0; }))
            throw std::logic_error("the search dropped an assumption");
    }
    outcome_ = std::move(outcome);
    // A certificate stands only once it has been checked, and it brings its own proof.
    const bool refuted = outcome_.answer == Answer::unsatisfiable && !outcome_.certificate;
    if (refuted && tracer_) {
        // A later call may forget the learned clauses that this one rests on.
        Ints learned = core();
        for (int& literal : learned) literal ^= 1;
        if (tidy(learned)) tracer_.derive(learned);
    }
    if (refuted && outcome_.core.empty()) refuted_ = true;
    return outcome_.answer;
}

Ints Session::core() const {
    Ints literals;
    for (int place : outcome_.core) literals.push_back(assumed_[place]);
    return literals;
}

IntArray Session::clique(Ticker& ticker) const {
    require(choices_ && outcome_.answer == Answer::satisfiable, "there is no clique");
    return IntArray(choices_->clique(outcome_.values, ticker));
}

}  // namespace kernel
