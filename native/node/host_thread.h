#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "os/os.h"

namespace pmc::node {

class Environment;

// A thread that runs JavaScript: the main one or a worker's.
class HostThread {
 public:
  static const std::shared_ptr<HostThread>& current();
  bool isCurrent() const { return id_ == std::this_thread::get_id(); }

  // Marks the thread as inside a synchronous call, where its event loop stands still.
  class InCall {
   public:
    explicit InCall(HostThread& thread) : thread_(thread) {
      if (thread.depth_++ == 0) thread.advance();
    }
    InCall(const InCall&) = delete;
    InCall& operator=(const InCall&) = delete;
    ~InCall() {
      if (--thread_.depth_ == 0) thread_.advance();
    }

   private:
    HostThread& thread_;
  };

  // The rest is for the thread itself.
  bool inCall() const { return depth_ > 0; }
  const std::vector<Environment*>& environments() const { return environments_; }
  void add(Environment& environment);
  void remove(Environment& environment);
  // Python runs signal handlers on this thread, so a nudge makes it serve callbacks from inside a call.
  void acceptNudges() { acceptsNudges_ = true; }
  void noteServedInCall() { servedEpoch_ = epoch_.load(); }

 private:
  friend class Watch;

  void advance() { epoch_.store(epoch_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed); }

  std::thread::id id_ = std::this_thread::get_id();
  os::Thread thread_ = os::Thread::current();
  int depth_ = 0;
  std::atomic<uint64_t> epoch_ = 0;  // odd inside a call
  std::atomic<uint64_t> servedEpoch_ = 0;
  std::atomic<bool> acceptsNudges_ = false;
  std::mutex mutex_;  // held to change environments_, or to use thread_ from outside
  std::vector<Environment*> environments_;
};

}  // namespace pmc::node
