#include "partite/team.hpp"

#include "partite/chooser.hpp"
#include "partite/look_ahead.hpp"
#include "partite/walker.hpp"
#include "partite/weigher.hpp"

namespace kernel {

static int slot(Technique technique) { return static_cast<int>(technique) - kFirstSearch; }

Team::Team(Rewriting& rewriting, int threads, std::uint64_t seed, Pulse& pulse)
    : rewriting_(rewriting),
      threads_(threads),
      seed_(seed),
      pulse_(pulse),
      cubes_(threads),
      exchange_version_(rewriting.version()) {}

Outcome Team::run(const Step& step, std::int64_t work) {
    const int threads = step.alone ? 1 : threads_;
    while (members_.size() < threads) members_.push_back({pulse_});
    if (std::exchange(exchange_version_, rewriting_.version()) != rewriting_.version())
        exchange_.clear();
    for (auto [technique, share] : step.techniques) {
        auto& snapshot = snapshots_[slot(technique)];
        if (snapshot && technique != Technique::learning) continue;
        snapshot = {rewriting_.problem, rewriting_.recorded()};
    }
    std::mutex mutex;
    Outcome result;
    pulse_.run_team(threads, [&](int index, Pulse& own) {
        std::construct_at(&members_[index].pulse, own);
        Outcome outcome = take_turns(index, step, work);
        if (outcome.answer == Answer::open) return;
        own.dismiss_team();
        std::lock_guard lock(mutex);
        result = std::move(outcome);
    });
    for (int index = 0; index < threads && result.answer == Answer::open; ++index) {
        const Member& member = members_[index];
        if (member.version != rewriting_.version()) continue;
        for (int fact : member.learner().facts()) rewriting_.merge(fact, Rewriting::kTrue);
    }
    return result;
}

Ints Team::pairs() {
    if (members_.empty() || members_[0].version != rewriting_.version()) return {};
    return members_[0].learner().pairs();
}

int Team::fewest_unmet() const {
    const Search* search =
        members_.empty() ? nullptr : members_[0].searches[slot(Technique::weighing)].get();
    return search ? static_cast<const Weigher*>(search)->fewest_unmet() : 0;
}

// The search that is furthest behind its share runs next.
Outcome Team::take_turns(int index, const Step& step, std::int64_t work) {
    const std::int64_t set_up = 2 * std::int64_t{rewriting_.problem.clauses.values().size()} + 1;
    std::vector<std::int64_t> spent(step.techniques.size());
    for (std::int64_t total = 0; total < work;) {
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
        if (answer == Answer::no_clique) return {answer, technique};
        if (answer == Answer::clique) {
            Values values = search.values();
            rewriting_.extend(values, snapshots_[slot(technique)]->height, members_[index].pulse);
            return {answer, technique, std::move(values)};
        }
        spent[next] += search.work() - before, total += search.work() - before;
    }
    return {};
}

// A search is built only when its first turn comes, so an easy problem pays for just one.
Search& Team::search_of(int index, Technique technique) {
    Member& member = members_[index];
    std::unique_ptr<Search>& search = member.searches[slot(technique)];
    const Problem& problem = snapshots_[slot(technique)]->problem;
    const std::uint64_t seed = Random(seed_).next() + index;
    if (technique == Technique::learning) {
        if (!search) {
            Exchange* exchange = threads_ > 1 ? &exchange_ : nullptr;
            search = std::make_unique<Learner>(problem, seed_, index, exchange, rewriting_.proof,
                                               member.pulse);
        } else if (member.version != rewriting_.version()) {
            member.learner().reload(rewriting_);
        }
        member.version = rewriting_.version();
    }
    if (search) return *search;
    if (technique == Technique::walking) {
        search = std::make_unique<Walker>(problem, seed, member.pulse);
    } else if (technique == Technique::weighing) {
        search = std::make_unique<Weigher>(problem, Values{}, seed, member.pulse);
    } else if (technique == Technique::choosing) {
        search = std::make_unique<Chooser>(problem, seed, member.pulse);
    } else {
        search = std::make_unique<LookAhead>(problem, cubes_, rewriting_.proof, member.pulse);
    }
    return *search;
}

}  // namespace kernel
