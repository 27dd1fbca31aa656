#include "node/watch.h"

#include <stdexcept>
#include <utility>

namespace pmc::node {
namespace {

using namespace std::chrono_literals;

// docs/threads.md states these.
constexpr auto kBusyBeforeLoan = 100ms;
constexpr auto kBlockedLimit = 3s;
constexpr auto kLongLimit = 60s;

}  // namespace

void Watch::check(For what) {
  bool isInCall = sampleCall();
  // The first check comes before any waiting, when the pool cannot yet be short of a thread.
  if (std::exchange(hasWaited_, true)) waiter_.check();
  if (!isInCall || what == For::CallbackToEnd) return;

  bool isStuck = pulse_.blockedFor() > kBlockedLimit || pulse_.age() > kLongLimit;
  if (what == For::CallbackToStart && host_->loan_.isPossible()) {
    // A short call is left to finish, so that callbacks run inside one only when it seems to need them.
    bool isWanted = host_->mayLendAtOnce() ? pulse_.blockedFor() > 0s || host_->lentEpoch_ == epoch_
                                           : pulse_.blockedFor() > kBlockedBeforeNesting;
    if (isWanted || pulse_.age() > kBusyBeforeLoan) host_->lend();
    isStuck = pulse_.blockedFor() > kLongLimit;
  }
  if (isStuck) {
    throw std::runtime_error(
        "deadlock: this thread waits for JavaScript, which is blocked in a synchronous call to Python. "
        "Make that call through python.async()");
  }
}

bool Watch::sampleCall() {
  std::lock_guard lock(host_->mutex_);
  if (host_->environments_.empty()) throw std::runtime_error("the JavaScript thread that owns this object has ended");
  int64_t epoch = host_->epoch_;
  if (epoch % 2 == 0) return false;
  if (std::exchange(epoch_, epoch) != epoch) pulse_ = {};
  Switchboard& switchboard = host_->switchboard();
  pulse_.sample(host_->thread_.cpuTime() + switchboard.errandCpuTime().value_or(0s));
  uint64_t started = switchboard.started();
  if (std::exchange(callbacksStarted_, started) != started) pulse_.noteProgress();
  return true;
}

}  // namespace pmc::node
