#include "node/spin.h"

#include <algorithm>
#include <atomic>
#include <thread>

namespace pmc::node {
namespace {

using namespace std::chrono_literals;

// Yielding lets the other side run if it shares this core. On a busy machine it hands another program a whole time
// slice instead, where a sleeper would be woken at once. So a slow yield stops the yielding, for a multiple of the time
// lost.
constexpr auto kSlowYield = 500us;
constexpr int kRestPerLoss = 20;
constexpr std::chrono::nanoseconds kLongestRest = 250ms;
constexpr auto kSpinWithoutYield = 10us;

std::atomic<std::chrono::steady_clock::time_point> yieldsFrom;

}  // namespace

Spin::Spin(std::chrono::microseconds limit)
    : yields_(last_ >= yieldsFrom.load(std::memory_order_relaxed)),
      until_(last_ + (yields_ ? limit : kSpinWithoutYield)) {}

bool Spin::pause() {
  if (yields_) std::this_thread::yield();
  auto now = Clock::now();
  if (yields_ && now - last_ > kSlowYield) {
    auto rest = std::min<std::chrono::nanoseconds>(kRestPerLoss * (now - last_), kLongestRest);
    yieldsFrom.store(now + rest, std::memory_order_relaxed);
  }
  last_ = now;
  return now < until_;
}

}  // namespace pmc::node
