// Preloaded into a process, it makes one chosen allocation of C++ code fail.
#include <atomic>
#include <cstdlib>
#include <new>

static std::atomic<long> countdown = -1;

// Lets so many allocations succeed, and fails the next. Returns how many the last call still
// allowed, which is negative if its failure has happened.
extern "C" long fail_after(long allocations) { return countdown.exchange(allocations); }

void* operator new(std::size_t size) {
    void* memory = countdown-- == 0 ? nullptr : std::malloc(size ? size : 1);
    if (!memory) throw std::bad_alloc();
    return memory;
}
