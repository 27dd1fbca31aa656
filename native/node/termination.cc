#include "node/termination.h"

#include <thread>

#include "core/error.h"
#include "node/environment.h"
#include "node/interpreter.h"
#include "node/interruption.h"

namespace pmc::node {
namespace {

constexpr std::chrono::milliseconds kInterval{250};

}  // namespace

TerminationWatch::TerminationWatch(std::shared_ptr<HostThread> host)
    : host_(std::move(host)), pythonThread_(py::PyThread_get_thread_ident()) {}

void TerminationWatch::start(std::shared_ptr<HostThread> host) {
  // Only Node is known to bear a look from another thread.
  if (!host->loan_.isPossible()) return;
  os::startThread([watch = TerminationWatch(std::move(host))]() mutable {
    watch.run();
    leaveInterpreter();
  });
}

void TerminationWatch::run() {
  int64_t seen = 0;
  int64_t interrupted = 0;
  while (!hasEnded()) {
    std::this_thread::sleep_for(kInterval);
    int64_t epoch = host_->epoch_;
    if (std::exchange(seen, epoch) != epoch || epoch % 2 == 0 || epoch == interrupted) continue;
    Gil gil;
    try {
      auto isWanted = [&] { return isTerminatingIn(epoch); };
      if (isWanted() && tryToInterrupt(pythonThread_, isWanted)) interrupted = epoch;
    } catch (const Error&) {
      // Next time.
    }
  }
}

bool TerminationWatch::hasEnded() const {
  std::lock_guard lock(host_->mutex_);
  return host_->environments_.empty();
}

// With the GIL, which keeps the worker away from Node-API meanwhile. A function that could run JavaScript checks that
// it still may before it checks its arguments.
bool TerminationWatch::isTerminatingIn(int64_t epoch) const {
  if (host_->epoch_ != epoch || !host_->isInPython_ || host_->isLent_) return false;
  std::lock_guard lock(host_->mutex_);
  if (host_->environments_.empty()) return false;
  napi_env env = host_->environments_.front()->env();
  bool isThrowing = true;
  napi_is_exception_pending(env, &isThrowing);
  return !isThrowing && napi_throw(env, nullptr) != napi_invalid_arg;
}

}  // namespace pmc::node
