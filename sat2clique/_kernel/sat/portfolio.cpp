#include "sat/portfolio.hpp"

#include <numeric>

#include "sat/profiler.hpp"
#include "sat/searches/ddfw.hpp"
#include "sat/searches/look_ahead.hpp"
#include "sat/searches/searches.hpp"

namespace kernel {

Portfolio::Portfolio(Reconstruction& reconstruction, std::uint64_t seed, Tracer& tracer,
                     Ticker& ticker)
    : reconstruction_(reconstruction), tracer_(tracer), seed_(seed), ticker_(ticker) {
    members_.push_back(std::make_unique<Member>(ticker));
    members_[0]->searches[0] =
        std::make_unique<Cdcl>(Problem{}, seed, reconstruction, tracer, members_[0]->ticker);
}

void Portfolio::load(const Problem& original) {
    const Profiler profiler(ticker_, "cdcl");
    Member& first = *members_[0];
    std::construct_at(&first.ticker, ticker_);
    first.searches[0] =
        std::make_unique<Cdcl>(original, seed_, reconstruction_, tracer_, first.ticker);
}

// The proof has lost the lemmas of look-ahead too.
void Portfolio::restart(const Problem& problem) {
    before_restart_ = std::exchange(reconstruction_, {});
    for (auto& member : members_) member->searches[search_index("look_ahead")].reset();
    cubes_.emplace(threads_, assumed_);
    load(problem);
}

void Portfolio::disband() {
    members_.resize(threads_ = 1);
    for (int other = 1; other < std::size(kSearches); ++other) members_[0]->searches[other].reset();
    original_ = {}, plain_.reset();
    lead().trade_at(nullptr);
    exchange_.reset();
}

Outcome Portfolio::run(const Step& step, std::int64_t work) {
    const int threads = step.alone ? 1 : threads_;
    while (members_.size() < threads) members_.push_back(std::make_unique<Member>(ticker_));
    auto is_cdcl = [](auto share) { return share.first == "cdcl"; };
    const bool helped = threads > 1 && std::ranges::any_of(step.techniques, is_cdcl);
    if (helped) start_helpers(threads);
    std::mutex mutex;
    Outcome result;
    bool stopped = false;
    std::atomic<bool> paused = false;
    ticker_.run_threads(threads, [&](int index, Ticker& own) {
        std::construct_at(&members_[index]->ticker, own);
        Outcome outcome = take_turns(index, step, work, paused);
        if (index == 0) paused = true;
        if (outcome.answer == Answer::open && !(index == 0 && members_[0]->cdcl()->exhausted()))
            return;
        own.dismiss_threads();
        std::lock_guard lock(mutex);
        if (result.answer == Answer::open) result = std::move(outcome);
        stopped = true;
    });
    if (helped) stop_helpers(stopped);
    return result;
}

void Portfolio::start_helpers(int threads) {
    const Profiler profiler(ticker_, "cdcl");
    lead().trade_at(&exchange_.emplace(threads));
    for (int index = 1; index < threads; ++index)
        members_[index]->searches[0] = lead().helper(index, members_[index]->ticker);
}

// If one thread's answer `stopped` the others, their searches may be in any state.
void Portfolio::stop_helpers(bool stopped) {
    for (int index = 1; index < members_.size(); ++index) {
        Member& member = *members_[index];
        if (!stopped) member.cdcl()->leave_proof();
        member.searches[0].reset();
    }
    if (!stopped) lead().trade_at(nullptr);
}

Cdcl& Portfolio::lead() {
    std::construct_at(&members_[0]->ticker, ticker_);
    return *members_[0]->cdcl();
}

Outcome Portfolio::run_lead(std::int64_t work) {
    Cdcl& cdcl = lead();
    const Profiler profiler(ticker_, "cdcl", &cdcl, &cdcl);
    return outcome_of(cdcl.run(cdcl.work() + work), *members_[0], "cdcl");
}

Outcome Portfolio::refuted_by(Technique technique) const {
    Outcome outcome{Answer::unsatisfiable, technique, {}, Ints(assumed_.size())};
    std::iota(outcome.core.begin(), outcome.core.end(), 0);
    return outcome;
}

bool Portfolio::fits_tabu() {
    constexpr int kMostToRename = 1'000'000;  // literals, as it takes a copy
    if (plain_ || !assumed_.empty()) return plain_.has_value();
    if (is_plain_choice(original_, ticker_)) return plain_ = original_, true;
    if (implied().merged() == 0 || original_.clauses.values().size() > kMostToRename) return false;
    Problem renamed = implied().rename(original_, ticker_);
    return is_plain_choice(renamed, ticker_) && (plain_ = std::move(renamed));
}

std::optional<int> Portfolio::fewest_false() const {
    const Search* search = members_[0]->searches[search_index("ddfw")].get();
    return search ? std::optional(static_cast<const Ddfw*>(search)->fewest_false()) : std::nullopt;
}

// The search that is furthest behind its share runs next. The first thread does the step's work,
// and the others go on until it has `paused`, so that none waits for long.
Outcome Portfolio::take_turns(int index, const Step& step, std::int64_t work,
                              const std::atomic<bool>& paused) {
    const std::int64_t set_up = 2 * std::int64_t{original_.clauses.values().size()} + 1;
    std::vector<std::int64_t> spent(step.techniques.size());
    for (std::int64_t total = 0;
         index ? !paused : total < work && !members_[0]->cdcl()->exhausted();) {
        auto turn_of = [&](int i) {
            return std::max(spent[i], set_up) / step.techniques[i].second;
        };
        int next = 0;
        for (int i = 1; i < spent.size(); ++i) {
            if (turn_of(i) < turn_of(next)) next = i;
        }
        const Technique technique = step.techniques[next].first;
        Search& search = search_of(index, technique);
        const Store* store = index == 0 && technique == "cdcl" ? members_[0]->cdcl() : nullptr;
        const Profiler profiler(ticker_, technique, &search, store);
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
    const bool cdcl = technique == "cdcl";
    if (answer == Answer::open) return {};
    if (answer == Answer::unsatisfiable) {
        return cdcl ? Outcome{answer, technique, {}, member.cdcl()->core()} : refuted_by(technique);
    }
    Values values = member.searches[search_index(technique)]->values();
    cdcl ? reconstruction_.extend(values, member.ticker) : implied().extend(values);
    return {answer, technique, std::move(values)};
}

// A search is built only when its first turn comes, so an easy problem pays for just one.
Search& Portfolio::search_of(int index, Technique technique) {
    Member& member = *members_[index];
    std::unique_ptr<Search>& search = member.searches[search_index(technique)];
    if (search) return *search;
    const Profiler profiler(ticker_, technique);
    const std::uint64_t seed = Random(seed_).next() + index;
    auto renamed = [&] { return implied().rename(original_, member.ticker); };
    if (technique == "probsat") {
        search = new_probsat(renamed(), seed, member.ticker);
    } else if (technique == "ddfw") {
        search = std::make_unique<Ddfw>(renamed(), Values{}, seed, member.ticker);
    } else if (technique == "tabu") {
        search = new_tabu(plain_.value_or(original_), seed, member.ticker);
    } else {
        search = std::make_unique<LookAhead>(original_, *cubes_, tracer_, member.ticker);
    }
    return *search;
}

}  // namespace kernel
