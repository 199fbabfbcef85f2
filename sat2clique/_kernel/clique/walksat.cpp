#include "clique/walksat.hpp"

namespace kernel::cliques {

WalkSat::WalkSat(PartiteForm& form, std::uint64_t seed, Ticker& ticker)
    : owner_(form),
      form_(form.partite()),
      random_(seed),
      unmet_(form_.parts().size()),
      taken_(form_.class_count()),
      meeting_(form_.parts().size()),
      sole_(form_.parts().size()),
      needed_(form_.class_count()) {
    const Ragged& parts = form_.parts();
    parts_of_ = group(form_.class_count(), [&](auto put) {
        Ints last_part(form_.class_count(), -1);
        for (int part = 0; part < parts.size(); ++part) {
            ticker.tick(1 + 4 * parts[part].size());
            for (int twin_class : parts[part]) {
                if (std::exchange(last_part[twin_class], part) != part) put(twin_class, part);
            }
        }
    });
    for (int part = 0; part < parts.size(); ++part) {
        ticker.tick();
        if (!parts[part].empty()) unmet_.insert(part), ++reachable_;
    }
    for (int part = 0; part < parts.size(); ++part) {
        if (unmet_.contains(part)) {
            if (const int choice = pick(part, 0); break_count(choice) == 0) take(choice);
        }
        ticker.tick(1 + std::exchange(work_, 0));
    }
}

void WalkSat::advance(std::int64_t work, Ticker& ticker) {
    const Instance& instance = owner_.instance;
    work *= kOperationsPerUnit;
    // Much noise suits forms that can nearly be met in full, and little noise the others.
    const std::int64_t steps_per_noise = 2000 + 4 * std::int64_t{reachable_};
    float noise = 0;
    std::int64_t reported_at = work;
    report();
    try {
        for (std::int64_t step = 0; work > 0 && unmet_.size() && size() < instance.upper_bound();
             ++step) {
            if (step % steps_per_noise == 0) noise = step ? 0.55f * random_.fraction() : 0.2f;
            take(pick(unmet_.draw(random_), noise));
            work -= work_;
            ticker.tick(std::exchange(work_, 0));
            // Writing a clique out takes a pass over the form, so early records are skipped.
            if (size() > instance.best_weight() &&
                (unmet_.size() < 16 || reported_at - work > 4 * std::int64_t{reachable_})) {
                report();
                reported_at = work;
                ticker.tick(reachable_);
            }
        }
    } catch (...) {
        report();
        throw;
    }
    report();
}

int WalkSat::break_count(int twin_class) {
    int lost = 0;
    for (int other : form_.non_adjacent(twin_class)) lost += needed_[other];
    work_ += 4 + form_.non_adjacent(twin_class).size();
    return lost;
}

int WalkSat::pick(int part, float noise) {
    const IntSpan classes = form_.parts()[part];
    int best = -1, least = std::numeric_limits<int>::max(), ties = 0;
    for (int twin_class : classes) {
        const int lost = break_count(twin_class);
        if (lost < least) least = lost, ties = 0;
        if (lost == least && random_.below(++ties) == 0) best = twin_class;
    }
    return least > 0 && random_.fraction() < noise ? classes[random_.below(classes.size())] : best;
}

void WalkSat::take(int twin_class) {
    for (int other : form_.non_adjacent(twin_class)) {
        if (taken_[other]) drop(other);
    }
    taken_[twin_class] = true;
    work_ += 8 + 4 * parts_of_[twin_class].size();
    for (int part : parts_of_[twin_class]) {
        if (meeting_[part] == 0) unmet_.erase(part), ++needed_[twin_class];
        if (meeting_[part]++ == 1) --needed_[sole_[part]];
        sole_[part] ^= twin_class;
    }
}

void WalkSat::drop(int twin_class) {
    taken_[twin_class] = false;
    needed_[twin_class] = 0;
    work_ += 4 * parts_of_[twin_class].size();
    for (int part : parts_of_[twin_class]) {
        sole_[part] ^= twin_class;
        if (--meeting_[part] == 1) ++needed_[sole_[part]];
        if (meeting_[part] == 0) unmet_.insert(part);
    }
}

void WalkSat::report() {
    if (size() <= owner_.instance.best_weight()) return;
    Ints clique;
    clique.reserve(size());
    for (int part = 0; part < meeting_.size(); ++part) {
        if (!meeting_[part]) continue;
        int v = form_.parts().starts()[part];
        while (!taken_[form_.class_of(v)]) ++v;
        clique.push_back(v);
    }
    owner_.offer(std::move(clique));
}

}  // namespace kernel::cliques
