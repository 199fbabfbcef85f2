#include "sat/portfolio.hpp"

#include <numeric>

#include "sat/ddfw.hpp"
#include "sat/look_ahead.hpp"
#include "sat/probsat.hpp"
#include "sat/tabu.hpp"

namespace kernel {

static int slot(Technique technique) { return static_cast<int>(technique) - kFirstSearch; }

Portfolio::Portfolio(Rewriting& rewriting, std::uint64_t seed, Pulse& pulse)
    : rewriting_(rewriting), seed_(seed), pulse_(pulse) {
    members_.emplace_back(new Member{pulse_});
}

void Portfolio::gather(int threads) {
    cubes_.emplace(threads_ = threads);
    if (lead_if_any() && threads > 1) lead_if_any()->trade_at(&exchange_);
}

void Portfolio::disband() {
    for (int other = 1; other < members_.size(); ++other) {
        if (const Cdcl* cdcl = members_[other]->cdcl())
            disbanded_ = disbanded_ + cdcl->statistics();
    }
    members_.resize(threads_ = 1);
    for (int other = 1; other < kSearches; ++other) {
        members_[0]->searches[other].reset();
        snapshots_[other].reset();
    }
    exchange_.clear();
    if (lead_if_any()) lead_if_any()->trade_at(nullptr);
}

Outcome Portfolio::run(const Step& step, std::int64_t work) {
    const int threads = step.alone ? 1 : threads_;
    while (members_.size() < threads) members_.emplace_back(new Member{pulse_});
    if (std::exchange(exchange_version_, rewriting_.version()) != rewriting_.version())
        exchange_.clear();
    for (auto [technique, share] : step.techniques) {
        auto& snapshot = snapshots_[slot(technique)];
        if (snapshot || technique == Technique::cdcl) continue;
        snapshot = {rewriting_.narrowed(assumed_), rewriting_.recorded()};
    }
    std::mutex mutex;
    Outcome result;
    int finisher = -1;
    pulse_.run_threads(threads, [&](int index, Pulse& own) {
        std::construct_at(&members_[index]->pulse, own);
        Outcome outcome = take_turns(index, step, work);
        if (outcome.answer == Answer::open && !(index == 0 && exhausted())) return;
        own.dismiss_threads();
        std::lock_guard lock(mutex);
        if (result.answer == Answer::open) result = std::move(outcome), finisher = index;
    });
    // The others were stopped wherever they were, so only this one can go on.
    if (finisher >= 0) std::swap(members_[0], members_[finisher]);
    for (int index = 0; index < threads && finisher < 0; ++index) {
        const Member& member = *members_[index];
        if (member.version != rewriting_.version()) continue;
        for (int fact : member.cdcl()->facts()) rewriting_.merge(fact, Rewriting::kTrue);
    }
    return result;
}

Cdcl& Portfolio::lead() {
    std::construct_at(&members_[0]->pulse, pulse_);
    return static_cast<Cdcl&>(search_of(0, Technique::cdcl));
}

Outcome Portfolio::run_lead(std::int64_t work) {
    Cdcl& cdcl = lead();
    return outcome_of(cdcl.run(cdcl.work() + work), *members_[0], Technique::cdcl);
}

void Portfolio::assume(IntSpan literals) {
    assumed_.assign(literals.begin(), literals.end());
    pass_assumptions(lead());
}

void Portfolio::pass_assumptions(Cdcl& cdcl) const {
    if (rewriting_.merges() == 0) return cdcl.assume(assumed_);
    Ints renamed = assumed_;
    for (int& literal : renamed) literal = rewriting_.find(literal);
    cdcl.assume(renamed);
}

Outcome Portfolio::refuted_by(Technique technique) const {
    Outcome outcome{Answer::no_clique, technique, {}, Ints(assumed_.size())};
    std::iota(outcome.core.begin(), outcome.core.end(), 0);
    return outcome;
}

Ints Portfolio::pairs() {
    return members_[0]->version == rewriting_.version() ? lead_if_any()->pairs() : Ints{};
}

int Portfolio::fewest_false() const {
    const Search* search = members_[0]->searches[slot(Technique::ddfw)].get();
    return search ? static_cast<const Ddfw*>(search)->fewest_false() : 0;
}

Statistics Portfolio::statistics() const {
    Statistics sum = disbanded_;
    for (const auto& member : members_) {
        if (member->cdcl()) sum = sum + member->cdcl()->statistics();
    }
    return sum;
}

// The search that is furthest behind its share runs next.
Outcome Portfolio::take_turns(int index, const Step& step, std::int64_t work) {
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

Outcome Portfolio::outcome_of(Answer answer, Member& member, Technique technique) {
    const bool cdcl = technique == Technique::cdcl;
    if (answer == Answer::open) return {};
    if (answer == Answer::no_clique) {
        return cdcl ? Outcome{answer, technique, {}, member.cdcl()->core()} : refuted_by(technique);
    }
    Values values = member.searches[slot(technique)]->values();
    const std::size_t height = cdcl ? rewriting_.recorded() : snapshots_[slot(technique)]->height;
    rewriting_.extend(values, height, member.pulse);
    return {answer, technique, std::move(values)};
}

// A search is built only when its first turn comes, so an easy problem pays for just one.
Search& Portfolio::search_of(int index, Technique technique) {
    Member& member = *members_[index];
    std::unique_ptr<Search>& search = member.searches[slot(technique)];
    if (technique == Technique::cdcl && member.version != rewriting_.version()) {
        if (search) {
            member.cdcl()->reload(rewriting_);
        } else {
            search = std::make_unique<Cdcl>(rewriting_.problem, seed_, index, rewriting_.proof,
                                            member.pulse);
            if (threads_ > 1) member.cdcl()->trade_at(&exchange_);
        }
        pass_assumptions(*member.cdcl());
        member.version = rewriting_.version();
    }
    if (search) return *search;
    const Problem& problem = snapshots_[slot(technique)]->problem;
    const std::uint64_t seed = Random(seed_).next() + index;
    if (technique == Technique::probsat) {
        search = std::make_unique<ProbSat>(problem, seed, member.pulse);
    } else if (technique == Technique::ddfw) {
        search = std::make_unique<Ddfw>(problem, Values{}, seed, member.pulse);
    } else if (technique == Technique::tabu) {
        search = std::make_unique<Tabu>(problem, seed, member.pulse);
    } else {
        search = std::make_unique<LookAhead>(problem, *cubes_, rewriting_.proof, member.pulse);
    }
    return *search;
}

}  // namespace kernel
