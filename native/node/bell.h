#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

namespace pmc::node {

// Waking a thread costs more than a small call, and the other side of a series of them answers within this time.
template <typename Condition>
bool spinUntil(Condition isMet) {
  auto until = std::chrono::steady_clock::now() + std::chrono::microseconds(50);
  while (!isMet()) {
    if (std::chrono::steady_clock::now() > until) return false;
    std::this_thread::yield();
  }
  return true;
}

// Wakes a thread that waits for atomic variables to change.
class Bell {
 public:
  // After the change.
  void ring() {
    if (sleepers_ == 0) return;
    {
      std::lock_guard lock(mutex_);
    }
    rung_.notify_all();
  }

  template <typename Condition>
  bool wait(std::chrono::milliseconds limit, Condition isMet) {
    if (spinUntil(isMet)) return true;
    std::unique_lock lock(mutex_);
    sleepers_++;
    bool met = rung_.wait_for(lock, limit, isMet);
    sleepers_--;
    return met;
  }

 private:
  std::mutex mutex_;
  std::condition_variable rung_;
  std::atomic<int> sleepers_ = 0;
};

}  // namespace pmc::node
