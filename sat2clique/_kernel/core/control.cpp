#include "core/control.hpp"

#include <condition_variable>
#include <optional>
#include <system_error>
#include <thread>

namespace kernel {
namespace {

struct Dismissed {};
constexpr double kSecondsPerPoll = 0.03;
constexpr int kMostThreads = 1024;

// A thread's first exception allocates its bookkeeping, and the C library aborts the process if
// that fails. So memory is held back while threads are made, and no task starts until each thread
// has had its share.
class StartingGate {
  public:
    explicit StartingGate(int threads) {
        held_back_.reserve(threads > 1 ? (threads + 64) << 14 : 0);
    }

    // On each new thread.
    void pass() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return unready_.has_value(); });
        [[maybe_unused]] const volatile int touched = std::uncaught_exceptions();
        if (--*unready_ == 0) changed_.notify_all();
        changed_.wait(lock, [&] { return unready_ == 0; });
    }

    // On the thread that made them.
    void open(int threads) {
        std::unique_lock lock(mutex_);
        held_back_ = std::vector<char>();
        unready_ = threads;
        changed_.notify_all();
        changed_.wait(lock, [&] { return unready_ == 0; });
    }

  private:
    std::vector<char> held_back_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::optional<int> unready_;
};

}  // namespace

void Control::offer(IntSpan clique) {
    if (static_cast<int>(clique.size()) <= best_size()) return;
    std::lock_guard lock(mutex_);
    if (clique.size() <= best_.size()) return;
    best_.assign(clique.begin(), clique.end());
    best_size_ = best_.size();
}

Ints Control::best() const {
    std::lock_guard lock(mutex_);
    return best_;
}

void Ticker::look() {
    credit_ = kWorkPerLook;
    if (dismissed_ && dismissed_->load(std::memory_order_relaxed)) throw Dismissed{};
    if (control.remaining() <= 0) throw TimeUp();
    if (poll_ && control.elapsed() >= next_poll_) {
        poll_();
        next_poll_ = control.elapsed() + kSecondsPerPoll;
    }
}

void Ticker::run_threads(int threads, const std::function<void(int, Ticker&)>& task) {
    std::atomic<bool> dismissed = false;
    std::mutex mutex;
    std::condition_variable ended;
    std::exception_ptr failure;
    std::size_t finished = 0;

    auto guarded = [&](auto body) {
        try {
            body();
        } catch (const Dismissed&) {
        } catch (...) {
            std::lock_guard lock(mutex);
            if (!failure) failure = std::current_exception();
            dismissed = true;
        }
    };
    auto member = [&](int index) {
        Ticker ticker(control, index == 0 ? poll_ : nullptr);
        ticker.dismissed_ = &dismissed;
        guarded([&] { task(index, ticker); });
    };

    threads = std::clamp(threads, 1, kMostThreads);
    std::vector<std::thread> others;
    others.reserve(threads - 1);
    StartingGate gate(threads);
    try {
        for (int index = 1; index < threads; ++index) {
            others.emplace_back([&, index] {
                gate.pass();
                member(index);
                std::lock_guard lock(mutex);
                ++finished;
                ended.notify_one();
            });
        }
    } catch (const std::exception&) {
        // No more threads to be had: go on with those that started.
    }
    gate.open(others.size());
    member(0);
    for (std::unique_lock lock(mutex); finished < others.size();) {
        ended.wait_for(lock, std::chrono::duration<double>(kSecondsPerPoll));
        lock.unlock();
        if (!dismissed) guarded([&] { look(); });
        lock.lock();
    }
    for (std::thread& thread : others) thread.join();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace kernel
