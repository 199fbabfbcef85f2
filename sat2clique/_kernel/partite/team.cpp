#include "partite/team.hpp"

#include <numeric>

#include "partite/chooser.hpp"
#include "partite/look_ahead.hpp"
#include "partite/walker.hpp"
#include "partite/weigher.hpp"

namespace kernel {

static int slot(Technique technique) { return static_cast<int>(technique) - kFirstSearch; }

Team::Team(Rewriting& rewriting, std::uint64_t seed, Pulse& pulse)
    : rewriting_(rewriting), seed_(seed), pulse_(pulse) {
    members_.emplace_back(new Member{pulse_});
}

void Team::gather(int threads) {
    cubes_.emplace(threads_ = threads);
    if (lead_if_any() && threads > 1) lead_if_any()->trade_at(&exchange_);
}

void Team::disband() {
    members_.resize(threads_ = 1);
    for (int other = 1; other < kSearches; ++other) {
        members_[0]->searches[other].reset();
        snapshots_[other].reset();
    }
    exchange_.clear();
    if (lead_if_any()) lead_if_any()->trade_at(nullptr);
}

Outcome Team::run(const Step& step, std::int64_t work) {
    const int threads = step.alone ? 1 : threads_;
    while (members_.size() < threads) members_.emplace_back(new Member{pulse_});
    if (std::exchange(exchange_version_, rewriting_.version()) != rewriting_.version())
        exchange_.clear();
    for (auto [technique, share] : step.techniques) {
        auto& snapshot = snapshots_[slot(technique)];
        if (snapshot || technique == Technique::learning) continue;
        snapshot = {rewriting_.narrowed(assumed_), rewriting_.recorded()};
    }
    std::mutex mutex;
    Outcome result;
    int finisher = -1;
    pulse_.run_team(threads, [&](int index, Pulse& own) {
        std::construct_at(&members_[index]->pulse, own);
        Outcome outcome = take_turns(index, step, work);
        if (outcome.answer == Answer::open && !(index == 0 && exhausted())) return;
        own.dismiss_team();
        std::lock_guard lock(mutex);
        if (result.answer == Answer::open) result = std::move(outcome), finisher = index;
    });
    // The others were stopped wherever they were, so only this one can go on.
    if (finisher >= 0) std::swap(members_[0], members_[finisher]);
    for (int index = 0; index < threads && finisher < 0; ++index) {
        const Member& member = *members_[index];
        if (member.version != rewriting_.version()) continue;
        for (int fact : member.learner()->facts()) rewriting_.merge(fact, Rewriting::kTrue);
    }
    return result;
}

Learner& Team::lead() {
    std::construct_at(&members_[0]->pulse, pulse_);
    return static_cast<Learner&>(search_of(0, Technique::learning));
}

Outcome Team::run_lead(std::int64_t work) {
    Learner& learner = lead();
    return outcome_of(learner.run(learner.work() + work), *members_[0], Technique::learning);
}

void Team::assume(IntSpan literals) {
    assumed_.assign(literals.begin(), literals.end());
    pass_assumptions(lead());
}

void Team::pass_assumptions(Learner& learner) const {
    if (rewriting_.merges() == 0) return learner.assume(assumed_);
    Ints renamed = assumed_;
    for (int& literal : renamed) literal = rewriting_.find(literal);
    learner.assume(renamed);
}

Outcome Team::refuted_by(Technique technique) const {
    Outcome outcome{Answer::no_clique, technique, {}, Ints(assumed_.size())};
    std::iota(outcome.core.begin(), outcome.core.end(), 0);
    return outcome;
}

Ints Team::pairs() {
    return members_[0]->version == rewriting_.version() ? lead_if_any()->pairs() : Ints{};
}

int Team::fewest_unmet() const {
    const Search* search = members_[0]->searches[slot(Technique::weighing)].get();
    return search ? static_cast<const Weigher*>(search)->fewest_unmet() : 0;
}

// The search that is furthest behind its share runs next.
Outcome Team::take_turns(int index, const Step& step, std::int64_t work) {
    const std::int64_t set_up = 2 * std::int64_t{rewriting_.problem.clauses.values().size()} + 1;
    std::vector<std::int64_t> spent(step.techniques.size());
    for (std::int64_t total = 0; total < work && !(index == 0 && exhausted());) {
        auto turn_of = [&](int i) {
            return std::max(spent[i], set_up) / step.techniques[i].second;
        };
        int next = 0;
        for (int i = 1; i < spent.size(); ++i) {
            if (turn_of(i) < turn_of(next)) next = i;
        }
        const Technique technique = step.techniques[next].first;
        Search& search = search_of(index, technique);
        // Turns grow, since each change of technique empties the caches.
        const std::int64_t before = search.work();
        const Answer answer =
            search.run(before + 2000 + std::min<std::int64_t>(before / 8, 1'000'000));
        if (answer != Answer::open) return outcome_of(answer, *members_[index], technique);
        spent[next] += search.work() - before, total += search.work() - before;
    }
    return {};
}

Outcome Team::outcome_of(Answer answer, Member& member, Technique technique) {
    const bool learning = technique == Technique::learning;
    if (answer == Answer::open) return {};
    if (answer == Answer::no_clique) {
        return learning ? Outcome{answer, technique, {}, member.learner()->core()}
                        : refuted_by(technique);
    }
    Values values = member.searches[slot(technique)]->values();
    const std::size_t height =
        learning ? rewriting_.recorded() : snapshots_[slot(technique)]->height;
    rewriting_.extend(values, height, member.pulse);
    return {answer, technique, std::move(values)};
}

// A search is built only when its first turn comes, so an easy problem pays for just one.
Search& Team::search_of(int index, Technique technique) {
    Member& member = *members_[index];
    std::unique_ptr<Search>& search = member.searches[slot(technique)];
    if (technique == Technique::learning && member.version != rewriting_.version()) {
        if (search) {
            member.learner()->reload(rewriting_);
        } else {
            search = std::make_unique<Learner>(rewriting_.problem, seed_, index, rewriting_.proof,
                                               member.pulse);
            if (threads_ > 1) member.learner()->trade_at(&exchange_);
        }
        pass_assumptions(*member.learner());
        member.version = rewriting_.version();
    }
    if (search) return *search;
    const Problem& problem = snapshots_[slot(technique)]->problem;
    const std::uint64_t seed = Random(seed_).next() + index;
    if (technique == Technique::walking) {
        search = std::make_unique<Walker>(problem, seed, member.pulse);
    } else if (technique == Technique::weighing) {
        search = std::make_unique<Weigher>(problem, Values{}, seed, member.pulse);
    } else if (technique == Technique::choosing) {
        search = std::make_unique<Chooser>(problem, seed, member.pulse);
    } else {
        search = std::make_unique<LookAhead>(problem, *cubes_, rewriting_.proof, member.pulse);
    }
    return *search;
}

}  // namespace kernel
