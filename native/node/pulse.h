#pragma once

#include <chrono>

namespace pmc::node {

// How long a callback's own call keeps other threads' callbacks out while it is blocked. docs/threads.md states it.
inline constexpr std::chrono::milliseconds kBlockedBeforeNesting{20};

// Tells work that is blocked from work that computes, by samples of its processor time.
class Pulse {
 public:
  using Clock = std::chrono::steady_clock;

  void sample(std::chrono::nanoseconds cpuTime) {
    auto now = Clock::now();
    // A smaller time is that of other threads than before.
    bool isBlocked =
        sampledAt_ != Clock::time_point() && cpuTime >= cpuTime_ && 4 * (cpuTime - cpuTime_) < now - sampledAt_;
    if (sampledAt_ == Clock::time_point()) firstAt_ = now;
    if (!isBlocked) busyAt_ = now;
    sampledAt_ = now;
    cpuTime_ = cpuTime;
  }
  void noteProgress() { busyAt_ = sampledAt_; }

  // As of the last sample.
  Clock::duration age() const { return sampledAt_ - firstAt_; }
  Clock::duration blockedFor() const { return sampledAt_ - busyAt_; }

 private:
  Clock::time_point firstAt_, busyAt_, sampledAt_;
  std::chrono::nanoseconds cpuTime_{};
};

}  // namespace pmc::node
