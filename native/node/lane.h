#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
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
  // `id` is what JavaScript calls an ordered lane, and otherwise 0.
  explicit Lane(size_t maxThreads, uint32_t id = 0) : maxThreads_(maxThreads), id_(id) {}

  // Kept by any thread while it waits for JavaScript, which may be waiting for a task that is still queued.
  class Parked {
   public:
    Parked();
    Parked(const Parked&) = delete;
    Parked& operator=(const Parked&) = delete;
    ~Parked();
    // To be called now and then. Adds a thread when all are parked, and throws when that has long been impossible.
    void check();

   private:
    Lane* lane_;
    std::chrono::steady_clock::time_point movedAt_ = std::chrono::steady_clock::now();
    uint64_t started_ = 0;
  };
  // Of the lane that this thread belongs to, if any.
  static uint32_t currentId();

  // Never waits for the GIL. Tasks run with it, and do not throw.
  void post(std::function<void()> task);
  // The threads end when the queue is empty.
  void close();

 private:
  using Lock = std::unique_lock<std::mutex>;

  void work();
  bool awaitTurn(Lock& lock);
  void summon();
  void addThread();

  const size_t maxThreads_;
  const uint32_t id_;
  std::mutex mutex_;
  std::condition_variable summoned_;
  std::deque<std::function<void()>> tasks_;
  std::atomic<bool> hasTasks_ = false;
  size_t threads_ = 0;
  size_t sleeping_ = 0;
  size_t parked_ = 0;
  uint64_t started_ = 0;   // tasks
  bool onTheWay_ = false;  // a thread is spinning, starting, waking or waiting for the GIL
  bool wakeOne_ = false;
  bool closed_ = false;
};

}  // namespace pmc::node
