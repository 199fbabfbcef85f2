// How a long computation is stopped and observed.
//
// Every loop that can run for more than a few milliseconds calls Ticker::tick. A deadline, Ctrl-C
// or a finished team-mate surfaces there as an exception, so loops need no exit paths of their
// own. What must survive the stop, such as the best clique so far, lives in the Control.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <mutex>

#include "core/ints.hpp"
#include "core/profile.hpp"

namespace kernel {

struct TimeUp : std::runtime_error {
    TimeUp() : std::runtime_error("the time limit was reached") {}
};

// Shared by Python and all threads of one request.
class Control {
  public:
    // It goes on with the profile of the request's `earlier` stage, if there was one.
    explicit Control(double seconds, const Control* earlier = nullptr)
        : seconds_(seconds), profile_(earlier ? earlier->profile_ : std::make_shared<Profile>()) {}

    double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
    double remaining() const { return std::max(0.0, seconds_ - elapsed()); }
    // Ends the time now. Any thread may call it.
    void stop() { seconds_ = 0; }

    // Keeps the clique if it is larger than the best so far.
    void offer(IntSpan clique);
    Ints best() const;
    int best_size() const { return best_size_.load(std::memory_order_relaxed); }

    // Counts a search's own unit of progress, for display only.
    void advance(std::int64_t steps) { steps_.fetch_add(steps, std::memory_order_relaxed); }
    std::int64_t steps() const { return steps_.load(std::memory_order_relaxed); }
    Profile& profile() const { return *profile_; }

  private:
    using Clock = std::chrono::steady_clock;
    const Clock::time_point start_ = Clock::now();
    std::atomic<double> seconds_;
    const std::shared_ptr<Profile> profile_;
    mutable std::mutex mutex_;
    Ints best_;
    std::atomic<int> best_size_ = 0;
    std::atomic<std::int64_t> steps_ = 0;
};

// One thread's link to the Control.
class Ticker {
  public:
    // `poll` is called now and then, on this thread, and may throw.
    explicit Ticker(Control& control, void (*poll)() = nullptr) : control(control), poll_(poll) {}

    // Accounts for work, in units of very roughly one memory access.
    void tick(std::int64_t work = 1) {
        if ((credit_ -= work) < 0) look();
    }

    // Runs task(index, ticker) on this thread and on threads - 1 others, and waits for all of them.
    // The first exception stops the rest and is rethrown. Where the system grants fewer threads,
    // fewer tasks run, so task 0 must be able to finish the job alone.
    void run_threads(int threads, const std::function<void(int, Ticker&)>& task);

    // Ends the other tasks of the team at their next tick. This task should then return.
    void dismiss_threads() {
        if (dismissed_) *dismissed_ = true;
    }

    static constexpr std::int64_t kWorkPerLook = 1 << 15;
    Control& control;

  private:
    void look();

    std::int64_t credit_ = kWorkPerLook;
    void (*poll_)();
    double next_poll_ = 0;
    std::atomic<bool>* dismissed_ = nullptr;
};

}  // namespace kernel
