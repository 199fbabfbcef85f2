#include "sat/session.hpp"

namespace kernel {

Session::Session(std::uint64_t seed, Proof::Sink sink)
    : seed_(seed), proof_(std::move(sink), classes_) {}

// A change first makes room for all that it adds, so that nothing can fail once it has begun.
void Session::meet(IntSpan classes) {
    int count = variables();
    for (int twin_class : classes) {
        require(twin_class >= 0 && twin_class < 1 << 30, "class out of range");
        count = std::max(count, twin_class / 2 + 1);
    }
    const int more = count - variables();
    if (more == 0) return;
    make_room(classes_, 2 * more), make_room(frozen_, more), make_room(wanted_, more);
    while (classes_.size() < 2 * count) classes_.push_back(classes_.size());
    frozen_.resize(count);
    wanted_.resize(count, -1);
}

void Session::prepare(int parts, IntSpan classes) {
    require(parts_.total() + classes.size() < std::numeric_limits<int>::max(), "too many values");
    parts_.make_room(parts, classes.size());
    make_room(witnesses_, parts);
    meet(classes);
}

void Session::add(IntSpan part) {
    prepare(1, part);
    keep(part);
}

void Session::add_all(const Ragged& parts) {
    prepare(parts.size(), parts.values().span());
    for (int part = 0; part < parts.size(); ++part) keep(parts[part]);
}

void Session::keep(IntSpan part) {
    refuted_ = refuted_ || part.empty();
    witnesses_.push_back(part.empty() ? 0 : part[0]);
    parts_.add(part);
}

void Session::prefer(IntSpan classes) {
    make_room(newly_wanted_, classes.size());
    meet(classes);
    preferring_ = preferring_ || !classes.empty();
    for (int twin_class : classes) newly_wanted_.push_back(wanted_[twin_class >> 1] = twin_class);
}

void Session::expect(IntSpan classes) {
    meet(classes);
    for (int twin_class : classes) frozen_[twin_class >> 1] = true;
}

bool Session::reuse_clique(IntSpan assumed) {
    Outcome last = std::exchange(outcome_, {});
    // Only a search heeds the preferred classes.
    if (last.answer != Answer::clique || refuted_ || preferring_) return false;
    expect(assumed);
    Values& values = last.values;
    const int known = values.size();
    values.resize(classes_.size());
    auto meets = [&](IntSpan part) {
        if (part.empty()) return false;
        const int best = *std::ranges::max_element(part, {}, [&](int at) { return values[at]; });
        if (values[best] == 0) set_true(values, best);
        return values[best] > 0;
    };
    for (const int& twin_class : assumed) {
        if (!meets({&twin_class, 1})) return false;
    }
    for (; checked_ < parts_.size(); ++checked_) {
        if (!meets(parts_[checked_])) return false;
    }
    for (int first = known; first < values.size(); first += 2) {
        if (!values[first]) set_true(values, first);
    }
    outcome_ = std::move(last);
    return true;
}

Answer Session::ask(IntSpan assumed, std::int64_t work, std::int64_t conflicts, const Pulse& pulse,
                    std::int64_t propagations) {
    for (auto limit : {work, conflicts, propagations})
        require(limit >= 0 && limit <= kEndless, "bad limit");
    outcome_ = {};
    expect(assumed);
    assumed_.assign(assumed.begin(), assumed.end());
    if (refuted_) return accept({Answer::no_clique, Technique::cdcl});
    pulse_.emplace(pulse);

    bool anew = std::exchange(stopped_, true) || !runner_ || is_eliminated(assumed);
    for (int part = learned_; !anew && part < parts_.size(); ++part)
        anew = is_eliminated(parts_[part]);
    anew ? renew() : catch_up();

    Portfolio& portfolio = runner_->portfolio;
    for (int twin_class : std::exchange(newly_wanted_, {})) {
        const int literal = twin_class < 0 ? -1 : runner_->rewriting.find(twin_class);
        if (literal >= 0) portfolio.lead().prefer(literal);
    }
    portfolio.assume(assumed);
    portfolio.lead().begin(conflicts, propagations);
    return accept(portfolio.run_lead(work));
}

Answer Session::pursue(const Planner& planner, int threads, const Pulse& pulse) {
    require(runner_ && !stopped_ && outcome_.answer == Answer::open && learned_ == parts_.size() &&
                runner_->rewriting.problem.variables == variables(),
            "no question is open");
    pulse_.emplace(pulse);
    stopped_ = true;
    Rewriting& rewriting = runner_->rewriting;
    if (pending_.size() > 0) {
        Rows rows(rewriting.problem.clauses);
        for (int index = 0; index < pending_.size(); ++index) rows.add(pending_[index]);
        pending_ = {};
        rewriting.replace(rows.take());
    }
    for (int fact : runner_->portfolio.lead_if_any()->facts())
        rewriting.merge(fact, Rewriting::kTrue);
    rewriting.frozen.clear();
    for (int variable = 0; variable < frozen_.size(); ++variable) {
        if (frozen_[variable]) rewriting.frozen.push_back(2 * variable);
    }
    runner_->result = {};
    Outcome outcome = runner_->run(planner, threads, kEndless);
    runner_->portfolio.disband();
    newly_wanted_ = wanted_;  // another thread's CDCL search may be the lead now
    return accept(std::move(outcome));
}

std::pair<bool, Ints> Session::propagate(IntSpan assumed, const Pulse& pulse) {
    meet(assumed);
    if (refuted_) return {false, {}};
    pulse_.emplace(pulse);
    // It is put back only at the end, so that one which was stopped midway is dropped.
    std::unique_ptr<Propagator> propagator = std::move(propagator_);
    if (!propagator) propagator = std::make_unique<Propagator>(Problem{}, *pulse_), propagated_ = 0;
    propagator->resize(variables());
    for (Ints clause; propagated_ < parts_.size() && !propagator->refuted(); ++propagated_) {
        pulse_->beat(8 + parts_[propagated_].size());
        clause.assign(parts_[propagated_].begin(), parts_[propagated_].end());
        if (tidy(clause)) propagator->add_clause(clause);
    }
    if ((refuted_ = propagator->refuted())) return {false, {}};
    bool consistent = true;
    Ints chosen;
    for (int place = 0; consistent && place < assumed.size(); ++place) {
        const int value = propagator->assigned()[assumed[place]];
        consistent = value ? value > 0 : propagator->assume(assumed[place]);
        if (!value) std::ranges::copy(propagator->latest(), std::back_inserter(chosen));
    }
    propagator->undo(0);
    propagator_ = std::move(propagator);
    return {consistent, std::move(chosen)};
}

Problem Session::pose(Pulse& pulse) {
    Rows rows;
    Ints clause;
    for (int part = 0; part < parts_.size(); ++part) {
        pulse.beat(4 * parts_[part].size());
        clause.assign(parts_[part].begin(), parts_[part].end());
        if (!tidy(clause)) continue;
        if (clause.size() < parts_[part].size()) proof_.add(clause);
        rows.add(clause);
    }
    return {variables(), rows.take()};
}

bool Session::is_eliminated(IntSpan classes) const {
    const Rewriting& rewriting = runner_->rewriting;
    return !rewriting.eliminated.empty() && std::ranges::any_of(classes, [&](int twin_class) {
        const int variable = rewriting.find(twin_class) >> 1;
        return variable >= 0 && variable < rewriting.eliminated.size() &&
               rewriting.eliminated[variable];
    });
}

void Session::renew() {
    auto runner =
        std::make_unique<Runner>([this] { return pose(*pulse_); }, seed_, proof_, *pulse_);
    Cdcl& cdcl = runner->portfolio.lead();
    if (Cdcl* old = runner_ ? runner_->portfolio.lead_if_any() : nullptr) cdcl.inherit(*old);
    for (int literal = 0; runner_ && literal < classes_.size(); ++literal) {
        const int equal = runner_->rewriting.find(literal);
        if (equal == literal) continue;
        if (Ints learned{literal, equal ^ 1}; tidy(learned)) cdcl.add(learned, 1);
    }
    if (runner_) dropped_ = dropped_ + runner_->portfolio.statistics();
    runner_ = std::move(runner);
    learned_ = parts_.size();
    pending_ = {};
    newly_wanted_ = wanted_;
}

void Session::catch_up() {
    Cdcl& cdcl = runner_->portfolio.lead();
    cdcl.grow(runner_->rewriting.problem.variables = variables());
    for (Ints clause; learned_ < parts_.size(); ++learned_) {
        if (!runner_->rewriting.rename(parts_[learned_], clause) || !tidy(clause)) continue;
        cdcl.add(clause);
        pending_.add(clause);
    }
}

void Session::check(const Values& values) {
    require(values.size() == classes_.size() && !refuted_, "the parts have changed");
    auto chosen = [at = values.data()](int twin_class) { return at[twin_class] > 0; };
    int* const witnesses = witnesses_.data();
    for (int part = 0, count = parts_.size(); part < count; ++part) {
        if (chosen(witnesses[part])) continue;
        const IntSpan classes = parts_[part];
        const auto found = std::ranges::find_if(classes, chosen);
        if (found == classes.end()) throw std::logic_error("the search left a part unmet");
        witnesses[part] = *found;
    }
}

Answer Session::accept(Outcome outcome) {
    if (outcome.answer == Answer::clique) {
        check(outcome.values);
        checked_ = parts_.size();
        if (!std::ranges::all_of(assumed_, [&](int at) { return outcome.values[at] > 0; }))
            throw std::logic_error("the search dropped an assumption");
    }
    outcome_ = std::move(outcome);
    // A certificate stands only once it has been checked, and it brings its own proof.
    const bool refuted =
        outcome_.answer == Answer::no_clique && !gives_certificate(outcome_.technique);
    if (refuted && proof_) {
        // A later question may forget the learned clauses that this one rests on.
        Ints learned = core();
        for (int& literal : learned) literal ^= 1;
        if (tidy(learned)) proof_.add(learned);
    }
    if (refuted && outcome_.core.empty()) refuted_ = true;
    stopped_ = false;
    return outcome_.answer;
}

Ints Session::core() const {
    Ints classes;
    for (int place : outcome_.core) classes.push_back(assumed_[place]);
    return classes;
}

PartiteResult Session::finding() const {
    const bool planned = runner_ && outcome_.technique != Technique::cdcl;
    PartiteResult result = planned ? runner_->result : PartiteResult{};
    if (outcome_.answer != Answer::open) result.decided_by = outcome_.technique;
    result.statistics = runner_ ? dropped_ + runner_->portfolio.statistics() : dropped_;
    return result;
}

}  // namespace kernel
