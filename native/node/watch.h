#pragma once

#include <chrono>
#include <memory>

#include "node/host_thread.h"
#include "node/lane.h"

namespace pmc::node {

// Kept by another thread while it waits for JavaScript, which may be waiting for it in turn.
class Watch {
 public:
  explicit Watch(std::shared_ptr<HostThread> host) : host_(std::move(host)) {}

  // To be called now and then. Throws when the wait cannot end. `nudge`: the wait is for a callback to start.
  void check(bool nudge);

 private:
  using Clock = std::chrono::steady_clock;

  void checkHost(bool nudge);

  std::shared_ptr<HostThread> host_;
  bool hasWaited_ = false;
  Lane::Waiter waiter_;
  uint64_t epoch_ = 0;
  Clock::time_point since_, busyAt_, checkedAt_;
  std::chrono::nanoseconds cpuTime_{};
};

}  // namespace pmc::node
