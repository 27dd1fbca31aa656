#include "node/watch.h"

#include <stdexcept>
#include <utility>

namespace pmc::node {
namespace {

using namespace std::chrono_literals;

// docs/threads.md states these.
constexpr auto kBusyBeforeNudge = 100ms;
constexpr auto kBlockedLimit = 3s;
constexpr auto kBusyLimit = 60s;

}  // namespace

void Watch::check(bool nudge) {
  checkHost(nudge);
  // The first check comes before any waiting, when the pool cannot yet be short of a thread.
  if (std::exchange(hasWaited_, true)) waiter_.check();
}

void Watch::checkHost(bool nudge) {
  std::lock_guard lock(host_->mutex_);
  if (host_->environments_.empty()) throw std::runtime_error("the JavaScript thread that owns this object has ended");
  uint64_t epoch = host_->epoch_;
  if (epoch % 2 == 0) return;

  auto now = Clock::now();
  auto cpuTime = host_->thread_.cpuTime();
  bool sameCall = std::exchange(epoch_, epoch) == epoch;
  if (!sameCall) since_ = busyAt_ = now;
  bool blocked = sameCall && 4 * (cpuTime - cpuTime_) < now - checkedAt_;
  if (!blocked) busyAt_ = now;
  checkedAt_ = now;
  cpuTime_ = cpuTime;

  // A short call is left to finish, so that callbacks run inside one only when it seems to need them.
  if (nudge && host_->acceptsNudges_ && (blocked || host_->servedEpoch_ == epoch || now - since_ > kBusyBeforeNudge)) {
    host_->thread_.nudge();
  }
  if (now - busyAt_ > kBlockedLimit || now - since_ > kBusyLimit) {
    throw std::runtime_error(
        "deadlock: this thread waits for JavaScript, which is blocked in a synchronous call to Python. "
        "Make that call through python.async()");
  }
}

}  // namespace pmc::node
