#pragma once

#include <chrono>

namespace pmc::node {

// One short wait without sleeping. Waking a thread costs more than a small call, and the other side of a series of them
// answers within this time.
class Spin {
 public:
  explicit Spin(std::chrono::microseconds limit);
  // Lets a moment pass. False when it is time to sleep instead.
  bool pause();

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point last_ = Clock::now();
  bool yields_;
  Clock::time_point until_;
};

template <typename Condition>
bool spinUntil(Condition isMet, std::chrono::microseconds limit = std::chrono::microseconds(50)) {
  if (isMet()) return true;
  for (Spin spin(limit); spin.pause();) {
    if (isMet()) return true;
  }
  return isMet();
}

}  // namespace pmc::node
