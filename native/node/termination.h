#pragma once

#include <memory>

#include "node/host_thread.h"

namespace pmc::node {

// Node ends a worker by stopping its JavaScript, which a synchronous call would outlast, and tells an addon nothing.
// This raises pmc.Aborted in such a call.
class TerminationWatch {
 public:
  // On the worker's thread, once Python runs. It lasts as long as the worker.
  static void start(std::shared_ptr<HostThread> host);

 private:
  explicit TerminationWatch(std::shared_ptr<HostThread> host);
  void run();
  bool hasEnded() const;
  bool isTerminatingIn(int64_t epoch) const;

  std::shared_ptr<HostThread> host_;
  unsigned long pythonThread_;
};

}  // namespace pmc::node
