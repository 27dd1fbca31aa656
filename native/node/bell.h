#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>

#include "node/spin.h"

namespace pmc::node {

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
