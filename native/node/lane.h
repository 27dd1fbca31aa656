#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <utility>

namespace pmc::node {

// A queue of tasks that need the GIL, and the threads that run them in order of arrival.
//
// At most one thread waits for the GIL at a time. It gets it when a running task lets go, so tasks that block
// overlap, while a burst of short ones stays on one thread.
class Lane : public std::enable_shared_from_this<Lane> {
 public:
  explicit Lane(size_t maxThreads) : maxThreads_(maxThreads) {}

  // Never waits for the GIL. Tasks run with it, and do not throw.
  void post(std::function<void()> task);
  // The threads end when the queue is empty.
  void close();

 private:
  using Lock = std::unique_lock<std::mutex>;

  void work();
  bool awaitTurn(Lock& lock);
  void summon();

  const size_t maxThreads_;
  std::mutex mutex_;
  std::condition_variable summoned_;
  std::deque<std::function<void()>> tasks_;
  std::atomic<bool> hasTasks_ = false;
  size_t threads_ = 0;
  size_t sleeping_ = 0;
  bool onTheWay_ = false;  // a thread is spinning, starting, waking or waiting for the GIL
  bool wakeOne_ = false;
  bool closed_ = false;
};

}  // namespace pmc::node
