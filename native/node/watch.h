#pragma once

#include <memory>

#include "node/host_thread.h"
#include "node/lane.h"
#include "node/pulse.h"

namespace pmc::node {

// Kept by another thread while it waits for JavaScript, which may be waiting for it in turn.
class Watch {
 public:
  enum class For { CallbackToStart, CallbackToEnd, Promise };

  explicit Watch(std::shared_ptr<HostThread> host) : host_(std::move(host)) {}

  // With the GIL, now and then. Throws when the wait cannot end.
  void check(For what);

 private:
  // False when the host is in no synchronous call.
  bool sampleCall();

  std::shared_ptr<HostThread> host_;
  bool hasWaited_ = false;
  Lane::Waiter waiter_;
  int64_t epoch_ = 0;
  uint64_t callbacksStarted_ = 0;
  Pulse pulse_;
};

}  // namespace pmc::node
